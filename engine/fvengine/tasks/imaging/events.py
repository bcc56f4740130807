"""The rows of a table as points, binned afresh for each view."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import map_chunks, stage
from fvengine.regions.shapes.boxes import Box
from fvengine.regions.shapes.plane import Area, Bounds, offsets_on_axes
from fvengine.tasks.imaging.projected import projected_surface
from fvengine.tasks.imaging.raster import Raster, margin_for
from fvengine.tasks.imaging.source import Curve, Point, PointWork, Result, Source
from fvengine.tasks.imaging.surface import table_surface
from fvengine.tasks.plotting.axes import Axis, Range, Viewport, axis, cells_of, thinning

MOST_BINS = 4096

_BYTES_PER_ROW = 64
_SCREEN_PIXELS_PER_BIN = 1.5
# Bins are merged, at most this many to a side, while fewer than this part of them hold an event.
_MOST_MERGED, _SPARSE, _FEWEST_BINS = 4, 0.08, 100
_PROFILE_BINS = 50


@dataclass(frozen=True, eq=False)
class EventSource(Source):
    """`rows` are those that count, or None for all. Without a `bin_size`, bins follow the view.

    Each point stands for `step` events.
    """

    x: Axis
    y: Axis
    rows: Mask | None = None
    bin_size: float | None = None
    step: int = 1

    @classmethod
    def of(cls, table: Table, x: str, y: str, seed: int | None = None) -> "EventSource":
        axes = []
        for number, text in enumerate((x, y)):
            if table.check(text).shape:
                raise Error(f"An image needs one number in each row, but {text} is a vector.")
            with stage(number / 2, (number + 1) / 2):
                axes.append(axis(table, text, seed=seed))
        across, up = axes
        surface = table_surface(table, across.text, up.text)
        is_square = surface.sky is not None or are_one_plane(across.text, up.text)
        extent = _extent(across), _extent(up)
        return cls(surface, extent, (across.text, up.text), "count", is_square, across, up)

    def projected(self, table: Table, centre: Point) -> "EventSource":
        """Events that are given by longitude and latitude, on a plane about that centre."""
        assert self.surface.sky is not None
        surface = projected_surface(self.x.text, self.y.text, self.surface.sky, centre)
        assert surface.made_by is not None
        x, y = (replace(axis(table, text), unit="arcmin") for text in surface.made_by)
        return replace(self, surface=surface, extent=(_extent(x), _extent(y)), x=x, y=y)

    @cached_property
    def thinned(self) -> "EventSource | None":
        """For a coarse picture, if the full one is slow."""
        if (step := thinning(self._count)) == 1:
            return None
        rows = None if self.rows is None else self.rows[::step]
        return replace(self, x=self.x.thinned(step), y=self.y.thinned(step), rows=rows, step=step)

    def raster(self, view: Viewport, smoothing: float = 0) -> Raster | None:
        sizes = [
            self._bin(own, span, count)
            for own, span, count in ((self.x, view.x, view.width), (self.y, view.y, view.height))
        ]
        sizes = [max(sizes)] * 2 if self.is_square else sizes
        margin = _MOST_MERGED * margin_for(smoothing)
        (left, width), (bottom, height) = (
            _edges(span, size, margin, 0.5 if own.is_whole or self.surface.has_wcs else 0)
            for own, span, size in zip((self.x, self.y), (view.x, view.y), sizes, strict=True)
        )

        spans = (left, left + width * sizes[0]), (bottom, bottom + height * sizes[1])
        bins = Viewport(*spans, width, height)

        def cells(rows: slice) -> Array:
            wanted = None if self.rows is None else self.rows[rows]
            return cells_of(self.x.values[rows, 0], self.y.values[rows, 0], bins, wanted)[1]

        counts = np.zeros(width * height, np.int64)
        for found in map_chunks(self._count, cells, row_bytes=_BYTES_PER_ROW):
            np.add.at(counts, found, self.step)
        image = counts.reshape(height, width)
        image = image if self.bin_size else _merged(image)
        return Raster(image.astype(float), *spans).smoothed(smoothing)

    def map_inside(self, area: Area, work: PointWork[Result]) -> Iterator[Result]:
        box: Bounds = area.bounds

        def visit(rows: slice) -> Result:
            x, y = self.x.values[rows, 0], self.y.values[rows, 0]
            is_near = box.contains(x, y)
            near = np.flatnonzero(is_near if self.rows is None else is_near & self.rows[rows])
            x, y = x.take(near), y.take(near)
            inside = area.contains(x, y)
            return work(x[inside], y[inside], np.ones(np.count_nonzero(inside)))

        return map_chunks(self._count, visit, row_bytes=_BYTES_PER_ROW)

    def profile(self, start: Point, end: Point) -> Curve:
        """The events in a row of square bins along the line."""
        length = math.dist(start, end) or 1.0
        side = length / _PROFILE_BINS
        side = max(math.ceil(side), 1) if self.x.is_whole and self.y.is_whole else side
        count = max(round(length / side), 1)
        angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
        middle = [a + (b - a) * count * side / length / 2 for a, b in zip(start, end, strict=True)]

        def tally(x: Array, y: Array, _: Array) -> Array:
            along = offsets_on_axes(*start, angle, x, y)[0] / side
            return np.bincount(along.astype(np.intp).clip(0, count - 1), minlength=count)

        strip = Box(middle[0], middle[1], count * side, side, angle)
        counts = sum(self.map_inside(strip, tally), np.zeros(count))
        labels = ("Distance", self.x.unit), (f"Events in {side:.3g} × {side:.3g}", "")
        return Curve("Profile", (np.arange(count) + 0.5) * side, counts, *labels, np.sqrt(counts))

    @property
    def _count(self) -> int:
        return len(self.x.values)

    def _bin(self, own: Axis, span: Range, pixels: int) -> float:
        width = span[1] - span[0]
        if self.bin_size:
            doublings = math.ceil(math.log2(width / self.bin_size / MOST_BINS))
            return self.bin_size * 2.0 ** max(doublings, 0)
        size = 2.0 ** math.ceil(math.log2(_SCREEN_PIXELS_PER_BIN * width / pixels))
        # Whole numbers in finer bins would show as a grating.
        return max(size, 1) if own.is_whole else size


def are_one_plane(x: str, y: str) -> bool:
    """Whether two axes are the X and Y of something, and so share a scale."""
    return bool(re.fullmatch(r"\w*X\w*", x.upper())) and x.upper().replace("X", "Y") == y.upper()


def _extent(own: Axis) -> Range:
    low, high = own.extent or (0.0, 1.0)
    margin = 0.5 if own.is_whole or low == high else 0
    margin = max(margin, 1e-12 * abs(low), 1e-9 * (high - low))
    return low - margin, high + margin


def _edges(span: Range, size: float, margin: int, origin: float) -> tuple[float, int]:
    """The lowest edge and the number of bins. They lie alike however the view is panned."""
    block = size * _MOST_MERGED
    first = math.floor((span[0] - margin * size - origin) / block)
    last = math.floor((span[1] + margin * size - origin) / block)
    return origin + first * block, (last - first + 1) * _MOST_MERGED


def _merged(counts: Array) -> Array:
    """A few events in fine bins would be specks."""
    for _ in range(int(math.log2(_MOST_MERGED))):
        height, width = counts.shape
        is_coarse = max(height, width) < 2 * _FEWEST_BINS
        if is_coarse or np.count_nonzero(counts) > _SPARSE * counts.size:
            break
        counts = counts.reshape(height // 2, 2, width // 2, 2).sum(axis=(1, 3))
    return counts
