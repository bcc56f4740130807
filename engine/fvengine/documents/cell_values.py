"""Python values to the stored elements of cells. What does not fit is refused."""

import cmath
import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.typed_values import Element, parse_elements
from fvengine.errors import Error, RowError
from fvengine.fits.cards import require_ascii
from fvengine.fits.columns import MAX_CELLS, Layout, stored_bytes
from fvengine.fits.decode import whole_dtype
from fvengine.fits.encode import elements_per_cell, encode
from fvengine.spelling import counted, shortened


class Encoded(NamedTuple):
    """The elements of some cells, one to a row of `elements`, and how many each cell has.

    A bit takes a whole byte here, and so does each character of a variable-length string. The bytes
    of a NULL that needs a TNULL are not yet settled.
    """

    elements: Array
    null: Mask
    counts: Array


class TooLongError(RowError):
    """A string that needs `length` characters."""

    def __init__(self, message: str, row: int, length: int) -> None:
        super().__init__(message, row)
        self.length = length


def element_layout(layout: Layout) -> Layout:
    """A column that has one of this one's elements in each cell."""
    form = layout.format
    if form.is_ascii:
        return layout
    length = 1 if form.descriptor else layout.length
    count = length if form.kind == "string" else 1
    single = replace(form, count=count, width=stored_bytes(form.code, count), descriptor="")
    return replace(layout, format=single, shape=(), length=length)


def encode_cells(layout: Layout, values: Sequence[object]) -> Encoded:
    """Encode one value for each cell. A refusal is a `RowError` with the number of the cell."""
    cells, convert = [], _Converter(layout)
    for row, value in enumerate(values):
        try:
            cells.append([convert(item) for item in _fitted(layout, items_of(layout, value))])
        except Error as refusal:
            raise RowError(str(refusal), row) from None
    if layout.format.kind == "string":
        if layout.format.descriptor:
            return _variable_strings([cell[0] or b"" for cell in cells])
        _require_room(layout, cells)
    counts = np.array([len(cell) for cell in cells], np.int64)
    items = [item for cell in cells for item in cell]
    null = np.array([item is None for item in items], bool)
    data = np.array([convert.filler if item is None else item for item in items], convert.dtype)
    return encode_elements(layout, Values(data, null), counts)


def encode_elements(layout: Layout, values: Values, counts: Array) -> Encoded:
    """Encode the elements of cells, given one after another."""
    single = element_layout(layout)
    if len(values.data) == 0:
        return Encoded(np.zeros((0, single.format.width), np.uint8), values.nulls(), counts)
    try:
        return Encoded(encode(single, values), values.nulls(), counts)
    except RowError as refusal:
        raise RowError(str(refusal), cell_of(refusal.row, counts)) from None


def cell_of(element: int, counts: Array) -> int:
    return int(np.searchsorted(np.cumsum(counts), element, side="right"))


def packed(layout: Layout, elements: Array, counts: Array) -> Array:
    """The bytes of the cells one after another, with bits packed into bytes."""
    if layout.format.kind != "bits" or len(elements) == 0:
        return elements.reshape(-1)
    if (counts == counts[0]).all():
        return np.packbits(elements.reshape(len(counts), -1), axis=1).reshape(-1)
    return np.concatenate([np.packbits(cell) for cell in np.split(elements, np.cumsum(counts))])


def items_of(layout: Layout, value: object) -> list[Any] | object:
    """The list of elements that a value gives, or else the one that is to fill the cell."""
    kind = layout.format.kind
    if isinstance(value, bytes):
        value = value.decode("latin-1")
    if isinstance(value, str) and (kind != "string" or layout.shape):
        return parse_elements(value, kind)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return value
    items: list[Any] = []
    for item in value:
        inner = item if kind == "string" and isinstance(item, str) else items_of(layout, item)
        items += inner if isinstance(inner, list) else [inner]
    return items


def _fitted(layout: Layout, items: list[Any] | object) -> list[Any]:
    form = layout.format
    if form.descriptor and form.kind != "string":
        listed = [] if items is None else items if isinstance(items, list) else [items]
        if len(listed) > MAX_CELLS:
            raise Error(f"A cell is limited to {MAX_CELLS:,} elements.")
        return listed
    room = elements_per_cell(layout) if form.width else 0
    if not isinstance(items, list):
        if room == 0 and items not in (None, ""):
            raise Error("The column has no room for a value: its repeat count is 0.")
        return [items] * room
    if len(items) != room:
        noun = "bit" if form.kind == "bits" else "value"
        hint = (
            " The decimal mark is a point." if (room, len(items), noun) == (1, 2, "value") else ""
        )
        raise Error(f"A cell holds {counted(room, noun)}, not {len(items):,}.{hint}")
    return items


class _Converter:
    """Turns elements into the one type that a column's encoder takes."""

    def __init__(self, layout: Layout) -> None:
        self._kind = layout.format.kind
        whole = whole_dtype(layout)
        self.filler: bytes | int = b"" if self._kind == "string" else 0
        self.dtype = np.dtype(
            {"string": "S", "bool": "?", "bits": "?", "complex": "c16"}.get(self._kind, "f8")
        )
        self._range = range(0)
        if whole is not None:
            self.dtype = np.dtype("u8" if whole == np.uint64 else "i8")
            self._range = range(np.iinfo(self.dtype).min, np.iinfo(self.dtype).max + 1)

    def __call__(self, item: Any) -> Element | bytes:
        if item is None:
            return None
        if self._kind == "string":
            if not isinstance(item, str):
                raise Error(f"The column holds text, and {shortened(repr(item))} is not text.")
            require_ascii(item, "A string")
            return item.encode()
        if not isinstance(item, numbers.Number):
            raise Error(f"{shortened(repr(item))} is not a number.")
        try:
            return self._number(item, complex(item))  # type: ignore[call-overload]
        except OverflowError:
            raise Error("The number is too large for any format.") from None

    def _number(self, item: Any, number: complex) -> Element:
        if cmath.isnan(number):
            return None
        if self._kind == "complex":
            return number
        if number.imag:
            raise Error("Only a complex column can hold a complex number.")
        if self._kind in ("bool", "bits"):
            if number not in (0, 1):
                raise Error(f"{item} is neither true nor false, neither 1 nor 0.")
            return number == 1
        if not self._range:
            return number.real
        if not number.real.is_integer():
            raise Error(f"{item} is not a whole number, and the column holds only those.")
        if int(item.real) not in self._range:
            limits = f"{self._range.start} to {self._range.stop - 1}"
            raise Error(f"{shortened(str(item))} does not fit: it is outside {limits}.")
        return int(item.real)


def _require_room(layout: Layout, cells: list[list[Any]]) -> None:
    for row, cell in enumerate(cells):
        for string in cell:
            if string and len(string.rstrip(b" ")) > layout.length:
                longest = max(len(s.rstrip(b" ")) for other in cells for s in other if s)
                room = counted(layout.length, "character")
                message = f"{shortened(string.decode())!r} is longer than the column's {room}."
                raise TooLongError(message, row, longest)


def _variable_strings(strings: list[Any]) -> Encoded:
    characters = np.frombuffer(bytearray().join(strings), np.uint8).reshape(-1, 1)
    counts = np.array([len(string) for string in strings], np.int64)
    return Encoded(characters, np.zeros(len(characters), bool), counts)
