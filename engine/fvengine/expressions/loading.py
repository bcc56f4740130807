"""Columns as terms: their types in the language, and the kernels that read them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fvengine.arrays import Array, Values, either, if_any
from fvengine.errors import ExpressionError
from fvengine.expressions import bits
from fvengine.expressions.terms import Chunk, Stored, Term, Type
from fvengine.expressions.tokens import Span
from fvengine.fits.columns import DTYPES, Layout, layout_of
from fvengine.fits.decode import by_length, decode, decode_strings, stored_numbers, whole_dtype
from fvengine.fits.units import TableUnit

_COUNTED_AS_REAL = {("B", -(2**7)), ("J", 2**31)}


@dataclass(slots=True)
class Ragged(Values):
    """Variable-length cells, in groups of one length: their rows, and their values as vectors."""

    groups: tuple[tuple[Array, Values], ...] = ()


def column_type(layout: Layout) -> Type | None:
    """The type of a column in an expression, or None if it cannot be used in one."""
    form = layout.format
    if form.kind == "complex" or (form.kind == "string" and layout.shape):
        return None
    if form.kind == "bits" and form.descriptor:
        return "bool"
    if form.kind != "int":
        return form.kind
    is_plain = layout.scale == 1 and layout.zero in ((0,) if form.is_ascii else (0, 2**15))
    return "int" if is_plain and form.code != "K" and not layout.addends else "float"


def column_term(table: TableUnit, position: int, span: Span, offset: int = 0) -> Term:
    """The column at `position`, `offset` rows further down."""
    column = table.columns[position]
    layout = layout_of(column)
    kind = column_type(layout)
    if kind is None:
        held = "complex numbers" if layout.format.kind == "complex" else "arrays of strings"
        raise ExpressionError(f"{column.name} holds {held}, which expressions cannot use.", *span)
    if layout.format.width == 0:
        raise ExpressionError(f"{column.name} holds nothing: its TFORM is {column.tform}.", *span)

    def loading(kind: Type, convert: Callable[[Layout, Array], Values]) -> Term:
        if layout.format.descriptor:
            convert = partial(
                _variable_strings if kind == "string" else _ragged, convert, table.heap
            )
        return Term(
            kind,
            span,
            shape=() if kind == "bits" else layout.shape,
            width=layout.format.count if kind in ("bits", "string") else 0,
            kernel=partial(_load, table, position, offset, convert),
            varies=True,
            takes_chunk=True,
            is_of_own_row=offset == 0,
            key=(kind, position, offset),
            reads=position,
            is_bare=True,
            is_ragged=bool(layout.format.descriptor) and kind != "string",
            row_bytes=table.row_cost(position) if layout.format.descriptor else 0,
        )

    term = loading(kind, _CONVERTERS[kind])
    form = layout.format
    if (dtype := _stored_dtype(layout, kind)) is not None:
        narrow = loading(kind, decode if kind == "int" else _finite)
        narrow.key, narrow.is_fresh = ("stored", position, offset), True
        term.stored = Stored(narrow, dtype, offset)
    if whole_dtype(layout) and (form.code == "K" or (form.code, layout.zero) in _COUNTED_AS_REAL):
        term.whole = loading("int", _integers)
    return term


def has_variable_strings(table: TableUnit, term: Term) -> bool:
    """Whether a term is a column whose strings each have a length of their own."""
    if term.type != "string" or term.reads is None:
        return False
    return bool(layout_of(table.columns[term.reads]).format.descriptor)


def _load(
    table: TableUnit,
    position: int,
    offset: int,
    convert: Callable[[Layout, Array], Values],
    chunk: Chunk,
) -> Values:
    layout = layout_of(table.columns[position])
    start, stop = (min(max(row + offset, 0), table.nrows) for row in (chunk.start, chunk.stop))
    cells = table.cells[position].take(slice(start, stop))
    if len(cells) == len(chunk):
        return convert(layout, cells)
    first = min(max(start - chunk.start - offset, 0), len(chunk))
    inside = slice(first, first + len(cells))
    padded = np.zeros((len(chunk), cells.shape[1]), np.uint8)
    padded[inside] = cells
    values = convert(layout, padded)
    # Outside the table, a bit field is all zeros and a variable-length cell is empty.
    if not isinstance(values, bits.Bits | Ragged):
        null = np.ones(values.data.shape, bool)
        null[inside] = values.nulls()[inside]
        values.null = null
    return values


def _integers(layout: Layout, cells: Array) -> Values:
    values = decode(layout, cells)
    # Unsigned 64-bit values stay as they are, and numpy compares them exactly with signed ones.
    if values.data.dtype == np.uint64:
        return values
    return Values(values.data.astype(np.int64, copy=False), values.null)


def _stored_dtype(layout: Layout, kind: Type) -> np.dtype[Any] | None:
    """The type that holds a plain column's numbers as they are."""
    form = layout.format
    if form.is_ascii or form.descriptor or layout.addends:
        return None
    if kind == "float" and form.code in "ED" and not layout.is_scaled:
        return DTYPES[form.code].newbyteorder("=")
    return whole_dtype(layout) if kind == "int" else None


def _finite(layout: Layout, cells: Array) -> Values:
    """One test finds both NaN and infinity."""
    numbers = stored_numbers(layout, cells)
    is_finite = np.isfinite(numbers)
    return Values(numbers, None if is_finite.all() else ~is_finite)


def _reals(layout: Layout, cells: Array) -> Values:
    values = decode(layout, cells)
    infinite = if_any(np.isinf(values.data)) if values.data.dtype.kind == "f" else None
    return Values(values.data.astype(np.float64, copy=False), either(values.null, infinite))


def strings_of(layout: Layout, cells: Array) -> Values:
    values = decode_strings(layout, cells)
    stripped = np.strings.rstrip(values.data, b" ")
    stripped[(stripped == b"") & (values.data != b"")] = b" "
    # Catalogues give flag columns a blank TNULL, but for CFITSIO a blank string is a value.
    return Values(stripped, values.null if layout.null else None)


def _ragged(
    convert: Callable[[Layout, Array], Values], heap: Array, layout: Layout, cells: Array
) -> Ragged:
    groups = tuple(
        (rows, convert(fixed, part)) for rows, fixed, part in by_length(layout, cells, heap)
    )
    return Ragged(np.zeros(len(cells), bool), None, groups)


def _variable_strings(
    convert: Callable[[Layout, Array], Values], heap: Array, layout: Layout, cells: Array
) -> Values:
    return gather(_ragged(convert, heap, layout, cells), lambda rows, strings: strings)


def gather(ragged: Ragged, per_group: Callable[[Array, Values], Values]) -> Values:
    """One scalar for each row, from a function of the rows and vectors of each group."""
    results = [(rows, per_group(rows, vectors)) for rows, vectors in ragged.groups]
    data = np.zeros(len(ragged.data), np.result_type(*(values.data for _, values in results)))
    null = np.zeros(len(data), bool)
    for rows, values in results:
        data[rows] = values.data
        null[rows] = values.nulls()
    return Values(data, if_any(null))


_CONVERTERS: dict[Type, Callable[[Layout, Array], Values]] = {
    "bool": decode,
    "int": _integers,
    "float": _reals,
    "string": strings_of,
    "bits": lambda layout, cells: bits.from_cells(cells, layout.format.count),
}
