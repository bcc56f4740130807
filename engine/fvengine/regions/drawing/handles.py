"""The handles of a figure, and what dragging each makes of it. All is in pixels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.regions.angles import turned
from fvengine.regions.drawing.outlines import (
    BOXED,
    PANDAS,
    ROUND,
    half_sizes,
    on_axes,
    on_rim,
    sweep,
)
from fvengine.regions.model import Kind
from fvengine.regions.placing import Placed
from fvengine.regions.shapes.boxes import Box

Point: TypeAlias = tuple[float, float]
Role: TypeAlias = Literal["size", "angle", "turn", "vertex", "new vertex"]

FEWEST_VERTICES = {Kind.POLYGON: 3, Kind.SEGMENT: 2}

_SIDES = ((1, 0), (0, 1), (-1, 0), (0, -1))
_CORNERS = ((1, 1), (-1, 1), (-1, -1), (1, -1))
_OF_VERTICES = (Kind.POLYGON, Kind.SEGMENT, Kind.LINE, Kind.RULER, Kind.PROJECTION)
# In screen pixels.
_STALK, _WEDGE_ARM, _SHORTEST_SPLIT_EDGE = 22, 70, 30
_MOST_HANDLED_RINGS, _MOST_HANDLED_VERTICES = 20, 500


class Handle(NamedTuple):
    """`dragged` gives the figure once the handle lies at a point. `vertex` is its place, if any."""

    point: Point
    role: Role
    dragged: Callable[[Point], Placed]
    vertex: int | None = None


@dataclass(frozen=True)
class Grain:
    """The size of a screen pixel along x and y. A drag gives no more digits than it can mean."""

    x: float
    y: float

    @property
    def size(self) -> float:
        return math.sqrt(self.x * self.y)

    def point(self, point: Point | Array) -> Point:
        return _rounded(point[0], self.x), _rounded(point[1], self.y)

    def length(self, length: float) -> float:
        finest = min(self.x, self.y)
        return _rounded(max(abs(length), finest), finest)


def centre_of(placed: Placed) -> Point:
    x, y = np.mean(placed.points, axis=0).tolist()
    return x, y


def moved(placed: Placed, dx: float, dy: float) -> Placed:
    # Fifteen digits drop the dust that adding two short decimals leaves.
    points = [(float(f"{x + dx:.15g}"), float(f"{y + dy:.15g}")) for x, y in placed.points]
    return placed._replace(points=points)


def without_vertex(placed: Placed, vertex: int) -> Placed:
    return placed._replace(points=placed.points[:vertex] + placed.points[vertex + 1 :])


def with_vertex(placed: Placed, vertex: int, point: Point) -> Placed:
    return placed._replace(points=[*placed.points[:vertex], point, *placed.points[vertex:]])


def bearing(centre: Point, point: Point) -> float:
    """To a tenth of a degree."""
    return round(math.degrees(math.atan2(point[1] - centre[1], point[0] - centre[0])) % 360, 1)


def handles(kind: Kind, placed: Placed, grain: Grain) -> list[Handle]:
    if kind in (Kind.FIELD, Kind.POINT, Kind.TEXT, Kind.COMPASS):
        return []
    if kind in _OF_VERTICES:
        return list(_of_vertices(kind, placed, grain))
    special = {Kind.RECTANGLE: _of_rectangle, Kind.SECTOR: _of_sector, Kind.VECTOR: _of_vector}
    return list(special.get(kind, _of_rims)(kind, placed, grain))


def _of_vertices(kind: Kind, placed: Placed, grain: Grain) -> Iterator[Handle]:
    points = np.array(placed.points)

    def shift(vertex: int, point: Point) -> Placed:
        return with_vertex(without_vertex(placed, vertex), vertex, grain.point(point))

    def insert(vertex: int, point: Point) -> Placed:
        return with_vertex(placed, vertex, grain.point(point))

    def scale(point: Point) -> Placed:
        factor = max(math.dist(point, centre), grain.size) / math.dist(corner, centre)
        return placed._replace(points=list(map(grain.point, (points - centre) * factor + centre)))

    for vertex, point in enumerate(placed.points[:_MOST_HANDLED_VERTICES]):
        yield Handle(point, "vertex", partial(shift, vertex), vertex)
        following = points[(vertex + 1) % len(points)]
        is_long = math.dist(point, following) > _SHORTEST_SPLIT_EDGE * grain.size
        is_edge = kind is Kind.POLYGON or (kind is Kind.SEGMENT and vertex + 1 < len(points))
        if is_long and is_edge:
            yield Handle(_pair((following + point) / 2), "new vertex", partial(insert, vertex + 1))
    if kind is Kind.POLYGON:
        centre, (right, top) = centre_of(placed), points.max(axis=0).tolist()
        corner = right + _STALK / 2 * grain.x, top + _STALK / 2 * grain.y
        yield Handle(corner, "size", scale)
        yield _turner(kind, placed, (centre[0], top + _STALK * grain.y), grain)


def _of_rectangle(kind: Kind, placed: Placed, grain: Grain) -> Iterator[Handle]:
    box = Box.from_corners(*placed.points[0], *placed.points[1], placed.angles[0])
    half = np.array([box.width, box.height]) / 2
    corners = on_axes((box.x, box.y), box.angle, half * _CORNERS)

    def stretch(opposite: Array, point: Point) -> Placed:
        kept = next((own for own in placed.points if np.allclose(own, opposite, 1e-14, 0)), None)
        return placed._replace(points=[kept or grain.point(opposite), grain.point(point)])

    for corner, opposite in zip(corners, np.roll(corners, 2, axis=0), strict=True):
        yield Handle(_pair(corner), "size", partial(stretch, opposite))
    yield _turner(kind, placed, _stalk((box.x, box.y), box.angle, half[1], grain), grain)


def _of_sector(kind: Kind, placed: Placed, grain: Grain) -> Iterator[Handle]:
    centre, (start, stop) = placed.points[0], placed.angles
    arm = [_WEDGE_ARM * grain.size, 0]
    for which, angle in enumerate(placed.angles):
        yield Handle(_pair(on_axes(centre, angle, arm)), "angle", partial(_swung, placed, which))
    middle = on_axes(centre, start + sweep(start, stop) / 2, arm)
    yield _turner(kind, placed, _pair(middle), grain)


def _of_vector(kind: Kind, placed: Placed, grain: Grain) -> Iterator[Handle]:
    tail = placed.points[0]

    def aim(point: Point) -> Placed:
        return Placed([tail], [grain.length(math.dist(tail, point))], [bearing(tail, point)])

    yield Handle(_pair(on_axes(tail, placed.angles[0], [placed.sizes[0], 0])), "size", aim)


def _of_rims(kind: Kind, placed: Placed, grain: Grain) -> Iterator[Handle]:
    centre, per_rim = placed.points[0], 1 if kind in ROUND else 2
    full = 2 if kind in BOXED or kind is Kind.DIAMOND else 1
    rims = np.abs(np.reshape(placed.sizes, (-1, per_rim)))
    axes = [0.0] if kind in ROUND else placed.angles[2:] if kind in PANDAS else placed.angles

    def resize(rim: int, angle: float, side: tuple[int, int], point: Point) -> Placed:
        offsets = on_axes((0, 0), -angle, np.subtract(point, centre))
        wanted = [math.hypot(*offsets)] if kind in ROUND else (offsets * full).tolist()
        sizes = list(placed.sizes)
        for along, length in enumerate(wanted):
            if kind in ROUND or side[along]:
                at = rim * per_rim + along
                sizes[at] = _between_neighbours(grain.length(length), sizes, at, per_rim)
        return placed._replace(sizes=sizes)

    if kind in PANDAS:
        outer = half_sizes(kind, placed.sizes)
        for which, angle in enumerate(placed.angles[:2]):
            point = np.mean([on_rim(kind, rim, np.array([angle]))[0] for rim in outer], axis=0)
            swing = partial(_swung, placed, which)
            yield Handle(_pair(on_axes(centre, axes[0], point)), "angle", swing)
    for rim in range(len(rims)) if len(rims) <= _MOST_HANDLED_RINGS else (0, len(rims) - 1):
        angle = axes[-1] if rim == len(rims) - 1 else axes[0]
        for side in (*_SIDES, *(_CORNERS if kind in BOXED else ())):
            point = on_axes(centre, angle, rims[rim] / full * side)
            yield Handle(_pair(point), "size", partial(resize, rim, angle, side))
    if placed.angles:
        tip = _stalk(centre, axes[-1], rims[:, -1].max() / full, grain)
        yield _turner(kind, placed, tip, grain)


def _between_neighbours(size: float, sizes: list[float], at: int, per_rim: int) -> float:
    """A rim cannot be dragged past the next."""
    low = sizes[at - per_rim] if at >= per_rim else 0.0
    high = sizes[at + per_rim] if at + per_rim < len(sizes) else math.inf
    return min(max(size, low), high) if low <= high else size


def _swung(placed: Placed, which: int, point: Point) -> Placed:
    angles = list(placed.angles)
    angles[which] = round((bearing(placed.points[0], point) - sum(angles[2:])) % 360, 10)
    if (angles[1] - angles[0]) % 360 == 0:
        # Edges that meet make a whole turn, and not a ray.
        angles[1] = angles[0] + 360
    return placed._replace(angles=angles)


def _stalk(centre: Point, angle: float, half_height: float, grain: Grain) -> Point:
    return _pair(on_axes(centre, angle, [0, half_height + _STALK * grain.size]))


def _turner(kind: Kind, placed: Placed, at: Point, grain: Grain) -> Handle:
    centre = centre_of(placed)

    def turn(point: Point) -> Placed:
        by = bearing(centre, point) - bearing(centre, at)
        angles = turned(kind, placed.angles, by)
        # A wedge keeps its sweep, which may be a whole turn.
        whole = 0 if not angles else angles[-1 if len(angles) == 3 else 0] // 360 * 360
        angles = [round(angle, 10) for angle in turned(kind, angles, -whole)]
        if len(placed.points) == 1:
            return placed._replace(angles=angles)
        points = on_axes(centre, by, np.subtract(placed.points, centre))
        finer = Grain(grain.x / 100, grain.y / 100)
        return Placed(list(map(finer.point, points)), placed.sizes, angles)

    return Handle(at, "turn", turn)


def _pair(point: Array) -> Point:
    return float(point[0]), float(point[1])


def _rounded(value: float, pixel: float) -> float:
    return round(float(value), -math.floor(math.log10(pixel))) + 0.0
