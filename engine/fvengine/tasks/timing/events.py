"""When the events of a list were taken."""

import numpy as np

from fvengine.documents.table import Table, scope_of
from fvengine.executor import map_chunks
from fvengine.expressions.functions.times import read_times
from fvengine.intervals import Intervals
from fvengine.tasks.plotting.axes import Range, spanning
from fvengine.tasks.timing.clock import Clock, clock_of, time_position
from fvengine.tasks.timing.gti_tables import observed_span, own_good_time


def event_clock(events: Table) -> Clock:
    return clock_of(events, events.columns[time_position(events)].unit)


def observed_time(events: Table) -> Intervals:
    """The events' own good time. Without a GTI table, that is the whole observation."""
    own = own_good_time(events)
    if own is not None:
        return own
    span = observed_span(events, _extent(events))
    return Intervals.none() if span is None else Intervals.between(*span)


def _extent(events: Table) -> Range | None:
    unit, position = scope_of(events).table, time_position(events)
    unit.require_unchanged()

    def ends(rows: slice) -> Range | None:
        times = read_times(unit, position, rows)
        times = times[np.isfinite(times)]
        return (times.min(), times.max()) if len(times) else None

    return spanning(list(filter(None, map_chunks(events.nrows, ends))))
