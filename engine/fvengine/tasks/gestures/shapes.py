"""The shapes that can be drawn on a plot, in plot coordinates."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.regions import Polygon
from fvengine.tasks.plotting.axes import Range

Kind: TypeAlias = Literal["x range", "y range", "box", "circle", "ellipse", "polygon"]
Point: TypeAlias = tuple[float, float]

_ROUND_VERTICES = 96


@dataclass(frozen=True)
class Shape:
    """`points` are the vertices of a polygon, or else two opposite corners of the bounding box.

    A range has no bounds along its other axis, so its methods take the ranges that are in view.
    """

    kind: Kind
    points: tuple[Point, ...]

    @property
    def bounds(self) -> tuple[Range, Range]:
        xs, ys = zip(*self.points, strict=True)
        return (min(xs), max(xs)), (min(ys), max(ys))

    def outline(self, view: tuple[Range, Range]) -> Array:
        if self.kind == "polygon":
            return np.array(self.points)
        (left, right), (bottom, top) = self._box(view)
        if self.kind not in ("circle", "ellipse"):
            return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        angles = np.linspace(0, 2 * np.pi, _ROUND_VERTICES, endpoint=False)
        along = (1 + np.column_stack((np.cos(angles), np.sin(angles)))) / 2
        return np.asarray((left, bottom) + along * (right - left, top - bottom))

    def contains(self, point: Point, view: tuple[Range, Range]) -> bool:
        outline = Polygon(tuple(map(tuple, self.outline(view).tolist())))
        return bool(outline.contains(np.array(point[:1]), np.array(point[1:]))[0])

    def handles(self, view: tuple[Range, Range]) -> list[Point]:
        (left, right), (bottom, top) = self._box(view)
        x, y = (left + right) / 2, (bottom + top) / 2
        places: dict[Kind, list[Point]] = {
            "x range": [(left, y), (right, y)],
            "y range": [(x, bottom), (x, top)],
            "box": [(left, bottom), (right, bottom), (right, top), (left, top)],
            "circle": [(right, y)],
            "ellipse": [(right, y), (x, top)],
            "polygon": list(self.points),
        }
        return places[self.kind]

    def with_handle(self, number: int, to: Point, view: tuple[Range, Range]) -> "Shape":
        handles = self.handles(view)
        if self.kind == "polygon":
            return Shape(self.kind, (*handles[:number], to, *handles[number + 1 :]))
        if self.kind not in ("circle", "ellipse"):
            return Shape(self.kind, (handles[number - len(handles) // 2], to))
        (left, right), (bottom, top) = self.bounds
        centre = ((left + right) / 2, (bottom + top) / 2)
        a, b = abs(to[0] - centre[0]), abs(to[1] - centre[1])
        if self.kind == "circle":
            return around(self.kind, centre, math.hypot(a, b), math.hypot(a, b))
        return around(
            self.kind, centre, *((a, top - centre[1]) if number == 0 else (right - centre[0], b))
        )

    def moved(self, by: Point) -> "Shape":
        return Shape(self.kind, tuple((x + by[0], y + by[1]) for x, y in self.points))

    def _box(self, view: tuple[Range, Range]) -> tuple[Range, Range]:
        xs, ys = self.bounds
        return view[0] if self.kind == "y range" else xs, view[1] if self.kind == "x range" else ys


def around(kind: Kind, centre: Point, a: float, b: float) -> Shape:
    x, y = centre
    return Shape(kind, ((x - a, y - b), (x + a, y + b)))


def simplified(path: Array, tolerance: float) -> list[int]:
    """The fewest points of a path that stay within a tolerance of it (Douglas and Peucker)."""
    kept, pending = {0, len(path) - 1}, [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        chord, between = path[last] - path[first], path[first + 1 : last] - path[first]
        along = (between @ chord / max(chord @ chord, tolerance**2)).clip(0, 1)
        distances = np.hypot(*(between - np.outer(along, chord)).T)
        if len(distances) and distances.max() > tolerance:
            furthest = first + 1 + int(distances.argmax())
            kept.add(furthest)
            pending += [(first, furthest), (furthest, last)]
    return sorted(kept)
