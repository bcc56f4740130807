"""A table, in the order and with the columns that its view shows, as the source of a grid."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fvengine import Error, Table
from fvengine.arrays import Array
from fvengine.expressions.assist import describe_column
from fvengine.fits.columns import layout_of
from fvengine.fits.virtual import with_virtual_columns
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.formatting import NULL, column_title, formatter_for
from fvpy.widgets.grid.source import Cell, ColumnText, GridSource

_MOST_BITS_TYPED = 128
_MOST_VIRTUAL = 999


def not_editable(keyword: str) -> str:
    return f"{keyword} is a keyword. Edit its card in the header, or make a column of it."


class Place(NamedTuple):
    """A cell of the table itself, which holds until the file's `arrangement` changes."""

    row: int
    position: int
    arrangement: int


class TableSource(GridSource):
    def __init__(self, table: OpenTable) -> None:
        self._table = table
        self._extended: tuple[Table, Table] | None = None

    @property
    def hdu(self) -> Table:
        """The table, with its virtual columns after its own if those are shown."""
        hdu = self._table.hdu
        if not self._table.shows_virtual_columns:
            return hdu
        if self._extended is None or self._extended[0] is not hdu:
            self._extended = hdu, hdu._with_unit(with_virtual_columns(hdu._unit, _MOST_VIRTUAL))
        return self._extended[1]

    @property
    def positions(self) -> list[int]:
        stored = self._table.shown_columns
        if not self._table.shows_virtual_columns:
            return stored
        return [*stored, *range(len(self._table.hdu.columns), len(self.hdu.columns))]

    def keyword_of(self, position: int) -> str:
        """The path of the keyword that a virtual column shows. Other columns have none."""
        if position < len(self._table.hdu.columns):
            return ""
        return " ".join(self.hdu.columns[position].name.split()[::-1])

    @property
    def size(self) -> tuple[int, int]:
        return len(self._table.order), len(self.positions)

    def table_rows(self, rows: range) -> Array:
        return self._table.order.table_rows(rows.start, rows.stop)

    def locate(self, cell: Cell) -> Place:
        row = self.table_rows(range(cell.row, cell.row + 1))[0]
        return Place(int(row), self.positions[cell.column], self._table.file.arrangement)

    def read(self, rows: range, column: int) -> ColumnText:
        hdu, position = self.hdu, self.positions[column]
        values = hdu.read(position, self.table_rows(rows))
        formatter = formatter_for(hdu.columns[position], is_exact=self._table.full_precision)
        is_null = np.ma.getmaskarray(values) if values.ndim == 1 else np.zeros(len(values), bool)
        # What is not stored in the rows is set apart in the way that NULL is.
        return ColumnText(
            formatter.cells(values), (is_null | bool(self.keyword_of(position))).tolist()
        )

    def heading(self, column: int) -> str:
        position, sort = self.positions[column], self._table.order.sort
        is_key = sort is not None and sort.position == position
        arrow = (" ▼" if sort.is_descending else " ▲") if sort and is_key else ""
        return column_title(self.hdu, position) + arrow

    def heading_tip(self, column: int) -> str:
        described = self.hdu.columns[self.positions[column]]
        if keyword := self.keyword_of(self.positions[column]):
            return f"A virtual column: the keyword {keyword}.\n{described.description}".strip()
        facts = f"{described.name}: {describe_column(described)} (TFORM {described.tform})"
        return "\n".join(filter(None, (facts, described.description, "Click to sort the view.")))

    def row_labels(self, rows: range) -> list[str]:
        return [f"{row + 1:,}" for row in self.table_rows(rows).tolist()]

    def highlighted(self, rows: range) -> Sequence[bool]:
        mask = self._table.selection.mask
        return super().highlighted(rows) if mask is None else list(mask[self.table_rows(rows)])

    def is_numeric(self, column: int) -> bool:
        layout = layout_of(self.hdu.columns[self.positions[column]])
        return layout.format.kind in ("int", "float", "complex") and not self.holds_arrays(column)

    def holds_arrays(self, column: int) -> bool:
        layout = layout_of(self.hdu.columns[self.positions[column]])
        if layout.format.descriptor:
            return layout.format.kind != "string"
        if layout.format.kind == "bits":
            return layout.format.count > _MOST_BITS_TYPED
        return bool(layout.shape)

    def text_to_edit(self, cell: Cell) -> str | None:
        if keyword := self.keyword_of(self.positions[cell.column]):
            raise Error(not_editable(keyword))
        if self.holds_arrays(cell.column):
            return None
        hdu, position = self._table.hdu, self.positions[cell.column]
        values = hdu.read(position, self.table_rows(range(cell.row, cell.row + 1)))
        if isinstance(values.data[0], str):
            return str(values.data[0])
        text = formatter_for(hdu.columns[position], is_exact=True).cells(values)[0]
        return "" if text == NULL else text
