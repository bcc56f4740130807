"""Polygons, by the even-odd rule with the boundary included."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.regions.shapes.cells import CellMap, Cells
from fvengine.regions.shapes.plane import Bounds

_BATCH = 1 << 16
_POINTS_WORTH_A_GRID = 4096
_POINTS_WORTH_A_PASS = 1024
_LARGEST_GRID = 512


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
        if x.size >= _POINTS_WORTH_A_GRID and (cell_map := self._cell_map) is not None:
            return cell_map.contains(x.ravel(), y.ravel()).reshape(x.shape)
        return self._exactly(x.ravel(), y.ravel()).reshape(x.shape)

    @np.errstate(all="ignore")
    def _exactly(self, x: Array, y: Array) -> Mask:
        inside = np.zeros(x.size, bool)
        if (near := np.flatnonzero(self.bounds.contains(x, y))).size:
            inside[near] = self._edges.enclose(x[near], y[near])
        return inside

    @cached_property
    def _edges(self) -> "_Edges":
        return _Edges(*np.array(self.vertices, float).T)

    @cached_property
    def _cell_map(self) -> CellMap | None:
        cells = Cells(self.bounds, min(_LARGEST_GRID, 64 * math.isqrt(len(self.vertices))))
        if not cells.are_usable:
            return None
        rows, columns = cells.coordinates(*np.array(self.vertices, float).T)
        return CellMap(cells, _along_edges(rows, columns, cells.side), self._exactly)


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


def _along_edges(rows: Array, columns: Array, side: int) -> Mask:
    """Walk each edge in steps of half a cell, and mark the cells that each step may touch."""
    run, rise = np.roll(columns, -1) - columns, np.roll(rows, -1) - rows
    steps = (2 * np.maximum(np.abs(run), np.abs(rise))).astype(np.intp) + 1
    marked = np.zeros((side, side), bool)
    for edge, rank in _pairs(steps):
        fraction = (rank + 0.5) / steps[edge]
        row, column = rows[edge] + fraction * rise[edge], columns[edge] + fraction * run[edge]
        for down, across in product((-0.3, 0.3), repeat=2):
            marked[(row + down).astype(np.intp), (column + across).astype(np.intp)] = True
    return marked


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
