"""What a header says about the columns of a table."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from fvengine.arrays import Array, Shape
from fvengine.errors import Error
from fvengine.fits.header import Header, card_of, integer_of, number_of, text_of

Kind: TypeAlias = Literal["bool", "bits", "string", "int", "float", "complex"]
Count = TypeVar("Count", int, Array)

DTYPES: dict[str, np.dtype[Any]] = {
    "B": np.dtype("u1"),
    "I": np.dtype(">i2"),
    "J": np.dtype(">i4"),
    "K": np.dtype(">i8"),
    "E": np.dtype(">f4"),
    "D": np.dtype(">f8"),
    "C": np.dtype(">c8"),
    "M": np.dtype(">c16"),
    "L": np.dtype("u1"),
    "A": np.dtype("u1"),
    "X": np.dtype("u1"),
}
DESCRIPTOR_DTYPES: dict[str, np.dtype[Any]] = {"P": np.dtype(">u4"), "Q": np.dtype(">i8")}
BITPIX_CODES = {8: "B", 16: "I", 32: "J", 64: "K", -32: "E", -64: "D"}
# CFITSIO's shorthand for the integer types that FITS stores with a TZERO.
SHORTHAND = {"S": ("B", -(2**7)), "U": ("I", 2**15), "V": ("J", 2**31), "W": ("K", 2**63)}
MAX_COLUMNS = 999
# FITS allows 999 axes, but numpy does not.
MAX_ARRAY_AXES = 32
MAX_CELLS = 1 << 28

_LONGEST_TFORM = 68
_KINDS: dict[str, Kind] = {
    "L": "bool", "X": "bits", "A": "string", "B": "int", "I": "int", "J": "int", "K": "int",
    "E": "float", "F": "float", "D": "float", "C": "complex", "M": "complex",
}  # fmt: skip
_BINARY_TFORM = re.compile(r"(\d*)([PQ]?)([LXBIJKAEFDCM])(?:\((\d+)\))?(.*)", re.ASCII)
_ASCII_TFORM = re.compile(r"1?([AIFEDG])(\d+)(?:\.(\d+))?(?:E\d+)?", re.ASCII)
_REVERSED_PATH = re.compile(r"[A-Z0-9_-]+(?: +[A-Z0-9_-]+)+")
_TDIM = re.compile(r"\((\d{1,18}(?:,\d{1,18})*)\)", re.ASCII)


@dataclass(frozen=True)
class Format:
    """A TFORM. `count` is the repeat count, or the declared longest variable-length array."""

    code: str
    count: int
    width: int
    descriptor: str = ""
    is_ascii: bool = False
    decimals: int = 0

    @property
    def kind(self) -> Kind:
        return _KINDS[self.code]


@dataclass(frozen=True)
class Layout:
    """How to find a column's bytes in a row, and how to read them.

    `shape` is the numpy shape of a cell; `length` is the number of characters in each string.
    A random-groups parameter that occurs several times lists the others as `addends`.
    """

    format: Format
    offset: int = 0
    shape: Shape = ()
    length: int = 0
    scale: int | float = 1
    zero: int | float = 0
    null: int | str | None = None
    addends: tuple["Layout", ...] = ()

    @property
    def is_scaled(self) -> bool:
        return self.scale != 1 or self.zero != 0

    @property
    def extent(self) -> int:
        """The bytes from the start of the column to the end of its last addend."""
        return max(part.offset + part.format.width for part in (self, *self.addends)) - self.offset


@dataclass(frozen=True)
class Column:
    """A column of a table: its TTYPE, TFORM, TUNIT and TDISP, and the comment on its name."""

    name: str
    tform: str
    unit: str
    display: str
    description: str
    _layout: Layout = field(repr=False)

    @property
    def shape(self) -> Shape:
        """The numpy shape of one fixed-length cell, as `read` gives it."""
        return self._layout.shape


def layout_of(column: Column) -> Layout:
    return column._layout


def path_of(label: str) -> list[str]:
    """The path of the keyword that a column stands for. Several words in capitals are reversed."""
    return label.split()[::-1] if _REVERSED_PATH.fullmatch(label) else label.upper().split()


def stored_bytes(code: str, count: Count) -> Count:
    return (count + 7) // 8 if code == "X" else count * DTYPES[code].itemsize


def parse_tform(tform: str, *, is_ascii: bool) -> Format:
    text = "".join(tform.upper().split())
    if is_ascii:
        match = _ASCII_TFORM.fullmatch(text)
        if match is None or len(text) > _LONGEST_TFORM or int(match[2]) == 0:
            raise Error(f"{tform!r} is not a format for an ASCII table, such as I8, E15.7 or A20.")
        width = int(match[2])
        code = "E" if match[1] == "G" else match[1]
        return Format(code, width if code == "A" else 1, width, "", True, int(match[3] or 0))
    match = _BINARY_TFORM.fullmatch(text)
    if match is None or len(text) > _LONGEST_TFORM:
        raise Error(f"{tform!r} is not a format for a binary table, such as J, 3E or 20A.")
    repeat = int(match[1] or 1)
    code = "E" if match[3] == "F" else match[3]
    if match[2] and repeat:
        width = 2 * DESCRIPTOR_DTYPES[match[2]].itemsize
        return Format(code, int(match[4] or 0), width, match[2])
    return Format(code, repeat, stored_bytes(code, repeat))


def table_columns(header: Header, *, is_ascii: bool) -> tuple[Column, ...]:
    count = integer_of(header, "TFIELDS")
    if count is None or not 0 <= count <= MAX_COLUMNS:
        raise Error(f"TFIELDS must be a number of columns from 0 to {MAX_COLUMNS}.")
    columns, offset = [], 0
    for number in range(1, count + 1):
        tform = text_of(header, f"TFORM{number}")
        try:
            form = parse_tform(tform, is_ascii=is_ascii)
        except Error as refusal:
            raise Error(f"TFORM{number}: {refusal}") from None
        if is_ascii:
            offset = (integer_of(header, f"TBCOL{number}") or 0) - 1
            if offset < 0:
                raise Error(f"TBCOL{number} must say where column {number} starts.")
        columns.append(_column(header, number, tform, form, offset))
        offset += form.width
    return tuple(columns)


def parse_dimensions(tdim: str) -> Shape | None:
    """The axes of a TDIM in FITS order, or None if it is unreadable."""
    match = _TDIM.fullmatch("".join(tdim.split()))
    if match is None or tdim.count(",") >= MAX_ARRAY_AXES:
        return None
    return tuple(map(int, match[1].split(",")))


def tdim_for(lengths: Iterable[int]) -> str:
    """The TDIM of axes in FITS order."""
    return f"({','.join(map(str, lengths))})"


def scaling(header: Header, scale_keyword: str, zero_keyword: str) -> tuple[float, float]:
    return number_of(header, scale_keyword) or 1, number_of(header, zero_keyword) or 0


def _column(header: Header, number: int, tform: str, form: Format, offset: int) -> Column:
    shape, length = _cell_shape(form, parse_dimensions(text_of(header, f"TDIM{number}")))
    is_numeric = form.kind in ("int", "float", "complex")
    scale, zero = scaling(header, f"TSCAL{number}", f"TZERO{number}") if is_numeric else (1, 0)
    name_card = card_of(header, f"TTYPE{number}")
    return Column(
        name=text_of(header, f"TTYPE{number}"),
        tform=tform,
        unit=text_of(header, f"TUNIT{number}"),
        display=text_of(header, f"TDISP{number}"),
        description=name_card.comment if name_card else "",
        _layout=Layout(form, offset, shape, length, scale, zero, _null(header, number, form)),
    )


def _null(header: Header, number: int, form: Format) -> int | str | None:
    keyword = f"TNULL{number}"
    if form.is_ascii or (form.kind == "string" and isinstance(header.get(keyword), str)):
        return text_of(header, keyword) if header.get(keyword) is not None else None
    return integer_of(header, keyword) if form.kind == "int" else None


def _cell_shape(form: Format, dimensions: Shape | None) -> tuple[Shape, int]:
    # Where TDIM and TFORM disagree, TFORM wins, so that nothing stored is hidden.
    if form.descriptor:
        return (), form.count
    agrees = dimensions and form.count and math.prod(dimensions) == form.count
    if form.is_ascii or form.code == "X" or not dimensions or not agrees:
        dimensions = (form.count,)
    if form.code == "A":
        strings = dimensions[:0:-1]
        return (() if math.prod(strings) == 1 else strings), dimensions[0]
    return (() if form.count == 1 and form.code != "X" else dimensions[::-1]), 0
