"""Boxes, box annuli and diamonds."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import (
    Bounds,
    Real,
    direction,
    offsets_on_axes,
    turned_box_bounds,
)


@np.errstate(all="ignore")
def inside_box(xc: Real, yc: Real, w: Real, h: Real, angle: Real, x: Array, y: Array) -> Mask:
    """Which points lie in or on the box of full size `w` by `h`. All arguments broadcast."""
    along, across = offsets_on_axes(xc, yc, angle, x, y)
    inside: Mask = (np.abs(along) <= 0.5 * w) & (np.abs(across) <= 0.5 * h)
    return inside


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    angle: float

    @classmethod
    def from_corners(cls, x1: float, y1: float, x2: float, y2: float, angle: float) -> "Box":
        """The box that has these opposite corners, and sides that follow the angle."""
        cosine, sine = map(float, direction(angle))
        dx, dy = x2 - x1, y2 - y1
        width, height = abs(dx * cosine + dy * sine), abs(dy * cosine - dx * sine)
        return cls((x1 + x2) / 2, (y1 + y2) / 2, width, height, angle)

    @property
    def bounds(self) -> Bounds:
        return turned_box_bounds(self.x, self.y, self.width, self.height, self.angle)

    def contains(self, x: Array, y: Array) -> Mask:
        return inside_box(self.x, self.y, self.width, self.height, self.angle, x, y)

    def clearance(self, x: Array, y: Array) -> Array:
        along, across = offsets_on_axes(self.x, self.y, self.angle, x, y)
        return np.abs(np.maximum(np.abs(along) - self.width / 2, np.abs(across) - self.height / 2))


@dataclass(frozen=True)
class BoxAnnulus:
    """The frame between two boxes. Unlike other annuli, it leaves out its inner edge."""

    inner: Box
    outer: Box

    @property
    def bounds(self) -> Bounds:
        return self.outer.bounds

    def contains(self, x: Array, y: Array) -> Mask:
        return self.outer.contains(x, y) & ~self.inner.contains(x, y)

    def clearance(self, x: Array, y: Array) -> Array:
        return np.minimum(self.inner.clearance(x, y), self.outer.clearance(x, y))


@dataclass(frozen=True)
class Diamond:
    """The width and the height are the full diagonals."""

    x: float
    y: float
    width: float
    height: float
    angle: float

    @property
    def bounds(self) -> Bounds:
        return turned_box_bounds(self.x, self.y, self.width, self.height, self.angle)

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        along, across = offsets_on_axes(self.x, self.y, self.angle, x, y)
        level: Array = np.abs(along / (0.5 * self.width)) + np.abs(across / (0.5 * self.height))
        return level <= 1
