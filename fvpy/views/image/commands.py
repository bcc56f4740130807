"""The commands that choose a tool, and apply to the picture in front."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fvengine import Image, Table
from fvengine.expressions.tokens import quote_name
from fvengine.regions.model import Kind
from fvengine.tasks.imaging.positions import numeric_columns, opens_as_image, position_columns
from fvpy.state.actions import Action
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenTable
from fvpy.state.sheets import PictureTool
from fvpy.views.image.display import Display
from fvpy.views.image.marking import ask_to_mark, open_tables
from fvpy.views.image.panel import is_picture
from fvpy.views.image.tools import TOOLS, tool_id
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.shell import Shell, table_action

if TYPE_CHECKING:
    from fvpy.views.image.view import ImageView

_SMOOTHING = 1.5


def actions(shell: Shell) -> list[Action]:
    return [
        _of_columns(shell),
        *_tools(shell),
        *_looks(shell),
        *_companions(shell),
        *_exports(shell),
    ]


def _front(shell: Shell) -> Any:
    """The picture that is on the screen."""
    view = shell.current_view()
    return view if is_picture(view) else shell.dock("picture").view


def _command(
    shell: Shell,
    name: str,
    section: int,
    title: str,
    tip: str,
    handler: "Callable[[ImageView], object]",
    applies: "Callable[[ImageView], bool]" = lambda view: True,
    is_on: "Callable[[ImageView], bool] | None" = None,
    menu: str = "Image",
    needs: str = "an image",
    **details: Any,
) -> Action:
    front = partial(_front, shell)
    return Action(
        f"image.{name}",
        menu,
        section,
        title,
        tip,
        lambda: handler(front()),
        lambda: front() is not None and front().sheet.source is not None and applies(front()),
        checked=is_on and (lambda: front() is not None and is_on(front())),
        needs=needs,
        **details,
    )


def _of_columns(shell: Shell) -> Action:
    def ask(table: OpenTable) -> None:
        names = [quote_name(name) for name in numeric_columns(table.hdu)]
        boxes = {f"&{axis}": choice(axis, names) for axis in "XY"}
        for box, name in zip(boxes.values(), position_columns(table.hdu) or names, strict=False):
            box.setCurrentText(name)

        def show() -> None:
            x, y = (box.currentText() for box in boxes.values())
            shell.workspace.sheets.show_columns(table, (x, y))
            shell.show_view("picture")

        dialogs.Form(shell.window(), "Image of Two Columns", boxes).run(show)

    return table_action(
        shell,
        "Image",
        "image.columns",
        0,
        "Image of &Two Columns…",
        "Bin the rows into an image, afresh at each zoom",
        ask,
        lambda table: len(numeric_columns(table.hdu)) > 1,
        needs="a table with two columns of numbers",
    )


def _tools(shell: Shell) -> list[Action]:
    sheets = shell.workspace.sheets

    def take_up(tool: PictureTool) -> None:
        sheets.set_tool(tool)
        if shell.workspace.table is not None:
            shell.show_view("picture")
        _front(shell).setFocus()

    def is_usable(tool: PictureTool) -> bool:
        view = _front(shell)
        return view is not None and (tool in ("pointer", "ruler") or view.sheet.can_be_drawn_on)

    def command(tool: PictureTool) -> Action:
        title, icon, hint = TOOLS[tool]
        name = title.replace("&", "")
        menu = "Region/Draw" if isinstance(tool, Kind) or tool == "pointer" else "Image"
        return Action(
            tool_id(tool),
            menu,
            3 if tool != "pointer" else 0,
            title,
            f"{name}: {hint[0].lower()}{hint[1:]}",
            partial(take_up, tool),
            partial(is_usable, tool),
            icon=icon,
            checked=lambda: sheets.tool == tool,
            needs="an image that can be drawn on",
        )

    return [command(tool) for tool in TOOLS]


def _looks(shell: Shell) -> list[Action]:
    command = partial(_command, shell)

    def switch(
        name: str, section: int, title: str, tip: str, field: str, on: object = True
    ) -> Action:
        def toggle(view: "ImageView") -> None:
            view.change(**{field: type(on)() if getattr(view.display, field) else on})

        return command(
            name, section, title, tip, toggle, is_on=lambda view: bool(getattr(view.display, field))
        )

    return [
        command("fit", 1, "Show the &Whole Image", "Zoom to fit", lambda view: view.framing.fit()),
        command(
            "full",
            1,
            "Full Si&ze",
            "One pixel of the image on each of the screen",
            lambda view: view.framing.show_full_size(),
            lambda view: view.look.has_equal_scales,
            needs="an image with square pixels",
        ),
        switch("flip_x", 1, "Flip &X", "Mirror the image left to right", "is_x_flipped"),
        switch("flip_y", 1, "Flip &Y", "Mirror the image top to bottom", "is_y_flipped"),
        switch(
            "smooth",
            2,
            "&Smooth",
            "Blur the image with a Gaussian, for display only",
            "smoothing",
            _SMOOTHING,
        ),
        switch("contours", 2, "&Contours", "Draw lines of equal value", "has_contours"),
        switch("grid", 2, "&Grid", "Draw lines of longitude and latitude", "has_grid"),
        command(
            "contrast",
            2,
            "Reset the Co&ntrast",
            "Take back what the right button has dragged",
            lambda view: view.change(bias=Display.bias, contrast=Display.contrast),
        ),
        command(
            "options",
            2,
            "Image &Options",
            "Limits, smoothing, contours, axes and the sky frame",
            lambda view: view.toolbar.options.toggle(),
            is_on=lambda view: view.toolbar.options.isChecked(),
        ),
        command(
            "radial",
            2,
            "Ra&dial Profile",
            "Plot the chosen region's brightness against radius",
            lambda view: view.probes.show_radial_profile(),
            lambda view: len(view.sheet.chosen) == 1 and view.sheet.is_editable,
            menu="Region",
            icon="radial",
            needs="one chosen region",
        ),
    ]


def _companions(shell: Shell) -> list[Action]:
    workspace, command = shell.workspace, partial(_command, shell)

    def others() -> list[tuple[OpenFile, Image | Table]]:
        current = workspace.current and workspace.current.hdu
        return [
            (file, hdu)
            for file in workspace.files
            for hdu in file.document
            if hdu != current
            and (isinstance(hdu, Image) or (isinstance(hdu, Table) and opens_as_image(hdu)))
        ]

    def blink(view: "ImageView") -> None:
        if view.blink.other is not None:
            view.blink.set_other(None)
            return
        found = others()
        if not found:
            workspace.reports.refused.emit("Open a second image or event list to blink with.")
            return
        box = choice("With", (file.title_of(hdu) for file, hdu in found))

        def start() -> None:
            file, hdu = found[box.currentIndex()]
            view.blink.set_other(workspace.sheets.of(workspace.hdu_at(file, hdu.index)))
            view.setFocus()

        note = "The two are aligned on the sky if both have a WCS, and otherwise pixel on pixel."
        dialogs.Form(view, "Blink", {"&With": box}).run(start, lambda: note)

    def mark(view: "ImageView") -> None:
        if view.marks.table is not None:
            view.marks.clear()
        elif open_tables(workspace):
            ask_to_mark(workspace, view)
        else:
            workspace.reports.refused.emit("Open a table of positions to mark.")

    return [
        command(
            "blink",
            4,
            "&Blink with Another Image…",
            "Show this image and another in turn",
            blink,
            is_on=lambda view: view.blink.other is not None,
        ),
        command(
            "mark",
            4,
            "&Mark a Table…",
            "Mark the positions of a table, or of its selected rows",
            mark,
            is_on=lambda view: view.marks.table is not None,
        ),
    ]


def _exports(shell: Shell) -> list[Action]:
    def command(name: str, title: str, tip: str, function: str) -> Action:
        def run(view: "ImageView") -> None:
            # It needs pyqtgraph, which is slow to import.
            from fvpy.widgets.figure import exporting

            getattr(exporting, function)(shell, view)

        return _command(shell, name, 5, title, tip, run)

    return [
        command("export", "&Export the Image…", "Write a PNG, PDF or SVG file", "ask_to_export"),
        command("copy", "Copy the &Image", "Put the image on the clipboard", "copy"),
        command("print", "&Print the Image…", "Print the image", "ask_to_print"),
    ]
