"""The rows that are on screen, as a Qt model. Qt's views cannot count past 71 million rows."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)

from fvengine import Error
from fvpy.widgets.controls import tooltip
from fvpy.widgets.formatting import with_points_aligned
from fvpy.widgets.grid.source import ColumnText, GridSource

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_Role = Qt.ItemDataRole


class WindowModel(QAbstractTableModel):
    refused = Signal(str)

    def __init__(self, source: GridSource, parent: QObject) -> None:
        super().__init__(parent)
        self.source = source
        self.rows = range(0)
        self.highlighted: Sequence[bool] = ()
        self._labels: list[str] = []
        self._column_count = 0
        self._columns: dict[int, ColumnText] = {}
        self._padded: dict[int, Sequence[str]] = {}

    def show(self, rows: range) -> None:
        """Show those rows, read afresh."""
        old_rows, old_columns, columns = len(self.rows), self._column_count, self.source.size[1]
        is_reshaped = (len(rows), columns) != (old_rows, old_columns)
        if is_reshaped:
            self.beginResetModel()
        self.rows, self._column_count, self._columns, self._padded = rows, columns, {}, {}
        self._labels, self.highlighted = self.source.row_labels(rows), self.source.highlighted(rows)
        if is_reshaped:
            self.endResetModel()

    def column(self, number: int) -> ColumnText:
        if number not in self._columns:
            try:
                self._columns[number] = self.source.read(self.rows, number)
            except Error as refusal:
                self._columns[number] = ColumnText(
                    ["unreadable"] * len(self.rows), [True] * len(self.rows)
                )
                self.refused.emit(str(refusal))
        return self._columns[number]

    def padded(self, number: int) -> Sequence[str]:
        """The texts of a column, with the decimal points of its numbers in line."""
        if number not in self._padded:
            texts = self.column(number).texts
            self._padded[number] = (
                with_points_aligned(texts) if self.source.is_numeric(number) else texts
            )
        return self._padded[number]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._column_count

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.AccessibleTextRole):
            return self.column(index.column()).texts[index.row()]
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (
                self._labels[section]
                if role == _Role.DisplayRole and section < len(self._labels)
                else None
            )
        if section >= self.source.size[1]:
            return None
        if role == _Role.DisplayRole:
            return self.source.heading(section)
        if role == _Role.ToolTipRole:
            return tooltip(self.source.heading_tip(section))
        if role == _Role.TextAlignmentRole:
            return alignment(self.source, section)
        return None


def alignment(source: GridSource, column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if source.is_numeric(column) else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
