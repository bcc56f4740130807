"""Moving a figure onto the source that it holds."""

import math

import numpy as np

from fvengine.arrays import Array
from fvengine.regions.areas import area_of
from fvengine.regions.drawing.handles import centre_of, moved
from fvengine.regions.drawing.outlines import BOXED, ROUND, half_sizes
from fvengine.regions.model import Kind
from fvengine.regions.placing import Placed
from fvengine.regions.shapes.boxes import Box
from fvengine.regions.shapes.circles import Circle
from fvengine.regions.shapes.ellipses import Ellipse
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.drawing.measuring import measure
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.source import Source

_SOLID = (Kind.POLYGON, Kind.RECTANGLE, Kind.DIAMOND)
_RADIUS_OF_A_POINT = 10.0
_MOST_STEPS = 30
# As parts of the figure's size.
_SETTLED, _PRECISION = 1e-4, 1e-3


def can_be_centred(kind: Kind) -> bool:
    return kind not in (Kind.FIELD, Kind.LINE, Kind.RULER, Kind.PROJECTION, Kind.SEGMENT)


@np.errstate(all="ignore")
def centred(source: Source, kind: Kind, placed: Placed) -> Placed | None:
    """It moves to the centroid of what it holds until it rests. None if it holds nothing."""
    box = _searched(kind, placed).bounds
    size, shift = min(box.right - box.left, box.top - box.bottom), np.zeros(2)
    for _ in range(_MOST_STEPS if size > 0 else 0):
        trial = moved(placed, *shift.tolist())
        if (centroid := _centroid(source, _searched(kind, trial))) is None:
            return None
        step = centroid - centre_of(trial)
        shift += step
        if math.hypot(*step) < _SETTLED * size:
            break
    if not size > 0:
        return None
    centre = np.array(centre_of(placed))
    target = (centre + shift).round(-math.floor(math.log10(_PRECISION * size)))
    return moved(placed, *(target - centre).tolist())


def _searched(kind: Kind, placed: Placed) -> Area:
    """A ring looks at all that its outer rim encloses, and a point at what lies round it."""
    if kind in _SOLID:
        return area_of(kind, placed)
    x, y = placed.points[0]
    if not placed.sizes or kind in (Kind.VECTOR, Kind.COMPASS):
        return Circle(x, y, _RADIUS_OF_A_POINT)
    a, b = half_sizes(kind, placed.sizes)[-1].tolist()
    if kind in ROUND:
        return Circle(x, y, a)
    angle = placed.angles[-1]
    return Box(x, y, 2 * a, 2 * b, angle) if kind in BOXED else Ellipse(x, y, a, b, angle)


def _centroid(source: Source, area: Area) -> Array | None:
    """On an image only what stands above the mean counts, or the sky would hold the figure back."""
    floor = 0 if isinstance(source, EventSource) else measure(source, area).mean

    @np.errstate(all="ignore")
    def sums(x: Array, y: Array, values: Array) -> Array:
        weights = (values - floor).clip(0)
        return np.array([weights @ x, weights @ y, weights.sum()])

    x, y, total = sum(source.map_inside(area, sums), np.zeros(3))
    return np.array([x, y]) / total if total > 0 and np.isfinite(x + y + total) else None
