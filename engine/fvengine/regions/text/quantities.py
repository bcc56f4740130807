"""Positions, sizes and angles, from their text and the coordinate system in force."""

import math
import re
from typing import NamedTuple

from fvengine.errors import Error
from fvengine.regions.faults import quoted
from fvengine.regions.limits import MAX_MAGNITUDE
from fvengine.regions.model import Position, Size, System, Unit

# Word processors and web pages put these in place of quotes, minus signs and the letter d.
_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("‘’′\N{ACUTE ACCENT}", "'")
    | dict.fromkeys("“”″", '"')
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("°º", "d")
)
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_NUMBER = re.compile(rf"""([+-]?{_DECIMAL}(?:e[+-]?[0-9]+)?)(["'dipr]?)""")
_WITH_COLONS = re.compile(rf"([+-]?)([0-9]+)(:)({_DECIMAL})(?::({_DECIMAL}))?")
_WITH_LETTERS = re.compile(
    rf"""([+-]?)({_DECIMAL})([hd])(?:({_DECIMAL})[m'](?:({_DECIMAL})[s"]?)?)?"""
)
_SIZE_UNITS = {
    '"': Unit.ARCSECOND,
    "'": Unit.ARCMINUTE,
    "d": Unit.DEGREE,
    "i": Unit.IMAGE_PIXEL,
    "p": Unit.PHYSICAL_PIXEL,
}
_PIXEL_SYSTEMS = {"i": System.IMAGE, "p": System.PHYSICAL}


class Mode(NamedTuple):
    """What bare numbers mean. A number with a unit of its own keeps that unit in any mode."""

    system: System
    size_unit: Unit


def position(x_text: str, y_text: str, mode: Mode) -> Position:
    in_hours = mode.system not in (System.GALACTIC, System.ECLIPTIC)
    x, x_suffix = _coordinate(x_text, colons_are_hours=in_hours)
    y, y_suffix = _coordinate(y_text, colons_are_hours=False)
    if x_suffix and y_suffix and x_suffix != y_suffix:
        raise Error(f"the position {quoted(f'{x_text}, {y_text}')} mixes two kinds of coordinate")
    suffix = x_suffix or y_suffix
    system = _PIXEL_SYSTEMS.get(suffix, mode.system)
    if suffix == "d" and not system.on_sky:
        system = System.DATA_EQUATORIAL
    if system.on_sky and abs(y) > 90:
        raise Error(f"the declination or latitude {quoted(y_text)} lies beyond the pole")
    return Position(x, y, system)


def size(text: str, mode: Mode) -> Size:
    value, suffix = _number(text, "a size", "\"'dip")
    return Size(value, _SIZE_UNITS.get(suffix, mode.size_unit))


def angle(text: str) -> float:
    return _number(text, "an angle", "d")[0]


def count(text: str) -> float:
    return _number(text, "a count", "")[0]


def has_size_unit(text: str) -> bool:
    """Whether the text can only be a size, and not an angle."""
    return _plain(text).endswith(('"', "'", "i", "p"))


def _coordinate(text: str, *, colons_are_hours: bool) -> tuple[float, str]:
    """The value, and "d" for degrees, "i" or "p" for pixels, or "" for a bare number."""
    plain = _plain(text)
    match = _WITH_COLONS.fullmatch(plain) or _WITH_LETTERS.fullmatch(plain)
    if not match:
        return _number(text, "a coordinate", "dip")
    sign, whole, mark, minutes, seconds = match.groups(default="0")
    # Rounding makes some programs write 60 seconds.
    if float(minutes) > 60 or float(seconds) > 60:
        raise Error(f"{quoted(text)} has more than 60 minutes or seconds")
    value = _within_range(float(whole) + float(minutes) / 60 + float(seconds) / 3600, text)
    if mark == "h" or (mark == ":" and colons_are_hours):
        if value > 24:
            raise Error(f"the right ascension {quoted(text)} has more than 24 hours")
        value *= 15
    return -value if sign == "-" else value, "d"


def _number(text: str, meaning: str, suffixes: str) -> tuple[float, str]:
    """The value and its suffix. Radians may stand wherever degrees may, and become degrees."""
    if match := _NUMBER.fullmatch(_plain(text)):
        value, suffix = float(match[1]), match[2]
        if suffix == "r":
            value, suffix = math.degrees(value), "d"
        if suffix in suffixes:
            return _within_range(value, text), suffix
    raise Error(f"{quoted(text)} cannot be read as {meaning}")


def _within_range(value: float, text: str) -> float:
    if abs(value) > MAX_MAGNITUDE:
        raise Error(f"the number {quoted(text)} is too large")
    return value


def _plain(text: str) -> str:
    return text.translate(_PLAIN_MARKS).replace("''", '"').lower()
