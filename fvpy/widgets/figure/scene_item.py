"""Painting a scene."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from fvengine.arrays import Array
from fvpy.widgets.figure.plane_item import PlaneItem
from fvpy.widgets.figure.scene import Markers, Picture, Scene, Stroke
from fvpy.widgets.theme import Colours

_MOST_SMOOTHED = 3_000
_MARKER_ALPHA, _AREA_ALPHA, _BAR_ALPHA, _LEGEND_ALPHA = 200, 140, 150, 225
_MARGIN, _SWATCH, _SAMPLING = 8, 10, 4


class SceneItem(PlaneItem):
    """On the screen, many points are drawn without smoothing, which is ten times as quick."""

    def __init__(self, view: Any, shades: Colours, *, is_for_paper: bool) -> None:
        super().__init__(view, 1)
        self.content = Scene()
        self.has_legend = True
        self._shades, self._is_for_paper = shades, is_for_paper
        if not is_for_paper:
            # A shape that is dragged over the scene then costs no repainting of it.
            self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def show_scene(self, scene: Scene) -> None:
        self.content = scene
        self.update()

    def paint(self, painter: QPainter, *ignored: object) -> None:
        self.begin(painter)
        for layer in self.content.layers:
            if isinstance(layer, Picture):
                self._picture(painter, layer)
                continue
            is_smooth = self._is_for_paper or len(layer.points) <= _MOST_SMOOTHED
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_smooth)
            if isinstance(layer, Markers):
                self._markers(painter, layer, is_round=is_smooth)
            else:
                self._stroke(painter, layer)
        if self.has_legend and self.content.legend:
            self._legend(painter)

    def _picture(self, painter: QPainter, picture: Picture) -> None:
        (left, bottom), (right, top) = self.to_pixels(np.array([picture.view.x, picture.view.y]).T)
        pixels = np.ascontiguousarray(
            picture.pixels[:: 1 if bottom < top else -1, :: 1 if left < right else -1]
        )
        height, width, _ = pixels.shape
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
        painter.drawImage(QRectF(QPointF(left, top), QPointF(right, bottom)).normalized(), image)

    def _markers(self, painter: QPainter, markers: Markers, *, is_round: bool) -> None:
        cap = Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap
        size = markers.size if is_round else markers.size - 1
        painter.setPen(
            QPen(_translucent(markers.colour, _MARKER_ALPHA), size, Qt.PenStyle.SolidLine, cap)
        )
        painter.drawPoints(self.polygon(markers.points))

    def _stroke(self, painter: QPainter, stroke: Stroke) -> None:
        painter.setPen(
            QPen(_translucent(stroke.colour, _BAR_ALPHA if stroke.style == "bars" else 255), 1)
        )
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if stroke.style == "area":
            # Paper goes under the tint, or orange over blue would come out brown.
            for fill in (QColor(self._shades.base), _translucent(stroke.colour, _AREA_ALPHA)):
                painter.setBrush(fill)
                painter.drawPolygon(self.polygon(stroke.points))
        elif len(stroke.points):
            x, y = self.to_pixels(stroke.points).T
            painter.drawPath(pg.arrayToQPath(x, y, "pairs" if stroke.style == "bars" else "finite"))

    def _emptiest_corner(self, size: QSizeF) -> QRectF:
        room = self.boundingRect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        lefts = (room.right() - size.width(), room.left())
        tops = (room.top(), room.bottom() - size.height())
        x, y = self.to_pixels(
            np.concatenate([np.zeros((0, 2)), *map(_inked, self.content.layers)])
        ).T

        def covered(box: QRectF) -> int:
            return int(
                np.sum((x > box.left()) & (x < box.right()) & (y > box.top()) & (y < box.bottom()))
            )

        # A histogram fills the lower corners without having a vertex in them.
        is_filled = any(
            isinstance(layer, Stroke) and layer.style == "area" for layer in self.content.layers
        )
        corners = (
            QRectF(QPointF(left, top), size) for top in tops[: 2 - is_filled] for left in lefts
        )
        return min(corners, key=covered)

    def _legend(self, painter: QPainter) -> None:
        metrics, entries = painter.fontMetrics(), self.content.legend
        width = max(metrics.horizontalAdvance(name) for name, _ in entries) + _SWATCH + 3 * _MARGIN
        box = self._emptiest_corner(QSizeF(width, len(entries) * metrics.height() + _MARGIN))
        painter.setPen(QColor(self._shades.line))
        painter.setBrush(_translucent(self._shades.base, _LEGEND_ALPHA))
        painter.drawRect(box)
        painter.setPen(QColor(self._shades.text))
        for number, (name, colour) in enumerate(entries):
            top = box.top() + _MARGIN / 2 + number * metrics.height()
            swatch = QRectF(
                box.left() + _MARGIN, top + (metrics.height() - _SWATCH) / 2, _SWATCH, _SWATCH
            )
            painter.fillRect(swatch, QColor(colour))
            painter.drawText(QPointF(swatch.right() + _MARGIN, top + metrics.ascent()), name)


def _inked(layer: Picture | Markers | Stroke) -> Array:
    """Enough of the places that a layer covers to tell a crowded corner from an empty one."""
    if not isinstance(layer, Picture):
        return layer.points
    rows, columns = np.nonzero(layer.pixels[::_SAMPLING, ::_SAMPLING, 3])
    fractions = np.column_stack((columns / layer.view.width, rows / layer.view.height)) * _SAMPLING
    low, high = np.array([layer.view.x, layer.view.y]).T
    return np.asarray(low + fractions * (high - low))


def _translucent(name: str, alpha: int) -> QColor:
    colour = QColor(name)
    colour.setAlpha(alpha)
    return colour
