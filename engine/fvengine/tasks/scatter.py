"""What a plot of two expressions has to draw. Painting it costs the same for any number of rows."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.table import Checked, Table, scope_of
from fvengine.errors import ExpressionError
from fvengine.executor import map_chunks
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.scratch import allocate

Range: TypeAlias = tuple[float, float]

MOST_MARKERS = 20_000


@dataclass(frozen=True, eq=False)
class Axis:
    """An expression's value in each row, with NaN for what cannot be drawn.

    `text` is the expression on one line. `unit` is known only for a bare column.
    """

    text: str
    unit: str
    values: Array
    extent: Range | None


@dataclass(frozen=True, eq=False)
class Frame:
    """The rows in view: as `rows` when they are few, or else as counts in a grid of bins."""

    x_range: Range
    y_range: Range
    undrawable: int
    rows: Array | None
    counts: Array
    selected_counts: Array


def check_axis(table: Table, expr: str) -> Checked:
    checked = table.check(expr)
    if checked.type not in ("int", "float") or checked.shape:
        hint = "Pick an element with [i], or reduce it with sum() or average()."
        if not checked.shape:
            hint = "Use (int) to plot it as 0 and 1." if checked.type == "bool" else ""
        message = f"An axis needs one number for each row, not a {checked}. {hint}"
        raise ExpressionError(message.strip(), 0, len(expr))
    return checked


def axis(table: Table, expr: str, seed: int | None = None) -> Axis:
    check_axis(table, expr)
    program = check(scope_of(table), expr)
    numbers = allocate((table.nrows,), np.float64)

    def store(rows: slice, values: Values) -> Range:
        chunk = numbers[rows]
        chunk[:] = values.data
        chunk[values.nulls() | np.isinf(chunk)] = np.nan
        return np.fmin.reduce(chunk), np.fmax.reduce(chunk)

    ends = [end for pair in Runner(program, seed).map(store) for end in pair if not np.isnan(end)]
    unit = table.columns[table.check(expr).inputs[0]].unit if program.root.is_bare else ""
    return Axis(
        program.one_line, unit, numbers, (float(min(ends)), float(max(ends))) if ends else None
    )


def frame(
    x: Axis, y: Axis, selected: Mask | None, x_range: Range, y_range: Range, bins: tuple[int, int]
) -> Frame:
    """Every row counts, so that a lone outlier stays visible. `bins` is across, then up."""
    across, up = bins

    def locate(rows: slice) -> tuple[Array, Array, int]:
        xs, ys = x.values[rows], y.values[rows]
        in_view = (xs >= x_range[0]) & (xs <= x_range[1]) & (ys >= y_range[0]) & (ys <= y_range[1])
        found = np.flatnonzero(in_view)
        cells = _bin(ys[found], y_range, up) * across + _bin(xs[found], x_range, across)
        return found + rows.start, cells, int(np.count_nonzero(np.isnan(xs) | np.isnan(ys)))

    counts, selected_counts = np.zeros((2, up * across), np.int64)
    few, in_view, undrawable = [np.zeros(0, np.int64)], 0, 0
    for found, cells, missing in map_chunks(len(x.values), locate):
        np.add.at(counts, cells, 1)
        if selected is not None:
            np.add.at(selected_counts, cells[selected[found]], 1)
        in_view += len(found)
        undrawable += missing
        if in_view <= MOST_MARKERS:
            few.append(found)
    rows = np.concatenate(few) if in_view <= MOST_MARKERS else None
    return Frame(
        x_range,
        y_range,
        undrawable,
        rows,
        counts.reshape(up, across),
        selected_counts.reshape(up, across),
    )


def _bin(values: Array, span: Range, count: int) -> Array:
    scaled = (values - span[0]) * (count / (span[1] - span[0]))
    return np.asarray(np.minimum(scaled.astype(np.int64), count - 1))
