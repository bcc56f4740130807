"""An expression as the numbers that a histogram takes."""

from collections.abc import Hashable

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.table import Table, scope_of
from fvengine.executor import map_chunks
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import NUMBERS_AND_BOOLEANS, columns_read, describe

_BYTES_PER_ELEMENT = 40


class Quantity:
    """`column` is the position of a bare column, whose keywords then apply."""

    def __init__(self, table: Table, expr: str, seed: int | None, *, log: bool = False) -> None:
        self.program = check(scope_of(table), expr)
        root = self.program.root
        if root.type not in NUMBERS_AND_BOOLEANS:
            kind = describe(root.type, root.shape, root.width)
            raise self.program.fault(f"A histogram needs numbers, not a {kind}.")
        self.shape, self.size = root.shape, root.size
        self.is_whole = root.type != "float" or root.whole is not None
        self.column = columns_read(root)[0] if root.is_bare else None
        self.unit = "" if self.column is None else table.columns[self.column].unit
        self.runner = Runner(self.program, seed, work_bytes=_BYTES_PER_ELEMENT * root.size)
        self._log = log
        self._carried: dict[Hashable, Values] = {}

    def numbers(self, rows: slice) -> Array:
        """Reals, a line of them for each row, with NaN for what cannot be drawn."""
        values = self.runner.run(rows, self._carried)
        numbers = values.data.astype(np.float64)
        unusable = np.isinf(numbers)
        if values.null is not None:
            unusable |= values.null
        if self._log:
            unusable |= numbers <= 0
        numbers[unusable] = np.nan
        return numbers.reshape(len(numbers), self.size)

    def extent(self) -> tuple[float, float] | None:
        """The least and the greatest number that can be drawn, if there is any."""

        def ends(rows: slice) -> tuple[float, float]:
            numbers = self.numbers(rows)
            return np.fmin.reduce(numbers, axis=None), np.fmax.reduce(numbers, axis=None)

        table = self.program.scope.table
        table.require_unchanged()
        pairs = map_chunks(
            table.nrows, ends, row_bytes=self.runner.row_bytes, in_order=self.runner.in_order
        )
        found = [float(end) for pair in pairs for end in pair if not np.isnan(end)]
        return (min(found), max(found)) if found else None
