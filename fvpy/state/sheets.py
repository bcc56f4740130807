"""The sheets of all the open HDUs, and what the mouse does on their pictures."""

from typing import Literal, TypeAlias

from PySide6.QtCore import QObject, Signal

from fvengine.regions.model import Kind
from fvengine.regions.table import is_region_table
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.positions import opens_as_image, position_columns
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenHdu, OpenImage, OpenTable
from fvpy.state.sheet import Sheet
from fvpy.state.sheet_kinds import Centres, EventSheet, ImageSheet, RegionTableSheet

# A kind of figure is the tool that draws it.
PictureTool: TypeAlias = Kind | Literal["pointer", "ruler", "profile"]


class Sheets(QObject):
    """A table has a sheet for each pair of columns that it was shown by, and one in front."""

    changed = Signal()  # anything that a command's availability could depend on
    current_changed = Signal()
    regions_changed = Signal(Sheet)
    options_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[Sheet] = []
        self.current: Sheet | None = None
        self.tool: PictureTool = "pointer"
        self.is_shaded = False
        self.shows_others = True
        self.copied: tuple[str, Layout] | None = None  # what the text on the clipboard came from
        self._centres: Centres = {}
        self._front: dict[OpenHdu, Sheet] = {}
        self.options_changed.connect(self.changed)
        self.current_changed.connect(self.changed)

    def of(self, hdu: OpenHdu) -> Sheet | None:
        """The sheet in front. An HDU that has an obvious picture gets it when first asked."""
        if hdu in self._front:
            return self._front[hdu]
        if isinstance(hdu, OpenImage):
            return self._bring(ImageSheet(hdu))
        if isinstance(hdu, OpenTable) and is_region_table(hdu.hdu.header):
            return self._bring(RegionTableSheet(hdu))
        if isinstance(hdu, OpenTable) and opens_as_image(hdu.hdu):
            columns = position_columns(hdu.hdu)
            return self._bring(EventSheet(hdu, columns, self._centres)) if columns else None
        return None

    def show_columns(self, table: OpenTable, columns: tuple[str, str]) -> None:
        own = (sheet for sheet in self.all if isinstance(sheet, EventSheet) and sheet.hdu is table)
        known = next((sheet for sheet in own if sheet.columns == columns), None)
        if (old := self._front.get(table)) is not None and old is not known:
            old.close()
        self._bring(known or EventSheet(table, columns, self._centres))
        self.follow_current(table)

    def unsaved(self, file: OpenFile) -> list[Sheet]:
        return [sheet for sheet in self.all if sheet.hdu.file is file and sheet.is_unsaved]

    def set_tool(self, tool: PictureTool) -> None:
        self.tool = tool
        self.options_changed.emit()

    def toggle_shading(self) -> None:
        self.is_shaded = not self.is_shaded
        self.options_changed.emit()

    def toggle_others(self) -> None:
        self.shows_others = not self.shows_others
        self.options_changed.emit()

    def follow_current(self, hdu: OpenHdu | None) -> None:
        if (sheet := None if hdu is None else self.of(hdu)) is not self.current:
            self.current = sheet
            self.current_changed.emit()

    def follow_history(self) -> None:
        for sheet in self.all:
            sheet.follow_history()

    def forget(self, hdu: OpenHdu) -> None:
        self._front.pop(hdu, None)
        for sheet in [sheet for sheet in self.all if sheet.hdu is hdu]:
            self.all.remove(sheet)
            sheet.close()
            self.regions_changed.emit(sheet)

    def _bring(self, sheet: Sheet) -> Sheet:
        if sheet not in self.all:
            self.all.append(sheet)
            sheet.regions_changed.connect(self._relay)
            sheet.chosen_changed.connect(self.changed)
            sheet.source_changed.connect(self.changed)
        self._front[sheet.hdu] = sheet
        sheet.load()
        return sheet

    def _relay(self) -> None:
        self.regions_changed.emit(self.sender())
