"""Defining a function, and taking what its view shows elsewhere."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from fvengine import Document
from fvengine.embedded.function import EmbeddedFunction
from fvengine.spelling import shortened
from fvengine.tasks.binning.coordinates import card_text
from fvengine.tasks.embedded.authoring import recipe_of
from fvengine.tasks.embedded.sampling import Settings, image_of, ranges_in
from fvpy.state.actions import Action
from fvpy.state.history import Step
from fvpy.state.open_hdu import OpenTable
from fvpy.views.function.dialog import DefinitionDialog
from fvpy.widgets import dialogs, picture_output
from fvpy.widgets.shell import Shell, file_stem, table_action, working_folder

_MENU = "Tools/&Function"
_IMAGE_KINDS = {"FITS image (*.fits *.img *.fits.gz)": "fits"}


@runtime_checkable
class _ShowsFunction(Protocol):
    def request(self) -> tuple[EmbeddedFunction, Settings] | None: ...


def actions(shell: Shell) -> list[Action]:
    def request() -> tuple[EmbeddedFunction, Settings] | None:
        view = shell.current_view()
        return view.request() if isinstance(view, _ShowsFunction) else None

    def has_picture(table: OpenTable) -> bool:
        return (shown := request()) is not None and bool(ranges_in(shown[1]))

    def on_grid(handler: Callable[..., object]) -> Callable[[OpenTable], object]:
        return lambda table: (shown := request()) and handler(shell, table, *shown)

    def on_picture(output: Callable[[Shell, Any], None]) -> Callable[[OpenTable], object]:
        return lambda table: output(shell, shell.current_view())

    command = partial(table_action, shell, _MENU, needs="a picture in the Function tab")
    return [
        command(
            "function.define",
            0,
            "&Define a Function…",
            "Make this a FUNCTION table, or change its definition",
            partial(_ask_for_definition, shell),
            lambda table: table.hdu.kind == "binary table",
            icon="function",
            needs="a binary table",
        ),
        command(
            "function.to_hdu",
            1,
            "&Add the Grid as an Image HDU",
            "Put the values that are shown in a new image, after this table",
            on_grid(_add_image),
            has_picture,
        ),
        command(
            "function.to_file",
            1,
            "&Save the Grid as an Image File…",
            "Write the values that are shown as a FITS image",
            on_grid(_ask_to_save),
            has_picture,
        ),
        command(
            "function.export",
            2,
            "&Export the Function's Picture…",
            "Write a PNG, PDF or SVG file",
            on_picture(picture_output.ask_to_export),
            has_picture,
        ),
        command(
            "function.copy",
            2,
            "&Copy the Function's Picture",
            "Put the picture on the clipboard",
            on_picture(picture_output.copy),
            has_picture,
        ),
        command(
            "function.print",
            2,
            "&Print the Function's Picture…",
            "Print the picture",
            on_picture(picture_output.ask_to_print),
            has_picture,
        ),
    ]


def _ask_for_definition(shell: Shell, table: OpenTable) -> None:
    table.jobs.submit(
        (table, "recipe"),
        "Looking for a grid",
        partial(recipe_of, table.hdu),
        lambda recipe: DefinitionDialog(shell, table, recipe).open(),
        shell.workspace.reports.refusal,
    )


def _add_image(
    shell: Shell, table: OpenTable, function: EmbeddedFunction, settings: Settings
) -> None:
    name, at = card_text(f"{function.definition.name}_IMAGE").upper(), table.hdu.index + 1

    def work(step: Step) -> Document:
        versions = [hdu.version for hdu in step.document if hdu.name.upper() == name]
        image = image_of(function, settings)[0][0].rename(
            name, max(versions) + 1 if versions else None
        )
        return step.document.insert_hdu(at, image)

    table.file.edit(
        f"Add {shortened(name)}", work, done=lambda: shell.workspace.set_current(table.file, at)
    )


def _ask_to_save(
    shell: Shell, table: OpenTable, function: EmbeddedFunction, settings: Settings
) -> None:
    def save(path: Path, kind: str) -> None:
        shell.workspace.write(
            path, lambda: image_of(function, settings)[0].save(path, overwrite=True)
        )

    suggested = (
        working_folder(shell.workspace) / f"{file_stem(function.definition.name)}_image.fits"
    )
    dialogs.choose_target(shell.window(), "Save the Grid", suggested, _IMAGE_KINDS, save)
