"""Which TDISP formats are legal, and for which columns."""

import re

from fvengine.fits.columns import Kind

_DISPLAY = re.compile(r"(E[NS]|[ALIBOZFEGD])([1-9]\d{0,8})(?:\.(\d{1,9})(?:E([1-9]))?)?", re.ASCII)
_NUMERIC: tuple[Kind, ...] = ("bits", "int", "float", "complex")
_SUITS: dict[str, tuple[Kind, ...]] = {
    "A": ("string",),
    "L": ("bool",),
    **dict.fromkeys("IBOZ", ("bits", "int")),
    **dict.fromkeys(("F", "E", "EN", "ES", "D", "G"), _NUMERIC),
}
EXAMPLES: dict[Kind, str] = {
    "string": "A20",
    "bool": "L1",
    "bits": "B8 or Z2",
    "int": "I6, Z8.8 or F8.1",
    "float": "F8.3, E15.7 or G12.5",
    "complex": "F8.3, E15.7 or G12.5",
}


def suits(display: str, kind: Kind) -> bool:
    """Whether this is a TDISP for a column of that kind, with room for its own digits."""
    match = _DISPLAY.fullmatch(display)
    if match is None or kind not in _SUITS[match[1]]:
        return False
    code, width, digits, exponent = match[1], int(match[2]), match[3], match[4]
    if code in ("A", "L"):
        return digits is None
    if code in ("I", "B", "O", "Z"):
        return exponent is None and int(digits or 0) <= width
    if digits is None or (exponent and code in ("F", "EN", "ES")):
        return False
    if code == "F":
        return int(digits) < width
    return int(digits) > 0 and int(digits) + int(exponent or 2) + 3 <= width
