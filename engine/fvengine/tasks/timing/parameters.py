"""The parameters of `maketime`, checked."""

import math
from dataclasses import dataclass, fields
from numbers import Real

from fvengine.errors import Error
from fvengine.fits.cards import one_card_text
from fvengine.fits.header import Header, number_of
from fvengine.tasks.timing.writing import DEFAULT_NAME

_DEFAULT_FRACTION = 0.5
# HEASoft's way to leave a number unset.
_UNSET = -1


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Raises `Error` for a value that makes no sense, whatever the table."""

    name: str = "NAME"
    value: str = "VALUE"
    time: str = "TIME"
    compact: bool | None = None
    start: str = "START"
    stop: str = "STOP"
    prefr: float | None = None
    postfr: float | None = None
    premax: float | None = None
    postmax: float | None = None
    mingti: float = 0
    emptygti: str = "IGNORE"
    extname: str = DEFAULT_NAME
    histkw: bool = True
    maxgap: float | None = None

    def __post_init__(self) -> None:
        for name in ("prefr", "postfr"):
            _require_number(name, getattr(self, name), 1, "from 0 to 1, or -1 for the default")
        for name in ("premax", "postmax", "maxgap"):
            _require_number(name, getattr(self, name), math.inf, "from 0 up, or -1 for no limit")
        _require_number("mingti", self.mingti, math.inf, "from 0 up")
        if self.compact not in (None, True, False) or self.histkw not in (True, False):
            raise Error("compact and histkw must be True or False.")
        if not all(isinstance(column, str) for column in (self.name, self.value, self.time)):
            raise Error("name, value and time must be the names of columns.")
        if str(self.emptygti).upper() not in ("IGNORE", "APPLY"):
            raise Error(f"emptygti must be IGNORE or APPLY, not {self.emptygti}.")
        for name in ("start", "stop", "extname"):
            if not one_card_text(getattr(self, name), name):
                raise Error(f"{name} needs a name.")
        if self.start.strip().upper() == self.stop.strip().upper():
            raise Error(f"The start and stop columns cannot both be named {self.start}.")

    def fraction(self, name: str, header: Header) -> float:
        """prefr or postfr: as it is given, or else as the table's keyword has it, or else half."""
        given = getattr(self, name)
        if given not in (None, _UNSET):
            return float(given)
        stated = number_of(header, name)
        if header.get(name) is None or stated == _UNSET:
            return _DEFAULT_FRACTION
        if stated is None or not 0 <= stated <= 1:
            raise Error(
                f"The table's {name.upper()} keyword is {header[name]}, which is not from 0 to 1."
                f" Give {name} yourself."
            )
        return float(stated)

    def limit(self, name: str) -> float:
        """premax, postmax or maxgap, which is infinite if there is none."""
        given = getattr(self, name)
        return math.inf if given in (None, _UNSET) else float(given)

    def words(self, *, with_defaults: bool = False) -> list[str]:
        """As key=value on a command line."""
        pairs = ((field, getattr(self, field.name)) for field in fields(self))
        return [
            f"{field.name}={_spelt(value)}"
            for field, value in pairs
            if value is not None and (with_defaults or value != field.default)
        ]


def _require_number(name: str, value: object, highest: float, wanted: str) -> None:
    if value is None or (value == _UNSET and name != "mingti"):
        return
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= highest:
        raise Error(f"{name} must be a number {wanted}, not {_spelt(value)}.")


def _spelt(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
