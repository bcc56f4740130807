"""Filling the bins, in one pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.documents.rows import row_mask
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import each_chunk, map_chunks, unreported
from fvengine.expressions.terms import describe
from fvengine.scratch import allocate
from fvengine.tasks.binning.bins import Bins, require_few_enough
from fvengine.tasks.binning.quantity import Quantity


@dataclass(frozen=True, eq=False)
class Histogram:
    """`values` has an array for each mask, shaped (nx,) or (ny, nx). An empty mean is NaN.

    Of the points of the first mask, `undrawable` are NULL, infinite, not positive on a logarithmic
    axis, or without a finite weight. `outside` are the others that lie in no bin.
    """

    bins: tuple[Bins, ...]
    values: tuple[Array, ...]
    undrawable: int
    outside: int


class _Points(NamedTuple):
    """The points of one chunk and one mask that lie in a bin."""

    cells: Array
    weights: Array | None


def histogram(
    table: Table,
    bins: Bins | Sequence[Bins],
    *,
    weight: str | None = None,
    statistic: str = "sum",
    masks: Sequence[Mask | None] = (None,),
    seed: int | None = None,
) -> Histogram:
    """Count the points in each bin, or take the "sum" or "mean" of their `weight`.

    `bins` are those of x, or of x and y. Each of the `masks` chooses rows, and None all of them.
    """
    axes = (bins,) if isinstance(bins, Bins) else tuple(bins)
    if len(axes) not in (1, 2) or not len(masks):
        raise Error("A histogram needs one or two axes, and at least one set of rows.")
    if statistic not in ("sum", "mean"):
        raise Error(f'The statistic of a histogram is "sum" or "mean", not {statistic!r}.')
    shape = tuple(axis.count for axis in reversed(axes))
    require_few_enough(*reversed(shape))
    chosen = [None if mask is None else row_mask(mask, table.nrows) for mask in masks]
    quantities = [
        Quantity(table, axis.expr, seed if axis.seed is None else axis.seed, log=axis.log)
        for axis in axes
    ]
    if weight is not None:
        quantities.append(Quantity(table, weight, seed))
    _require_one_shape(quantities)
    scope_of(table).table.require_unchanged()

    size = math.prod(shape)
    is_mean = weight is not None and statistic == "mean"
    totals = allocate((len(chosen), size), np.int64 if weight is None else np.float64)
    counts = allocate((len(chosen), size if is_mean else 0), np.int64)
    undrawable = outside = 0
    for points, missing, beyond in map_chunks(
        table.nrows,
        lambda rows: _points(axes, quantities, chosen, rows),
        row_bytes=sum(quantity.runner.row_bytes for quantity in quantities),
        in_order=any(quantity.runner.in_order for quantity in quantities),
    ):
        undrawable, outside = undrawable + missing, outside + beyond
        # Adding one point after another gives the same sums however the rows are cut up.
        for total, count, (cells, weights) in zip(totals, counts, points, strict=True):
            with np.errstate(all="ignore"):
                np.add.at(total, cells, 1 if weights is None else weights)
            if is_mean:
                np.add.at(count, cells, 1)
    if is_mean:
        _divide(totals.ravel(), counts.ravel())
    return Histogram(axes, tuple(total.reshape(shape) for total in totals), undrawable, outside)


def _require_one_shape(quantities: Sequence[Quantity]) -> None:
    vectors = [quantity for quantity in quantities if quantity.shape]
    if len({vector.shape for vector in vectors}) > 1:
        kinds = " and ".join(
            f"{each.program.one_line} is a {describe(each.program.root.type, each.shape)}"
            for each in vectors
        )
        raise Error(f"The vectors of a histogram must have the same dimensions, but {kinds}.")


def _points(
    axes: Sequence[Bins], quantities: Sequence[Quantity], masks: Sequence[Mask | None], rows: slice
) -> tuple[list[_Points], int, int]:
    """The points for each mask, and how many of the first are undrawable and outside."""
    lines = np.broadcast_arrays(*(quantity.numbers(rows) for quantity in quantities))
    numbers = [line.ravel() for line in lines]
    drawable = ~reduce(np.logical_or, map(np.isnan, numbers))
    inside = drawable.copy()
    for axis, values in zip(axes, numbers, strict=False):
        inside &= (values >= axis.low) & (values <= axis.high)
    kept = slice(None) if inside.all() else np.flatnonzero(inside)
    cells = axes[0].locate(numbers[0][kept])
    if len(axes) == 2:
        cells += axes[0].count * axes[1].locate(numbers[1][kept])
    weights = numbers[-1][kept] if len(numbers) > len(axes) else None

    chosen = [None if mask is None else np.repeat(mask[rows], lines[0].shape[1]) for mask in masks]
    picks = [slice(None) if mask is None else np.flatnonzero(mask[kept]) for mask in chosen]
    points = [_Points(cells[pick], None if weights is None else weights[pick]) for pick in picks]
    of_first = drawable if chosen[0] is None else drawable[chosen[0]]
    drawn = int(np.count_nonzero(of_first))
    return points, len(of_first) - drawn, drawn - len(points[0].cells)


def _divide(totals: Array, counts: Array) -> None:
    @np.errstate(all="ignore")
    def divide(part: slice) -> None:
        totals[part] /= counts[part]

    with unreported():
        each_chunk(len(totals), divide)
