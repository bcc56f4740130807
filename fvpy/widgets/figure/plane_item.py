"""The base of what is painted inside the axes."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF
from PySide6.QtWidgets import QGraphicsItem

from fvengine.arrays import Array

# Qt's painter works in fixed point, and loses lines that reach much further.
_FURTHEST_PIXEL = 1e6


class PlaneItem(QGraphicsItem):
    """Paints in screen pixels, which numpy works out: Qt's own transforms lose digits at 6e8."""

    def __init__(self, view: Any, depth: int) -> None:
        super().__init__(view)
        self.view = view
        self.setZValue(depth)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        view.sigResized.connect(self._resized)
        for signal in (view.sigRangeChanged, view.sigTransformChanged):
            signal.connect(self._moved)

    def boundingRect(self) -> QRectF:
        return QRectF(self.view.rect())

    def to_pixels(self, points: Array) -> Array:
        return to_pixels(self.view, points)

    def polygon(self, points: Array) -> QPolygonF:
        polygon: QPolygonF = pg.functions.create_qpolygonf(len(points))
        if len(points):
            pg.functions.ndarray_from_qpolygonf(polygon)[:] = self.to_pixels(points)
        return polygon

    def begin(self, painter: QPainter) -> None:
        painter.setClipRect(self.boundingRect(), Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _resized(self, *ignored: object) -> None:
        self.prepareGeometryChange()

    def _moved(self, *ignored: object) -> None:
        self.update()


def to_pixels(view: Any, points: Array) -> Array:
    origin, scale = _mapping(view)
    with np.errstate(all="ignore"):
        return np.asarray(((points - origin) * scale).clip(-_FURTHEST_PIXEL, _FURTHEST_PIXEL))


def to_plot(view: Any, pixel: QPointF) -> tuple[float, float]:
    origin, scale = _mapping(view)
    x, y = origin + np.array([pixel.x(), pixel.y()]) / scale
    return float(x), float(y)


def _mapping(view: Any) -> tuple[Array, Array]:
    """The plot coordinates of the top left corner, and the pixels to one unit."""
    xs, ys = view.viewRange()
    left, right = xs[::-1] if view.xInverted() else xs
    top, bottom = ys if view.yInverted() else ys[::-1]
    size = np.maximum([view.width(), view.height()], 1)
    return np.array([left, top]), size / [right - left, bottom - top]
