"""Ellipses and elliptical annuli."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import Bounds, Real, offsets_on_axes, turned_box_bounds


def inside_ellipse(xc: Real, yc: Real, a: Real, b: Real, angle: Real, x: Array, y: Array) -> Mask:
    """Which points lie in or on the ellipse of semi-axes `a` and `b`. All arguments broadcast."""
    return _level(xc, yc, a, b, angle, x, y) <= 1


@dataclass(frozen=True)
class Ellipse:
    """The semi-axis `a` lies along the angle."""

    x: float
    y: float
    a: float
    b: float
    angle: float

    @property
    def bounds(self) -> Bounds:
        return turned_box_bounds(self.x, self.y, 2 * self.a, 2 * self.b, self.angle)

    def contains(self, x: Array, y: Array) -> Mask:
        return inside_ellipse(self.x, self.y, self.a, self.b, self.angle, x, y)

    def clearance(self, x: Array, y: Array) -> Array:
        # Squeezed into a circle of the shorter semi-axis, no distance grows.
        along, across = offsets_on_axes(self.x, self.y, self.angle, x, y)
        radius = np.minimum(abs(self.a), abs(self.b))
        squeezed = np.square(along * (radius / self.a)) + np.square(across * (radius / self.b))
        return np.asarray(np.abs(np.sqrt(squeezed) - radius))


@dataclass(frozen=True)
class EllipticalAnnulus:
    """The ring between two ellipses, both included."""

    inner: Ellipse
    outer: Ellipse

    @property
    def bounds(self) -> Bounds:
        return self.outer.bounds

    def contains(self, x: Array, y: Array) -> Mask:
        hole = self.inner
        in_hole = _level(hole.x, hole.y, hole.a, hole.b, hole.angle, x, y) < 1
        return self.outer.contains(x, y) & ~in_hole

    def clearance(self, x: Array, y: Array) -> Array:
        return np.minimum(self.inner.clearance(x, y), self.outer.clearance(x, y))


@np.errstate(all="ignore")
def _level(xc: Real, yc: Real, a: Real, b: Real, angle: Real, x: Array, y: Array) -> Array:
    """Below 1 inside the ellipse, and 1 on it. An axis of zero gives infinity or NaN."""
    along, across = offsets_on_axes(xc, yc, angle, x, y)
    level: Array = np.square(along / a) + np.square(across / b)
    return level
