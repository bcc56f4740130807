"""How a cell of a grid looks."""

from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from fvpy.widgets.grid.source import Block, Cell
from fvpy.widgets.grid.window_model import Index, WindowModel
from fvpy.widgets.theme import colours, themes

PADDING = 8

_FLAGS = {
    is_numeric: int(side | Qt.AlignmentFlag.AlignVCenter)
    | Qt.TextFlag.TextIncludeTrailingSpaces.value
    for is_numeric, side in (
        (True, Qt.AlignmentFlag.AlignRight),
        (False, Qt.AlignmentFlag.AlignLeft),
    )
}


class CellPainter(QStyledItemDelegate):
    """Draws straight from the model's texts, which is several times quicker than Qt's roles."""

    def __init__(
        self, model: WindowModel, cursor: Callable[[], tuple[Cell, Block]], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._model, self._cursor = model, cursor
        self._italic = QFont()
        self._italic.setItalic(True)
        self._take_colours()
        themes().changed.connect(self._take_colours)

    def _take_colours(self) -> None:
        shades = colours()
        self._stripes = (QColor(shades.base), QColor(shades.stripe))
        self._selected, self._accent = QColor(shades.selection_wash), QColor(shades.accent)
        self._text, self._muted = QColor(shades.text), QColor(shades.muted)
        self._in_block = QColor(shades.accent)
        self._in_block.setAlpha(40)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, area = self._model, option.rect
        place, column = index.row(), index.column()
        cell, (current, block) = Cell(model.rows[place], column), self._cursor()
        texts, is_null = model.padded(column), model.column(column).is_null
        painter.fillRect(
            area, self._selected if model.highlighted[place] else self._stripes[cell.row % 2]
        )
        if cell.row in block.rows and column in block.columns:
            painter.fillRect(area, self._in_block)
        if cell == current:
            painter.setPen(QPen(self._accent))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        font = self._italic if is_null[place] else QFont(option.font)
        painter.setFont(font)
        painter.setPen(self._muted if is_null[place] else self._text)
        inner = area.adjusted(PADDING, 0, -PADDING, 0)
        text = _elided(texts[place], inner.width(), font)
        painter.drawText(inner, _FLAGS[model.is_numeric(column)], text)


@lru_cache(4096)
def _elided(text: str, width: int, font: QFont) -> str:
    """After a step of scrolling, nearly every text has just been measured."""
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width)
