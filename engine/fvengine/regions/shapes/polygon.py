"""Polygons, by the even-odd rule with the boundary included."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.regions.shapes.plane import Bounds

_BATCH = 1 << 16
_POINTS_WORTH_A_GRID = 4096
_POINTS_WORTH_A_PASS = 1024
_LARGEST_GRID = 256
_OUTSIDE, _INSIDE, _NEAR_EDGE = range(3)


@dataclass(frozen=True)
class Polygon:
    """It closes itself, and may cross itself."""

    vertices: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if len(self.vertices) < 3:
            raise Error("A polygon needs at least three vertices.")

    @cached_property
    def bounds(self) -> Bounds:
        xs, ys = zip(*self.vertices, strict=True)
        return Bounds(min(xs), max(xs), min(ys), max(ys))

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        x, y = np.broadcast_arrays(x, y)
        inside = np.zeros(x.size, bool)
        near = np.flatnonzero(self.bounds.contains(x, y))
        near_x, near_y = x.ravel()[near], y.ravel()[near]
        if near.size >= _POINTS_WORTH_A_GRID and (grid := self._grid) is not None:
            verdicts = grid.look_up(near_x, near_y)
            inside[near] = verdicts == _INSIDE
            unsure = np.flatnonzero(verdicts == _NEAR_EDGE)
            near, near_x, near_y = near[unsure], near_x[unsure], near_y[unsure]
        if near.size:
            inside[near] = self._edges.enclose(near_x, near_y)
        return inside.reshape(x.shape)

    @cached_property
    def _edges(self) -> "_Edges":
        return _Edges(*np.array(self.vertices, float).T)

    @cached_property
    def _grid(self) -> "_Grid | None":
        """None when the polygon is too flat or too vast to be divided into cells."""
        corners = np.array(self.vertices, float)
        side = min(_LARGEST_GRID, 32 * math.isqrt(len(corners)))
        scale = side / np.ptp(corners, axis=0)
        return _Grid(corners, side, scale) if np.all(np.isfinite(scale) & (scale > 0)) else None


class _Edges:
    """The exact test. Each edge points upward, and meets only the points that are level with it."""

    def __init__(self, x: Array, y: Array) -> None:
        next_x, next_y = np.roll(x, -1), np.roll(y, -1)
        self._left, self._right = np.minimum(x, next_x), np.maximum(x, next_x)
        self._bottom, self._top = np.minimum(y, next_y), np.maximum(y, next_y)
        self._foot = np.where(y <= next_y, x, next_x)
        self._run = np.where(y <= next_y, next_x, x) - self._foot
        self._rise = self._top - self._bottom
        # "On the edge" allows for rounding and no more: a lasso may be drawn in units of 1e-14.
        self._slack = (4 * np.finfo(float).eps) * (
            np.abs(self._run) * (np.abs(y) + np.abs(next_y))
            + self._rise * (np.abs(x) + np.abs(next_x))
        )

    def enclose(self, x: Array, y: Array) -> Mask:
        order = np.argsort(y)
        x, y = x[order], y[order]
        first = np.searchsorted(y, self._bottom, "left")
        counts = np.searchsorted(y, self._top, "right") - first
        odd, on_edge = np.zeros((2, x.size), bool)
        # An edge beside many points gets a pass of its own, and the others are taken together.
        busy = counts >= _POINTS_WORTH_A_PASS
        for index in np.flatnonzero(busy).tolist():
            level = slice(first[index], first[index] + counts[index])
            crosses, touches = self._meet(index, x[level], y[level])
            odd[level] ^= crosses
            on_edge[level] |= touches
        for edge, rank in _pairs(np.where(busy, 0, counts)):
            point = first[edge] + rank
            crosses, touches = self._meet(edge, x[point], y[point])
            odd ^= np.bincount(point[crosses], minlength=x.size) % 2 == 1
            on_edge[point[touches]] = True
        inside = np.empty(x.size, bool)
        inside[order] = odd | on_edge
        return inside

    def _meet(self, edge: int | Array, x: Array, y: Array) -> tuple[Mask, Mask]:
        """Whether a ray to the right of each point crosses the edge, or starts on it."""
        leftward = self._run[edge] * (y - self._bottom[edge])
        leftward -= self._rise[edge] * (x - self._foot[edge])
        touches = np.abs(leftward) <= self._slack[edge]
        if touches.any():
            touches &= (x >= self._left[edge]) & (x <= self._right[edge])
        # An edge does not count at its top, so a ray through a vertex crosses only once.
        return (leftward > 0) & (y < self._top[edge]), touches


class _Grid:
    """Cells over the bounding box, which settle every point that is not close to an edge."""

    def __init__(self, corners: Array, side: int, scale: Array) -> None:
        self._origin = corners.min(axis=0)
        self._scale = scale
        # The upper and right edges of the box fall in an extra row and column.
        self._stride = side + 1
        x, y = ((corners - self._origin) * scale).T
        cells = np.full(self._stride**2, _NEAR_EDGE, np.uint8)
        clear = np.flatnonzero(~self._near_edges(x, y))
        row, column = np.divmod(clear, self._stride)
        cells[clear] = np.where(_Edges(x, y).enclose(column + 0.5, row + 0.5), _INSIDE, _OUTSIDE)
        self._cells = cells

    def look_up(self, x: Array, y: Array) -> Array:
        """The verdicts on points that lie within the bounding box."""
        column = ((x - self._origin[0]) * self._scale[0]).astype(np.intp)
        row = ((y - self._origin[1]) * self._scale[1]).astype(np.intp)
        verdicts: Array = self._cells[row * self._stride + column]
        return verdicts

    def _near_edges(self, x: Array, y: Array) -> Mask:
        """Walk each edge in steps of half a cell, and mark the cells around every step."""
        run, rise = np.roll(x, -1) - x, np.roll(y, -1) - y
        steps = (2 * np.maximum(np.abs(run), np.abs(rise))).astype(np.intp) + 1
        walked = np.zeros((self._stride + 2, self._stride + 2), bool)
        for edge, rank in _pairs(steps):
            fraction = rank / steps[edge]
            row = (y[edge] + fraction * rise[edge]).astype(np.intp)
            column = (x[edge] + fraction * run[edge]).astype(np.intp)
            walked[row + 1, column + 1] = True
        widened = walked[:-2] | walked[1:-1] | walked[2:]
        return (widened[:, :-2] | widened[:, 1:-1] | widened[:, 2:]).ravel()


def _pairs(counts: Array) -> Iterator[tuple[Array, Array]]:
    """Every (edge, rank) with a rank below `counts[edge]`, in batches that bound the memory."""
    ends = np.cumsum(counts)
    starts = ends - counts
    first = 0
    while first < counts.size:
        last = max(first + 1, int(np.searchsorted(ends, starts[first] + _BATCH, "right")))
        edge = np.repeat(np.arange(first, last), counts[first:last])
        yield edge, np.arange(starts[first], ends[last - 1]) - starts[edge]
        first = last
