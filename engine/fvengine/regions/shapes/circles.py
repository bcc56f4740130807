"""Circles and annuli."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import Bounds, Real


@np.errstate(all="ignore")
def inside_circle(xc: Real, yc: Real, r: Real, x: Array, y: Array) -> Mask:
    """Which points lie in or on the circle. All arguments broadcast."""
    return _squared_distance(xc, yc, x, y) <= r * r


@dataclass(frozen=True)
class Circle:
    x: float
    y: float
    radius: float

    @property
    def bounds(self) -> Bounds:
        return Bounds.around(self.x, self.y, self.radius, self.radius)

    def contains(self, x: Array, y: Array) -> Mask:
        return inside_circle(self.x, self.y, self.radius, x, y)

    def clearance(self, x: Array, y: Array) -> Array:
        return _clearance(self.x, self.y, self.radius, x, y)


@dataclass(frozen=True)
class Annulus:
    """The ring between two circles, both included."""

    x: float
    y: float
    inner: float
    outer: float

    @property
    def bounds(self) -> Bounds:
        return Bounds.around(self.x, self.y, self.outer, self.outer)

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        squared = _squared_distance(self.x, self.y, x, y)
        return (squared >= self.inner * self.inner) & (squared <= self.outer * self.outer)

    def clearance(self, x: Array, y: Array) -> Array:
        return np.minimum(*(_clearance(self.x, self.y, r, x, y) for r in (self.inner, self.outer)))


def _clearance(xc: float, yc: float, radius: float, x: Array, y: Array) -> Array:
    return np.abs(np.sqrt(_squared_distance(xc, yc, x, y)) - abs(radius))


def _squared_distance(xc: Real, yc: Real, x: Array, y: Array) -> Array:
    squared: Array = np.square(x - xc) + np.square(y - yc)
    return squared
