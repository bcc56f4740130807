"""What a region holds: its area, sum and centroid, and its net sum above the background."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import checkpoint
from fvengine.regions import PixelRegion
from fvengine.regions.model import Operator
from fvengine.regions.pixel_region import Step
from fvengine.regions.shapes.boxes import Box, Diamond
from fvengine.regions.shapes.circles import Annulus, Circle
from fvengine.regions.shapes.ellipses import Ellipse
from fvengine.regions.shapes.marks import Line, Point
from fvengine.regions.shapes.plane import Area, Bounds
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.source import Source

_PROBES, _FEWEST_PROBES = 1 << 17, 1 << 13
_MOST_LATTICE_POINTS = 1 << 22
_GOLDEN = (math.sqrt(5) - 1) / 2


class Estimate(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True)
class Measurement:
    """`area` is in the surface's own units: on an image, the number of pixels that are not blank.

    `is_counted` says that the values are counts, whose errors follow Poisson. `scatter` is the
    standard deviation of the pixels.
    """

    area: float
    total: float
    centroid: tuple[float, float] | None
    is_counted: bool
    scatter: float

    @property
    def mean(self) -> float:
        return self.total / self.area if self.area else math.nan

    def net(self, background: "Measurement") -> Estimate | None:
        if not background.area:
            return None
        ratio = self.area / background.area
        if self.is_counted and background.is_counted:
            variance = self.total + ratio**2 * background.total
        else:
            variance = background.scatter * background.scatter * self.area * (1 + ratio)
        return Estimate(self.total - ratio * background.total, math.sqrt(variance))


@np.errstate(all="ignore")
def measure(source: Source, area: Area) -> Measurement:
    @np.errstate(all="ignore")
    def sums(x: Array, y: Array, values: Array) -> Array:
        spread = ((values - values.mean()) ** 2).sum() if len(values) else 0
        uncounted = np.count_nonzero((values < 0) | (values != np.floor(values)))
        return np.array([len(values), values.sum(), values @ x, values @ y, spread, uncounted])

    parts = np.array([part for part in source.map_inside(area, sums) if part[0]]).reshape(-1, 6)
    count, total, x, y, spread, uncounted = parts.sum(axis=0).tolist()
    if count:
        spread += float(parts[:, 0] @ (parts[:, 1] / parts[:, 0] - total / count) ** 2)
    return Measurement(
        size_of(area, source) if isinstance(source, EventSource) else count,
        total,
        (x / total, y / total) if total > 0 and math.isfinite(x + y + total) else None,
        not uncounted,
        math.sqrt(spread / (count - 1)) if count > 1 else math.nan,
    )


def size_of(area: Area, source: EventSource) -> float:
    """Each shape is probed on its own, so that small ones which lie far apart are as exact."""
    steps = area.steps if isinstance(area, PixelRegion) else ()
    added = [step.area for step in steps if step.operator is Operator.ADD]
    if not (added and steps[0].operator is Operator.ADD):
        added = [area]
    count = max(_PROBES // len(added), _FEWEST_PROBES)
    total = 0.0
    for number, shape in enumerate(added):
        checkpoint()
        x, y, weight = _probes_in(shape, source, count)
        earlier = (own for own in added[:number] if own.bounds.meets(shape.bounds))
        counted = PixelRegion(tuple(Step(Operator.ADD, own) for own in earlier))
        total += weight * np.count_nonzero(area.contains(x, y) & ~counted.contains(x, y))
    return float(total)


def _probes_in(shape: Area, source: EventSource, count: int) -> tuple[Array, Array, float]:
    """Points of a shape, and the area that each stands for.

    What has no end stops where the events do. Whole-numbered events lie on a lattice.
    """
    box = shape.bounds if _is_finite(shape.bounds) else shape.bounds.intersection(source.bounds)
    if not box.meets(box):
        return np.zeros(0), np.zeros(0), 0
    width, height = box.right - box.left, box.top - box.bottom
    lattice, (across, up) = lattice_in(box, source), probes(count)
    x, y = lattice or (box.left + across * width, box.bottom + up * height)
    inside = shape.contains(x, y)
    if lattice is not None:
        return x[inside], y[inside], 1
    exact = _exact_size(shape)
    weight = exact / inside.sum() if exact and inside.any() else width * height / count
    return x[inside], y[inside], weight


def lattice_in(box: Bounds, source: EventSource) -> tuple[Array, Array] | None:
    spans = (box.left, box.right), (box.bottom, box.top)
    count = math.prod(high - low + 1 for low, high in spans)
    if not (source.x.is_whole and source.y.is_whole and count <= _MOST_LATTICE_POINTS):
        return None
    x, y = np.meshgrid(*(np.arange(math.ceil(low), math.floor(high) + 1.0) for low, high in spans))
    return x.ravel(), y.ravel()


def probes(count: int) -> tuple[Array, Array]:
    """Points of the unit square that lie evenly, yet line up with no edge."""
    numbers = np.arange(count) + 0.5
    return numbers / count, numbers * _GOLDEN % 1


def _is_finite(box: Bounds) -> bool:
    return all(map(math.isfinite, box))


def _exact_size(area: Area) -> float | None:
    match area:
        case Circle(radius=radius):
            return math.pi * radius**2
        case Annulus(inner=inner, outer=outer):
            return math.pi * max(outer**2 - inner**2, 0)
        case Ellipse(a=a, b=b):
            return math.pi * abs(a * b)
        case Box(width=width, height=height):
            return abs(width * height)
        case Diamond(width=width, height=height):
            return abs(width * height) / 2
        case Point():
            return 1.0
        case Line(x1, y1, x2, y2):
            return math.hypot(x2 - x1, y2 - y1) + 1
    return None
