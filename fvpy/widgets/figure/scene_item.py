"""Painting a scene."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from fvengine.arrays import Array
from fvpy.widgets.figure.glyphs import GLYPHS
from fvpy.widgets.figure.plane_item import PlaneItem
from fvpy.widgets.figure.scene import Label, Layer, Markers, Picture, Scene, Stroke
from fvpy.widgets.theme import Colours, colours

_MOST_SMOOTHED = 3_000
_MARKER_ALPHA, _AREA_ALPHA, _BAR_ALPHA, _LEGEND_ALPHA = 200, 140, 150, 225
_MARGIN, _SWATCH, _SAMPLING = 8, 10, 4
_HALO, _HALO_WIDTH = QColor(0, 0, 0, 170), 2


class SceneItem(PlaneItem):
    """On the screen, many points are drawn without smoothing, which is ten times as quick."""

    def __init__(self, view: Any, shades: Colours, *, is_for_paper: bool, depth: int = 1) -> None:
        super().__init__(view, depth)
        self.content = Scene()
        self.has_legend = True
        self._paper, self._is_for_paper = shades, is_for_paper
        if not is_for_paper:
            # A shape that is dragged over the scene then costs no repainting of it.
            self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    @property
    def _shades(self) -> Colours:
        return self._paper if self._is_for_paper else colours()

    def show_scene(self, scene: Scene) -> None:
        self.content = scene
        self.update()

    def paint(self, painter: QPainter, *ignored: object) -> None:
        self.begin(painter)
        for layer in self.content.layers:
            if isinstance(layer, Picture):
                self._picture(painter, layer)
                continue
            if isinstance(layer, Label):
                self._label(painter, layer)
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
        if markers.glyph == "square":
            painter.setPen(_HALO)
            painter.setBrush(QColor(markers.colour))
            for x, y in (self.to_pixels(markers.points) - markers.size / 2).tolist():
                painter.drawRect(QRectF(x, y, markers.size, markers.size))
            return
        if markers.glyph in GLYPHS:
            glyphs = (
                self.to_pixels(markers.points)[:, None] + GLYPHS[markers.glyph] * markers.size / 2
            )
            _draw_line(
                painter, glyphs.reshape(-1, 2), Stroke(glyphs, markers.colour, has_halo=is_round)
            )
            return
        cap = Qt.PenCapStyle.RoundCap if is_round else Qt.PenCapStyle.SquareCap
        size = markers.size if is_round else markers.size - 1
        painter.setPen(
            QPen(_translucent(markers.colour, _MARKER_ALPHA), size, Qt.PenStyle.SolidLine, cap)
        )
        painter.drawPoints(self.polygon(markers.points))

    def _stroke(self, painter: QPainter, stroke: Stroke) -> None:
        if stroke.style != "area":
            _draw_line(painter, self._placed(stroke.points, stroke.is_pinned), stroke)
            return
        painter.setPen(QPen(QColor(stroke.colour), 1))
        # Paper goes under the tint, or orange over blue would come out brown.
        for fill in (QColor(self._shades.base), _translucent(stroke.colour, _AREA_ALPHA)):
            painter.setBrush(fill)
            painter.drawPolygon(self.polygon(stroke.points))

    def _label(self, painter: QPainter, label: Label) -> None:
        metrics, (x, y) = (
            painter.fontMetrics(),
            self._placed(np.array(label.point), label.is_pinned),
        )
        left = x - metrics.horizontalAdvance(label.text) / 2
        baseline = y + metrics.capHeight() / 2 - label.lift * metrics.height()
        letters = QPainterPath()
        letters.addText(left, baseline, painter.font(), label.text)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        is_dark = QColor(label.colour).value() < 100
        halo = QColor(255, 255, 255, 170) if is_dark else QColor(0, 0, 0, 170)
        painter.strokePath(letters, QPen(halo, 2.5, j=Qt.PenJoinStyle.RoundJoin))
        painter.setPen(QColor(label.colour))
        painter.drawText(QPointF(left, baseline), label.text)

    def _placed(self, points: Array, is_pinned: bool) -> Array:
        return points * (1, -1) + (0, self.view.height()) if is_pinned else self.to_pixels(points)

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


def _draw_line(painter: QPainter, pixels: Array, stroke: Stroke) -> None:
    if not len(pixels):
        return
    path = pg.arrayToQPath(*pixels.T, "pairs" if stroke.style == "bars" else "finite")
    ink = (
        _translucent(stroke.colour, _BAR_ALPHA) if stroke.style == "bars" else QColor(stroke.colour)
    )
    pens = [QPen(_HALO, stroke.width + _HALO_WIDTH)] * stroke.has_halo + [QPen(ink, stroke.width)]
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for pen in pens:
        if stroke.dashes:
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            pen.setDashPattern([length / pen.widthF() for length in stroke.dashes])
        painter.setPen(pen)
        painter.drawPath(path)


def _inked(layer: Layer) -> Array:
    """Enough of the places that a layer covers to tell a crowded corner from an empty one."""
    if isinstance(layer, Label):
        return np.array([layer.point])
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
