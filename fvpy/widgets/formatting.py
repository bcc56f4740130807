"""One formatter for every kind of cell."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from fvengine import Column, Table
from fvengine.arrays import Masked
from fvengine.fits.columns import layout_of

NULL = "NULL"

_ELEMENTS_SHOWN = 6
_BITS_SHOWN = 128
_CHARACTERS_SHOWN = 300
_SHORT_DIGITS = 12
_TDISP = re.compile(r"(I|B|O|Z|F|EN|ES|E|G|D)(\d{1,3})(?:\.(\d{1,2}))?(?:E\d+)?")
_DECIMAL = re.compile(r"-?\d+\.(\d+)")
_INTEGER_STYLES = {"I": "d", "B": "b", "O": "o", "Z": "X"}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Formatter:
    """`display` is a TDISP. With `is_exact` it is ignored, and every digit is shown."""

    display: str = ""
    is_bits: bool = False
    is_exact: bool = False

    def cells(self, values: Masked) -> list[str]:
        """One text for each row."""
        data, null = np.ma.getdata(values), np.ma.getmaskarray(values)
        return [self._cell(data[row], null[row]) for row in range(len(data))]

    def scalar(self, value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "T" if value else "F"
        if isinstance(value, str):
            return printable(value[:_CHARACTERS_SHOWN]) + "…" * (len(value) > _CHARACTERS_SHOWN)
        if isinstance(value, complex | np.complexfloating):
            return f"({self.scalar(value.real)}, {self.scalar(value.imag)})"
        match = None if self.is_exact else _TDISP.fullmatch(self.display.upper())
        if match and math.isfinite(value):
            return _by_tdisp(value, match[1], None if match[3] is None else int(match[3]))
        if isinstance(value, float) and not self.is_exact:
            return repr(float(f"{value:.{_SHORT_DIGITS}g}"))
        return str(value)

    def _cell(self, value: Any, null: Any) -> str:
        if isinstance(value, np.ma.MaskedArray):
            return NULL if null else self._array(value.data, np.ma.getmaskarray(value))
        if isinstance(value, np.ndarray):
            return self._array(value, null)
        return NULL if null else self.scalar(value)

    def _array(self, data: Any, null: Any) -> str:
        if self.is_bits:
            digits = "".join("01"[bit] for bit in data[:_BITS_SHOWN].tolist())
            return NULL if null.any() else digits + "…" * (data.size > _BITS_SHOWN)
        first = zip(data.flat[:_ELEMENTS_SHOWN], null.flat[:_ELEMENTS_SHOWN], strict=True)
        texts = ", ".join(NULL if is_null else self.scalar(value) for value, is_null in first)
        if data.size <= _ELEMENTS_SHOWN and data.ndim == 1:
            return f"[{texts}]"
        more = ", …" if data.size > _ELEMENTS_SHOWN else ""
        return f"{' × '.join(map(str, data.shape[::-1]))}: [{texts}{more}]"


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def with_points_aligned(texts: Sequence[str]) -> list[str]:
    """Plain decimals padded on the right, with blanks as wide as a digit."""
    decimals = [len(match[1]) if (match := _DECIMAL.fullmatch(text)) else None for text in texts]
    most = max(filter(None, decimals), default=0)
    pads = (0 if own is None else most - own for own in decimals)
    return [text + "\N{FIGURE SPACE}" * pad for text, pad in zip(texts, pads, strict=True)]


def formatter_for(column: Column, *, is_exact: bool = False) -> Formatter:
    return Formatter(column.display, layout_of(column).format.kind == "bits", is_exact)


def column_name(table: Table, position: int) -> str:
    return table.columns[position].name or f"(column {position + 1})"


def column_title(table: Table, position: int) -> str:
    unit = table.columns[position].unit
    return column_name(table, position) + (f" [{unit}]" if unit else "")


def _by_tdisp(value: Any, style: str, digits: int | None) -> str:
    if style in _INTEGER_STYLES:
        whole = int(value) if isinstance(value, int | np.integer) else round(float(value))
        if whole < 0 and style != "I" and isinstance(value, np.integer):
            whole += 1 << 8 * value.itemsize
        return f"{'-' * (whole < 0)}{abs(whole):0{digits or 1}{_INTEGER_STYLES[style]}}"
    number, digits = float(value), 6 if digits is None else digits
    if style == "F":
        return f"{number:.{digits}f}"
    if style == "G":
        return f"{number:#.{max(digits, 1)}G}"
    if style == "EN":
        exponent = 3 * (int(f"{number:e}".partition("e")[2]) // 3)
        return f"{Decimal(number).scaleb(-exponent):.{digits}f}E{exponent:+03d}"
    return f"{number:.{digits}E}"
