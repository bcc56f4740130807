"""A small read-only table of texts."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QTableView

from fvengine.tasks.text_tables.guard import guarded
from fvpy.widgets.controls import tooltip
from fvpy.widgets.grid.window_model import ROOT, Index
from fvpy.widgets.theme import colours

_Role = Qt.ItemDataRole


class TextModel(QAbstractTableModel):
    """`rows` may be any sequence, so a long one can make its texts when they are asked for."""

    def __init__(self, parent: QObject, *, numbers_from: int | None = None) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self._numbers_from = numbers_from

    def show(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.beginResetModel()
        self.headings, self.rows = headings, rows
        self.endResetModel()

    def replace_row(self, row: int, texts: Sequence[str]) -> None:
        self.rows = [*self.rows[:row], texts, *self.rows[row + 1 :]]
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(texts) - 1))

    def background(self, row: int) -> QColor | None:
        return None

    def is_muted(self, row: int, column: int) -> bool:
        return False

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return self.rows[row][column]
        if role == _Role.ToolTipRole and len(self.rows[row][column]) > 30:
            return tooltip(self.rows[row][column])
        if role == _Role.TextAlignmentRole:
            return self._alignment(column)
        if role == _Role.ForegroundRole and self.is_muted(row, column):
            return QColor(colours().muted)
        return self.background(row) if role == _Role.BackgroundRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.row_label(section) if role == _Role.DisplayRole else None
        if role == _Role.DisplayRole and section < len(self.headings):
            return self.headings[section]
        return self._alignment(section) if role == _Role.TextAlignmentRole else None

    def row_label(self, row: int) -> str:
        return str(row + 1)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_number = self._numbers_from is not None and column >= self._numbers_from
        side = Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


def copy_rows(view: QTableView, model: TextModel) -> None:
    """Put the marked rows, or else all of them, on the clipboard under their headings."""
    marked = sorted(index.row() for index in view.selectionModel().selectedRows())
    lines = [model.headings, *(model.rows[row] for row in marked or range(len(model.rows)))]
    QGuiApplication.clipboard().setText(
        "".join("\t".join(map(guarded, line)) + "\n" for line in lines)
    )
