"""How the cells of a grid look."""

from functools import lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QTableView

from fvpy.widgets.grid.navigation import Cursor
from fvpy.widgets.grid.window_model import WindowModel
from fvpy.widgets.theme import colours

PADDING = 8

_BLOCK_ALPHA = 40
_FLAGS = {
    is_numeric: int(side | Qt.AlignmentFlag.AlignVCenter)
    | Qt.TextFlag.TextIncludeTrailingSpaces.value
    for is_numeric, side in (
        (True, Qt.AlignmentFlag.AlignRight),
        (False, Qt.AlignmentFlag.AlignLeft),
    )
}


class CellPainter:
    """Paints an area straight from the model's texts, at twice the speed of an item delegate."""

    def __init__(self, view: QTableView, model: WindowModel, area: QRect) -> None:
        self._view, self._model, self._shades = view, model, colours()
        self._height = view.verticalHeader().defaultSectionSize()
        first, last = area.top() // self._height, area.bottom() // self._height
        self._places = range(len(model.rows))[first : last + 1]
        left, right = view.columnAt(area.left()), view.columnAt(area.right())
        self._columns = range(left, right + 1 or model.columnCount()) if left >= 0 else range(0)

    def paint(self, cursor: Cursor) -> None:
        if not (self._places and self._columns):
            return
        with QPainter(self._view.viewport()) as painter:
            self._paint_rows(painter)
            self._paint_cursor(painter, cursor)
            for column in self._columns:
                self._paint_texts(painter, column)

    def _paint_rows(self, painter: QPainter) -> None:
        model, shades = self._model, self._shades
        stripes, selected = (shades.base, shades.stripe), shades.selection_wash
        whole = self._area(self._places, self._columns)
        for place in self._places:
            colour = selected if model.highlighted[place] else stripes[model.rows[place] % 2]
            line = QRect(whole.left(), place * self._height, whole.width(), self._height)
            painter.fillRect(line, QColor(colour))

    def _paint_cursor(self, painter: QPainter, cursor: Cursor) -> None:
        top, block, (row, column) = self._model.rows.start, cursor.block, cursor.cell
        places = _common(range(block.rows.start - top, block.rows.stop - top), self._places)
        if places and (columns := _common(block.columns, self._columns)):
            wash = QColor(self._shades.accent)
            wash.setAlpha(_BLOCK_ALPHA)
            painter.fillRect(self._area(places, columns), wash)
        if row - top in self._places and column in self._columns:
            cell = self._area(range(row - top, row - top + 1), range(column, column + 1))
            painter.setPen(QColor(self._shades.accent))
            painter.drawRect(cell.adjusted(0, 0, -1, -1))

    def _paint_texts(self, painter: QPainter, column: int) -> None:
        model, view, height = self._model, self._view, self._height
        texts, is_null = model.padded(column), model.column(column).is_null
        left, flags = view.columnViewportPosition(column), _FLAGS[model.source.is_numeric(column)]
        width = view.columnWidth(column) - 2 * PADDING
        for of_nulls, ink in (False, self._shades.text), (True, self._shades.muted):
            font = QFont(view.font())
            font.setItalic(of_nulls)
            painter.setFont(font)
            painter.setPen(QColor(ink))
            for place in (place for place in self._places if is_null[place] == of_nulls):
                text = _elided(texts[place], width, font)
                painter.drawText(QRect(left + PADDING, place * height, width, height), flags, text)

    def _area(self, places: range, columns: range) -> QRect:
        left, last = (self._view.columnViewportPosition(columns[end]) for end in (0, -1))
        width = last + self._view.columnWidth(columns[-1]) - left
        return QRect(left, places.start * self._height, width, len(places) * self._height)


def _common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


@lru_cache(4096)
def _elided(text: str, width: int, font: QFont) -> str:
    """After a step of scrolling, nearly every text has just been measured."""
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width)
