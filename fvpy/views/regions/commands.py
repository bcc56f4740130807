"""The commands on the regions of the current picture."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from PySide6.QtGui import QGuiApplication

from fvengine import Table
from fvengine.documents.table import scope_of
from fvengine.regions.drawing import editing
from fvengine.regions.drawing.editing import EMPTY, Leaf, Part
from fvengine.regions.placing import Placed
from fvengine.regions.table import is_region_table, read_table
from fvengine.spelling import counted
from fvengine.tasks.drawing.centring import can_be_centred, centred
from fvengine.tasks.drawing.statistics import survey
from fvpy.state.actions import Action
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenTable
from fvpy.state.sheet import Sheet
from fvpy.state.sheet_kinds import EventSheet
from fvpy.state.workspace import Workspace
from fvpy.views.regions.report import table_text
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.regions.clipboard import copy_regions, delete_chosen, paste_regions
from fvpy.widgets.regions.loading import add_regions, load_regions
from fvpy.widgets.regions.looks import subject_of
from fvpy.widgets.regions.saving import SaveForm
from fvpy.widgets.shell import Shell, working_folder

_KINDS = ["Region files (*.reg *.fits *.fit *.txt)", "All files (*)"]
_PARTS: dict[Part, str] = {
    "source": "Rows in the &Source",
    "background": "Rows in the &Background",
    "all": "Rows in &Either",
}


def actions(shell: Shell) -> list[Action]:
    return [*_files(shell), *_edits(shell), *_uses(shell), *map(partial(_selecting, shell), _PARTS)]


def _chosen(sheet: Sheet) -> list[Leaf]:
    return [sheet.layout.leaves[number] for number in sheet.chosen] if sheet.layout else []


def _has_regions(sheet: Sheet) -> bool:
    return sheet.layout is not None and bool(sheet.stored.entries)


def _has_chosen(sheet: Sheet) -> bool:
    return sheet.can_be_drawn_on and bool(sheet.chosen)


def _command(
    shell: Shell,
    name: str,
    section: int,
    title: str,
    tip: str,
    handler: Callable[[Any], object],
    applies: Callable[[Sheet], bool] = lambda sheet: sheet.can_be_drawn_on,
    is_on: Callable[[Any], bool] | None = None,
    menu: str = "Region",
    **details: Any,
) -> Action:
    sheets = shell.workspace.sheets

    def is_enabled() -> bool:
        return sheets.current is not None and applies(sheets.current)

    def is_checked() -> bool:
        return is_on is not None and is_enabled() and is_on(sheets.current)

    return Action(
        f"region.{name}",
        menu,
        section,
        title,
        tip,
        lambda: handler(sheets.current),
        is_enabled,
        checked=is_checked if is_on else None,
        **details,
    )


def _files(shell: Shell) -> list[Action]:
    workspace, command = shell.workspace, partial(_command, shell)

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
        ),
        command(
            "save",
            0,
            "&Save Regions…",
            "Write the regions to a file, or into this one as an HDU",
            partial(SaveForm, shell),
            _has_regions,
            icon="save",
        ),
    ]


def _region_tables(workspace: Workspace) -> list[tuple[OpenFile, Table]]:
    return [
        (file, hdu)
        for file in workspace.files
        for hdu in file.document
        if isinstance(hdu, Table) and is_region_table(hdu.header)
    ]


def _edits(shell: Shell) -> list[Action]:
    workspace, command = shell.workspace, partial(_command, shell)

    def has_shapes(sheet: Sheet) -> bool:
        return _has_chosen(sheet) and _chosen(sheet)[0].entry.selects

    def exclude(sheet: Sheet) -> None:
        is_wanted = not _chosen(sheet)[0].is_excluded
        region = editing.with_exclusion(sheet.stored, sheet.chosen, is_wanted)
        sheet.edit(f"{'Exclude' if is_wanted else 'Include'} {subject_of(sheet)}", region)

    def background(sheet: Sheet) -> None:
        is_wanted = not _chosen(sheet)[0].is_background
        region = editing.with_background(sheet.stored, sheet.chosen, is_wanted)
        sheet.edit(f"Make {subject_of(sheet)} {'background' if is_wanted else 'source'}", region)

    def reorder(name: str, title: str, tip: str, step: int) -> Action:
        def has_room(sheet: Sheet) -> bool:
            is_one = _has_chosen(sheet) and len(sheet.chosen) == 1
            return is_one and 0 <= _chosen(sheet)[0].top + step < len(sheet.stored.entries)

        def move(sheet: Sheet) -> None:
            top = _chosen(sheet)[0].top
            passed = len(list(sheet.stored.entries[top + step].figures()))
            region = editing.swapped(sheet.stored, top, top + step)
            sheet.edit(f"Reorder {subject_of(sheet)}", region, [sheet.chosen[0] + step * passed])

        return command(name, 2, title, tip, move, has_room)

    return [
        command(
            "copy",
            1,
            "&Copy Regions",
            "Copy the chosen regions, or all, as DS9 text",
            partial(copy_regions, workspace),
            _has_regions,
        ),
        command(
            "paste",
            1,
            "&Paste Regions",
            "Add the regions on the clipboard",
            partial(paste_regions, workspace),
        ),
        command(
            "delete",
            1,
            "D&elete the Region",
            "Delete the chosen regions",
            delete_chosen,
            _has_chosen,
            icon="delete",
        ),
        command(
            "clear",
            1,
            "Delete &All Regions",
            "Clear this picture of regions",
            lambda sheet: sheet.edit("Delete all regions", EMPTY),
            lambda sheet: sheet.is_editable and _has_regions(sheet),
        ),
        command(
            "exclude",
            2,
            "E&xclude",
            "Take the region out of those before it",
            exclude,
            has_shapes,
            lambda sheet: _chosen(sheet)[0].is_excluded,
        ),
        command(
            "background",
            2,
            "&Background",
            "Use the region as background, for net counts",
            background,
            has_shapes,
            lambda sheet: _chosen(sheet)[0].is_background,
        ),
        reorder(
            "earlier", "Move &Up the List", "An exclusion acts only on the regions above it", -1
        ),
        reorder("later", "Move Dow&n the List", "An exclusion acts on all the regions above it", 1),
        command(
            "centre",
            2,
            "&Move to the Centroid",
            "Centre the chosen regions on what they hold",
            partial(_centre, workspace),
            _has_chosen,
            icon="centre",
        ),
    ]


def _centre(workspace: Workspace, sheet: Sheet) -> None:
    source, layout, chosen = sheet.source, sheet.layout, sheet.chosen
    if source is None or layout is None:
        return

    def work() -> dict[int, Placed]:
        found = {}
        for number in chosen:
            kind, placed = layout.leaves[number].figure.kind, layout.placed(number)
            if placed and can_be_centred(kind) and (new := centred(source, kind, placed)):
                found[number] = new
        return found

    def done(found: dict[int, Placed]) -> None:
        if sheet.layout is not layout:
            workspace.reports.said.emit("The regions changed meanwhile, so none was centred.")
        elif not found:
            workspace.reports.said.emit("Nothing stands out there to centre on.")
        else:
            figures = {number: layout.figure(number, placed) for number, placed in found.items()}
            sheet.edit(f"Centre {subject_of(sheet)}", editing.with_figures(sheet.stored, figures))

    workspace.jobs.submit(
        (sheet, "centre"), "Finding the centroid", work, done, workspace.reports.refusal
    )


def _uses(shell: Shell) -> list[Action]:
    workspace, sheets = shell.workspace, shell.workspace.sheets

    def copy_statistics(sheet: Sheet) -> None:
        if (source := sheet.source) is None or (layout := sheet.layout) is None:
            return

        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            workspace.reports.said.emit("Copied the statistics of the regions.")

        def work() -> str:
            return table_text(survey(source, layout, range(len(layout.leaves)), None))

        workspace.jobs.submit(
            (sheet, "statistics"), "Measuring the regions", work, done, workspace.reports.refusal
        )

    return [
        _command(
            shell,
            "statistics",
            3,
            "Copy the Stat&istics",
            "Copy a table of every region's area, sum and net sum",
            copy_statistics,
            lambda sheet: sheet.is_editable and _has_regions(sheet),
        ),
        Action(
            "region.shade",
            "Region",
            4,
            "S&hade the Selected Area",
            "Tint what the source and the background cover",
            sheets.toggle_shading,
            lambda: sheets.current is not None,
            icon="shade",
            checked=lambda: sheets.is_shaded,
        ),
        Action(
            "region.others",
            "Region",
            4,
            "Show Regions of &Other HDUs",
            "Draw them, dotted, on every picture and plot that shares their coordinates",
            sheets.toggle_others,
            checked=lambda: sheets.shows_others,
        ),
    ]


def _selecting(shell: Shell, part: Part) -> Action:
    return _command(
        shell,
        f"select_{part}",
        0,
        _PARTS[part],
        "Have the filter follow those regions",
        lambda sheet: sheet.select(part),
        lambda sheet: isinstance(sheet, EventSheet) and _has_regions(sheet),
        lambda sheet: sheet.part == part and sheet.is_in_filter,
        menu="Region/Select",
    )
