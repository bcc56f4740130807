"""What the FITS standard asks of the keywords that it reserves."""

import calendar
import math
import re

from fvengine.embedded.definition import is_function_table
from fvengine.errors import Error
from fvengine.fits import display
from fvengine.fits.cards import one_card_text
from fvengine.fits.columns import BITPIX_CODES, DTYPES, Format, layout_of, parse_dimensions
from fvengine.fits.pixels import image_bitpix
from fvengine.fits.units import TableUnit, Unit

_OF_A_COLUMN = re.compile(
    r"(TTYPE|TUNIT|TNULL|TSCAL|TZERO|TDISP|TDIM|TCTYP|TCUNI|TCRVL|TCDLT|TCRPX|TCROT)(\d+)"
)
_OF_PIXELS = re.compile(r"BSCALE|BZERO|BUNIT|BLANK|DATAMIN|DATAMAX")
_OF_GROUPS = re.compile(r"(?:PTYPE|PSCAL|PZERO)\d+")
_DATE_KEYWORD = re.compile(r"DATE(?:-[A-Z]+|REF)?")
_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?)?")
_TYPES: tuple[tuple[re.Pattern[str], tuple[type, ...], str], ...] = (
    (
        re.compile(
            r"EXTNAME|HDUNAME|BUNIT|ORIGIN|AUTHOR|CREATOR|REFERENC|TELESCOP|INSTRUME|OBSERVER"
            r"|OBJECT|CHECKSUM|DATASUM|RADECSYS|(?:RADESYS|SPECSYS|SSYSOBS|SSYSSRC)[A-Z]?"
            r"|(?:TTYPE|TUNIT|TDISP|TDIM|TCTYP|TCUNI|PTYPE)\d+|(?:CTYPE|CUNIT|CNAME)\d+[A-Z]?"
            r"|PS\d+_\d+[A-Z]?"
        ),
        (str,),
        "text, in quotes if it looks like a number",
    ),
    (re.compile(r"EXTVER|EXTLEVEL|BLANK|ZBLANK|WCSAXES[A-Z]?"), (int,), "a whole number"),
    (
        re.compile(
            r"BSCALE|BZERO|DATAMIN|DATAMAX|EPOCH|MJD-OBS|MJD-AVG|RESTFREQ|OBSGEO-[XYZ]"
            r"|(?:EQUINOX|LONPOLE|LATPOLE|RESTFRQ|RESTWAV|VELOSYS|ZSOURCE|VELANGL)[A-Z]?"
            r"|(?:TSCAL|TZERO|PSCAL|PZERO|TCRVL|TCDLT|TCRPX|TCROT|TLMIN|TLMAX|TDMIN|TDMAX)\d+"
            r"|(?:CRVAL|CRPIX|CDELT|CROTA|CRDER|CSYER)\d+[A-Z]?|(?:PC|CD|PV)\d+_\d+[A-Z]?"
        ),
        (int, float),
        "a number",
    ),
    (re.compile(r"EXTEND|BLOCKED|INHERIT"), (bool,), "T or F"),
)
_ON_ONE_CARD = re.compile(r"EXTNAME|(?:TTYPE|TUNIT|TDIM)\d+")
_NOT_ZERO = re.compile(r"BSCALE|(?:TSCAL|PSCAL)\d+|CDELT\d+[A-Z]?")


def require_valid(unit: Unit, keyword: str, value: object) -> None:
    """Refuse a keyword that does not belong in the HDU, or a value that it cannot have there."""
    for pattern, types, wanted in _TYPES:
        if pattern.fullmatch(keyword) and type(value) not in types:
            raise Error(f"{keyword} must be {wanted}.")
    if _ON_ONE_CARD.fullmatch(keyword):
        one_card_text(str(value), keyword)
    if value == 0 and _NOT_ZERO.fullmatch(keyword):
        raise Error(f"{keyword} cannot be 0.")
    if _DATE_KEYWORD.fullmatch(keyword) and not _is_date(value):
        raise Error(f"{keyword} must be a date, such as 2024-03-01 or 2024-03-01T12:30:00.")
    if match := _OF_A_COLUMN.fullmatch(keyword):
        fault = _column_fault(unit, match[1], int(match[2]), value)
    else:
        fault = _place_fault(unit, keyword, value)
    if fault:
        raise Error(f"{keyword} {fault}.")


def null_fault(form: Format, value: object) -> str:
    """Why a value cannot be the TNULL or BLANK of that format, or nothing."""
    if form.is_ascii:
        if not isinstance(value, str):
            return "must be text in an ASCII table"
        return "is wider than its column" if len(value.rstrip()) > form.width else ""
    if form.kind != "int":
        return "has a meaning only for integers"
    bits = 8 * DTYPES[form.code].itemsize
    low = 0 if form.code == "B" else -(2 ** (bits - 1))
    if type(value) is not int or not low <= value < low + 2**bits:
        return f"must be a whole number from {low} to {low + 2**bits - 1}"
    return ""


def _is_date(value: object) -> bool:
    match = _DATE.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        return False
    year, month, day = map(int, match.groups())
    return 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]


def _place_fault(unit: Unit, keyword: str, value: object) -> str:
    if keyword == "BUNIT" and is_function_table(unit):
        return ""
    if _OF_PIXELS.fullmatch(keyword) and unit.kind in ("binary table", "ASCII table"):
        return "describes an image, and has no meaning in a table"
    if _OF_GROUPS.fullmatch(keyword) and unit.kind != "random groups":
        return "has a meaning only in random groups"
    if keyword in ("EXTEND", "BLOCKED") and not unit.is_primary:
        return "belongs only in the primary HDU"
    if keyword == "INHERIT" and unit.is_primary:
        return "belongs only in an extension"
    if keyword == "BLANK":
        return null_fault(Format(BITPIX_CODES[image_bitpix(unit)], 1, 0), value)
    return ""


def _column_fault(unit: Unit, stem: str, number: int, value: object) -> str:
    if not isinstance(unit, TableUnit) or unit.kind == "random groups":
        return "describes a column, and this HDU is not a table"
    if not 1 <= number <= len(unit.columns):
        return f"describes column {number}, and the table has {len(unit.columns)}"
    form = layout_of(unit.columns[number - 1]).format
    if stem == "TNULL":
        return null_fault(form, value)
    if stem in ("TSCAL", "TZERO") and form.kind not in ("int", "float", "complex"):
        return "has a meaning only for numbers"
    if stem == "TDISP" and not display.suits(str(value).rstrip(), form.kind):
        return f"must be a display format for this column, such as {display.EXAMPLES[form.kind]}"
    if stem == "TDIM":
        if form.is_ascii:
            return "has no meaning in an ASCII table"
        dimensions = parse_dimensions(str(value))
        if dimensions is None or not (form.descriptor or math.prod(dimensions) == form.count):
            return f"must list axes, as in (3,2), whose product is the {form.count:,} of its TFORM"
    return ""
