"""Telling whether dropping some events is a cut in time, and which intervals it keeps."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.document import new_document
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error, ExpressionError
from fvengine.executor import checkpoint, map_chunks, unreported
from fvengine.expressions.checker import Program, check
from fvengine.expressions.functions.times import named_gti, read_times
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import DTYPES, Term, identity, post_order
from fvengine.expressions.tokens import Kind, tokenize, unquoted
from fvengine.intervals import Intervals
from fvengine.tasks.timing.clock import is_event_list, time_position
from fvengine.tasks.timing.events import observed_time
from fvengine.tasks.timing.exposure import exposure_keywords
from fvengine.tasks.timing.gti_tables import (
    gti_tables,
    intervals_of,
    is_gti,
    main_gti,
    own_good_time,
    own_gtis,
)

# What a condition says of the events at some time, whatever else is true of them.
_DROPPED, _DEPENDS, _KEPT = 0, 1, 2
_GRID_POINTS = 1 << 16
_MOST_HALVINGS = 80
# Dropped events that are so many times more bunched than by chance were chosen by time.
_BUNCHING = 10
_FEW_TURNS, _SHORT_RUN = 4, 3

_Verdicts = Callable[[Array], Array]


@dataclass(frozen=True)
class TimeCut:
    """`good` is the time that is left, and `lost` how much good time goes.

    `good` is None if only some of the events of certain times go, which no GTI can express.
    """

    good: Intervals | None
    lost: float = 0


def has_exposure(table: Table) -> bool:
    """Whether it is an event list whose file says how long it was exposed."""
    return is_event_list(table) and bool(exposure_keywords(table.header) or own_gtis(table))


def time_cut(events: Table, kept: Mask, expr: str = "", *, keeps: bool = True) -> TimeCut | None:
    """The cut in time that keeping just those events amounts to, if it is one.

    `expr` is the condition that chose them, if one did, or without `keeps` chose the others.
    """
    if kept.all() or not has_exposure(events):
        return None
    with unreported():
        main = main_gti(events)
        observed = observed_time(events) if main is None else intervals_of(main, events)
        times, kept = _in_order(events, kept, observed)
        if not len(times) or not np.isfinite(observed.total):
            return None
        good, is_uneven = None, False
        # The condition may refuse a time that no event has.
        with suppress(ExpressionError):
            if expr:
                good, is_uneven = _by_condition(events, expr, keeps, times, observed)
        if good is None or not _loss(observed, good) or not good.contains(times[kept]).all():
            good = _by_rows(times, kept)
    if good is not None and (lost := _loss(observed, good)):
        return TimeCut(good, lost)
    return TimeCut(None) if is_uneven else None


def _in_order(events: Table, kept: Mask, observed: Intervals) -> tuple[Array, Mask]:
    """The times of the events in the good time, sorted, and which of those are kept."""
    unit, position = scope_of(events).table, time_position(events)

    def counted(rows: slice) -> tuple[Array, Mask]:
        times = read_times(unit, position, rows)
        is_inside = observed.contains(times)
        return times[is_inside], kept[rows][is_inside]

    times, flags = map(np.concatenate, zip(*map_chunks(len(kept), counted), strict=True))
    order = slice(None) if (times[1:] >= times[:-1]).all() else np.argsort(times)
    return times[order], flags[order]


def _loss(observed: Intervals, good: Intervals) -> float:
    """The good time that goes, unless it is mere rounding."""
    lost, rounding = (observed - good).total, np.spacing(np.abs(observed.span or 0).max())
    return lost if lost > 4 * len(good) * rounding else 0


def _by_rows(times: Array, kept: Mask) -> Intervals | None:
    """Where whole stretches of events are dropped, the good time ends halfway to them."""
    turns = np.flatnonzero(kept[1:] != kept[:-1])
    count = int(np.count_nonzero(kept))
    by_chance = 2 * count * (len(kept) - count) / len(kept)
    if not len(turns) or len(turns) * _BUNCHING > by_chance:
        return None
    # The events of a source that flares are bunched too, but single others lie among them.
    runs = np.diff(turns, prepend=-1, append=len(kept) - 1)
    if len(turns) > _FEW_TURNS and min(np.median(runs[::2]), np.median(runs[1::2])) < _SHORT_RUN:
        return None
    return _alternating((times[turns] + times[turns + 1]) / 2, starts_good=bool(kept[0]))


def _by_condition(
    events: Table, expr: str, keeps: bool, times: Array, observed: Intervals
) -> tuple[Intervals | None, bool]:
    """The times at which an event could be kept, and whether some are treated unlike others."""
    program = check(scope_of(events), expr, as_filter=True)
    verdicts_at = _verdicts(program, time_position(events), keeps)
    if verdicts_at is None or observed.span is None:
        return None, False
    # Other chips may be good for longer.
    low, high = (observed | (own_good_time(events) or observed)).span or observed.span
    marks = np.unique(np.concatenate([[low, high], *_landmarks(events, program)]))
    marks = marks[(low <= marks) & (marks <= high)]
    extra = np.sort(
        np.r_[marks, (marks[1:] + marks[:-1]) / 2, np.linspace(low, high, _GRID_POINTS)]
    )
    probes = np.insert(times, np.searchsorted(times, extra), extra)
    verdicts = verdicts_at(probes)
    is_good = verdicts != _DROPPED
    turns = np.flatnonzero(is_good[1:] != is_good[:-1])
    inside, outside = probes[turns + ~is_good[turns]], probes[turns + is_good[turns]]
    for _ in range(_MOST_HALVINGS if len(turns) else 0):
        middle = (inside + outside) / 2
        if ((middle == inside) | (middle == outside)).all():
            break
        is_inside = verdicts_at(middle) != _DROPPED
        inside, outside = np.where(is_inside, middle, inside), np.where(is_inside, outside, middle)
    # TIME < 5 ends at 5, and not at the last real below it.
    ends = np.where(np.isin(outside, marks), outside, inside)
    is_uneven = all(observed.contains(probes[verdicts == each]).any() for each in (_KEPT, _DEPENDS))
    return _alternating(ends, starts_good=bool(is_good[0])), is_uneven


def _verdicts(program: Program, time: int, keeps: bool) -> _Verdicts | None:
    """The condition as a function of time alone: all else in it is NULL, which && and || pass over.

    None if time has no part in it.
    """
    terms = list(post_order(program.root))
    timed: set[Hashable] = set()
    for term in terms:
        is_time = term.reads == time and isinstance(term.key, tuple) and term.key[-1] == 0
        if is_time or (not term.takes_chunk and any(identity(a) in timed for a in term.args)):
            timed.add(identity(term))
    unknown = (a for t in terms if identity(t) in timed for a in t.args if identity(a) not in timed)
    if identity(program.root) not in timed or any(
        a.varies and a.type not in DTYPES for a in unknown
    ):
        return None

    def verdicts(times: Array) -> Array:
        rebuilt: dict[Hashable, Term] = {}
        for term in (term for term in terms if identity(term) in timed):
            checkpoint()
            args = tuple(rebuilt.get(identity(arg)) or _unknown(arg) for arg in term.args)
            kernel = term.kernel if args else lambda c: Values(times[c.start : c.stop])
            rebuilt[identity(term)] = replace(term, args=args, kernel=kernel, stored=None)
        runner = Runner(program, 0, rebuilt[identity(program.root)])

        def judge(rows: slice) -> Array:
            values = runner.run(rows, {})
            sure = np.where(values.data == keeps, np.int8(_KEPT), np.int8(_DROPPED))
            return np.where(values.nulls(), np.int8(_DEPENDS), sure)

        return np.concatenate(list(map_chunks(len(times), judge, row_bytes=runner.row_bytes)))

    return verdicts


def _unknown(term: Term) -> Term:
    if not term.varies:
        return term
    shape = (1, *term.shape)
    null = Values(np.zeros(shape, DTYPES[term.type]), np.ones(shape, bool))
    return Term(term.type, term.span, term.shape, value=null)


def _landmarks(events: Table, program: Program) -> Iterator[Array]:
    """The times at which a condition is likely to turn, however few events lie near them."""
    for term in post_order(program.root):
        if term.value is not None and term.type in ("int", "float"):
            yield term.value.data.astype(float).ravel()
    tables = gti_tables(events.document)
    tokens = [token for token in tokenize(program.one_line) if token.kind is not Kind.OPEN]
    for call, first in pairwise(tokens):
        if call.text.lower().startswith("gti") and first.kind is Kind.STRING:
            with suppress(Error):
                tables.append(new_document([named_gti(program.scope, unquoted(first))])[0])
    for intervals in (intervals_of(table, events) for table in tables if is_gti(table)):
        yield from (intervals.starts, intervals.stops)


def _alternating(ends: Array, *, starts_good: bool) -> Intervals:
    """Intervals that turn from good to bad, or back, at each of those times."""
    ends = np.r_[[-np.inf] * starts_good, ends]
    ends = np.r_[ends, [np.inf] * (len(ends) % 2)]
    return Intervals(ends[::2], ends[1::2])
