"""The bytes of one column: a block of stored cells, a row mapping and sparse changes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fvengine.arrays import Array, Rows

NEW_ROW = -1


@dataclass(frozen=True, eq=False)
class Cells:
    """Bytes `start` to `start + width` of each row of `block`, seen through `rows`.

    `rows` gives the block's row for each row of the table, or NEW_ROW for one that holds `blank`.
    Columns that were stored together share one block and one mapping. `changes` are keyed by the
    table's rows.
    """

    block: Array
    start: int
    width: int
    rows: Array | None = None
    blank: bytes | None = None
    changes: Mapping[int, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, matrix: Array) -> "Cells":
        matrix.flags.writeable = False
        return cls(matrix, 0, matrix.shape[1])

    def take(self, rows: Rows) -> Array:
        """The cells of those rows of the table, as a matrix of bytes."""
        stored = self.block[:, self.start : self.start + self.width]
        wanted = rows if self.rows is None else self.rows[rows]
        cells = stored[wanted] if isinstance(wanted, slice) else self._gather(stored, wanted)
        return self._with_changes(cells, rows) if self.changes else cells

    def changed(self, changes: Mapping[int, bytes]) -> "Cells":
        return replace(self, changes={**self.changes, **changes})

    def continues(self, before: "Cells") -> bool:
        """Whether these cells follow `before` in one block, so that both can be copied as one."""
        return (
            self.block is before.block
            and self.rows is before.rows
            and self.start == before.start + before.width
            and not (self.changes or before.changes)
            and self.blank is None
            and before.blank is None
        )

    def _gather(self, stored: Array, wanted: Array) -> Array:
        if self.width == 0:
            return np.zeros((len(wanted), 0), np.uint8)
        # One opaque item for each cell is several times quicker to gather than its bytes.
        items = stored.view(f"V{self.width}")[:, 0]
        if self.blank is None:
            gathered = items[wanted]
        else:
            gathered = np.full(len(wanted), np.void(self.blank))
            gathered[wanted != NEW_ROW] = items[wanted[wanted != NEW_ROW]]
        return gathered.view(np.uint8).reshape(len(wanted), self.width)

    @cached_property
    def _change_table(self) -> tuple[Array, Array]:
        changed = sorted(self.changes)
        content = np.frombuffer(b"".join(self.changes[row] for row in changed), np.uint8)
        return np.array(changed), content.reshape(len(changed), self.width)

    def _with_changes(self, cells: Array, rows: Rows) -> Array:
        changed, content = self._change_table
        numbers = np.arange(len(cells)) + (rows.start or 0) if isinstance(rows, slice) else rows
        nearest = np.minimum(np.searchsorted(changed, numbers), len(changed) - 1)
        hit = changed[nearest] == numbers
        if hit.any():
            cells = np.array(cells)
            cells[hit] = content[nearest[hit]]
        return cells
