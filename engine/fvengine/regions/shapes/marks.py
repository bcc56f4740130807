"""Points and lines, which are one pixel wide."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.regions.shapes.plane import Bounds


@dataclass(frozen=True)
class Point:
    """A square of one pixel, without its upper and right edges."""

    x: float
    y: float

    @property
    def bounds(self) -> Bounds:
        return Bounds.around(self.x, self.y, 0.5, 0.5)

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        return _in_strip(x - self.x, y - self.y, 0.0)


@dataclass(frozen=True)
class Line:
    """The strip that a point sweeps as it faces, and moves to, the second end."""

    x1: float
    y1: float
    x2: float
    y2: float

    @property
    def bounds(self) -> Bounds:
        return Bounds.around(self.x1, self.y1, 1, 1).union(Bounds.around(self.x2, self.y2, 1, 1))

    @np.errstate(all="ignore")
    def contains(self, x: Array, y: Array) -> Mask:
        run, rise = self.x2 - self.x1, self.y2 - self.y1
        length = math.hypot(run, rise)
        cosine, sine = (run / length, rise / length) if length else (1.0, 0.0)
        dx, dy = x - self.x1, y - self.y1
        return _in_strip(dx * cosine + dy * sine, dy * cosine - dx * sine, length)


def _in_strip(along: Array, across: Array, length: float) -> Mask:
    return (along >= -0.5) & (along < length + 0.5) & (across >= -0.5) & (across < 0.5)
