"""Making a binary table from chunks of values whose number and sizes are not known beforehand."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fvengine.arrays import Array, Shape, Values
from fvengine.documents.column_formats import layout_for, new_format
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage
from fvengine.fits.cells import Cells
from fvengine.fits.columns import MAX_COLUMNS, table_columns, tdim_for
from fvengine.fits.create import empty_table
from fvengine.fits.encode import encode
from fvengine.fits.header import with_keyword
from fvengine.fits.null_marker import mark_nulls, needs_marker
from fvengine.fits.restructure import ColumnPlan, with_columns
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate
from fvengine.tasks.text_tables.names import distinct
from fvengine.tasks.text_tables.respelling import Respeller
from fvengine.tasks.text_tables.spooling import ChunkSpool

_LONGEST_NAME = 64
_CODES = {
    "b1": "L", "u1": "B", "i2": "I", "i4": "J", "i8": "K", "i1": "S", "u2": "U", "u4": "V",
    "u8": "W", "f4": "E", "f8": "D", "c8": "C", "c16": "M",
}  # fmt: skip


@dataclass(frozen=True)
class Heading:
    """A column to be. Strings have the dtype `object`."""

    name: str
    dtype: np.dtype[Any]
    unit: str = ""
    description: str = ""
    shape: Shape = ()
    is_variable: bool = False
    is_bits: bool = False


class Piece(NamedTuple):
    """Some rows of a column. Variable-length cells lie end to end, and have `lengths`."""

    values: Values
    lengths: Array | None = None


def build_table(
    name: str, headings: Sequence[Heading], chunks: Iterable[Sequence[Piece]], notes: list[str]
) -> TableUnit:
    """The table, with what had to be changed for FITS added to `notes`."""
    if len(headings) > MAX_COLUMNS:
        raise Error(f"It has {len(headings):,} columns, and FITS is limited to {MAX_COLUMNS}.")
    respell = Respeller()
    names = _names([respell(heading.name) for heading in headings], notes)
    columns = [_Column(heading) for heading in headings]
    nrows = 0
    spool = ChunkSpool[list[Piece]]()
    with stage(0, 0.85):
        for chunk in chunks:
            spool.add([c.measured(p, respell) for c, p in zip(columns, chunk, strict=True)])
            nrows += len(chunk[0].values.data if chunk[0].lengths is None else chunk[0].lengths)
    for column in columns:
        column.allocate(nrows)
    with stage(0.85, 1):
        for pieces in spool.drain():
            for column, piece in zip(columns, pieces, strict=True):
                column.store(piece)
    with stage(1, 1):
        table = _assembled(empty_table(respell(name), nrows), columns, names, respell)
    notes += respell.notes()
    return table


def _names(given: list[str], notes: list[str]) -> list[str]:
    names = distinct([name[:_LONGEST_NAME].strip() for name in given])
    for number, (old, new) in enumerate(zip(given, names, strict=True), 1):
        if old and old != new:
            cause = "too long" if len(old) > _LONGEST_NAME else "taken"
            notes.append(f"Column {number} is called {new}, since the name {old} is {cause}.")
    return names


class _Column:
    """Measures its pieces, and then stores them. A variable-length column stores its elements."""

    def __init__(self, heading: Heading) -> None:
        self.heading = heading
        self._entries = 0
        self._longest = 1
        self._has_nulls = False
        self._stored_entries = self._stored_rows = 0

    def measured(self, piece: Piece, respell: Respeller) -> Piece:
        data, null = piece.values.data, piece.values.null
        self._entries += len(data)
        self._has_nulls |= null is not None and bool(null.any())
        if piece.lengths is not None:
            self._longest = int(piece.lengths.max(initial=self._longest))
        if self.heading.dtype.kind != "O":
            return piece
        strings = np.array(respell.each(data.ravel().tolist()), "S").reshape(data.shape)
        self._longest = max(self._longest, strings.itemsize)
        return Piece(Values(strings, null))

    def allocate(self, nrows: int) -> None:
        self._keywords = self._format()
        self._layout = layout_for(self._keywords, is_ascii=False)
        self._cells = allocate((self._entries, self._layout.format.width), np.uint8)
        is_marked = self._has_nulls and needs_marker(self._layout)
        size = math.prod(self.heading.shape)
        self._null = allocate((self._entries, size), bool) if is_marked else None
        self._descriptors = allocate((nrows if self.heading.is_variable else 0, 2), np.int64)

    def store(self, piece: Piece) -> None:
        start, width = self._stored_entries, self._layout.format.width
        self._stored_entries += len(piece.values.data)
        if piece.values.data.size:
            self._cells[start : self._stored_entries] = encode(self._layout, piece.values)
        if self._null is not None:
            nulls = piece.values.nulls().reshape(-1, self._null.shape[1])
            self._null[start : self._stored_entries] = nulls
        if piece.lengths is not None:
            offsets = (start + np.cumsum(piece.lengths) - piece.lengths) * width
            rows = slice(self._stored_rows, self._stored_rows + len(offsets))
            self._descriptors[rows] = np.column_stack([piece.lengths, offsets])
            self._stored_rows = rows.stop

    @property
    def heap_bytes(self) -> int:
        return self._cells.size if self.heading.is_variable else 0

    def finished(self, heap: Array, offset: int) -> tuple[Array, dict[str, object]]:
        """The cells and their keywords. Variable-length arrays go into the heap at `offset`."""
        keywords = dict(self._keywords)
        if self._null is not None:
            keywords["TNULL"] = mark_nulls(self._layout, self._cells, self._null).null
        if not self.heading.is_variable:
            return self._cells, keywords
        heap[offset : offset + self.heap_bytes] = self._cells.ravel()
        letter, dtype = ("P", ">i4") if len(heap) < 2**31 else ("Q", ">i8")
        keywords["TFORM"] = f"1{letter}{self._layout.format.code}({self._longest})"
        cells = allocate(self._descriptors.shape, dtype)

        def place(rows: slice) -> None:
            cells[rows] = self._descriptors[rows] + np.array([0, offset])

        each_chunk(len(cells), place)
        return cells.view(np.uint8), keywords

    def _format(self) -> dict[str, object]:
        heading, dimensions = self.heading, self.heading.shape[::-1]
        if heading.dtype.kind == "O":
            code, dimensions = "A", (self._longest, *dimensions)
        else:
            code = "X" if heading.is_bits else _CODES[heading.dtype.str[1:]]
        tdim = tdim_for(dimensions) if len(dimensions) > 1 else None
        return {**new_format(f"{math.prod(dimensions)}{code}", is_ascii=False), "TDIM": tdim}


def _assembled(
    table: TableUnit, columns: list[_Column], names: list[str], respell: Respeller
) -> TableUnit:
    heap = allocate((sum(column.heap_bytes for column in columns),), np.uint8)
    plans, offset = [], 0
    for name, column in zip(names, columns, strict=True):
        cells, keywords = column.finished(heap, offset)
        offset += column.heap_bytes
        keywords = {"TTYPE": name, **keywords, "TUNIT": respell(column.heading.unit) or None}
        given = {stem: value for stem, value in keywords.items() if value is not None}
        plans.append(ColumnPlan(None, Cells.of(cells), given))
    table = with_columns(replace(table, heap=heap), plans)
    header = table.header
    for number, (name, column) in enumerate(zip(names, columns, strict=True), 1):
        if description := " ".join(column.heading.description.split()):
            header = with_keyword(header, f"TTYPE{number}", name, respell(description))
    return replace(table, header=header, columns=table_columns(header, is_ascii=False))
