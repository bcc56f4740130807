"""Applying good time intervals to an event list, so that its exposure stays true."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document
from fvengine.documents.hdu import HDU
from fvengine.documents.keywords import with_history
from fvengine.documents.records import record
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage, unreported
from fvengine.expressions.functions.times import read_times, time_shift
from fvengine.fits.header import number_of
from fvengine.fits.remapping import with_rows
from fvengine.fits.restructure import ColumnPlan, kept_columns, with_columns
from fvengine.intervals import Intervals
from fvengine.spelling import listed
from fvengine.tasks.new_tables import NewColumn
from fvengine.tasks.summary import label
from fvengine.tasks.timing.clock import is_event_list, time_position
from fvengine.tasks.timing.events import event_clock, observed_time
from fvengine.tasks.timing.exposure import Shrinking, new_exposures
from fvengine.tasks.timing.gti_tables import (
    chip_of,
    described,
    end_columns,
    gti_clock,
    gti_tables,
    intervals_of,
    main_gti,
    own_gtis,
    read_ends,
)
from fvengine.tasks.timing.writing import gti_table

ROWS = "rows"


class Change(NamedTuple):
    """A keyword of an HDU, or its number of rows. `before` is None for what is new."""

    hdu: str
    what: str
    before: float | None
    after: float


@dataclass(frozen=True)
class Applied:
    """The event list in its new document, all that has changed there, and what to beware of."""

    events: Table
    changes: tuple[Change, ...]
    notes: tuple[str, ...]


def apply_gti(events: Table, good: Intervals, origin: str, *, kept: Table | None = None) -> Applied:
    """Drop the events outside `good`, intersect every GTI table with it, and mend the exposure.

    `origin` names the intervals in the history. `kept` is the event list after an edit that has
    dropped those events already, and perhaps others.
    """
    with stage(0, 0.9):
        cut = _within(events, good) if kept is None else kept
    cut = cut._with_unit(with_history(scope_of(cut).table, f"applied {origin} as a GTI"))
    with unreported():
        document, changes = cut.document, [Change(_label(events), ROWS, events.nrows, cut.nrows)]
        totals: dict[Table, Shrinking] = {}
        for old in gti_tables(events.document):
            new = _intersected(document[old.index], good, time_shift(events.header, old.header))
            document = new.document
            totals[old] = Shrinking(intervals_of(old, old).total, intervals_of(new, new).total)
            if new.nrows != old.nrows or totals[old].before != totals[old].after:
                changes.append(Change(_label(old), ROWS, old.nrows, new.nrows))
        main, observed = main_gti(events), Intervals.none()
        if main is None:
            observed = observed_time(events)
        whole = totals[main] if main else Shrinking(observed.total, (observed & good).total)
        document, keywords = _with_exposures(document, events, whole, totals)
        changes += keywords
        if main is None:
            added = _first_gti(events, observed & good, origin)
            document = document.insert_hdu(events.index + 1, added)
            changes.append(Change(f"new {added.name}", ROWS, None, added.nrows))
    hdus = list(dict.fromkeys(change.hdu for change in changes))
    changes.sort(key=lambda change: hdus.index(change.hdu))
    pairs = np.column_stack((good.starts, good.stops))
    cut = record(document[events.index], "apply_good_time", events, pairs, name=origin, kept=kept)
    return Applied(cut, tuple(changes), _notes(events, main, whole))


def apply_table(
    events: Table, gti: Table, *, name: str | None = None, kept: Table | None = None
) -> Applied:
    name = name or described(gti)
    applied = apply_gti(events, intervals_of(gti, events), name, kept=kept)
    record(applied.events, "apply_good_time", events, gti, name=name, kept=kept)
    if not gti_clock(gti).differs_from(event_clock(events)):
        return applied
    caution = "This GTI counts time from another date than the events do, or in another unit."
    return replace(applied, notes=(caution, *applied.notes))


def apply_good_time(
    events: Table,
    good: Table | Sequence[Sequence[float]] | Array,
    *,
    name: str | None = None,
    kept: Table | None = None,
) -> Table:
    """Drop the events outside a GTI table, or outside pairs of a start and a stop.

    The GTI tables and the exposure of the document follow. `name` is what HISTORY calls the good
    time. `kept` is `events` after an edit that has dropped those events already.
    """
    if not isinstance(events, Table) or not isinstance(kept, Table | None):
        raise Error("Good time can be applied only to a table.")
    if isinstance(good, Table):
        applied = apply_table(events, good, name=name, kept=kept)
    else:
        applied = apply_gti(events, _from_pairs(good), name or "a list of intervals", kept=kept)
    for note in applied.notes:
        warnings.warn(note, stacklevel=2)
    return applied.events


def _from_pairs(pairs: Sequence[Sequence[float]] | Array) -> Intervals:
    try:
        return Intervals(*np.array(pairs, float).reshape(len(pairs), 2).T)
    except (TypeError, ValueError):
        raise Error("Good time is a GTI table, or pairs of a start and a stop.") from None


def _within(events: Table, good: Intervals) -> Table:
    unit, position = scope_of(events).table, time_position(events)
    unit.require_unchanged()
    inside = np.empty(events.nrows, bool)

    def look(rows: slice) -> None:
        inside[rows] = good.contains(read_times(unit, position, rows))

    with stage(0, 0.6):
        each_chunk(events.nrows, look)
    with stage(0.6, 1):
        return events.delete_rows(~inside)


def _intersected(gti: Table, good: Intervals, shift: float) -> Table:
    """Each row keeps its other columns, in as many pieces as are left of it."""
    old = read_ends(gti)
    rows, *new = Intervals(good.starts + shift, good.stops + shift).pieces(*old)
    if all(np.array_equal(before, after) for before, after in zip(old, new, strict=True)):
        return gti
    unit = with_rows(scope_of(gti).table, rows)
    plans = kept_columns(unit)
    for position, ends in zip(end_columns(gti), new, strict=True):
        # A narrower format would round the new ends.
        tform = gti.columns[position].tform
        tform = "D25.17" if unit.is_ascii else tform if tform.upper() in ("D", "1D") else "D"
        stored = {"TFORM": tform, **dict.fromkeys(("TSCAL", "TZERO", "TNULL"))}
        if tform != gti.columns[position].tform:
            stored["TDISP"] = None
        column = NewColumn.of("", tform, "", ends)._replace(keywords=stored)
        plans[position] = ColumnPlan(
            position, column.cells(len(rows), is_ascii=unit.is_ascii), stored
        )
    return gti._with_unit(with_columns(unit, plans))


def _with_exposures(
    document: Document, events: Table, whole: Shrinking, totals: dict[Table, Shrinking]
) -> tuple[Document, list[Change]]:
    # Of two tables for one chip, the one that belongs to the events counts.
    ranked = [*totals][::-1] + own_gtis(events)[::-1]
    chips = {chip: totals[gti] for gti in ranked if (chip := chip_of(gti)) is not None}
    of_events = whole._replace(before=number_of(events.header, "ONTIME") or whole.before)
    concerned: dict[HDU, Shrinking] = {events: whole}
    # The exposure of an image is its own.
    if (primary := events.document[0]).kind == "empty":
        concerned[primary] = of_events
    concerned |= {gti: total for gti, total in totals.items() if total.before != total.after}
    changes = []
    for hdu, total in concerned.items():
        values = dict(new_exposures(hdu.header, total, chips))
        if hdu == events:
            values.setdefault("ONTIME", whole.after)
        for keyword, value in values.items():
            if (old := number_of(hdu.header, keyword)) != value:
                comment = None if keyword in hdu.header else "sum of the good time intervals"
                document = document[hdu.index].set_keyword(keyword, value, comment).document
                changes.append(Change(_label(hdu), keyword, old, value))
    return document, changes


def _first_gti(events: Table, good: Intervals, origin: str) -> Table:
    unit, history = event_clock(events).unit, [f"applied {origin} as a GTI"]
    table = gti_table(good.starts, good.stops, events, unit, history, name="GTI")
    return table.delete_keyword("CREATOR")


def _notes(events: Table, main: Table | None, whole: Shrinking) -> tuple[str, ...]:
    others = [_label(hdu) for hdu in events.document if is_event_list(hdu) and hdu != events]
    notes = {
        "No good time is left.": whole.after == 0,
        "The events have no GTI table, so they get one. All the time from TSTART to TSTOP, or from"
        " the first event to the last, counts as having been good.": main is None,
        f"The events in {listed(others)} share these GTI tables, but are not cut.": bool(others),
    }
    return tuple(note for note, applies in notes.items() if applies)


def _label(hdu: HDU) -> str:
    return f"{hdu.index} {label(hdu)}".strip()
