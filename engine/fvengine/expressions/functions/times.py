"""Good time intervals in expressions."""

import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cache, partial

import numpy as np

from fvengine.arrays import Array, Rows, Values, if_any
from fvengine.errors import Error
from fvengine.expressions.functions.files import named_table, named_units
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import Term
from fvengine.fits.columns import Column, layout_of
from fvengine.fits.header import Header, number_of
from fvengine.fits.units import TableUnit
from fvengine.intervals import Intervals
from fvengine.spelling import listed

_DEFAULT_COLUMNS = ("*START*", "*STOP*")


def time_zero(header: Header) -> tuple[float, float]:
    """In two parts, since one real cannot hold both a mission's seconds and their fraction."""
    if (zero := number_of(header, "TIMEZERO")) is not None:
        return zero, 0
    whole = number_of(header, "TIMEZERI")
    return (0, 0) if whole is None else (whole, number_of(header, "TIMEZERF") or 0)


def time_shift(theirs: Header, ours: Header) -> float:
    """What to add to the times under one header, to compare them with those under another."""
    other, own = time_zero(theirs), time_zero(ours)
    return float((other[0] - own[0]) + (other[1] - own[1]))


def read_times(table: TableUnit, position: int, rows: Rows) -> Array:
    """A column as reals, with NaN for NULL."""
    times = table.values(position, rows)
    reals = times.data.astype(float, copy=False)
    return reals if times.null is None else np.where(times.null, np.nan, reals)


def holds_times(column: Column) -> bool:
    layout = layout_of(column)
    return layout.format.kind in ("int", "float") and not (layout.shape or layout.format.descriptor)


def named_gti(scope: Scope, text: str) -> TableUnit:
    units, spec = named_units(scope, text)
    return named_table(units, spec, "GTI", lambda table: "GTI" in table.name.upper())


def _time_column(table: TableUnit, pattern: str) -> int:
    wildcards = re.sub(r"\*+", "*", pattern.strip().upper()).replace("[", "[[]")
    names = [column.name for column in table.columns]
    found = [i for i, name in enumerate(names) if fnmatchcase(name.upper(), wildcards)]
    if len(found) > 1:
        several = listed([names[position] for position in found])
        raise Error(
            f"{pattern} matches {several} in {table.name}. Name the start and stop columns."
        )
    if not found:
        raise Error(
            f"No column of {table.name} matches {pattern}: it has {listed(names[:12]) or 'none'}."
        )
    if not holds_times(table.columns[found[0]]):
        raise Error(f"The column {names[found[0]]} of {table.name} does not hold single times.")
    return found[0]


def _intervals(call: Call, first_column: int) -> Callable[[], Intervals]:
    """Find the table and its columns now, but read their rows only when they are needed."""
    builder = call.builder
    text = call.known(0, "string") if call.args else ""
    span = call.args[0].span if call.args else call.span
    table = builder.load(("gti", text), span, lambda: named_gti(builder.scope, text))
    positions = []
    for number, pattern in enumerate(_DEFAULT_COLUMNS, first_column):
        if number < len(call.args):
            pattern, span = call.known(number, "string"), call.args[number].span
        positions.append(
            builder.load((table, pattern), span, partial(_time_column, table, pattern))
        )
    shift = time_shift(table.header, builder.scope.table.header)

    @cache
    def read() -> Intervals:
        table.require_unchanged()
        rows = slice(0, table.nrows)
        return Intervals(*(read_times(table, position, rows) + shift for position in positions))

    return builder.load((table, *positions), span, lambda: read)


def _times(call: Call) -> Term:
    return call.real(1) if len(call.args) > 1 else call.default_column("TIME")


def _gtifilter(call: Call) -> Term:
    intervals = _intervals(call, 2)
    return call.elementwise("bool", lambda times: intervals().contains(times), _times(call))


def _gtifind(call: Call) -> Term:
    intervals = _intervals(call, 2)

    def row_numbers(times: Array) -> Values:
        positions, found = intervals().find(times)
        return Values(positions.astype(np.int64) + 1, if_any(~found))

    return call.elementwise("int", row_numbers, _times(call))


def _gtioverlap(call: Call) -> Term:
    intervals = _intervals(call, 3)
    return call.elementwise(
        "float", lambda t1, t2: intervals().overlap(t1, t2), call.real(1), call.real(2)
    )


_FORMS = ("", "file", "file, time", "file, time, start_column, stop_column")

FUNCTIONS = (
    Function(
        "gtifilter",
        _FORMS,
        "True if the time lies in a good time interval. The defaults are TIME and this file's GTI.",
        _gtifilter,
    ),
    Function(
        "gtifind",
        _FORMS,
        "The row of the GTI table that holds the time; NULL if none does.",
        _gtifind,
    ),
    Function(
        "gtioverlap",
        ("file, t1, t2", "file, t1, t2, start_column, stop_column"),
        "The amount of good time between t1 and t2.",
        _gtioverlap,
    ),
)
