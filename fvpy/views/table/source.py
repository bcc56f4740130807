"""A table, in the order and with the columns that its view shows, as the source of a grid."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.expressions.assist import describe_column
from fvengine.fits.columns import layout_of
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.formatting import NULL, column_title, formatter_for
from fvpy.widgets.grid.source import Cell, ColumnText, GridSource

_MOST_BITS_TYPED = 128


class Place(NamedTuple):
    """A cell of the table itself, which holds until the file's `arrangement` changes."""

    row: int
    position: int
    arrangement: int


class TableSource(GridSource):
    def __init__(self, table: OpenTable) -> None:
        self._table = table

    @property
    def positions(self) -> list[int]:
        return self._table.shown_columns

    @property
    def size(self) -> tuple[int, int]:
        return len(self._table.order), len(self.positions)

    def table_rows(self, rows: range) -> Array:
        return self._table.order.table_rows(rows.start, rows.stop)

    def locate(self, cell: Cell) -> Place:
        row = self.table_rows(range(cell.row, cell.row + 1))[0]
        return Place(int(row), self.positions[cell.column], self._table.file.arrangement)

    def read(self, rows: range, column: int) -> ColumnText:
        hdu, position = self._table.hdu, self.positions[column]
        values = hdu.read(position, self.table_rows(rows))
        formatter = formatter_for(hdu.columns[position], is_exact=self._table.full_precision)
        is_null = np.ma.getmaskarray(values) if values.ndim == 1 else np.zeros(len(values), bool)
        return ColumnText(formatter.cells(values), is_null.tolist())

    def heading(self, column: int) -> str:
        position, sort = self.positions[column], self._table.order.sort
        is_key = sort is not None and sort.position == position
        arrow = (" ▼" if sort.is_descending else " ▲") if sort and is_key else ""
        return column_title(self._table.hdu, position) + arrow

    def heading_tip(self, column: int) -> str:
        described = self._table.hdu.columns[self.positions[column]]
        facts = f"{described.name}: {describe_column(described)} (TFORM {described.tform})"
        return "\n".join(filter(None, (facts, described.description, "Click to sort the view.")))

    def row_labels(self, rows: range) -> list[str]:
        return [f"{row + 1:,}" for row in self.table_rows(rows).tolist()]

    def highlighted(self, rows: range) -> Sequence[bool]:
        mask = self._table.selection.mask
        return super().highlighted(rows) if mask is None else list(mask[self.table_rows(rows)])

    def is_numeric(self, column: int) -> bool:
        layout = layout_of(self._table.hdu.columns[self.positions[column]])
        return layout.format.kind in ("int", "float", "complex") and not self.holds_arrays(column)

    def holds_arrays(self, column: int) -> bool:
        layout = layout_of(self._table.hdu.columns[self.positions[column]])
        if layout.format.descriptor:
            return layout.format.kind != "string"
        if layout.format.kind == "bits":
            return layout.format.count > _MOST_BITS_TYPED
        return bool(layout.shape)

    def text_to_edit(self, cell: Cell) -> str | None:
        if self.holds_arrays(cell.column):
            return None
        hdu, position = self._table.hdu, self.positions[cell.column]
        values = hdu.read(position, self.table_rows(range(cell.row, cell.row + 1)))
        if isinstance(values.data[0], str):
            return str(values.data[0])
        text = formatter_for(hdu.columns[position], is_exact=True).cells(values)[0]
        return "" if text == NULL else text
