"""Lines of longitude and latitude across a view, and their ticks on its edges.

They are contours of the coordinates themselves, which holds for any projection and distortion.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.regions import sexagesimal
from fvengine.tasks.imaging.raster import contour_lines
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.plotting.axes import Viewport

_LATTICE = 161
_PIXELS_PER_LINE = 110
_DECIMAL_STEPS = [digit * 10.0**power for power in range(-9, 1) for digit in (1, 2, 5)]
_FRACTIONS = [step for step in _DECIMAL_STEPS if 1e-5 < step < 1]
_SIXTIETHS = [unit * step for unit in (1, 60) for step in (1, 2, 5, 10, 20, 30)]
_WIDE_STEPS = [10, 15, 30, 45, 60]
_ARC_STEPS = [*(seconds / 3600 for seconds in _FRACTIONS + _SIXTIETHS), 1, 2, 5, *_WIDE_STEPS]
_HOUR_STEPS = [*(seconds / 240 for seconds in _FRACTIONS + _SIXTIETHS), 15, 30, 45, 60]


class GridLine(NamedTuple):
    """`points` break at NaN. `axis` is 0 for a line of one longitude, and 1 for a latitude."""

    axis: int
    label: str
    points: Array


class Edge(NamedTuple):
    """The name of the coordinate that changes along an edge, and its ticks."""

    name: str
    ticks: tuple[tuple[float, str], ...]


class Graticule(NamedTuple):
    """`has_rim` says that the sky ends within the view, as round an all-sky map."""

    lines: list[GridLine]
    bottom: Edge
    left: Edge
    has_rim: bool


def graticule(sky: SkyView, view: Viewport, corner: tuple[int, int] = (0, 0)) -> Graticule:
    """`corner` says which ends of the view's two ranges lie at the lower left."""
    xs, ys = np.linspace(*view.x, _LATTICE), np.linspace(*view.y, _LATTICE)
    x, y = np.meshgrid(xs, ys)
    fields = [values.reshape(x.shape) for values in sky.at(x.ravel(), y.ravel())]
    wanted = max(min(view.width, view.height) / view.sharpness / _PIXELS_PER_LINE, 2)
    lines: list[GridLine] = []
    bottom: list[list[tuple[float, str]]] = [[], []]
    left: list[list[tuple[float, str]]] = [[], []]
    for axis, values in enumerate(fields):
        for level, label in _levels(values[np.isfinite(values)], axis, sky, wanted):
            misses = values - level
            if axis == 0:
                # Half a turn away the difference jumps, and that is no line.
                misses = (misses + 180) % 360 - 180
                misses[np.abs(misses) > 90] = np.nan
            lines.append(GridLine(axis, label, contour_lines(xs, ys, misses, [0.0])))
            bottom[axis] += ((at, label) for at in _zeros(xs, misses[-corner[1]]))
            left[axis] += ((at, label) for at in _zeros(ys, misses[:, -corner[0]]))
    across = int(len(bottom[1]) + len(left[0]) > len(bottom[0]) + len(left[1]))
    names = sky.axis_names
    return Graticule(
        [line for line in lines if len(line.points)],
        Edge(names[across], tuple(bottom[across])),
        Edge(names[1 - across], tuple(left[1 - across])),
        bool(np.isnan(fields[0]).any()),
    )


def _levels(values: Array, axis: int, sky: SkyView, wanted: float) -> Iterator[tuple[float, str]]:
    if not values.size:
        return
    low, high = (values.min(), values.max()) if axis else _arc_holding(values)
    in_hours = sky.is_sexagesimal and axis == 0
    steps = _HOUR_STEPS if in_hours else _ARC_STEPS
    steps = steps if sky.is_sexagesimal else _DECIMAL_STEPS + _WIDE_STEPS
    step = next((step for step in steps if (high - low) / step <= 2 * wanted), steps[-1])
    numbers = range(math.ceil(low / step), math.floor(high / step) + 1)
    for number in numbers[: round(360 / step)]:
        level = number * step
        if axis == 0 or abs(level) < 90:
            yield level, _label(level if axis else level % 360, step, axis, sky.is_sexagesimal)


def _arc_holding(longitudes: Array) -> tuple[float, float]:
    """The shortest run of longitudes that has them all, or a whole turn if none is much shorter."""
    ordered = np.sort(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    low = ordered[(widest + 1) % len(ordered)]
    return (0, 360) if gaps[widest] < 15 else (low, low + 360 - gaps[widest])


def _label(level: float, step: float, axis: int, is_sexagesimal: bool) -> str:
    def decimals(step: float) -> int:
        return max(math.ceil(-math.log10(step) - 1e-9), 0)

    if not is_sexagesimal:
        return f"{round(level, decimals(step)) + 0.0:.{decimals(step)}f}°".replace("-", "−")
    seconds = step * (3600 if axis else 240)
    spell, marks = (sexagesimal.degrees, "°′″") if axis else (sexagesimal.hours, "hms")
    parts = spell(level, decimals(seconds)).split(":")
    count = 1 + (round(seconds, 6) < 3600) + (round(seconds, 6) < 60)
    return "".join(map(str.__add__, parts[:count], marks)).replace("-", "−")


def _zeros(along: Array, values: Array) -> list[float]:
    before, after = values[:-1], values[1:]
    at = np.flatnonzero((before * after <= 0) & (after != 0))
    fractions = before[at] / (before[at] - after[at])
    return list(map(float, along[at] + fractions * (along[at + 1] - along[at])))
