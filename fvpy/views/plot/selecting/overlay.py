"""What is painted over a plot: the shapes of the filter, a shape in the making, the current row."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from fvengine.arrays import Array
from fvengine.tasks.gestures.shapes import Point, Shape
from fvpy.widgets.figure.plane_item import PlaneItem
from fvpy.widgets.theme import colours

_HANDLE, _SMALL_HANDLE, _RING = 3.5, 2.0, 6.0
_MOST_RINGS, _MOST_LARGE_HANDLES, _MOST_MARKED = 50, 12, 4_000


class Overlay(PlaneItem):
    def __init__(self, view: Any) -> None:
        super().__init__(view, 2)
        self.shapes: Sequence[Shape] = ()
        self.sketch: Sequence[Point] = ()
        self.current_row: Array = np.zeros((0, 2))

    def paint(self, painter: QPainter, *ignored: object) -> None:
        self.begin(painter)
        ink, paper = QColor(colours().text), QColor(colours().base)
        ranges = self.view.viewRange()
        # A range has no ends, so those of its outline lie out of sight.
        beyond: Any = [(2 * low - high, 2 * high - low) for low, high in ranges]
        # A pale line under each dark one keeps it visible on the densest data.
        for pen in (QPen(paper, 3.5), QPen(ink, 1.3)):
            painter.setPen(pen)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for shape in self.shapes:
                painter.drawPolygon(self.polygon(shape.outline(beyond)))
            painter.drawPolyline(self.polygon(np.reshape(self.sketch, (-1, 2))))
            self._mark_row(painter)
        painter.setPen(QPen(ink, 1))
        painter.setBrush(paper)
        for handles in (*(shape.handles(ranges) for shape in self.shapes), self.sketch[:1]):
            half = _HANDLE if len(handles) <= _MOST_LARGE_HANDLES else _SMALL_HANDLE
            for x, y in self.to_pixels(np.reshape(handles, (-1, 2))).tolist():
                painter.drawRect(QRectF(x - half, y - half, 2 * half, 2 * half))

    def _mark_row(self, painter: QPainter) -> None:
        points = self.current_row
        if len(points) > _MOST_RINGS:
            width = painter.pen().widthF()
            painter.setPen(QPen(painter.pen().color(), width + 0.7))
            painter.drawPoints(self.polygon(points[:: len(points) // _MOST_MARKED + 1]))
            return
        for x, y in self.to_pixels(points).tolist():
            if np.isnan(y):
                painter.drawLine(
                    QLineF(
                        x, self.boundingRect().bottom() - 4 * _RING, x, self.boundingRect().bottom()
                    )
                )
            else:
                painter.drawEllipse(QPointF(x, y), _RING, _RING)
