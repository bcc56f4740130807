"""Changing which rows a table has, and their order, without copying a cell."""

from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.executor import checkpoint, each_chunk, map_chunks, stage, unreported
from fvengine.fits.blanks import blank_cell
from fvengine.fits.cells import Cells
from fvengine.fits.columns import layout_of
from fvengine.fits.restructure import require_editable, with_sizes
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate

_NEW_ROW = -1


def with_rows(table: TableUnit, rows: Array) -> TableUnit:
    """The table with those of its rows, in that order. A new row takes each column's last blank."""
    require_editable(table)
    parts = [*table.cells, *(cells for _, cells in table.spare)]
    sharing = {id(cells.rows): cells for cells in parts}
    composed = {}
    for number, (key, cells) in enumerate(sharing.items()):
        with stage(number / len(sharing), (number + 1) / len(sharing)):
            composed[key] = (
                rows if cells.rows is None else _take(cells.rows, rows, -len(cells.blanks))
            )
    with unreported():
        changed = _new_places({row for cells in parts for row in cells.changes}, rows)
        subsets = {name: _take(mask, rows, False) for name, mask in table.subsets.items()}
    checkpoint(1)

    def moved(cells: Cells) -> Cells:
        changes = {new: cell for old, cell in cells.changes.items() for new in changed.get(old, ())}
        return replace(cells, rows=composed[id(cells.rows)], changes=changes)

    return with_sizes(
        replace(
            table,
            nrows=len(rows),
            cells=tuple(map(moved, table.cells)),
            spare=tuple((offset, moved(cells)) for offset, cells in table.spare),
            subsets=subsets,
        )
    )


def with_new_rows(table: TableUnit, at: int, count: int) -> TableUnit:
    require_editable(table)
    rows = allocate((table.nrows + count,), np.int64)

    def fill(chunk: slice) -> None:
        new = np.arange(chunk.start, chunk.stop)
        rows[chunk] = np.where(new < at, new, np.where(new < at + count, _NEW_ROW, new - count))

    with stage(0, 0.5):
        each_chunk(len(rows), fill)
    with stage(0.5, 1):
        return with_rows(_with_blanks(table), rows)


def row_numbers(mask: Mask) -> Array:
    """The positions where a mask is true, held on disk if they are many."""
    numbers = allocate((int(np.count_nonzero(mask)),), np.int64)
    filled = 0
    for found in map_chunks(len(mask), lambda rows: np.flatnonzero(mask[rows]) + rows.start):
        numbers[filled : filled + len(found)] = found
        filled += len(found)
    return numbers


def _with_blanks(table: TableUnit) -> TableUnit:
    filler = b" " if table.is_ascii else b"\0"
    parts = [
        *zip(table.cells, (blank_cell(layout_of(c)) for c in table.columns), strict=True),
        *((cells, filler * cells.width) for _, cells in table.spare),
    ]
    if all(cells.blanks[-1:] == (blank,) for cells, blank in parts):
        return table
    # Cells that share a mapping must agree on the number of each blank, so all get one more.
    blanked = [replace(cells, blanks=(*cells.blanks, blank)) for cells, blank in parts]
    count = len(table.cells)
    spare = zip((offset for offset, _ in table.spare), blanked[count:], strict=True)
    return replace(table, cells=tuple(blanked[:count]), spare=tuple(spare))


def _new_places(old_rows: set[int], rows: Array) -> dict[int, list[int]]:
    """Where each of some rows of the old table is in the new one."""
    places: dict[int, list[int]] = {}
    if not old_rows:
        return places
    wanted = np.sort(np.fromiter(old_rows, np.int64))

    def find(chunk: slice) -> Array:
        nearest = np.minimum(np.searchsorted(wanted, rows[chunk]), len(wanted) - 1)
        return np.asarray(np.flatnonzero(wanted[nearest] == rows[chunk]) + chunk.start)

    for found in map_chunks(len(rows), find):
        for new, old in zip(found.tolist(), rows[found].tolist(), strict=True):
            places.setdefault(old, []).append(new)
    return places


def _take(values: Array, rows: Array, for_new_row: int) -> Array:
    taken = allocate(rows.shape, values.dtype)

    def fill(chunk: slice) -> None:
        wanted = rows[chunk]
        taken[chunk] = (
            np.where(wanted < 0, for_new_row, values[wanted]) if len(values) else for_new_row
        )

    each_chunk(len(rows), fill)
    return taken
