"""Loading and saving the regions of the current picture."""

from functools import partial
from typing import cast

from fvengine import Table
from fvengine.documents.table import scope_of
from fvengine.regions.table import is_region_table, read_table
from fvengine.spelling import counted
from fvpy.state.actions import Action
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenTable
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace
from fvpy.views.regions.action import has_regions, region_action
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.regions.loading import add_regions, load_regions
from fvpy.widgets.regions.saving import SaveForm
from fvpy.widgets.shell import Shell, working_folder

_KINDS = ["Region files (*.reg *.fits *.fit *.txt)", "All files (*)"]


def file_actions(shell: Shell) -> list[Action]:
    workspace, command = shell.workspace, partial(region_action, shell)

    def load(sheet: Sheet) -> None:
        folder = working_folder(workspace)
        dialogs.choose_files(
            shell.window(), "Load Regions", folder, _KINDS, partial(load_regions, workspace)
        )

    def take(sheet: Sheet) -> None:
        found = _region_tables(workspace)
        box = choice("Table", (file.title_of(table) for file, table in found))

        def chosen() -> OpenTable:
            file, table = found[box.currentIndex()]
            return cast(OpenTable, workspace.hdu_at(file, table.index))

        def describe() -> str:
            selection, rows = chosen().selection, counted(chosen().hdu.nrows, "row")
            return (
                f"All its {rows}."
                if selection.mask is None
                else f"The {selection.count:,} of its {rows} where {selection.text}."
            )

        def add() -> None:
            read = partial(read_table, scope_of(chosen().hdu).table, chosen().selection.mask)
            add_regions(workspace, sheet, f"Load {box.currentText()}", read)

        dialogs.Form(shell.window(), "Load from an Open Table", {"&Table": box}).run(add, describe)

    return [
        command(
            "load",
            0,
            "&Load Regions…",
            "Read a DS9, CIAO, fv or FITS region file",
            load,
            icon="open",
        ),
        command(
            "take",
            0,
            "Load from an Open &Table…",
            "Take the shapes of a REGION table, or of its selected rows",
            take,
            lambda sheet: sheet.can_be_drawn_on and bool(_region_tables(workspace)),
            needs="an image, and an open file with a REGION table",
        ),
        command(
            "save",
            0,
            "&Save Regions…",
            "Write the regions to a file, or into this one as an HDU",
            partial(SaveForm, shell),
            has_regions,
            icon="save",
            needs="an image with regions",
        ),
    ]


def _region_tables(workspace: Workspace) -> list[tuple[OpenFile, Table]]:
    return [
        (file, hdu)
        for file in workspace.files
        for hdu in file.document
        if isinstance(hdu, Table) and is_region_table(hdu.header)
    ]
