"""Changing which rows and columns a table has, with its header kept in step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.executor import each_chunk, map_chunks
from fvengine.fits.cells import NEW_ROW, Cells
from fvengine.fits.column_cards import place_for, renumbered
from fvengine.fits.columns import MAX_COLUMNS, layout_of, table_columns
from fvengine.fits.header import Header, with_keyword, without_keywords
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate

_ASCII_GAP = 1


@dataclass(frozen=True)
class ColumnPlan:
    """A column of a table to be: the old position that it comes from, if any, and what changes.

    `keywords` are named without their number, as in "TUNIT"; None removes one.
    """

    origin: int | None = None
    cells: Cells | None = None
    keywords: Mapping[str, object] = field(default_factory=dict)


def kept_columns(table: TableUnit) -> list[ColumnPlan]:
    return [ColumnPlan(position) for position in range(len(table.columns))]


def require_editable(table: TableUnit) -> None:
    if table.kind == "random groups":
        raise Error("The data of random groups cannot be edited in place.")


def with_columns(table: TableUnit, plans: Sequence[ColumnPlan]) -> TableUnit:
    require_editable(table)
    if len(plans) > MAX_COLUMNS:
        raise Error(f"A FITS table is limited to {MAX_COLUMNS} columns.")
    # Cards that some program left behind for a column that is gone must not pass to a new one.
    numbers: dict[int, int | None] = dict.fromkeys(
        range(1, max(len(plans), len(table.columns)) + 1)
    )
    numbers |= {plan.origin + 1: n for n, plan in enumerate(plans, 1) if plan.origin is not None}
    header = with_keyword(renumbered(table.header, numbers), "TFIELDS", len(plans))
    cells = tuple(plan.cells or table.cells[plan.origin or 0] for plan in plans)
    offsets, spare, row_bytes = _lay_out(table, plans, cells)
    for number, (plan, offset) in enumerate(zip(plans, offsets, strict=True), 1):
        keywords = {**plan.keywords, "TBCOL": offset + 1} if table.is_ascii else plan.keywords
        header = _with_column_keywords(header, number, keywords)
    header = with_keyword(header, "NAXIS1", row_bytes)
    columns = table_columns(header, is_ascii=table.is_ascii)
    return _edited(replace(table, header=header, columns=columns, cells=cells, spare=spare))


def with_rows(table: TableUnit, rows: Array) -> TableUnit:
    """The table with those of its rows, in that order. NEW_ROW takes each column's `blank`."""
    require_editable(table)
    composed: dict[int, Array] = {id(None): rows}

    def moved(cells: Cells) -> Cells:
        if id(cells.rows) not in composed and cells.rows is not None:
            composed[id(cells.rows)] = _take(cells.rows, rows, NEW_ROW)
        changes = {}
        if cells.changes:
            now = np.flatnonzero(np.isin(rows, list(cells.changes))).tolist()
            changes = {row: cells.changes[int(rows[row])] for row in now}
        return replace(cells, rows=composed[id(cells.rows)], changes=changes)

    return _edited(
        replace(
            table,
            nrows=len(rows),
            cells=tuple(map(moved, table.cells)),
            spare=tuple((offset, moved(cells)) for offset, cells in table.spare),
            subsets={name: _take(mask, rows, False) for name, mask in table.subsets.items()},
        )
    )


def row_numbers(mask: Mask) -> Array:
    """The positions where a mask is true, held on disk if they are many."""
    numbers = allocate((int(np.count_nonzero(mask)),), np.int64)
    filled = 0
    for found in map_chunks(len(mask), lambda rows: np.flatnonzero(mask[rows]) + rows.start):
        numbers[filled : filled + len(found)] = found
        filled += len(found)
    return numbers


def _take(values: Array, rows: Array, for_new_row: int) -> Array:
    taken = allocate(rows.shape, values.dtype)

    def fill(chunk: slice) -> None:
        wanted = rows[chunk]
        taken[chunk] = (
            np.where(wanted == NEW_ROW, for_new_row, values[wanted]) if len(values) else for_new_row
        )

    each_chunk(len(rows), fill)
    return taken


def _edited(table: TableUnit) -> TableUnit:
    header = with_keyword(table.header, "NAXIS2", table.nrows)
    header = with_keyword(header, "PCOUNT", len(table.heap_gap) + len(table.heap))
    if "THEAP" in header:
        header = with_keyword(header, "THEAP", table.nrows * table.row_bytes + len(table.heap_gap))
    return replace(table, header=header, data=None, stored=None, missing=0)


def _with_column_keywords(header: Header, number: int, keywords: Mapping[str, object]) -> Header:
    for stem, value in keywords.items():
        keyword = f"{stem}{number}"
        if value is None:
            header = without_keywords(header, [keyword])
        else:
            place = None if keyword in header else place_for(header, number)
            header = with_keyword(header, keyword, value, at=place)
    return header


def _lay_out(
    table: TableUnit, plans: Sequence[ColumnPlan], cells: Sequence[Cells]
) -> tuple[list[int], tuple[tuple[int, Cells], ...], int]:
    """The offset of each column and of the spare bytes, and the width of a row.

    In an ASCII table a column takes the gap before it along, and the last one the end of the row.
    """
    old_offsets = [layout_of(column).offset for column in table.columns]
    gaps = {offset + gap.width: gap for offset, gap in table.spare}
    tail = gaps.pop(table.row_bytes, None)
    last_kept = max((n for n, plan in enumerate(plans) if plan.origin is not None), default=-1)
    offsets, spare, at = [], [], 0
    for number, (plan, own) in enumerate(zip(plans, cells, strict=True)):
        gap = None if plan.origin is None else gaps.pop(old_offsets[plan.origin], None)
        if gap is not None:
            spare.append((at, gap))
            at += gap.width
        elif table.is_ascii and at and not (number and _were_neighbours(plans[number - 1], plan)):
            at += _ASCII_GAP
        offsets.append(at)
        at += own.width
        if tail is not None and table.is_ascii and number == last_kept:
            spare.append((at, tail))
            at, tail = at + tail.width, None
    if tail is not None:
        spare.append((at, tail))
        at += tail.width
    return offsets, tuple(spare), at


def _were_neighbours(left: ColumnPlan, right: ColumnPlan) -> bool:
    return left.origin is not None and right.origin == left.origin + 1
