"""The time column of a table, and what its numbers mean."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from fvengine.documents.hdu import HDU
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error, NotFoundError
from fvengine.expressions.functions.times import holds_times, time_zero
from fvengine.fits.header import Header, number_of, text_of

_DAY = 86_400.0
_SECONDS = {
    "s": 1.0, "sec": 1.0, "second": 1.0, "seconds": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0,
    "d": _DAY, "day": _DAY, "days": _DAY, "a": 365.25 * _DAY, "yr": 365.25 * _DAY,
    "cy": 36_525 * _DAY,
}  # fmt: skip
_MJD_OF_1970, _JD_OF_MJD_0 = 40_587, 2_400_000.5
_DATE_OF_MJD_0 = datetime(1858, 11, 17)
# Any of these gives the date at which time starts.
REFERENCE_KEYWORDS = (
    "MJDREF", "MJDREFI", "MJDREFF", "JDREF", "JDREFI", "JDREFF", "DATEREF", "XS-MJDRD", "XS-MJDRF",
)  # fmt: skip
_TIME_NAMES = ("TIME", "START", "TSTART", "MET")
_EVENT_NAMES = ("EVENT", "EVT")
_ENERGIES = ("ENERGY", "PI", "PHA", "CHANNEL")


@dataclass(frozen=True)
class Clock:
    """`reference` is the MJD at which TIME + TIMEZERO is 0, in two parts, if the file says."""

    unit: str
    zero: float
    reference: tuple[float, float] | None
    scale: str

    @property
    def seconds(self) -> float | None:
        """The length of one unit."""
        return _SECONDS.get(self.unit.lower())

    @property
    def epoch(self) -> float | None:
        """The date at TIME = 0 as seconds since 1970, with 86,400 of them in every day."""
        if self.reference is None or self.seconds is None:
            return None
        whole, fraction = self.reference
        return (whole - _MJD_OF_1970) * _DAY + fraction * _DAY + self.zero * self.seconds

    def differs_from(self, other: "Clock") -> bool:
        """Whether the two are known to count from different dates, or in different units."""
        if self.seconds and other.seconds and self.seconds != other.seconds:
            return True
        if self.reference is None or other.reference is None:
            return False
        return abs(sum(self.reference) - sum(other.reference)) * _DAY > 1e-3


def clock_of(hdu: HDU, column_unit: str = "") -> Clock:
    """The primary header fills in for what the HDU's lacks, except TIMEZERO, as in `gtifilter`."""
    headers = (hdu.header, hdu.document[0].header)

    def text(keyword: str) -> str:
        return next(filter(None, (text_of(header, keyword) for header in headers)), "")

    return Clock(
        text_of(hdu.header, "TIMEUNIT") or column_unit or text("TIMEUNIT") or "s",
        float(sum(time_zero(hdu.header))),
        reference_of(headers[0]) or reference_of(headers[1]),
        text("TIMESYS"),
    )


def in_two_parts(header: Header, keyword: str) -> tuple[float, float] | None:
    """A keyword such as MJDREF. Its whole and fractional parts win, being more exact."""
    whole, fraction = (number_of(header, keyword + part) for part in "IF")
    if whole is not None and fraction is not None:
        return whole, fraction
    single = number_of(header, keyword)
    single = whole if single is None else single
    return None if single is None else (single, 0)


def time_position(table: Table, name: str = "TIME") -> int:
    """Where the time column is. Raises `Error` if there is no such column of single numbers."""
    try:
        position = scope_of(table).table.position(name)
    except NotFoundError as missing:
        usual = usual_time_column(table)
        hint = f" For this table, give time={usual}." if usual else ""
        raise Error(f"{str(missing).replace('no column', 'no time column')}{hint}") from None
    if not holds_times(table.columns[position]):
        raise Error(f"The column {table.columns[position].name} does not hold single times.")
    return position


def time_columns(table: Table) -> dict[str, str]:
    """The columns that could hold times, by their names in upper case."""
    return {c.name.upper(): c.name for c in table.columns if c.name and holds_times(c)}


def usual_time_column(table: Table) -> str:
    """The name of the column that most likely holds the times, or nothing."""
    names = time_columns(table)
    likely = (*_TIME_NAMES, "MJD", *(name for name in names if "TIME" in name))
    return next((names[name] for name in likely if name in names), "")


def is_time(table: Table, expr: str) -> bool:
    """Whether an expression is just a column of times, which a GTI can be compared with."""
    name = expr.strip().strip("$").upper()
    is_named = name in (*_TIME_NAMES, "STOP", "TSTOP") or name == usual_time_column(table).upper()
    return is_named and name in time_columns(table)


def energy_column(table: Table) -> str:
    names = time_columns(table)
    return next((names[name] for name in _ENERGIES if name in names), "")


def is_event_list(hdu: HDU) -> bool:
    if not isinstance(hdu, Table) or "TIME" not in (names := time_columns(hdu)):
        return False
    if len(scope_of(hdu).table.matching("TIME")) > 1:
        return False
    if kind := text_of(hdu.header, "HDUCLAS1").upper():
        return kind.startswith("EVENT")
    if any(word in hdu.name.upper() for word in _EVENT_NAMES):
        return True
    is_binned = any(column.name.upper() in ("RATE", "COUNTS") for column in hdu.columns)
    return not is_binned and bool(energy_column(hdu) or {"X", "Y"} <= names.keys())


def reference_of(header: Header) -> tuple[float, float] | None:
    if modified := in_two_parts(header, "MJDREF"):
        return modified
    if julian := in_two_parts(header, "JDREF"):
        return julian[0] - _JD_OF_MJD_0, julian[1]
    with suppress(ValueError):
        date = datetime.fromisoformat(text_of(header, "DATEREF")).replace(tzinfo=None)
        since = date - _DATE_OF_MJD_0
        return since.days, (since.seconds + since.microseconds / 1e6) / _DAY
    # As ROSAT's event lists spell it.
    day = number_of(header, "XS-MJDRD")
    return None if day is None else (day, number_of(header, "XS-MJDRF") or 0)
