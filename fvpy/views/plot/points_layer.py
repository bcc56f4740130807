"""Painting the rows: as markers when few are in view, and otherwise as their density."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from fvengine.arrays import Array, Mask
from fvengine.tasks.scatter import Axis, Frame, Range, frame
from fvpy.widgets.canvas import Canvas
from fvpy.widgets.theme import Colours, colours

_PIXELS_PER_BIN = 2
_FAINTEST = 0.3
_MARKER_SIZES = ((300, 6), (3_000, 4), (10**9, 3))


@dataclass(frozen=True, eq=False)
class Drawing:
    """Ready to paint: either the markers of the other and the selected rows, or a picture."""

    frame: Frame
    markers: tuple[Array, Array] | None
    picture: Array | None


def prepare(
    x: Axis,
    y: Axis,
    mask: Mask | None,
    ranges: tuple[Range, Range],
    pixels: tuple[int, int],
    shades: Colours,
) -> Drawing:
    across, up = (max(length // _PIXELS_PER_BIN, 1) for length in pixels)
    seen = frame(x, y, mask, *ranges, (across, up))
    if seen.rows is not None:
        points = np.column_stack((x.values[seen.rows], y.values[seen.rows]))
        chosen = np.zeros(len(points), bool) if mask is None else mask[seen.rows]
        return Drawing(seen, (points[~chosen], points[chosen]), None)
    is_selected = seen.selected_counts > 0
    counts = np.where(is_selected, seen.selected_counts, seen.counts)
    depth = np.log(np.maximum(counts, 1)) / np.log(max(seen.counts.max(), 2))
    ramps = np.array(
        [_ramp(shades.base, colour, shades.text) for colour in (shades.accent, shades.selection)]
    )
    picture = ramps[is_selected.astype(int), (255 * depth).astype(int)]
    picture[counts == 0] = 0
    return Drawing(seen, None, picture)


def _ramp(background: str, colour: str, ink: str) -> Array:
    """RGBA from a tint of the colour, for a single row, through the colour towards the ink."""
    base, full, dark = (
        np.array(QColor(name).getRgb(), float) for name in (background, colour, ink)
    )
    stops = np.array([base + _FAINTEST * (full - base), full, (full + 2 * dark) / 3])
    along = np.linspace(0, 1, 256)
    return np.column_stack([np.interp(along, (0, 0.55, 1), part) for part in stops.T]).astype(
        np.uint8
    )


class PointsLayer:
    def __init__(self, canvas: Canvas) -> None:
        self.density = canvas.add_picture()
        self.others, self.selected = (_markers(c) for c in (colours().accent, colours().selection))
        for item in (self.others, self.selected):
            canvas.view.addItem(item, ignoreBounds=True)

    def show(self, drawing: Drawing | None) -> None:
        markers = None if drawing is None else drawing.markers
        count = 0 if markers is None else sum(map(len, markers))
        size = next(size for most, size in _MARKER_SIZES if count <= most)
        for number, item in enumerate((self.others, self.selected)):
            points = np.zeros((0, 2)) if markers is None else markers[number]
            item.setData(x=points[:, 0], y=points[:, 1], size=size)
        if drawing is None or drawing.picture is None:
            self.density.clear()
            return
        (left, right), (bottom, top) = drawing.frame.x_range, drawing.frame.y_range
        area = QRectF(left, bottom, right - left, top - bottom)
        self.density.setImage(drawing.picture, autoLevels=False, levels=None, rect=area)


def _markers(colour: str) -> pg.ScatterPlotItem:
    brush = QColor(colour)
    brush.setAlpha(190)
    return pg.ScatterPlotItem(pen=None, brush=brush)
