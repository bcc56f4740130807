"""A rectangle of values, ready to be coloured."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.plotting.axes import Range

_KERNEL_SIGMAS = 4


@dataclass(frozen=True, eq=False)
class Raster:
    """`values` run from the bottom row up, and are NaN where blank. The ranges are its edges."""

    values: Array
    x: Range
    y: Range

    @property
    def cell(self) -> tuple[float, float]:
        height, width = self.values.shape
        return (self.x[1] - self.x[0]) / width, (self.y[1] - self.y[0]) / height

    def centres(self) -> tuple[Array, Array]:
        (height, width), (across, up) = self.values.shape, self.cell
        xs = self.x[0] + (np.arange(width) + 0.5) * across
        ys = self.y[0] + (np.arange(height) + 0.5) * up
        return xs, ys

    def at(self, x: Array, y: Array) -> Array:
        """The values of the cells that hold those points, and NaN outside."""
        (height, width), (across, up) = self.values.shape, self.cell
        column, row = np.floor((x - self.x[0]) / across), np.floor((y - self.y[0]) / up)
        inside = (column >= 0) & (column < width) & (row >= 0) & (row < height)
        found = np.full(np.shape(x), np.nan)
        found[inside] = self.values[row[inside].astype(int), column[inside].astype(int)]
        return found

    def smoothed(self, sigma: float) -> "Raster":
        """By a Gaussian of `sigma` cells. A blank stays blank, and darkens no neighbour."""
        if sigma <= 0:
            return self
        from scipy.ndimage import gaussian_filter

        def blurred(values: Array) -> Array:
            return np.asarray(
                gaussian_filter(values, sigma, mode="constant", truncate=_KERNEL_SIGMAS)
            )

        known = np.isfinite(self.values)
        total, weight = blurred(np.where(known, self.values, 0)), blurred(known.astype(float))
        return replace(self, values=np.divide(total, weight, out=self.values.copy(), where=known))

    def contours(self, levels: Iterable[float]) -> Array:
        return contour_lines(*self.centres(), self.values, levels)


def margin_for(sigma: float) -> int:
    """How many cells beyond a view smoothing reaches."""
    return math.ceil(_KERNEL_SIGMAS * sigma)


def contour_lines(xs: Array, ys: Array, values: Array, levels: Iterable[float]) -> Array:
    """The points of all the lines, with NaN between one line and the next."""
    from contourpy import contour_generator

    parts = [np.zeros((0, 2))]
    if min(values.shape) > 1:
        known = np.ma.masked_invalid(values)
        generator = contour_generator(xs, ys, known, line_type="ChunkCombinedNan")
        for level in levels:
            for points in generator.lines(level)[0]:
                parts += [] if points is None else [np.asarray(points), np.full((1, 2), np.nan)]
    return np.concatenate(parts)
