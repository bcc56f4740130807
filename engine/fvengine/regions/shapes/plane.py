"""What all shapes share: their interface, bounding boxes and rotation."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeAlias, runtime_checkable

import numpy as np

from fvengine.arrays import Array, Mask

Real: TypeAlias = float | Array

# A bounding box is this much too large, so that rounding cannot leave part of a shape outside it.
_RELATIVE_MARGIN = 1e-12


class Bounds(NamedTuple):
    """An upright box, edges included, outside which a shape holds no point."""

    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, x: float, y: float, x_reach: float, y_reach: float) -> "Bounds":
        margin = _RELATIVE_MARGIN * (abs(x) + abs(y) + abs(x_reach) + abs(y_reach))
        x_reach, y_reach = abs(x_reach) + margin, abs(y_reach) + margin
        return cls(x - x_reach, x + x_reach, y - y_reach, y + y_reach)

    def contains(self, x: Array, y: Array) -> Mask:
        return (x >= self.left) & (x <= self.right) & (y >= self.bottom) & (y <= self.top)

    def meets(self, other: "Bounds") -> bool:
        left, right, bottom, top = self.intersection(other)
        return left <= right and bottom <= top

    def union(self, other: "Bounds") -> "Bounds":
        return Bounds(
            min(self.left, other.left),
            max(self.right, other.right),
            min(self.bottom, other.bottom),
            max(self.top, other.top),
        )

    def intersection(self, other: "Bounds") -> "Bounds":
        return Bounds(
            max(self.left, other.left),
            min(self.right, other.right),
            max(self.bottom, other.bottom),
            min(self.top, other.top),
        )


EVERYWHERE = Bounds(-math.inf, math.inf, -math.inf, math.inf)
NOWHERE = Bounds(math.inf, -math.inf, math.inf, -math.inf)


class Area(Protocol):
    """A shape, or a combination of shapes."""

    @property
    def bounds(self) -> Bounds: ...

    def contains(self, x: Array, y: Array) -> Mask:
        """Which points lie inside. `x` and `y` are float64 arrays of one shape."""


@runtime_checkable
class Spacious(Protocol):
    """An area that can tell which points are far from its edges, and so is quicker to test."""

    def clearance(self, x: Array, y: Array) -> Array:
        """A distance within which no edge comes to each point, or NaN if it is not known."""


@dataclass(frozen=True)
class Field:
    """The whole plane."""

    @property
    def bounds(self) -> Bounds:
        return EVERYWHERE

    def contains(self, x: Array, y: Array) -> Mask:
        return np.ones(x.shape, bool)


def direction(angle: Real) -> tuple[Array, Array]:
    """The cosine and sine. They are exact at right angles, so that upright edges stay inside."""
    radians = np.divide(angle, 180.0) * np.pi
    cosine, sine = np.cos(radians), np.sin(radians)
    upright = np.fmod(angle, 90.0) == 0
    return np.where(upright, np.rint(cosine), cosine), np.where(upright, np.rint(sine), sine)


_one_direction = lru_cache(maxsize=1024)(direction)


def offsets_on_axes(xc: Real, yc: Real, angle: Real, x: Array, y: Array) -> tuple[Array, Array]:
    """The offsets of points from a centre, along the angle and to the left of it."""
    dx, dy = x - xc, y - yc
    if isinstance(angle, np.ndarray) and (angle.size != 1 or angle.ndim > dx.ndim):
        cosine, sine = direction(angle)
    elif degrees := float(angle.item() if isinstance(angle, np.ndarray) else angle):
        cosine, sine = _one_direction(degrees)
    else:
        return dx, dy
    return dx * cosine + dy * sine, dy * cosine - dx * sine


def turned_box_bounds(x: float, y: float, width: float, height: float, angle: float) -> Bounds:
    """The bounds of anything that fits in a turned box."""
    cosine, sine = (abs(float(part)) for part in direction(angle))
    along, across = abs(width) / 2, abs(height) / 2
    return Bounds.around(x, y, along * cosine + across * sine, along * sine + across * cosine)
