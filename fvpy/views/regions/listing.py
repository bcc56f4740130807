"""The list of a sheet's regions."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from fvengine.regions.drawing.editing import Leaf
from fvengine.regions.drawing.sketches import name_of
from fvengine.tasks.drawing.statistics import Survey
from fvpy.views.regions.report import estimate_text, number_text, total_name
from fvpy.widgets.controls import tooltip
from fvpy.widgets.grid.window_model import ROOT, Index
from fvpy.widgets.regions.looks import colour_name, swatch, title_of

_Role = Qt.ItemDataRole


class RegionList(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.leaves: list[Leaf] = []
        self._survey: Survey | None = None

    def show(self, leaves: list[Leaf], survey: Survey | None) -> None:
        is_alike = len(leaves) == len(self.leaves)
        if not is_alike:
            self.beginResetModel()
        self.leaves, self._survey = leaves, survey
        if not is_alike:
            self.endResetModel()
        elif leaves:
            self.dataChanged.emit(self.index(0, 0), self.index(len(leaves) - 1, 2))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 1, 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.leaves)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 3

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        number, leaf = index.row(), self.leaves[index.row()]
        if role == _Role.TextAlignmentRole:
            return _alignment(index.column())
        if index.column():
            return self._total(number, index.column()) if role == _Role.DisplayRole else None
        if role == _Role.DisplayRole:
            return "− " * leaf.is_excluded + title_of(leaf, number) + " (bkg)" * leaf.is_background
        if role == _Role.ToolTipRole:
            roles = ["excluded"] * leaf.is_excluded + ["background"] * leaf.is_background
            return tooltip(", ".join([title_of(leaf, number), name_of(leaf.figure.kind), *roles]))
        return swatch(colour_name(leaf)) if role == _Role.DecorationRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == _Role.DisplayRole:
            total = total_name(self._survey.source) if self._survey else ""
            return ("Region", total, "Net")[section]
        return _alignment(section) if role == _Role.TextAlignmentRole else None

    def _total(self, number: int, column: int) -> str:
        found = self._survey.figures.get(number) if self._survey else None
        if found is None:
            return ""
        if column == 1:
            return number_text(found.measured.total)
        return estimate_text(found.net) if found.net else ""


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
