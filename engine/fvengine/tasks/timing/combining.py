"""GTI tables made from other GTI tables."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_
from typing import Literal, TypeAlias

from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.intervals import Intervals
from fvengine.spelling import listed
from fvengine.tasks.plotting.axes import Range
from fvengine.tasks.timing.gti_tables import described, gti_clock, intervals_of, observed_span
from fvengine.tasks.timing.writing import table_for

Operation: TypeAlias = Literal["intersect", "unite", "invert"]

_RESULTS = {"intersect": "intersection", "unite": "union", "invert": "inverse"}


def combine(operation: Operation, tables: Sequence[Table], within: Range | None = None) -> Table:
    """A new GTI table, on the clock of the first.

    To invert is to take the time, `within` a range, in which none of the tables is good.
    """
    fewest = 1 if operation == "invert" else 2
    if len(tables) < fewest:
        raise Error(f"Choose {'a GTI table' if fewest == 1 else 'two GTI tables or more'}.")
    first = tables[0]
    if any(gti_clock(first).differs_from(gti_clock(other)) for other in tables[1:]):
        raise Error("These tables count time from different dates, or in different units.")
    each = (intervals_of(table, first) for table in tables)
    result = reduce(and_ if operation == "intersect" else or_, each)
    history = f"the {_RESULTS[operation]} of {listed([described(table) for table in tables])}"
    if operation == "invert":
        start, stop = within or whole_range(tables)
        if not start < stop:
            raise Error("The range to invert in must run from an earlier time to a later.")
        result = Intervals.between(start, stop) - result
        history += f" from {start:.15g} to {stop:.15g}"
    return table_for(result, first, gti_clock(first).unit, history)


def whole_range(tables: Sequence[Table]) -> Range:
    """The first table's TSTART to TSTOP, widened to hold every interval."""
    union = reduce(or_, (intervals_of(table, tables[0]) for table in tables), Intervals.none())
    return observed_span(tables[0], union.span) or (0, 0)
