"""What there is to draw of spectra, which is never more than the screen can show."""

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import map_chunks
from fvengine.tasks.plotting.axes import Range, Viewport
from fvengine.tasks.spectra.measuring import Smoothing
from fvengine.tasks.spectra.reading import Spectra

_MOST_ELEMENTS_READ = 30_000_000
# With only one, smoothed strokes that miss the pixels make stripes.
_COLUMNS_A_PIXEL = 2


@dataclass(frozen=True, eq=False)
class Curve:
    """The `values` of channels, with NaN for the blank ones, and the `edges` between them."""

    edges: Array
    values: Array

    def within(self, span: Range) -> slice:
        """The channels that reach into a range."""
        before, after = self.edges[:-1], self.edges[1:]
        is_in = (np.maximum(before, after) > span[0]) & (np.minimum(before, after) < span[1])
        return (
            slice(int(is_in.argmax()), len(is_in) - int(is_in[::-1].argmax()))
            if is_in.any()
            else slice(0, 0)
        )

    def channel_at(self, place: float) -> int | None:
        """From 0."""
        sign = 1 if self.edges[0] < self.edges[-1] else -1
        channel = bisect_right(self.edges, sign * place, key=lambda edge: sign * edge) - 1
        return channel if 0 <= channel < len(self.values) else None

    def outline(self, view: Viewport) -> Array:
        """Vertices, with NaN at each break: steps, or the extremes in narrow columns."""
        shown = self.within(view.x)
        values, edges = self.values[shown], self.edges[shown.start : shown.stop + 1]
        columns = _COLUMNS_A_PIXEL * view.width
        if len(values) <= columns:
            return np.column_stack((edges.repeat(2)[1:-1], values.repeat(2)))
        starts = np.linspace(0, len(values), columns, endpoint=False).astype(np.intp)
        heights = np.column_stack([ufunc.reduceat(values, starts) for ufunc in (np.fmin, np.fmax)])
        # Going up one column and down the next joins the like ends, and halves the ink.
        heights[1::2] = heights[1::2, ::-1]
        middles = (edges[starts] + np.r_[edges[starts[1:]], edges[-1]]) / 2
        return np.column_stack((middles.repeat(2), heights.ravel()))


@dataclass(frozen=True, eq=False)
class Waterfall:
    """The means of rows and channels in bins, which fill `view`. Both count from 1 there.

    With `is_sampled`, only some rows of each bin were read.
    """

    means: Array
    view: Viewport
    is_sampled: bool


def waterfall(
    spectra: Spectra,
    order: Array | None,
    plane: int,
    smoothing: Smoothing,
    view: Viewport,
    channels: int,
) -> Waterfall | None:
    """The part in view, if any, of rows that have up to that many `channels`.

    `order` lists the rows to show, unless that is all of them as they are stored.
    """
    count = spectra.table.nrows if order is None else len(order)
    across, down = _bins(view.x, channels, view.width), _bins(view.y, count, view.height)
    if not (across and down):
        return None
    spectra.unit.require_unchanged()
    cell_size = max(spectra.unit.row_cost(spectra.position) // 32, 1)
    taken = min(max(_MOST_ELEMENTS_READ // (cell_size * len(down)), 1), down.step)
    rows = np.add.outer(np.array(down), np.arange(taken) * down.step // taken).ravel()
    rows = rows[rows < count]
    stop = across.start + len(across) * across.step

    def bin_rows(chunk: slice) -> tuple[Array, Array]:
        own = rows[chunk]
        values = np.full((len(own), len(across) * across.step), np.nan)
        for block in spectra.blocks(own if order is None else order[own]):
            if plane < block.axes.planes:
                part = smoothing.applied(block.values[block.axes.index_of(plane)])[
                    :, across.start : stop
                ]
                values[block.places, : part.shape[1]] = part
        binned = values.reshape(len(own), len(across), across.step)
        is_good = ~np.isnan(binned)
        terms = np.stack((binned.sum(axis=2, where=is_good), is_good.sum(axis=2)), axis=1)
        lines, starts = np.unique((own - down.start) // down.step, return_index=True)
        return lines, np.add.reduceat(terms, starts)

    totals = np.zeros((len(down), 2, len(across)))
    for lines, terms in map_chunks(len(rows), bin_rows, row_bytes=spectra.row_bytes):
        totals[lines] += terms
    with np.errstate(all="ignore"):
        means = totals[:, 0] / totals[:, 1]
    x, y = ((bins.start + 0.5, bins.start + len(bins) * bins.step + 0.5) for bins in (across, down))
    return Waterfall(means, Viewport(x, y, len(across), len(down)), taken < down.step)


def _bins(span: Range, count: int, pixels: int) -> range:
    """Where the bins start, from 0, that cover those of `count` things which lie in the span."""
    first, stop = max(math.floor(span[0] - 0.5), 0), min(math.ceil(span[1] - 0.5), count)
    return range(first, stop, max(math.ceil((stop - first) / pixels), 1))
