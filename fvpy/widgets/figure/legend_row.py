"""A legend on one line above the axes, for a figure too short to have it among the data."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from fvpy.widgets.theme import colours

_GraphicsWidget: Any = pg.GraphicsWidget

_SWATCH, _AFTER_SWATCH, _BETWEEN = 9, 5, 14


class LegendRow(_GraphicsWidget):  # type: ignore[misc]
    entries: Sequence[tuple[str, str]] = ()

    def show_above(self, axes: QRectF, entries: Sequence[tuple[str, str]]) -> bool:
        """Whether they fit. If not, none is shown."""
        metrics = QFontMetrics(self.font())
        width = sum(self._width(metrics, name) for name, _ in entries) - _BETWEEN
        self.entries = entries if width <= axes.width() else ()
        self.setGeometry(axes.right() - width, 0, max(width, 0), axes.top())
        self.update()
        return bool(self.entries)

    def paint(self, painter: QPainter, *ignored: object) -> None:
        painter.setFont(self.font())
        painter.setPen(QColor(colours().text))
        metrics, left, middle = painter.fontMetrics(), 0, self.rect().height() / 2
        for name, colour in self.entries:
            painter.fillRect(QRectF(left, middle - _SWATCH / 2, _SWATCH, _SWATCH), QColor(colour))
            start = QPointF(left + _SWATCH + _AFTER_SWATCH, middle + metrics.capHeight() / 2)
            painter.drawText(start, name)
            left += self._width(metrics, name)

    @staticmethod
    def _width(metrics: QFontMetrics, name: str) -> int:
        return _SWATCH + _AFTER_SWATCH + metrics.horizontalAdvance(name) + _BETWEEN
