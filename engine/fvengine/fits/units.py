"""What an HDU holds. These values are immutable, and an edit shares all that it leaves alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask, Rows, Values
from fvengine.errors import Error, NotFoundError
from fvengine.fits.cells import Cells
from fvengine.fits.columns import Column, layout_of, path_of
from fvengine.fits.decode import decode, decode_variable
from fvengine.fits.header import Header, integer_of, text_of
from fvengine.fits.source import Source
from fvengine.scratch import Spool
from fvengine.spelling import closest, did_you_mean, listed

HduKind: TypeAlias = Literal[
    "empty", "image", "compressed image", "binary table", "ASCII table", "random groups", "unknown"
]

NO_BYTES: Array = np.zeros(0, np.uint8)


@dataclass(frozen=True, eq=False, kw_only=True)
class Unit:
    """A header and its data.

    `stored` is the whole HDU as it lies in `source`, until the first edit. `data` is the data
    alone and without padding, until they are edited. `missing` counts the bytes that a file
    which was cut short lacks. `pixels` are the data of an image with its edited pixels.
    """

    kind: HduKind
    header: Header
    data: Array | None = None
    stored: Array | None = None
    source: Source | None = None
    missing: int = 0
    notices: tuple[str, ...] = ()
    pixels: Cells | None = None

    @property
    def is_primary(self) -> bool:
        return self.header.cards[0].keyword != "XTENSION"

    @property
    def name(self) -> str:
        name = text_of(self.header, "EXTNAME") or text_of(self.header, "HDUNAME")
        return name or ("PRIMARY" if self.is_primary else "")

    @property
    def version(self) -> int:
        version = integer_of(self.header, "EXTVER")
        return 1 if version is None else version

    def require_unchanged(self) -> None:
        if self.source is not None:
            self.source.require_unchanged()


@dataclass(frozen=True, eq=False, kw_only=True)
class TableUnit(Unit):
    """A table: the bytes of each column, and of the heap.

    `spare` are the bytes of a row that belong to no column, by their offset in the row.
    `heap_gap` lies between the rows and the heap, and `heap_spool` holds a heap that has grown.
    `subsets` are named masks, never saved.
    """

    nrows: int
    columns: tuple[Column, ...]
    cells: tuple[Cells, ...]
    spare: tuple[tuple[int, Cells], ...] = ()
    heap_gap: Array = field(default_factory=lambda: NO_BYTES)
    heap: Array = field(default_factory=lambda: NO_BYTES)
    heap_spool: Spool | None = None
    subsets: Mapping[str, Mask] = field(default_factory=dict)

    @property
    def is_ascii(self) -> bool:
        return self.kind == "ASCII table"

    @property
    def row_bytes(self) -> int:
        return integer_of(self.header, "NAXIS1") or 0

    @cached_property
    def column_paths(self) -> list[list[str]]:
        return [path_of(column.name) for column in self.columns]

    def matching(self, name: str) -> list[int]:
        """The positions of the columns with that name; one in the same case wins over the rest."""
        wanted = name.strip()
        alike = [i for i, c in enumerate(self.columns) if c.name.upper() == wanted.upper()]
        exact = [position for position in alike if self.columns[position].name == wanted]
        return exact if len(exact) == 1 else alike

    def position(self, column: str | int) -> int:
        """The position of a column that is given by its name, or by its position."""
        if not isinstance(column, str):
            if not isinstance(column, int | np.integer):
                raise Error(f"A column is given by its name or position, not by {column!r}.")
            if not -len(self.columns) <= column < len(self.columns):
                count = len(self.columns)
                raise NotFoundError(f"There is no column at position {column}: there are {count}.")
            return int(column) % len(self.columns)
        found = self.matching(column)
        if len(found) > 1:
            numbers = listed([str(position + 1) for position in found])
            raise Error(f"The name {column} is ambiguous: columns {numbers} share it.")
        if not found:
            hint = did_you_mean(closest(column, (known.name for known in self.columns)))
            raise NotFoundError(f"There is no column {column}.{hint}")
        return found[0]

    def label(self, position: int) -> str:
        """What a message calls a column."""
        return self.columns[position].name or f"Column {position + 1}"

    def values(self, position: int, rows: Rows) -> Values:
        """The physical values of one column in those rows."""
        layout, cells = layout_of(self.columns[position]), self.cells[position].take(rows)
        if layout.format.descriptor:
            return Values(decode_variable(layout, cells, self.heap))
        return decode(layout, cells)

    def row_cost(self, position: int) -> int:
        """Roughly the memory that decoding one cell of a column takes."""
        form = layout_of(self.columns[position]).format
        if not form.descriptor:
            return 8 * max(form.width, 1)
        return 8 * (form.width + max(8 * form.count, len(self.heap) // max(self.nrows, 1)))
