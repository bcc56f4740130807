"""Random groups as a binary table, and fewer of them."""

from dataclasses import replace

import numpy as np

from fvengine.arrays import Mask
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage
from fvengine.fits.axis_cards import with_axes_from_one, without_zero_steps
from fvengine.fits.cells import Cells
from fvengine.fits.columns import layout_of
from fvengine.fits.create import empty_table
from fvengine.fits.header import Header, with_commentary, with_count
from fvengine.fits.remapping import row_numbers
from fvengine.fits.restructure import ColumnPlan, with_columns
from fvengine.fits.scan import axes_of
from fvengine.fits.tables import as_table
from fvengine.fits.units import TableUnit
from fvengine.fits.virtual import is_parameter
from fvengine.scratch import allocate

_OF_THE_ARRAY = ("BUNIT", "DATAMIN", "DATAMAX")


def as_binary_table(groups: TableUnit) -> TableUnit:
    """The same values. The array's axes count from 1, as those of a single-dish table do."""
    groups.require_unchanged()
    plans, count = [], len(groups.columns)
    for position in range(count):
        with stage(position / count, (position + 1) / count):
            plans.append(_plan(groups, position))
    name = "GROUPS" if groups.name == "PRIMARY" else groups.name
    table = with_columns(empty_table(name, groups.nrows), plans)
    cards = without_zero_steps(with_axes_from_one(groups.header), axes_of(groups.header)[1:]).cards
    kept = (card for card in cards if is_parameter(card) and card.keyword not in _OF_THE_ARRAY)
    header = Header((*table.header.cards, *kept))
    header = with_commentary(header, "HISTORY", "fvpy: converted from random groups")
    return replace(table, header=header, source=groups.source, subsets=groups.subsets)


def with_groups(groups: TableUnit, kept: Mask) -> TableUnit:
    """Those of the groups that a mask keeps, which are random groups still."""
    if not groups.cells:
        raise Error("These random groups hold nothing to choose among.")
    groups.require_unchanged()
    stored, rows = groups.cells[0].block, row_numbers(kept)
    data = allocate((len(rows), stored.shape[1]), np.uint8)
    each_chunk(
        len(rows), lambda part: np.copyto(data[part], stored[rows[part]]), row_bytes=stored.shape[1]
    )
    header = with_count(groups.header, "GCOUNT", len(rows))
    fewer = replace(groups, header=header, data=data.reshape(-1), stored=None, missing=0)
    subsets = {name: mask[kept] for name, mask in groups.subsets.items()}
    return replace(as_table(fewer, axes_of(header)), subsets=subsets)


def _plan(groups: TableUnit, position: int) -> ColumnPlan:
    column = groups.columns[position]
    layout, axes = layout_of(column), axes_of(groups.header)[1:]
    keywords: dict[str, object] = {"TTYPE": column.name, "TFORM": column.tform}
    if axes and position == len(groups.columns) - 1:
        keywords |= {
            "TUNIT": column.unit or None,
            "TDIM": f"({','.join(map(str, axes))})" if all(axes) else None,
            "TSCAL": None if layout.scale == 1 else layout.scale,
            "TZERO": layout.zero or None,
            "TNULL": layout.null,
        }
    elif layout.is_scaled or layout.addends:
        numbers = allocate((groups.nrows, 1), ">f8")

        def fill(rows: slice) -> None:
            numbers[rows, 0] = groups.values(position, rows).data

        each_chunk(groups.nrows, fill, row_bytes=8 * layout.extent)
        return ColumnPlan(None, Cells.of(numbers.view(np.uint8)), {**keywords, "TFORM": "D"})
    return ColumnPlan(None, groups.cells[position], keywords)
