"""One plane of an image, read only as far as it is looked at."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fvengine.arrays import Array, Masked
from fvengine.documents.image import Image
from fvengine.executor import checkpoint, map_chunks, unreported
from fvengine.fits.header import text_of
from fvengine.fits.pixels import Section
from fvengine.regions.masks import between
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.imaging.raster import Raster, margin_for
from fvengine.tasks.imaging.source import Curve, Point, PointWork, Result, Source
from fvengine.tasks.imaging.surface import Surface, image_surface, plane_size
from fvengine.tasks.plotting.axes import Range, Viewport, spanning

_WORKING_BYTES_PER_PIXEL = 64
_SAMPLED_PLANES, _SAMPLED_SIDE, _LONE_PLANE_SIDE = 32, 128, 700
_STEPS_READ_TOGETHER = 256


@dataclass(frozen=True, eq=False)
class PixelSource(Source):
    """`plane` is a numpy index along all axes but the last two."""

    image: Image
    plane: tuple[int, ...]

    @classmethod
    def of(
        cls, image: Image, plane: tuple[int, ...], surface: Surface | None = None
    ) -> "PixelSource":
        width, height = plane_size(image)
        extent = (0.5, width + 0.5), (0.5, height + 0.5)
        unit, surface = text_of(image.header, "BUNIT"), surface or image_surface(image)
        return cls(surface, extent, ("x", "y"), unit, height > 1, image, plane)

    def pixel(self, x: float, y: float) -> Masked | None:
        """The pixel at a point, as an array of one."""
        (width, height), (column, row) = plane_size(self.image), index_of((x, y))
        if not (0 <= column < width and 0 <= row < height):
            return None
        return self._read(slice(row, row + 1), slice(column, column + 1)).ravel()

    def raster(self, view: Viewport, smoothing: float = 0) -> Raster | None:
        """Like DS9, it skips the pixels that there is no room for. To smooth, it averages them."""
        sizes, counts = plane_size(self.image), (view.width, view.height)
        steps = [
            int(min(max((high - low) / count, 1), size))
            for (low, high), count, size in zip((view.x, view.y), counts, sizes, strict=True)
        ]
        xs, ys = (
            _run(span, size, step, margin_for(smoothing))
            for span, size, step in zip((view.x, view.y), sizes, steps, strict=True)
        )
        if not (xs and ys):
            return None
        values = self._means(xs, ys) if smoothing and max(steps) > 1 else self._values(xs, ys)
        x, y = ((run.start + 0.5, run.start + len(run) * run.step + 0.5) for run in (xs, ys))
        return Raster(values, x, y).smoothed(smoothing / max(steps))

    def samples(self, smoothing: float, *, of_all_planes: bool) -> list[Array]:
        """Values from all over, for setting limits."""
        planes = self._planes(_SAMPLED_PLANES) if of_all_planes else [self]
        view = self.whole(_LONE_PLANE_SIDE if len(planes) == 1 else _SAMPLED_SIDE)
        rasters = (plane.raster(view, smoothing) for plane in planes)
        return [raster.values for raster in rasters if raster is not None]

    def true_range(self, *, of_all_planes: bool) -> Range | None:
        """The least and the greatest value, which takes reading every pixel."""
        planes, found = self._planes(None) if of_all_planes else [self], []
        width, height = plane_size(self.image)
        for plane in planes:
            for _, values in plane._bands(range(width), range(height)):
                known = values[np.isfinite(values)]
                found += [(known.min(), known.max())] if known.size else []
        return spanning(found)

    def map_inside(self, area: Area, work: PointWork[Result]) -> Iterator[Result]:
        (width, height), box = plane_size(self.image), area.bounds
        xs = range(width)[between(box.left, box.right, width)]
        for rows, values in self._bands(xs, range(height)[between(box.bottom, box.top, height)]):
            x, y = np.meshgrid(np.array(xs) + 1.0, np.array(rows) + 1.0)
            inside = area.contains(x, y) & np.isfinite(values)
            yield work(x[inside], y[inside], values[inside])

    def profile(self, start: Point, end: Point) -> Curve:
        """The pixel under each step of one pixel."""
        length = math.dist(start, end)
        first, last = _steps_on_image(start, end, plane_size(self.image))
        along = np.arange(first, last + 1.0)
        x, y = (a + along * (b - a) / (length or 1) for a, b in zip(start, end, strict=True))
        values = np.full(len(along), np.nan)
        for at in range(0, len(along), _STEPS_READ_TOGETHER):
            part = slice(at, at + _STEPS_READ_TOGETHER)
            spans = [(own[part].min() - 1, own[part].max() + 1) for own in (x, y)]
            # The view has room for every pixel that those steps span, so none is skipped.
            side = _STEPS_READ_TOGETHER + 2
            raster = self.raster(Viewport(spans[0], spans[1], side, side))
            if raster is not None:
                values[part] = raster.at(x[part], y[part])
        return Curve("Profile", along, values, ("Distance", "pixel"), ("Value", self.unit))

    def _planes(self, most: int | None) -> list["PixelSource"]:
        lengths = self.image.shape[:-2]
        count = math.prod(lengths)
        if most is None or count <= most:
            return [replace(self, plane=plane) for plane in product(*map(range, lengths))]
        numbers = np.linspace(0, count - 1, most).astype(int)
        return [replace(self, plane=tuple(map(int, np.unravel_index(n, lengths)))) for n in numbers]

    def _read(self, up: slice, across: slice) -> Masked:
        return read_block(self.image, self.plane, up, across)

    def _values(self, xs: range, ys: range) -> Array:
        pixels = self._read(*(slice(run.start, run.stop, run.step) for run in (ys, xs)))
        return as_reals(pixels)

    def _bands(self, xs: range, ys: range) -> Iterator[tuple[range, Array]]:
        """Every pixel that the two runs span, a few of the rows in `ys` at a time."""

        def read(chunk: slice) -> tuple[range, Array]:
            rows = ys[chunk]
            rows = range(rows.start, min(rows.start + len(rows) * rows.step, ys.stop))
            with unreported():
                return rows, self._values(range(xs.start, xs.stop), rows)

        row_bytes = _WORKING_BYTES_PER_PIXEL * (xs.stop - xs.start) * ys.step
        return map_chunks(len(ys) if xs else 0, read, row_bytes=row_bytes)

    def _means(self, xs: range, ys: range) -> Array:
        def summed(values: Array) -> Array:
            across = np.add.reduceat(values, range(0, values.shape[1], xs.step), axis=1)
            return np.add.reduceat(across, range(0, len(values), ys.step), axis=0)

        means = []
        for _, values in self._bands(xs, ys):
            checkpoint()
            known = np.isfinite(values)
            with np.errstate(all="ignore"):
                means.append(summed(np.where(known, values, 0)) / summed(known.astype(float)))
        return np.concatenate(means)


def read_block(image: Image, plane: tuple[int, ...], up: slice, across: slice) -> Masked:
    section: Section = (*plane, up, across) if len(image.shape) > 1 else (across,)
    pixels: Masked = np.ma.atleast_2d(image.read(section))
    return pixels


def as_reals(pixels: Masked) -> Array:
    """With NaN for a blank."""
    return np.where(np.ma.getmaskarray(pixels), np.nan, pixels.data.astype(float))


def index_of(point: Point) -> tuple[int, int]:
    """The column and the row, from 0, of the pixel that holds a point."""
    return math.floor(point[0] - 0.5), math.floor(point[1] - 0.5)


def _run(span: Range, size: int, step: int, margin: int) -> range:
    """It starts on a multiple of the step, so that panning does not change which pixels show."""
    first = max(math.floor(span[0] - 0.5) - margin, 0) // step * step
    return range(first, min(math.ceil(span[1] - 0.5) + margin, size), step)


def _steps_on_image(start: Point, end: Point, sizes: tuple[int, int]) -> tuple[int, int]:
    """The first and last step along a line that can be on the image."""
    length = math.dist(start, end)
    nearest = math.dist(start, np.clip(start, 0, sizes).tolist())
    furthest = nearest + math.hypot(*sizes) + 2
    return math.floor(min(nearest, length)), math.floor(min(furthest, length))
