"""Shapes in pixels, combined in order, and the test of many points against them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.model import Operator
from fvengine.regions.shapes.cells import CellMap, Cells
from fvengine.regions.shapes.plane import EVERYWHERE, NOWHERE, Area, Bounds, Field, Spacious

# From this many shapes, sorting the points once costs less than a pass over them for each shape.
_STEPS_WORTH_A_SORT = 64
_STEPS_WORTH_COARSENING = _STEPS_WORTH_A_GRID = 3
_POINTS_WORTH_A_GRID = 32_768
_GRID_SIDE = 512


class Step(NamedTuple):
    operator: Operator
    area: Area


@dataclass(frozen=True)
class PixelRegion:
    """Areas that act on a selection one after another. It is an area itself, so it can nest."""

    steps: tuple[Step, ...]

    @cached_property
    def bounds(self) -> Bounds:
        bounds = EVERYWHERE if self._starts_full else NOWHERE
        for step, box in zip(self.steps, self._boxes, strict=True):
            if step.operator is Operator.ADD:
                bounds = bounds.union(box)
            elif step.operator is Operator.INTERSECT:
                bounds = bounds.intersection(box)
        return bounds

    def contains(self, x: Array, y: Array) -> Mask:
        """Which points are selected. `x` and `y` are float64 arrays of one shape."""
        is_large = x.size >= _POINTS_WORTH_A_GRID and len(self.steps) >= _STEPS_WORTH_A_GRID
        cell_map = self._cell_map if is_large else None
        test = self._exactly if cell_map is None else cell_map.contains
        return test(x.ravel(), y.ravel()).reshape(x.shape)

    def _exactly(self, x: Array, y: Array) -> Mask:
        if len(self.steps) < _STEPS_WORTH_A_SORT:
            return self._select(x, y, [(0, x.size)] * len(self.steps))
        order = np.argsort(x)
        x, y = x[order], y[order]
        starts = np.searchsorted(x, [box.left for box in self._boxes], "left").tolist()
        stops = np.searchsorted(x, [box.right for box in self._boxes], "right").tolist()
        selected = np.empty(x.size, bool)
        selected[order] = self._select(x, y, zip(starts, stops, strict=True))
        return selected

    @cached_property
    @np.errstate(all="ignore")
    def _cell_map(self) -> CellMap | None:
        areas = (step.area for step in self.steps)
        edged = [(a, box) for a, box in zip(areas, self._boxes, strict=True) if a != Field()]
        extent = reduce(Bounds.union, (box for _, box in edged), NOWHERE)
        cells = Cells(extent.intersection(self.bounds), _GRID_SIDE)
        if not cells.are_usable:
            return None
        is_near_edge = np.zeros((cells.side, cells.side), bool)
        for area, box in edged:
            window = cells.covering(box)
            if isinstance(area, Spacious):
                centres = np.broadcast_arrays(*cells.centres(*np.ogrid[window]))
                is_near_edge[window] |= ~(area.clearance(*centres) > cells.reach(box))
            else:
                is_near_edge[window] = True
        return CellMap(cells, is_near_edge, self._exactly)

    @property
    def _starts_full(self) -> bool:
        return bool(self.steps) and self.steps[0].operator is not Operator.ADD

    @cached_property
    def _boxes(self) -> tuple[Bounds, ...]:
        return tuple(step.area.bounds for step in self.steps)

    def _select(self, x: Array, y: Array, windows: Iterable[tuple[int, int]]) -> Mask:
        """Each step's window is the run of points outside which its area holds none."""
        selected = np.full(x.size, self._starts_full)
        coarse = _coarsened(x, y) if len(self.steps) >= _STEPS_WORTH_COARSENING else (x, y)
        for step, box, (start, stop) in zip(self.steps, self._boxes, windows, strict=True):
            part, xs, ys = selected[start:stop], x[start:stop], y[start:stop]
            is_near = _is_near(box, coarse[0][start:stop], coarse[1][start:stop])
            inside = _inside(step.area, is_near, xs, ys)
            if step.operator is Operator.INTERSECT:
                kept = np.zeros(len(part), bool)
                kept[inside] = True
                part &= kept
                selected[:start] = selected[stop:] = False
            else:
                part[inside] = step.operator is Operator.ADD
        return selected


@np.errstate(over="ignore")
def _coarsened(x: Array, y: Array) -> tuple[Array, Array]:
    """Rounding keeps the order, so a rounded box holds all the rounded points of the exact one."""
    return x.astype(np.float32), y.astype(np.float32)


@np.errstate(over="ignore")
def _is_near(box: Bounds, x: Array, y: Array) -> Mask:
    return Bounds(*np.array(box, x.dtype)).contains(x, y)


def _inside(area: Area, is_near: Mask, x: Array, y: Array) -> Array:
    """The positions of the points that lie in the area."""
    # Picking points out costs more than it saves when most of them are near.
    if np.count_nonzero(is_near) > x.size // 2:
        return np.flatnonzero(area.contains(x, y))
    near = np.flatnonzero(is_near)
    return near.compress(area.contains(x.take(near), y.take(near))) if len(near) else near
