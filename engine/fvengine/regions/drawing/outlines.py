"""The lines that show a figure, in pixels."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from fvengine.arrays import Array
from fvengine.regions.areas import rings_of
from fvengine.regions.model import Kind
from fvengine.regions.placing import Placed
from fvengine.regions.shapes.boxes import Box
from fvengine.regions.shapes.plane import direction
from fvengine.regions.shapes.sectors import is_full_turn

ROUND = frozenset({Kind.CIRCLE, Kind.ANNULUS, Kind.PANDA})
BOXED = frozenset({Kind.BOX, Kind.BOXANNULUS, Kind.BPANDA})
PANDAS = frozenset({Kind.PANDA, Kind.EPANDA, Kind.BPANDA})

_SQUARE = np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]])
_TIPS = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])
_FEWEST_POINTS, _MOST_POINTS = 24, 4000
_MOST_DIVISIONS = 200


def outlines(
    kind: Kind, placed: Placed, divisions: Sequence[float], pixel: float, reach: float
) -> list[Array]:
    """Open or closed lines, smooth where a screen pixel has the size `pixel`.

    What has no end, such as the edge of a sector, stops at `reach` from where it starts.
    """
    points, sizes, angles = np.array(placed.points), placed.sizes, placed.angles
    match kind:
        case Kind.FIELD | Kind.TEXT | Kind.COMPASS:
            return []
        case Kind.POINT:
            return [points[0] + _SQUARE / 2]
        case Kind.POLYGON:
            return [np.vstack([points, points[:1]])]
        case Kind.LINE | Kind.RULER | Kind.SEGMENT | Kind.PROJECTION:
            return [points]
        case Kind.VECTOR:
            return [on_axes(points[0], angles[0], [[0, 0], [sizes[0], 0]])]
        case Kind.RECTANGLE:
            box = Box.from_corners(*placed.points[0], *placed.points[1], angles[0])
            return [on_axes((box.x, box.y), box.angle, _SQUARE * [box.width, box.height] / 2)]
        case Kind.DIAMOND:
            return [on_axes(points[0], angles[0], _TIPS * sizes / 2)]
        case Kind.SECTOR:
            first, last = reach * _bearings(np.array(angles))
            return [points[0] + [first, (0, 0), last]]
    rims = half_sizes(kind, sizes, divisions[-1] if divisions else 1)
    if kind in PANDAS:
        return _panda(kind, placed, rims, divisions[0] if divisions else 1, pixel)
    turns = [(angles or [0.0])[0]] * (len(rims) - 1) + [(angles or [0.0])[-1]]
    return [
        on_axes(points[0], turn, _arc(kind, rim, 0, 360, pixel))
        for rim, turn in zip(rims, turns, strict=True)
    ]


def half_sizes(kind: Kind, sizes: Sequence[float], rings: float = 1) -> Array:
    """How far each rim reaches along and across the figure's axis, from the innermost."""
    rims = np.abs(np.array(rings_of(sizes, 1 if kind in ROUND else 2), float))
    rims = np.broadcast_to(rims, (len(rims), 2)) / (2 if kind in BOXED else 1)
    return np.linspace(rims[0], rims[1], _count(rings) + 1) if len(rims) == 2 else rims


def on_axes(centre: Sequence[float] | Array, angle: float, offsets: object) -> Array:
    """Points that lie along the angle and to the left of it, by those offsets from a centre."""
    cosine, sine = direction(angle)
    return np.asarray(np.asarray(offsets, float) @ [[cosine, sine], [-sine, cosine]] + centre)


def sweep(start: float, stop: float) -> float:
    return 360.0 if is_full_turn(start, stop) else (stop - start) % 360


def on_rim(kind: Kind, rim: Array, bearings: Array) -> Array:
    """Where rays from the centre, at those degrees from the figure's axis, cross a rim."""
    rays = _bearings(bearings)
    level: Callable[[Array, Array], Array] = np.maximum if kind in BOXED else np.hypot
    with np.errstate(all="ignore"):
        return np.nan_to_num(rays / level(*np.abs(rays / rim).T)[:, None])


def _panda(kind: Kind, placed: Placed, rims: Array, wedges: float, pixel: float) -> list[Array]:
    start, stop, *axis = placed.angles
    stop = start + sweep(start, stop)
    spokes = np.linspace(start, stop, _count(wedges) + 1)
    ends = np.stack([on_rim(kind, rim, spokes) for rim in (rims[0], rims[-1])], axis=1)
    lines = [*(_arc(kind, rim, start, stop, pixel) for rim in rims), *ends]
    return [on_axes(placed.points[0], sum(axis), line) for line in lines]


def _arc(kind: Kind, rim: Array, start: float, stop: float, pixel: float) -> Array:
    if kind in BOXED:
        corners = _SQUARE[:4] * rim
        past = (np.degrees(np.arctan2(corners[:, 1], corners[:, 0])) - start) % 360
        order = [at for at in np.argsort(past) if past[at] < stop - start]
        first, last = on_rim(kind, rim, np.array([start, stop]))
        return np.vstack([first, corners[order], last])
    # Equal steps of the eccentric angle keep the ends of a thin ellipse smooth.
    first, last = (_eccentric(bearing, rim) for bearing in (start, stop))
    count = int(np.clip(8 * math.sqrt(rim.max() / pixel), _FEWEST_POINTS, _MOST_POINTS))
    return np.asarray(_bearings(np.linspace(first, last, count + 1)) * rim)


def _eccentric(bearing: float, rim: Array) -> float:
    cosine, sine = direction(bearing)
    angle = math.degrees(math.atan2(sine * rim[0], cosine * rim[1]))
    return bearing + math.remainder(angle - bearing, 360)


def _bearings(degrees: Array) -> Array:
    return np.column_stack(direction(degrees))


def _count(divisions: float) -> int:
    return int(min(max(divisions, 1), _MOST_DIVISIONS))


def distance_to(line: Array, point: Array) -> float:
    """From a point to the nearest part of a line."""
    starts, runs = line[:-1], np.diff(line, axis=0)
    with np.errstate(all="ignore"):
        along = np.nan_to_num(((point - starts) * runs).sum(axis=1) / (runs**2).sum(axis=1))
    nearest = starts + runs * along.clip(0, 1)[:, None]
    return float(np.hypot(*(nearest - point).T).min(initial=math.inf))


def densified(line: Array, count: int) -> Array:
    """A line with about that many points, so that it can bend on its way through the sky."""
    parts = count // len(line)
    if parts < 2:
        return line
    steps = (np.linspace(start, end, parts, endpoint=False) for start, end in pairwise(line))
    return np.vstack([*steps, line[-1:]])
