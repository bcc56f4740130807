"""The commands that make plots, choose a tool, and apply to the plot in front."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fvengine.expressions.tokens import quote_name
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import Tool
from fvpy.views.plot import defaults
from fvpy.views.plot.panel import PlotPanel
from fvpy.widgets.shell import Shell, file_stem, table_action

if TYPE_CHECKING:
    from fvpy.views.plot.plot import Plot

_TOOLS: dict[Tool, tuple[str, str]] = {
    "range": ("Select a &Range", "Drag sideways to select a range"),
    "box": ("Select a &Box", "Drag a box to select the rows inside it"),
    "circle": ("Draw a &Circle", "Drag from the centre of a circle to select the rows inside it"),
    "ellipse": (
        "Draw an &Ellipse",
        "Drag from the centre of an ellipse to select the rows inside it",
    ),
    "polygon": ("Draw a &Polygon", "Click the corners of a polygon to select the rows inside it"),
    "lasso": ("Draw a &Lasso", "Draw freehand round the rows to select"),
    "pan": ("P&an", "Drag to move the plot; the right button does so with any tool"),
}


def actions(shell: Shell) -> list[Action]:
    return [*_new_plots(shell), *_of_a_column(shell), *_tools(shell), *_on_the_plot(shell)]


def _panel(shell: Shell) -> PlotPanel:
    panel: PlotPanel = shell.show_view("plots")
    return panel


def _new_plots(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, "Plot")

    def scatter(table: OpenTable) -> None:
        _panel(shell).add_scatter(table, defaults.default_pair(table.hdu), to_type=True)

    def histogram(table: OpenTable) -> None:
        _panel(shell).add_histogram(table, defaults.default_quantity(table.hdu), to_type=True)

    def histogram_2d(table: OpenTable) -> None:
        _panel(shell).add_histogram(table, *defaults.default_pair(table.hdu)[:2], to_type=True)

    return [
        command(
            "plot.new",
            0,
            "&New Plot",
            "Plot one expression against another",
            scatter,
            key="Ctrl+P",
            icon="plot",
        ),
        command(
            "plot.histogram",
            0,
            "New &Histogram",
            "Count the rows in bins of an expression",
            histogram,
            key="Ctrl+H",
            icon="histogram",
        ),
        command(
            "plot.histogram_2d",
            0,
            "New &2-D Histogram",
            "Count the rows in bins of two expressions",
            histogram_2d,
        ),
    ]


def _of_a_column(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, "Plot", needs="the cursor in a column of numbers")

    def name() -> str:
        table = shell.workspace.table
        return table.hdu.columns[table.column].name if table and table.hdu.columns else ""

    def is_numeric(table: OpenTable) -> bool:
        return bool(name()) and defaults.is_plottable(table.hdu.columns[table.column])

    def plot(table: OpenTable, x: str | None = None) -> None:
        pair = defaults.pair_for(table.hdu, table.column)
        _panel(shell).add_scatter(table, pair._replace(x=x or pair.x))

    def others() -> list[tuple[str, Callable[[], object]]]:
        table = shell.workspace.table
        if table is None:
            return []
        names = defaults.plottable(table.hdu, table.hdu.columns[table.column].shape)
        return [
            (x, partial(plot, table, x))
            for x in ("#row", *names.values())
            if x != quote_name(name())
        ]

    return [
        command(
            "plot.column",
            1,
            "Plot the Co&lumn",
            "Plot the current column against time, row or index",
            plot,
            is_numeric,
            subject=name,
        ),
        command(
            "plot.against",
            1,
            "Plot It A&gainst",
            "Plot the current column against another",
            plot,
            is_numeric,
            choices=others,
        ),
        command(
            "plot.column_histogram",
            1,
            "H&istogram of the Column",
            "Count the rows in bins of the current column",
            lambda table: _panel(shell).add_histogram(table, quote_name(name())),
            is_numeric,
            subject=name,
        ),
    ]


def _tools(shell: Shell) -> list[Action]:
    tools = shell.workspace.tools

    def command(tool: Tool) -> Action:
        return Action(
            f"tool.{tool}",
            "Select/Tool on Plots",
            int(tool == "pan"),
            *_TOOLS[tool],
            partial(tools.set_tool, tool),
            lambda: bool(shell.dock("plots").plots),
            icon=tool,
            checked=lambda: tools.tool == tool,
            needs="a plot",
        )

    return [command(tool) for tool in _TOOLS]


def _on_the_plot(shell: Shell) -> list[Action]:
    def front() -> Any:
        return shell.dock("plots").current_plot

    def command(
        name: str,
        section: int,
        title: str,
        tip: str,
        handler: "Callable[[Plot], object]",
        applies: "Callable[[Plot], bool]" = lambda plot: True,
        is_on: "Callable[[Plot], bool] | None" = None,
    ) -> Action:
        return Action(
            f"plot.{name}",
            "Plot",
            section,
            title,
            tip,
            lambda: handler(front()),
            lambda: front() is not None and applies(front()),
            checked=is_on and (lambda: front() is not None and is_on(front())),
            needs="a histogram in front" if name == "image" else "a plot in front",
        )

    def exporting() -> Any:
        # It needs pyqtgraph, which is slow to import.
        from fvpy.widgets.figure import exporting

        return exporting

    return [
        command(
            "fit",
            2,
            "Show &All the Data",
            "Zoom to fit every point",
            lambda plot: plot.framing.fit(),
        ),
        command(
            "options",
            2,
            "Plot &Options",
            "Series, bins, scales, limits and labels",
            lambda plot: plot.toolbar.options.toggle(),
            is_on=lambda plot: plot.toolbar.options.isChecked(),
        ),
        command(
            "float",
            2,
            "&Float the Plot",
            "Give this plot a window of its own",
            lambda plot: _panel(shell).set_floating(plot, not plot.isWindow()),
            is_on=lambda plot: plot.isWindow(),
        ),
        command(
            "export",
            3,
            "&Export the Plot…",
            "Write a PNG, PDF or SVG file",
            lambda plot: exporting().ask_to_export(shell, plot),
        ),
        command(
            "copy",
            3,
            "Cop&y the Plot",
            "Put the plot on the clipboard",
            lambda plot: exporting().copy(shell, plot),
        ),
        command(
            "print",
            3,
            "&Print the Plot…",
            "Print the plot",
            lambda plot: exporting().ask_to_print(shell, plot),
        ),
        command(
            "image",
            3,
            "Histogram &to an Image",
            "Open this histogram as a new FITS image",
            partial(_to_image, shell),
            lambda plot: plot.content.makes_images,
        ),
        command(
            "close",
            4,
            "&Close the Plot",
            "Close this plot",
            lambda plot: shell.dock("plots").close_plot(plot),
        ),
    ]


def _to_image(shell: Shell, plot: "Plot") -> None:
    workspace, make = shell.workspace, plot.content.image_maker()
    if make is None:
        workspace.reports.refused.emit("This histogram has nothing to show yet.")
        return
    name = f"{file_stem(plot.title)}.fits"
    workspace.jobs.submit(
        object(),
        "Binning",
        make,
        lambda document: workspace.add(document, name),
        workspace.reports.refusal,
    )
