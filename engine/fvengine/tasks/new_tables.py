"""New tables, from arrays."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.column_formats import layout_for
from fvengine.documents.keywords import with_header
from fvengine.executor import each_chunk, unreported
from fvengine.fits.cards import Card
from fvengine.fits.cells import Cells
from fvengine.fits.create import empty_table
from fvengine.fits.encode import encode
from fvengine.fits.header import Header, announcing_long_strings
from fvengine.fits.restructure import ColumnPlan, with_columns
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate


class NewColumn(NamedTuple):
    """`keywords` are named without their number, and `values` gives those of a chunk of rows."""

    keywords: Mapping[str, object]
    values: Callable[[slice], Values]

    @classmethod
    def of(cls, name: str, tform: str, unit: str, data: Array, **others: object) -> "NewColumn":
        keywords = {"TTYPE": name, "TFORM": tform, "TUNIT": unit or None, **others}
        return cls(keywords, lambda rows: Values(data[rows]))

    def cells(self, nrows: int, *, is_ascii: bool = False) -> Cells:
        layout = layout_for(self.keywords, is_ascii=is_ascii)
        stored = allocate((nrows, layout.format.width), np.uint8)
        with unreported():
            each_chunk(
                nrows, lambda rows: np.copyto(stored[rows], encode(layout, self.values(rows)))
            )
        return Cells.of(stored)


def table_of(
    name: str, nrows: int, columns: Iterable[NewColumn], cards: Iterable[Card] = ()
) -> TableUnit:
    plans = [ColumnPlan(None, column.cells(nrows), column.keywords) for column in columns]
    bare, added = with_columns(empty_table(name, nrows), plans), list(cards)
    table = with_header(bare, announcing_long_strings(Header((*bare.header.cards, *added)), added))
    assert isinstance(table, TableUnit)
    return table
