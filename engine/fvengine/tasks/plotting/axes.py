"""The values of an expression along an axis, and the part of the plane that is in view."""

from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.table import Checked, Table, scope_of
from fvengine.errors import ExpressionError
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import columns_read
from fvengine.expressions.tokens import Kind, tokenize, unquoted
from fvengine.fits.columns import layout_of
from fvengine.scratch import allocate

Range: TypeAlias = tuple[float, float]

# Beyond these, the width of a range or of a pixel would overflow.
LARGEST, NARROWEST = 1e300, 1e-290
_MOST_DRAWN_AT_ONCE, _POINTS_OF_A_STAND_IN = 3_000_000, 250_000


@dataclass(frozen=True, eq=False)
class Axis:
    """`values` has a row for each row of the table, and a column for each element of a vector.

    They are plot coordinates: logarithms if `is_log`, and NaN for what cannot be drawn. `text` is
    the expression on one line. `unit` is known only for a bare column.
    """

    text: str
    unit: str
    is_log: bool
    values: Array
    extent: Range | None
    has_gaps: bool
    is_whole: bool

    @property
    def size(self) -> int:
        return int(self.values.shape[1])

    def thinned(self, step: int) -> "Axis":
        return replace(self, values=self.values[::step])


@dataclass(frozen=True)
class Viewport:
    """Ranges in plot coordinates, and the number of pixels along each."""

    x: Range
    y: Range
    width: int
    height: int
    sharpness: float = 1  # its pixels to each of those that text is measured in


def check_axis(table: Table, expr: str) -> Checked:
    checked = table.check(expr)
    if checked.type in ("string", "bits"):
        raise ExpressionError(f"A plot needs numbers, not a {checked}.", 0, len(expr))
    return checked


def axis(table: Table, expr: str, *, is_log: bool = False, seed: int | None = None) -> Axis:
    is_boolean = check_axis(table, expr).type == "bool"
    program = check(scope_of(table), expr)
    if is_boolean:
        program = check(scope_of(table), f"(int)({program.one_line})")
    root = program.root
    numbers = allocate((table.nrows, root.size), np.float64)

    parts: list[tuple[float, float, bool]] = []

    def finish(rows: slice, values: Values) -> None:
        chunk = numbers[rows]
        if is_log:
            with np.errstate(all="ignore"):
                np.log10(chunk, out=chunk)
        low, high = chunk.min(), chunk.max()
        has_gaps = values.null is not None or not -LARGEST < low <= high < LARGEST
        if has_gaps:
            gaps = values.nulls().reshape(chunk.shape) | ~(np.abs(chunk) < LARGEST)
            chunk[gaps], has_gaps = np.nan, bool(gaps.any())
            low, high = np.fmin.reduce(chunk, None), np.fmax.reduce(chunk, None)
        parts.append((low, high, has_gaps))

    Runner(program, seed).fill(numbers.reshape(table.nrows, *root.shape), finish)
    extent = spanning([(low, high) for low, high, _ in parts if not np.isnan(low)])
    unit = table.columns[columns_read(root)[0]].unit if root.is_bare else ""
    return Axis(
        program.one_line,
        unit,
        is_log,
        numbers,
        extent,
        any(part[2] for part in parts),
        (root.whole or root).type == "int",
    )


def is_untouched(expr: str, before: Table, after: Table) -> bool:
    """Whether an expression is just a column, which an edit has left alone."""
    tokens = list(islice(tokenize(expr), 2))
    if [token.kind for token in tokens] != [Kind.NAME]:
        return False
    old, new = (
        [
            (unit.cells[at], unit.columns[at].unit, replace(layout_of(unit.columns[at]), offset=0))
            for at in unit.matching(unquoted(tokens[0]))
        ]
        for unit in (scope_of(before).table, scope_of(after).table)
    )
    return len(old) == 1 and old == new


def spanning(ranges: list[Range]) -> Range | None:
    if not ranges:
        return None
    return float(min(low for low, _ in ranges)), float(max(high for _, high in ranges))


def pixel_of(values: Array, span: Range, count: int) -> Array:
    """Which of `count` pixels each value in the span falls in."""
    scaled = values - span[0]
    scaled *= count / (span[1] - span[0])
    return np.asarray(scaled.clip(0, count - 1, out=scaled).astype(np.intp))


def cells_of(x: Array, y: Array, view: Viewport, wanted: Mask | None) -> tuple[Array | None, Array]:
    """Which points are in view, or None if all are, and the pixel of each, counted row by row."""
    x, y = np.ascontiguousarray(x), np.ascontiguousarray(y)
    in_view = x >= view.x[0]
    for is_within in (x <= view.x[1], y >= view.y[0], y <= view.y[1], wanted):
        if is_within is not None:
            in_view &= is_within
    found = None if in_view.all() else np.flatnonzero(in_view)
    x, y = (x, y) if found is None else (x.take(found), y.take(found))
    cells = pixel_of(y, view.y, view.height)
    cells *= view.width
    cells += pixel_of(x, view.x, view.width)
    return found, cells


def thinning(points: int) -> int:
    """The step between the rows of a coarse picture, or 1 if the full one is quick enough."""
    return 1 if points <= _MOST_DRAWN_AT_ONCE else points // _POINTS_OF_A_STAND_IN
