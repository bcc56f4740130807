"""The commands on the regions of the current picture."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from fvengine.regions.drawing.editing import Part
from fvengine.tasks.drawing.statistics import survey
from fvpy.state.actions import Action
from fvpy.state.sheet import Sheet
from fvpy.state.sheet_kinds import EventSheet
from fvpy.views.regions.action import has_regions, region_action
from fvpy.views.regions.edit_commands import edit_actions
from fvpy.views.regions.file_commands import file_actions
from fvpy.views.regions.report import table_text
from fvpy.widgets.shell import Shell

_PARTS: dict[Part, str] = {
    "source": "Rows in the &Source",
    "background": "Rows in the &Background",
    "all": "Rows in &Either",
}


def actions(shell: Shell) -> list[Action]:
    return [
        *file_actions(shell),
        *edit_actions(shell),
        *_uses(shell),
        *map(partial(_selecting, shell), _PARTS),
    ]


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
        region_action(
            shell,
            "statistics",
            3,
            "Copy the Stat&istics",
            "Copy a table of every region's area, sum and net sum",
            copy_statistics,
            lambda sheet: sheet.is_editable and has_regions(sheet),
            needs="an image with regions",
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
            needs="an image",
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
    return region_action(
        shell,
        f"select_{part}",
        0,
        _PARTS[part],
        "Have the filter follow those regions",
        lambda sheet: sheet.select(part),
        lambda sheet: isinstance(sheet, EventSheet) and has_regions(sheet),
        lambda sheet: sheet.part == part and sheet.is_in_filter,
        menu="Region/Select",
        needs="regions on the image of a table",
    )
