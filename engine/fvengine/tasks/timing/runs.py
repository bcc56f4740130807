"""From good samples to intervals, a chunk at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.executor import map_chunks
from fvengine.expressions.functions.times import read_times
from fvengine.fits.units import TableUnit
from fvengine.spelling import counted

# A step is a gap when it is more than so many times the usual one.
_GAP_FACTOR = 5
_STEPS_SAMPLED = 2001


@dataclass(frozen=True)
class Rule:
    """The limits are infinite where there are none."""

    prefr: float
    postfr: float
    premax: float
    postmax: float
    maxgap: float
    mingti: float


class _Found(NamedTuple):
    """In one chunk. The last three are the rows before a gap, a step back and a repeated time."""

    first_rows: Array
    starts: Array
    stops: Array
    gap_lengths: Array
    gaps: Array
    backwards: Array
    repeats: Array


def intervals_from(
    table: TableUnit, time: int, good: Mask, rule: Rule
) -> tuple[Array, Array, list[str]]:
    """The start and stop of each run of good rows, and the warnings."""
    usual = _usual_step(table, time)
    longest = _GAP_FACTOR * usual if rule.maxgap == np.inf else np.inf
    parts = list(
        map_chunks(table.nrows, lambda rows: _runs(table, time, good, rule, longest, rows))
    )
    if not parts:
        return np.zeros(0), np.zeros(0), []
    found = _Found(*map(np.concatenate, zip(*parts, strict=True)))
    lengths = found.stops - found.starts
    kept = (lengths > 0) & (lengths >= rule.mingti)
    spanned = kept[np.searchsorted(found.first_rows, found.gaps, "right") - 1]
    found = found._replace(gaps=found.gaps[spanned], gap_lengths=found.gap_lengths[spanned])
    return found.starts[kept], found.stops[kept], list(_warnings(table, time, found, usual))


def known_times(table: TableUnit, time: int, rows: slice) -> Array:
    """Raises `Error` for the first row that has no time."""
    times = read_times(table, time, rows)
    if not (is_known := np.isfinite(times)).all():
        at = int(is_known.argmin())
        fault = "NULL" if np.isnan(times[at]) else "infinite"
        raise Error(f"{table.label(time)} is {fault} in row {rows.start + at + 1}.")
    return times


def _runs(
    table: TableUnit, time: int, good: Mask, rule: Rule, longest: float, rows: slice
) -> _Found:
    # A row on either side tells whether a run goes on. Beyond the table there is a break.
    around = slice(max(rows.start - 1, 0), min(rows.stop + 1, table.nrows))
    padding = (int(rows.start == 0), int(rows.stop == table.nrows))
    times, is_good = known_times(table, time, around), good[around]
    if any(padding):
        times, is_good = np.pad(times, padding, constant_values=np.nan), np.pad(is_good, padding)
    steps = np.diff(times)
    is_unbroken = (steps >= 0) & (steps <= rule.maxgap)
    is_joined = is_unbroken & is_good[:-1] & is_good[1:]
    first = np.flatnonzero(is_good[1:-1] & ~is_joined[:-1])
    last = np.flatnonzero(is_good[1:-1] & ~is_joined[1:])
    before = np.where(is_unbroken[first], steps[first], 0)
    after = np.where(is_unbroken[last + 1], steps[last + 1], 0)
    onward = steps[1:]
    gaps, stalls = np.flatnonzero(is_joined[1:] & (onward > longest)), np.flatnonzero(onward <= 0)
    return _Found(
        first + rows.start,
        times[first + 1] - np.minimum(rule.prefr * before, rule.premax),
        times[last + 1] + np.minimum(rule.postfr * after, rule.postmax),
        onward[gaps],
        gaps + rows.start,
        stalls[onward[stalls] < 0] + rows.start,
        stalls[onward[stalls] == 0] + rows.start,
    )


def _usual_step(table: TableUnit, time: int) -> float:
    """The median of the forward steps, at places spread evenly through the table."""
    if table.nrows < 2:
        return np.inf
    rows = np.unique(np.linspace(0, table.nrows - 2, _STEPS_SAMPLED).astype(np.int64))
    with np.errstate(invalid="ignore"):
        steps = read_times(table, time, rows + 1) - read_times(table, time, rows)
    forward = np.sort(steps[steps > 0])
    return float(forward[(len(forward) - 1) // 2]) if len(forward) else np.inf


def _warnings(table: TableUnit, time: int, found: _Found, usual: float) -> Iterator[str]:
    name = table.label(time)
    if len(found.gaps):
        worst = int(found.gap_lengths.argmax())
        began = read_times(table, time, found.gaps[[worst]])[0]
        yield (
            f"The good time spans {counted(len(found.gaps), 'gap')} in the samples. The longest is"
            f" {found.gap_lengths[worst]:.6g}, after {name} = {began:.15g}, where the usual step is"
            f" {usual:.6g}. Set maxgap to leave gaps out."
        )
    if len(found.backwards):
        yield f"{name} steps backwards {_places(found.backwards)}, and no interval spans that."
    if len(found.repeats):
        yield f"{name} is repeated {_places(found.repeats)}."


def _places(rows_before: Array) -> str:
    others = len(rows_before) - 1
    return f"in row {rows_before[0] + 2}" + (f" and {counted(others, 'other')}" if others else "")
