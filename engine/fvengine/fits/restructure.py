"""Changing which columns a table has, with its header kept in step."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fvengine.errors import Error
from fvengine.fits.cells import Cells
from fvengine.fits.column_cards import renumbered, with_column_keywords
from fvengine.fits.columns import MAX_COLUMNS, layout_of, table_columns
from fvengine.fits.header import with_count, without_keywords
from fvengine.fits.units import NO_BYTES, TableUnit

_ASCII_GAP = b" "
_DESCRIBING_COLUMN = re.compile(r"(TDIM|TUNIT)([1-9]\d{0,2})", re.IGNORECASE)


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
        raise Error(
            "The data of random groups cannot be edited in place. Convert them to a binary table"
            " first."
        )


def with_columns(table: TableUnit, plans: Sequence[ColumnPlan]) -> TableUnit:
    require_editable(table)
    if len(plans) > MAX_COLUMNS:
        raise Error(f"A FITS table is limited to {MAX_COLUMNS} columns.")
    cells = tuple(plan.cells or table.cells[plan.origin or 0] for plan in plans)
    keywords = {number: plan.keywords for number, plan in enumerate(plans, 1)}
    edited = replace(table, cells=cells)
    if not _keeps_its_layout(table, plans, cells):
        offsets, spare, row_bytes = _lay_out(table, plans, cells)
        numbers = _numbers(table, plans)
        for number, name in _following_names(table, numbers).items():
            keywords[number] = {"TTYPE": name, **keywords[number]}
        header = with_count(renumbered(table.header, numbers), "TFIELDS", len(plans))
        edited = replace(edited, header=with_count(header, "NAXIS1", row_bytes), spare=spare)
        if table.is_ascii:
            keywords = {n: {**keywords[n], "TBCOL": at + 1} for n, at in enumerate(offsets, 1)}
    header = with_column_keywords(edited.header, keywords)
    if header is not table.header:
        columns = table_columns(header, is_ascii=table.is_ascii)
        edited = replace(edited, header=header, columns=columns)
    if _has_arrays(table) and not _has_arrays(edited):
        header = without_keywords(header, ["THEAP"])
        edited = replace(edited, header=header, heap_gap=NO_BYTES, heap=NO_BYTES, heap_spool=None)
    return with_sizes(edited)


def with_sizes(table: TableUnit) -> TableUnit:
    """A table whose data were edited, under a header that gives their size."""
    header = with_count(table.header, "NAXIS2", table.nrows)
    if "PCOUNT" in header or len(table.heap):
        header = with_count(header, "PCOUNT", len(table.heap_gap) + len(table.heap))
    if "THEAP" in header:
        header = with_count(header, "THEAP", table.nrows * table.row_bytes + len(table.heap_gap))
    return replace(table, header=header, data=None, stored=None, missing=0)


def _has_arrays(table: TableUnit) -> bool:
    return any(layout_of(column).format.descriptor for column in table.columns)


def _numbers(table: TableUnit, plans: Sequence[ColumnPlan]) -> dict[int, int | None]:
    # Cards that some program left behind for a column that is gone must not pass to a new one.
    dropped = dict.fromkeys(range(1, max(len(plans), len(table.columns)) + 1))
    return dropped | {p.origin + 1: n for n, p in enumerate(plans, 1) if p.origin is not None}


def _following_names(table: TableUnit, numbers: Mapping[int, int | None]) -> dict[int, str]:
    """New names for the columns, such as TUNIT7, that describe another by its number."""
    names = {}
    for old, column in enumerate(table.columns, 1):
        match, new = _DESCRIBING_COLUMN.fullmatch(column.name), numbers[old]
        if match and new and old != int(match[2]) <= len(table.columns):
            # Left as it is, the name would describe whatever takes a deleted column's place.
            names[new] = f"{match[1]}{numbers[int(match[2])] or f'_WAS_{match[2]}'}"
    return names


def _keeps_its_layout(
    table: TableUnit, plans: Sequence[ColumnPlan], cells: Sequence[Cells]
) -> bool:
    before = [(position, own.width) for position, own in enumerate(table.cells)]
    after = [(plan.origin, own.width) for plan, own in zip(plans, cells, strict=True)]
    # Fields of an ASCII table may overlap, and must be parted before one of them changes.
    used = sum(own.width for own in cells) + sum(gap.width for _, gap in table.spare)
    return before == after and (used == table.row_bytes or not any(p.cells for p in plans))


def _lay_out(
    table: TableUnit, plans: Sequence[ColumnPlan], cells: Sequence[Cells]
) -> tuple[list[int], tuple[tuple[int, Cells], ...], int]:
    """The offset of each column and of the spare bytes, and the width of a row.

    In an ASCII table a column takes the gap before it along, and a new last one the end of the row.
    """
    old_offsets = [layout_of(column).offset for column in table.columns]
    gaps = {offset + gap.width: gap for offset, gap in table.spare}
    tail = gaps.pop(table.row_bytes, None)
    last_kept = max((n for n, plan in enumerate(plans) if plan.origin is not None), default=-1)
    offsets, spare, at = [], [], 0
    for number, (plan, own) in enumerate(zip(plans, cells, strict=True)):
        gap = None if plan.origin is None else gaps.pop(old_offsets[plan.origin], None)
        if not gap and table.is_ascii and number and not _were_neighbours(plans[number - 1], plan):
            gap, tail = (tail, None) if number > last_kept >= 0 else (None, tail)
            gap = gap or Cells.repeating(_ASCII_GAP, table.nrows)
        if gap is not None:
            spare.append((at, gap))
            at += gap.width
        offsets.append(at)
        at += own.width
    if tail is not None:
        spare.append((at, tail))
        at += tail.width
    return offsets, tuple(spare), at


def _were_neighbours(left: ColumnPlan, right: ColumnPlan) -> bool:
    return left.origin is not None and right.origin == left.origin + 1
