"""A grid of cells over an area, which settles every point that is not close to an edge."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import Bounds

Test: TypeAlias = Callable[[Array, Array], Mask]

_OUTSIDE, _INSIDE, _NEAR_EDGE = range(3)
# Two rings of cells lie around the bounds, so that the outer ring stands for all that is beyond.
_RINGS = 2
_FINEST_RELATIVE_CELL, _ROUNDING = 1e-9, 1e-14
_SAMPLE_STEP = 64


class Cells:
    """`side` by `side` cells. A cell's position is its (row, column)."""

    def __init__(self, bounds: Bounds, side: int) -> None:
        self.bounds, self.side = bounds, side
        self.width = (bounds.right - bounds.left) / (side - 2 * _RINGS)
        self.height = (bounds.top - bounds.bottom) / (side - 2 * _RINGS)
        self.left = bounds.left - _RINGS * self.width
        self.bottom = bounds.bottom - _RINGS * self.height

    @property
    def are_usable(self) -> bool:
        """Not if the bounds are so flat or so vast that rounding could misplace a point."""
        left, right, bottom, top = self.bounds
        return all(
            _FINEST_RELATIVE_CELL * max(abs(low), abs(high), 1e-150) < size < 1e150
            for size, low, high in ((self.width, left, right), (self.height, bottom, top))
        )

    def reach(self, shape: Bounds) -> float:
        """More than from the centre of a cell to its corners, and the rounding of that shape."""
        return 0.51 * math.hypot(self.width, self.height) + _ROUNDING * max(map(abs, shape))

    def centres(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        return self.left + (columns + 0.5) * self.width, self.bottom + (rows + 0.5) * self.height

    def coordinates(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The row and column of each point, with their fractions."""
        rows, columns = y - self.bottom, x - self.left
        for values, size in (rows, self.height), (columns, self.width):
            values *= 1 / size
            values.clip(0, self.side - 0.5, out=values)
        return rows, columns

    def covering(self, box: Bounds) -> tuple[slice, slice]:
        """The rows and the columns that meet a box, and those next to them."""
        rows, columns = self.coordinates(np.array(box[:2], float), np.array(box[2:], float))
        return _widened(rows, self.side), _widened(columns, self.side)


class CellMap:
    """Gives the answers of an exact test, and asks it only about the points near an edge."""

    def __init__(self, cells: Cells, is_near_edge: Mask, exact: Test) -> None:
        self._cells, self._exact = cells, exact
        verdicts = np.full(is_near_edge.shape, _NEAR_EDGE, np.uint8)
        # Along a row, a run of clear cells has one answer, so only the first of each is tested.
        is_first = ~is_near_edge
        is_first[:, 1:] &= is_near_edge[:, :-1]
        answers = exact(*cells.centres(*np.nonzero(is_first)))
        verdicts[~is_near_edge] = answers[np.cumsum(is_first[~is_near_edge]) - 1]
        self._verdicts = verdicts.ravel()

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        """`x` and `y` have one dimension."""
        bounds = self._cells.bounds
        sample = bounds.contains(x[::_SAMPLE_STEP], y[::_SAMPLE_STEP])
        if np.count_nonzero(sample) > sample.size // 4:
            return self._looked_up(x, y)
        inside = np.full(x.size, self._verdicts[0] == _INSIDE)
        near = np.flatnonzero(bounds.contains(x, y))
        inside[near] = self._looked_up(x.take(near), y.take(near))
        return inside

    def _looked_up(self, x: Array, y: Array) -> Mask:
        places, columns = self._cells.coordinates(x, y)
        np.floor(places, out=places)
        places *= self._cells.side
        places += columns
        # NaN becomes zero or the lowest integer: either way, the cell in the corner.
        verdicts = self._verdicts.take(places.astype(np.intp), mode="clip")
        inside: Mask = verdicts == _INSIDE
        if (unsure := np.flatnonzero(verdicts == _NEAR_EDGE)).size:
            inside[unsure] = self._exact(x.take(unsure), y.take(unsure))
        return inside


def _widened(ends: Array, side: int) -> slice:
    """The outer ring is left out."""
    return slice(max(int(ends[0]) - 1, 1), min(int(ends[1]) + 2, side - 1))
