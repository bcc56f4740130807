"""Recognising and reading GTI tables, and finding those that belong to an event list."""

import math
import re
from functools import reduce
from operator import or_

from fvengine.arrays import Array
from fvengine.documents.document import Document
from fvengine.documents.hdu import HDU
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.expressions.functions.times import holds_times, read_times, time_shift
from fvengine.fits.header import integer_of, number_of, text_of
from fvengine.intervals import Intervals
from fvengine.spelling import counted
from fvengine.tasks.summary import label
from fvengine.tasks.timing.clock import Clock, clock_of, in_two_parts

# The CREATOR of a table that has been made here, and not yet applied to any events.
CREATOR = "fvpy"

_SUBSPACE_REFERENCE = re.compile(r"\d*DSREF\d+")


def is_gti(hdu: HDU) -> bool:
    return isinstance(hdu, Table) and _end_columns(hdu) is not None


def gti_tables(document: Document) -> list[Table]:
    return [hdu for hdu in document if isinstance(hdu, Table) and is_gti(hdu)]


def end_columns(gti: Table) -> tuple[int, int]:
    """The positions of the start and stop columns."""
    found = _end_columns(gti)
    if found is None:
        raise Error(f"{gti.name or 'This'} is not a GTI table: it needs START and STOP columns.")
    return found


def read_ends(gti: Table) -> tuple[Array, Array]:
    """The starts and stops as they are stored, row by row."""
    unit, rows = scope_of(gti).table, slice(0, gti.nrows)
    unit.require_unchanged()
    start, stop = end_columns(gti)
    return read_times(unit, start, rows), read_times(unit, stop, rows)


def intervals_of(gti: Table, on: HDU) -> Intervals:
    """The intervals as times of another HDU, whose TIMEZERO may differ."""
    shift = time_shift(gti.header, on.header)
    return Intervals(*(ends + shift for ends in read_ends(gti)))


def gti_clock(gti: Table) -> Clock:
    return clock_of(gti, gti.columns[end_columns(gti)[0]].unit)


def own_gtis(table: Table) -> list[Table]:
    """The GTI tables that say when a table's data were taken: one, or one for each chip.

    They are those that its data subspace names, or else the first and its namesakes.
    """
    tables = [gti for gti in gti_tables(table.document) if gti != table]
    header = table.header
    named = [text_of(header, k).upper() for k in header if _SUBSPACE_REFERENCE.fullmatch(k)]
    referred = [gti for name in named for gti in tables if name.lstrip(":") in _names(gti)]
    if referred:
        return list(dict.fromkeys(referred))
    tables = [gti for gti in tables if text_of(gti.header, "CREATOR") != CREATOR]
    tables.sort(key=lambda gti: "ALL" in gti.name.upper())
    return [gti for gti in tables if _family(gti) == _family(tables[0])]


def main_gti(table: Table) -> Table | None:
    """The one of `own_gtis` that ONTIME is the sum of, or else the first."""
    own, ontime = own_gtis(table), number_of(table.header, "ONTIME") or 0
    summed = (g for g in own if math.isclose(intervals_of(g, g).total, ontime, rel_tol=1e-7))
    return next(summed, own[0] if own else None)


def own_good_time(table: Table) -> Intervals | None:
    """The time in which any of `own_gtis` is good, or None if there are none."""
    own = own_gtis(table)
    return reduce(or_, (intervals_of(gti, table) for gti in own)) if own else None


def chip_of(gti: Table) -> int | None:
    """The number that the keywords for this table's chip end in, as in ONTIME7."""
    for keyword in ("CCD_ID", "CCDID", "CCDNR"):
        if (number := integer_of(gti.header, keyword)) is not None:
            return number
    numbered = (re.fullmatch(r"(?:STD)?GTI(\d\d?)", name) for name in sorted(_names(gti)))
    return next((int(match[1]) for match in numbered if match), integer_of(gti.header, "EXTVER"))


def observed_span(hdu: HDU, covering: tuple[float, float] | None) -> tuple[float, float] | None:
    """From TSTART to TSTOP, widened to cover those times. If it misses them, it is ignored."""
    start, stop = (in_two_parts(hdu.header, keyword) for keyword in ("TSTART", "TSTOP"))
    if start is None or stop is None or sum(start) >= sum(stop):
        return covering
    low, high = float(sum(start)), float(sum(stop))
    if covering is None:
        return low, high
    if covering[1] < low or high < covering[0]:
        return covering
    return min(low, covering[0]), max(high, covering[1])


def described(table: Table) -> str:
    """A table as a HISTORY card names it."""
    path = table.document.path
    return f"{'' if path is None else path.name}[{label(table) or table.index}]"


def summary(count: int, total: float, unit: str) -> str:
    """So many intervals and their total length, in words."""
    return f"{counted(count, 'interval')}, {duration(total, unit)}"


def gti_summary(gti: Table) -> str:
    starts, stops = read_ends(gti)
    lengths = (stops - starts)[starts < stops]
    return summary(len(lengths), float(lengths.sum()), gti_clock(gti).unit)


def duration(length: float, unit: str) -> str:
    return f"{length:,.7g} {unit}" if length < 1e6 else f"{length:,.0f} {unit}"


def _end_columns(table: Table) -> tuple[int, int] | None:
    names = {at: c.name.upper() for at, c in enumerate(table.columns) if holds_times(c)}
    starts, stops = ([at for at in names if word in names[at]] for word in ("START", "STOP"))
    is_classed = text_of(table.header, "HDUCLAS1").upper() == "GTI"
    if len(starts) == len(stops) == 1:
        is_meant = is_classed or "GTI" in table.name.upper() or len(table.columns) == 2
        return (starts[0], stops[0]) if is_meant else None
    first, second = (*names, -1, -1)[:2]
    return (first, second) if is_classed and second >= 0 else None


def _names(gti: Table) -> set[str]:
    name = gti.name.upper()
    version = [f"{name}{gti.version}"] if "EXTVER" in gti.header else []
    return {name, text_of(gti.header, "HDUNAME").upper(), *version} - {""}


def _family(gti: Table) -> str:
    return gti.name.upper().rstrip("0123456789")
