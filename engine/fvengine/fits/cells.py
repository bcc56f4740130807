"""The bytes of one column: a block of stored cells, a row mapping and sparse changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fvengine.arrays import Array, Rows


@dataclass(frozen=True, eq=False)
class Cells:
    """Bytes `start` to `start + width` of each row of `block`, seen through `rows`.

    `rows` gives the block's row for each row of the table, or -n for an inserted row that holds
    the nth of `blanks`. There can be several, because a column may gain a TNULL between insertions.
    Columns that were stored together share one block and one mapping. `changes` are keyed by the
    table's rows.
    """

    block: Array
    start: int
    width: int
    rows: Array | None = None
    blanks: tuple[bytes, ...] = ()
    changes: Mapping[int, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, matrix: Array) -> "Cells":
        matrix.flags.writeable = False
        return cls(matrix, 0, matrix.shape[1])

    @classmethod
    def repeating(cls, cell: bytes, nrows: int) -> "Cells":
        """The same cell in every row, which takes no room."""
        return cls.of(np.broadcast_to(np.frombuffer(cell, np.uint8), (nrows, len(cell))))

    def take(self, rows: Rows) -> Array:
        """The cells of those rows of the table, as a matrix of bytes."""
        stored = self.block[:, self.start : self.start + self.width]
        wanted = rows if self.rows is None else self.rows[rows]
        cells = stored[wanted] if isinstance(wanted, slice) else self._gather(stored, wanted)
        if cells.strides[0] == 0:
            # numpy would lay out any copy of a repeated cell column by column.
            cells = np.ascontiguousarray(cells)
        return self._with_changes(cells, rows) if self.changes else cells

    def changed(self, changes: Mapping[int, bytes]) -> "Cells":
        return replace(self, changes={**self.changes, **changes})

    def joined(self, after: "Cells") -> "Cells | None":
        """These cells and those that follow them in one block as one run, if they can be."""
        if (
            self.block is not after.block
            or self.rows is not after.rows
            or after.start != self.start + self.width
            or self.changes
            or after.changes
        ):
            return None
        blanks = tuple(left + right for left, right in zip(self.blanks, after.blanks, strict=True))
        return replace(self, width=self.width + after.width, blanks=blanks)

    @cached_property
    def change_table(self) -> tuple[Array, Array]:
        """The changed rows in order, and their cells."""
        changed = sorted(self.changes)
        content = np.frombuffer(b"".join(self.changes[row] for row in changed), np.uint8)
        return np.array(changed), content.reshape(len(changed), self.width)

    def _gather(self, stored: Array, wanted: Array) -> Array:
        if self.width == 0:
            return np.zeros((len(wanted), 0), np.uint8)
        # One opaque item for each cell is several times quicker to gather than its bytes.
        item = np.dtype(f"V{self.width}")
        items = stored.view(item)[:, 0]
        if self.blanks and (is_new := wanted < 0).any():
            gathered = np.empty(len(wanted), item)
            gathered[~is_new] = items[wanted[~is_new]]
            gathered[is_new] = np.frombuffer(b"".join(self.blanks), item)[-1 - wanted[is_new]]
        else:
            gathered = items[wanted]
        return gathered.view(np.uint8).reshape(len(wanted), self.width)

    def _with_changes(self, cells: Array, rows: Rows) -> Array:
        changed, content = self.change_table
        numbers = np.arange(len(cells)) + (rows.start or 0) if isinstance(rows, slice) else rows
        nearest = np.minimum(np.searchsorted(changed, numbers), len(changed) - 1)
        hit = changed[nearest] == numbers
        if hit.any():
            cells = np.array(cells)
            cells[hit] = content[nearest[hit]]
        return cells
