"""The chosen rows and columns of a table, as text, a chunk at a time."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fvengine.arrays import Array, Rows, Values
from fvengine.documents.rows import RowChoice, row_mask, row_positions
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import map_chunks, stage
from fvengine.fits.columns import Column, Kind, Layout, layout_of
from fvengine.fits.decode import by_length, decode, descriptors
from fvengine.fits.units import TableUnit
from fvengine.tasks.text_tables.names import distinct

Result = TypeVar("Result")

_TEXT_BYTES_PER_DECODED_BYTE = 8
_COMPLEX = re.compile(r"\((.+?)(?<!e)(?:\+|(?=-))(.+)j\)")


@dataclass(frozen=True)
class Source:
    """A column to write, whose NULLs come out as empty text.

    With `as_doubles`, a 32-bit real gets all the digits that a reader needs who cannot know its
    type. `spread` is the number of fields that stand for a vector, where there are no arrays.
    """

    table: TableUnit
    position: int
    name: str
    as_doubles: bool = False
    spread: int = 0

    @property
    def column(self) -> Column:
        return self.table.columns[self.position]

    @property
    def layout(self) -> Layout:
        return layout_of(self.column)

    @property
    def kind(self) -> Kind:
        """A column with a repeat count of zero has no values, and passes for empty strings."""
        return self.layout.format.kind if self.layout.format.width else "string"

    @property
    def dtype(self) -> np.dtype[Any]:
        """That of the physical values."""
        form = replace(self.layout.format, descriptor="")
        nothing = np.zeros((0, self.layout.extent), np.uint8)
        return decode(replace(self.layout, format=form), nothing).data.dtype

    @property
    def is_text(self) -> bool:
        """Whether a format without types holds it as text."""
        return self.kind in ("string", "bits")

    @property
    def is_variable(self) -> bool:
        return bool(self.layout.format.descriptor) and self.kind != "string"

    @property
    def is_array(self) -> bool:
        return self.is_variable or bool(self.layout.shape and self.layout.format.width)

    @property
    def field_names(self) -> list[str]:
        return [f"{self.name}_{n}" for n in range(1, self.spread + 1)] or [self.name]

    def cells(self, rows: Rows) -> list[list[str]]:
        """The elements of each row."""
        stored = self.table.cells[self.position].take(rows)
        if not self.layout.format.descriptor:
            return self._elements(self.layout, stored)
        cells: list[list[str]] = [[]] * len(stored)
        for places, layout, group in by_length(self.layout, stored, self.table.heap):
            for place, cell in zip(places.tolist(), self._elements(layout, group), strict=True):
                cells[place] = cell
        return cells

    def fields(self, rows: Rows) -> list[list[str]]:
        """The texts under each of `field_names`. Bits run together, other elements take blanks."""
        if not self.is_array and self.layout.format.width and not self.layout.format.descriptor:
            return [self._texts(self.table.values(self.position, rows))]
        cells = self.cells(rows)
        if self.spread:
            padded = (cell + [""] * (self.spread - len(cell)) for cell in cells)
            return [list(field) for field in zip(*padded, strict=True)]
        if self.kind == "bits" or not self.is_array:
            return [["".join(cell) for cell in cells]]
        return [[" ".join(text or "NULL" for text in cell) for cell in cells]]

    def parts(self, rows: Rows) -> list[list[str]]:
        """As `cells`, but a complex number is two elements: its real and imaginary parts."""
        cells = self.cells(rows)
        if self.kind != "complex":
            return cells
        return [[part for text in cell for part in _parts(text)] for cell in cells]

    def lengths(self, rows: Rows) -> Array:
        """The number of elements in each cell."""
        stored = self.table.cells[self.position].take(rows)
        if self.is_variable:
            return descriptors(self.layout, stored, len(self.table.heap))[0]
        return np.full(len(stored), math.prod(self.layout.shape) or 1)

    def _elements(self, layout: Layout, stored: Array) -> list[list[str]]:
        size = math.prod(layout.shape) if layout.format.width else 0
        texts = self._texts(decode(layout, stored)) if size else []
        return [texts[row * size : (row + 1) * size] for row in range(len(stored))]

    def _texts(self, values: Values) -> list[str]:
        data = values.data.ravel()
        if data.dtype.kind == "b":
            yes, no = ("1", "0") if self.kind == "bits" else ("T", "F")
            texts: list[str] = np.where(data, yes, no).tolist()
        elif data.dtype.kind == "c":
            parts = zip(self._reals(data.real), self._reals(data.imag), strict=True)
            texts = [f"({real}{'' if imag[0] == '-' else '+'}{imag}j)" for real, imag in parts]
        elif data.dtype.kind == "f":
            texts = self._reals(data)
        else:
            texts = list(map(str, data.tolist()))
        for place in [] if values.null is None else np.flatnonzero(values.null).tolist():
            texts[place] = ""
        return texts

    def _reals(self, reals: Array) -> list[str]:
        if reals.itemsize == 4 and not self.as_doubles:
            with np.errstate(all="ignore"):
                short = reals.astype(str).astype(np.float64)
                # Readers go through a double, and rounding twice spoils a very few short forms.
                reals = np.where(short.astype(np.float32) == reals, short, reals)
        return list(map(repr, reals.tolist()))


def _parts(number: str) -> tuple[str, ...]:
    found = _COMPLEX.fullmatch(number)
    return found.groups() if found else ("", "")


class Excerpt:
    """Rows and columns of a table, in the order wanted."""

    def __init__(self, table: Table, rows: RowChoice | None, columns: Sequence[int] | None) -> None:
        self.name = table.name
        self._unit = unit = scope_of(table).table
        self._rows: Array | None = None
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "b":
            self._rows = row_mask(rows, table.nrows)
        elif rows is not None:
            self._rows = row_positions(rows, table.nrows)
        wanted = range(len(unit.columns)) if columns is None else columns
        names = distinct([column.name for column in unit.columns])
        self.sources = [Source(unit, at, names[at]) for at in map(unit.position, wanted)]
        if not self.sources:
            raise Error("There are no columns to write.")

    @property
    def nrows(self) -> int:
        if self._rows is None:
            return self._unit.nrows
        return int(self._rows.sum()) if self._rows.dtype.kind == "b" else len(self._rows)

    def map(self, work: Callable[[Rows], Result]) -> Iterator[Result]:
        """Call `work` on each chunk that holds any of the rows."""
        chosen = self._rows

        def on_chunk(chunk: slice) -> list[Result]:
            self._unit.require_unchanged()
            if chosen is None:
                return [work(chunk)]
            rows = chosen[chunk]
            if chosen.dtype.kind == "b":
                rows = np.flatnonzero(rows) + chunk.start
            return [work(rows)] if len(rows) else []

        cost = sum(self._unit.row_cost(source.position) + source.spread for source in self.sources)
        # Making text holds the interpreter's lock, so threads would only cost memory.
        for results in map_chunks(
            self._unit.nrows if chosen is None else len(chosen),
            on_chunk,
            row_bytes=_TEXT_BYTES_PER_DECODED_BYTE * cost,
            in_order=True,
        ):
            yield from results

    def spread(self, is_wanted: Callable[[Source], bool]) -> None:
        """Give each element of those vectors a field of its own."""

        def width(source: Source) -> int:
            if not source.is_variable:
                return math.prod(source.layout.shape)
            with stage(0, 0):
                return max([1, *self.map(lambda rows: int(source.lengths(rows).max()))])

        self.sources = [
            replace(source, spread=width(source))
            if source.is_array and is_wanted(source)
            else source
            for source in self.sources
        ]

    def flatten(self, *, as_doubles: bool) -> None:
        """Prepare for a format that has neither arrays nor types."""
        self.spread(lambda source: source.kind != "bits")
        self.sources = [replace(source, as_doubles=as_doubles) for source in self.sources]

    def headings(self) -> list[tuple[str, Source]]:
        """The name of each field, and the column that it comes from."""
        owners = [source for source in self.sources for _ in source.field_names]
        names = distinct([name for source in self.sources for name in source.field_names])
        return list(zip(names, owners, strict=True))

    def fields(self, rows: Rows, string: Callable[[str], str]) -> list[list[str]]:
        """The texts under each heading, with strings and bits passed through `string`."""
        return [
            list(map(string, field)) if source.is_text else field
            for source in self.sources
            for field in source.fields(rows)
        ]
