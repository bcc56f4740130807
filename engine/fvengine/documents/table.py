"""Tables."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fvengine.arrays import Mask, Masked, Shape
from fvengine.documents.calculation import calculate
from fvengine.documents.hdu import HDU
from fvengine.documents.keywords import with_history
from fvengine.documents.rows import RowChoice, row_mask, row_positions
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage
from fvengine.expressions import runner
from fvengine.expressions.builder import Remark
from fvengine.expressions.checker import check
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import Type, columns_read, describe
from fvengine.fits.columns import Column
from fvengine.fits.restructure import require_editable, row_numbers, with_rows
from fvengine.fits.units import TableUnit


@dataclass(frozen=True)
class Checked:
    """What an expression will give.

    `width` is that of a string or a bit field. `inputs` are the positions of the columns that it
    reads. Each of the `remarks` has a `kind` ("warning" or "extension"), a `message`, and the
    `start` and `end` of the text that it is about.
    """

    type: Type
    shape: Shape
    width: int
    is_constant: bool
    inputs: tuple[int, ...]
    remarks: tuple[Remark, ...]

    def __str__(self) -> str:
        return describe(self.type, self.shape, self.width)


class Table(HDU):
    """A binary table, an ASCII table or random groups. Rows and columns count from 0.

    `seed` makes the random functions of an expression repeatable.
    """

    @property
    def nrows(self) -> int:
        return self._unit.nrows

    @property
    def columns(self) -> tuple[Column, ...]:
        return self._unit.columns

    @property
    def subsets(self) -> tuple[str, ...]:
        """The names that `subset()` knows."""
        return tuple(self._unit.subsets)

    def read(self, column: str | int, rows: RowChoice | None = None) -> Masked:
        """The physical values of a column, in all rows or in those given. NULL is masked."""
        unit, position = self._unit, self._unit.position(column)
        chosen = None if rows is None else row_positions(rows, self.nrows)
        count = self.nrows if chosen is None else len(chosen)
        unit.require_unchanged()
        empty = unit.values(position, slice(0, 0)).data
        data = np.empty((count, *empty.shape[1:]), empty.dtype)
        null = np.zeros(data.shape, bool)

        def fill(chunk: slice) -> None:
            values = unit.values(position, chunk if chosen is None else chosen[chunk])
            data[chunk] = values.data
            if values.null is not None:
                null[chunk] = values.null

        each_chunk(count, fill, row_bytes=unit.row_cost(position))
        return np.ma.MaskedArray(data, mask=null)

    def check(self, expr: str, *, as_filter: bool = False) -> Checked:
        """Check an expression without reading a row. A filter must be one boolean for each row."""
        program = check(scope_of(self), expr, as_filter=as_filter)
        root = program.root
        inputs = tuple(columns_read(root))
        return Checked(root.type, root.shape, root.width, not root.varies, inputs, program.remarks)

    def evaluate(self, expr: str, *, first: int | None = None, seed: int | None = None) -> Masked:
        """The value of an expression in every row, or in the `first` so many. NULL is masked."""
        if first is not None and first < 0:
            raise Error("The number of rows cannot be negative.")
        return runner.evaluate(check(scope_of(self), expr), seed, first)

    def select(self, expr: str, *, seed: int | None = None) -> Mask:
        """True in the rows where a condition is true, and false where it is false or NULL."""
        return runner.select(check(scope_of(self), expr, as_filter=True), seed)

    def filter(self, expr: str, *, seed: int | None = None) -> Self:
        """Keep only the rows that `select` gives."""
        require_editable(self._unit)
        program = check(scope_of(self), expr, as_filter=True)
        with stage(0, 0.8):
            mask = runner.select(program, seed)
        with stage(0.8, 1):
            kept = with_rows(self._unit, row_numbers(mask))
        return self._with_unit(with_history(kept, f"kept the rows where {program.one_line}"))

    def calculate(
        self,
        name: str,
        expr: str,
        *,
        rows: str | RowChoice | None = None,
        tform: str | None = None,
        unit: str | None = None,
        seed: int | None = None,
    ) -> Self:
        """Store an expression in a column, which is added if it is new, or in a keyword.

        `rows` is a condition, a mask or row numbers; the other rows keep their values, or are NULL
        in a new column.
        """
        scope, seed = scope_of(self), runner.checked_seed(seed)
        program = check(scope, expr)
        history = f"{str(name).strip()} = {program.one_line}"
        chosen = None
        if isinstance(rows, str):
            condition = check(scope, rows, as_filter=True)
            # Under one seed, `random() < 0.5` would choose rows by the very draws that are stored.
            chosen = runner.select(condition, seed + 1)
            history += f" where {condition.one_line}"
        elif rows is not None:
            chosen = row_mask(rows, self.nrows)
            history += f" in {np.count_nonzero(chosen)} chosen rows"
        edited = calculate(program, name, rows=chosen, tform=tform, unit=unit, seed=seed)
        return self._with_unit(with_history(edited, history))

    def define_subset(self, name: str, rows: str | RowChoice) -> Self:
        """Name some rows for `subset("name")`. The name follows them, but is not saved."""
        if not name.strip() or '"' in name or "\n" in name:
            raise Error("A subset needs a name on one line, without double quotes.")
        mask = self.select(rows) if isinstance(rows, str) else row_mask(rows, self.nrows)
        others = {k: v for k, v in self._unit.subsets.items() if k.upper() != name.strip().upper()}
        return self._with_unit(replace(self._unit, subsets={**others, name.strip(): mask}))

    @property
    def _unit(self) -> TableUnit:
        unit = super()._unit
        assert isinstance(unit, TableUnit)
        return unit


def scope_of(table: Table) -> Scope:
    """What the names in an expression on this table can refer to."""
    return Scope(table._unit, table.document._contents.units, table.document._folders)
