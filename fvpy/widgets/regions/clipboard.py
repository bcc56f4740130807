"""Regions on the clipboard, as the text of DS9."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtGui import QGuiApplication

from fvengine import Error
from fvengine.regions import Region, parse_region
from fvengine.regions.drawing.editing import leaves, only, without
from fvengine.regions.limits import MAX_FILE_BYTES
from fvengine.regions.model import System
from fvengine.spelling import counted
from fvengine.tasks.drawing.layout import Layout, numbered
from fvengine.tasks.drawing.output import content_of
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace
from fvpy.widgets.regions.loading import add_regions


def copy_regions(workspace: Workspace, sheet: Sheet) -> None:
    """The chosen ones, or else all. They go through the sky, so that they fit any other picture."""
    if sheet.layout is None or not sheet.region.entries:
        return
    region, surface = numbered(sheet.region), sheet.layout.surface
    region = only(region, sheet.chosen) if sheet.chosen else region
    system = System.FK5 if surface.has_wcs else surface.system

    def work() -> str:
        with suppress(Error):
            return str(content_of(region, surface, "ds9", system))
        in_ciao = system if surface.has_wcs else System.PHYSICAL
        return str(content_of(region, surface, "ciao", in_ciao))

    def done(text: str) -> None:
        QGuiApplication.clipboard().setText(text)
        workspace.sheets.copied = (text, Layout(region, surface))
        workspace.reports.said.emit(f"Copied {counted(len(leaves(region)), 'region')}.")

    workspace.jobs.submit(object(), "Copying regions", work, done, workspace.reports.refusal)


def paste_regions(workspace: Workspace, sheet: Sheet) -> None:
    if sheet.layout is None or not sheet.is_editable:
        return
    text = QGuiApplication.clipboard().text()
    copied, surface = workspace.sheets.copied, sheet.layout.surface

    def read() -> Region:
        if copied is not None and copied[0] == text:
            layout = copied[1]
            # Where the sky is of no help, the very numbers that were copied are.
            if layout.surface is surface or not (surface.has_wcs or layout.region.needs_wcs):
                return replace(layout.region, wcs=None)
        if len(text) > MAX_FILE_BYTES:
            raise Error(f"A region is limited to {MAX_FILE_BYTES:,} bytes.")
        try:
            return parse_region(text)
        except Error as fault:
            raise Error(f"The clipboard holds no regions. {fault}") from None

    add_regions(workspace, sheet, "Paste", read, choose=True)


def delete_chosen(sheet: Sheet) -> None:
    if sheet.is_editable and sheet.chosen:
        label = f"Delete {counted(len(sheet.chosen), 'region')}"
        sheet.edit(label, without(sheet.stored, sheet.chosen), ())
