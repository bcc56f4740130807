"""Bringing regions to a sheet."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt

from fvengine import Error
from fvengine.expressions.functions.regions import read_region_file
from fvengine.fits.locate import FileSpec
from fvengine.fits.source import is_fits
from fvengine.regions import Region
from fvengine.regions.drawing.editing import appended, leaves
from fvengine.spelling import counted
from fvengine.tasks.drawing.layout import Layout
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace


def is_region_file(path: Path) -> bool:
    return path.suffix.lower() == ".reg" and not (path.is_file() and is_fits(path))


def load_regions(workspace: Workspace, path: Path) -> None:
    """Onto the current picture, as soon as that has been read."""
    sheet = workspace.sheets.current
    if sheet is None or not sheet.is_editable or sheet.trouble:
        advice = "Open an image or an event list first."
        workspace.reports.refused.emit(f"The regions of {path.name} need a picture. {advice}")
    elif sheet.layout is None:
        once = Qt.ConnectionType.SingleShotConnection
        sheet.source_changed.connect(partial(load_regions, workspace, path), once)
    else:
        spec = FileSpec(str(path))
        add_regions(
            workspace,
            sheet,
            f"Load {path.name}",
            lambda: read_region_file(path, spec, path.name)[0],
        )


def add_regions(
    workspace: Workspace,
    sheet: Sheet,
    label: str,
    read: Callable[[], Region],
    *,
    choose: bool = False,
) -> None:
    """`read` runs in the background. Regions that come to an empty sheet from a file are saved."""
    assert sheet.layout is not None
    surface = sheet.layout.surface

    def work() -> Region:
        region = read().adopted_by(surface.grid)
        if not region.entries:
            raise Error("No rows of that table are selected, so it has no shapes to give.")
        Layout(region, surface).check()
        return region

    def done(region: Region) -> None:
        before, count = sheet.stored, len(leaves(region))
        try:
            joined = appended(before, region)
        except Error as refusal:
            workspace.reports.refused.emit(f"{str(refusal).capitalize()}.")
            return
        first, system = len(leaves(before)), leaves(region)[0].figure.positions[:1]
        if not before.entries and not choose:
            sheet.note_saved(joined)
            sheet.frame = system[0].system.name.lower() if system else ""
        sheet.edit(label, joined, range(first, first + count) if choose else ())
        workspace.reports.said.emit(f"Added {counted(count, 'region')} to {sheet.title}.")

    workspace.jobs.submit((sheet, object()), label, work, done, workspace.reports.refusal)
