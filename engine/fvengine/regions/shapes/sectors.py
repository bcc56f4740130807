"""Wedges, and the parts of rings that they cut out."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import EVERYWHERE, Area, Bounds

# Two angles that have both been rotated are a whole turn apart only to within rounding.
_TURN_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Sector:
    """An unbounded wedge with its apex, counter-clockwise from `start` to `stop` modulo 360.

    Equal angles give a ray, and angles that are whole turns apart give the plane.
    """

    x: float
    y: float
    start: float
    stop: float

    @property
    def bounds(self) -> Bounds:
        return EVERYWHERE

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        if is_full_turn(self.start, self.stop):
            return np.ones(x.shape, bool)
        # Adding zero turns -0.0 into 0.0, whose bearing is 180 and never -180.
        dx, dy = x - self.x, y - self.y + 0.0
        bearing = np.degrees(np.arctan2(dy, dx))
        start, stop = _within_half_turn(self.start), _within_half_turn(self.stop)
        after, before = bearing >= start, bearing <= stop
        inside: Mask = after & before if start <= stop else after | before
        apex: Mask = (dx == 0) & (dy == 0)
        return inside | apex


@dataclass(frozen=True)
class Panda:
    """The part of a circular, elliptical or box annulus that lies in a sector."""

    ring: Area
    sector: Sector

    @property
    def bounds(self) -> Bounds:
        return self.ring.bounds

    def contains(self, x: Array, y: Array) -> Mask:
        return self.ring.contains(x, y) & self.sector.contains(x, y)


def is_full_turn(start: float, stop: float) -> bool:
    sweep = stop - start
    return abs(sweep) > 180 and abs(_within_half_turn(sweep)) < _TURN_TOLERANCE


def _within_half_turn(angle: float) -> float:
    """The same direction as an angle in (-180, 180]."""
    reduced = math.remainder(angle, 360.0)
    return 180.0 if reduced == -180.0 else reduced
