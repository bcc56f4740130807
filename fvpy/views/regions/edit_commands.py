"""Changing the chosen regions."""

from functools import partial

from fvengine.regions.drawing import editing
from fvengine.regions.drawing.editing import EMPTY, Leaf
from fvengine.regions.placing import Placed
from fvengine.tasks.drawing.centring import can_be_centred, centred
from fvpy.state.actions import Action
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace
from fvpy.views.regions.action import has_regions, region_action
from fvpy.widgets.regions.clipboard import copy_regions, delete_chosen, paste_regions
from fvpy.widgets.regions.looks import subject_of
from fvpy.widgets.shell import Shell


def edit_actions(shell: Shell) -> list[Action]:
    workspace, command = shell.workspace, partial(region_action, shell, needs="a chosen region")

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

        return command(
            name, 2, title, tip, move, has_room, needs="one chosen region, with room to move"
        )

    return [
        command(
            "copy",
            1,
            "&Copy Regions",
            "Copy the chosen regions, or all, as DS9 text",
            partial(copy_regions, workspace),
            has_regions,
            needs="an image with regions",
        ),
        command(
            "paste",
            1,
            "&Paste Regions",
            "Add the regions on the clipboard",
            partial(paste_regions, workspace),
            needs="an image that can be drawn on",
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
            lambda sheet: sheet.is_editable and has_regions(sheet),
            needs="an image with regions",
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


def _chosen(sheet: Sheet) -> list[Leaf]:
    return [sheet.layout.leaves[number] for number in sheet.chosen] if sheet.layout else []


def _has_chosen(sheet: Sheet) -> bool:
    return sheet.can_be_drawn_on and bool(sheet.chosen)
