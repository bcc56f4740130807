"""Tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fvengine.arrays import Array, Mask, Masked, Shape
from fvengine.documents import column_edits
from fvengine.documents.calculation import calculate
from fvengine.documents.cell_edits import with_cells
from fvengine.documents.hdu import HDU
from fvengine.documents.keywords import with_history
from fvengine.documents.parameter_edits import with_column_as_keyword, with_keyword_as_column
from fvengine.documents.records import record_selection, recorded
from fvengine.documents.rows import (
    RowChoice,
    amount,
    index_among,
    place_among,
    row_mask,
    row_positions,
)
from fvengine.documents.sorting import sorted_rows
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage
from fvengine.expressions import runner
from fvengine.expressions.builder import Remark
from fvengine.expressions.checker import check
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import Type, columns_read, describe
from fvengine.fits.columns import Column
from fvengine.fits.create import empty_primary
from fvengine.fits.groups import as_binary_table, with_groups
from fvengine.fits.remapping import row_numbers, with_new_rows, with_rows
from fvengine.fits.restructure import require_editable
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
        mask = runner.select(check(scope_of(self), expr, as_filter=True), seed)
        return record_selection(mask, self, expr, seed)

    @recorded
    def filter(self, expr: str, *, seed: int | None = None) -> Self:
        """Keep only the rows that `select` gives."""
        program = check(scope_of(self), expr, as_filter=True)
        with stage(0, 0.8):
            mask = runner.select(program, seed)
        with stage(0.8, 1):
            kept = _keeping(self._unit, mask)
        return self._with_unit(with_history(kept, f"kept the rows where {program.one_line}"))

    @recorded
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

    def sort_order(self, *keys: str | int, descending: bool | Sequence[bool] = False) -> Array:
        """The numbers of the rows, in the order that `sort` would give them."""
        return sorted_rows(scope_of(self), keys, descending, unique=False)

    @recorded
    def sort(
        self,
        *keys: str | int,
        unique: bool = False,
        descending: bool | Sequence[bool] = False,
        seed: int | None = None,
    ) -> Self:
        """Sort on columns or scalar expressions, stably and with NULL last.

        A minus sign before a name reverses that key, as does `descending`, for all keys or for
        each. `unique` keeps only the first of the rows whose keys are all equal.
        """
        require_editable(self._unit)
        with stage(0, 0.9):
            order = sorted_rows(scope_of(self), keys, descending, unique=unique, seed=seed)
        with stage(0.9, 1):
            return self._with_unit(with_rows(self._unit, order))

    @recorded
    def set_cell(self, row: int, column: str | int, value: object) -> Self:
        """Set the physical value of a cell. None is NULL, and text is read as a person types it."""
        return self.set_cells([index_among(row, self.nrows, "row")], [column], [[value]])

    @recorded
    def set_cells(
        self, rows: RowChoice, columns: Sequence[str | int], values: Sequence[Sequence[object]]
    ) -> Self:
        """Set a block of cells in one edit: `values[i][j]` is for `rows[i]` and `columns[j]`."""
        listed = [columns] if isinstance(columns, str | int) else columns
        positions = [self._unit.position(column) for column in listed]
        chosen = row_positions(rows, self.nrows)
        return self._with_unit(with_cells(self._unit, chosen, positions, values))

    @recorded
    def insert_rows(self, at: int, count: int) -> Self:
        """Insert rows before row `at`. They are NULL where a column can be, else zero or blank."""
        at, count = place_among(at, self.nrows, "row"), amount(count, "The number of rows")
        return self._with_unit(with_new_rows(self._unit, at, count) if count else self._unit)

    @recorded
    def delete_rows(self, rows: RowChoice) -> Self:
        """Delete the rows of a number, a slice, a list or a boolean mask."""
        kept = ~row_mask(rows, self.nrows)
        return self._with_unit(self._unit if kept.all() else _keeping(self._unit, kept))

    @recorded
    def insert_column(
        self, name: str, tform: str, *, at: int | None = None, unit: str | None = None
    ) -> Self:
        """Insert a column at a position, or else at the end. Its cells are as those of new rows."""
        count = len(self.columns)
        at = count if at is None else place_among(at, count, "column")
        return self._with_unit(column_edits.with_new_columns(self._unit, at, [(name, tform, unit)]))

    @recorded
    def delete_column(self, column: str | int) -> Self:
        return self._with_unit(column_edits.without_column(self._unit, self._unit.position(column)))

    @recorded
    def move_column(self, column: str | int, to: int) -> Self:
        """Move a column so that it ends up at position `to`."""
        position, to = self._unit.position(column), index_among(to, len(self.columns), "column")
        return self._with_unit(column_edits.with_column_moved(self._unit, position, to))

    @recorded
    def change_column(
        self,
        column: str | int,
        *,
        name: str | None = None,
        unit: str | None = None,
        display: str | None = None,
        tform: str | None = None,
    ) -> Self:
        """Change what is given. "" removes a unit or a TDISP, and a TFORM converts the values."""
        position = self._unit.position(column)
        changed = column_edits.with_column_changed(
            self._unit, position, name=name, unit=unit, display=display, tform=tform
        )
        return self._with_unit(changed)

    @recorded
    def column_to_keyword(self, column: str | int) -> Self:
        """Replace a column, which must be constant, by a keyword of its name."""
        return self._with_unit(with_column_as_keyword(self._unit, self._unit.position(column)))

    @recorded
    def keyword_to_column(self, name: str) -> Self:
        """Replace a keyword by a last column that has its value in every row."""
        return self._with_unit(with_keyword_as_column(self._unit, name))

    @recorded
    def to_binary_table(self) -> Self:
        """Random groups as a table that can be edited, which follows an empty primary HDU."""
        if self.kind != "random groups":
            raise Error(
                f"Only random groups can be converted, and the kind of this HDU is {self.kind}."
            )
        others = self.document._contents.units[1:]
        units = [empty_primary(), as_binary_table(self._unit), *others]
        return type(self)(self.document._with_units(units), 1)

    @recorded
    def define_subset(self, name: str, rows: str | RowChoice) -> Self:
        """Name some rows for `subset("name")`. The name follows them, but is not saved."""
        if not name.strip() or '"' in name or "\n" in name:
            raise Error("A subset needs a name on one line, without double quotes.")
        mask = self.select(rows) if isinstance(rows, str) else row_mask(rows, self.nrows)
        others = {k: v for k, v in self._unit.subsets.items() if k.upper() != name.strip().upper()}
        return self._with_unit(replace(self._unit, subsets={**others, name.strip(): mask}))

    @recorded
    def delete_subset(self, name: str) -> Self:
        others = {k: v for k, v in self._unit.subsets.items() if k.upper() != name.strip().upper()}
        if len(others) == len(self._unit.subsets):
            raise Error(f"This table has no subset named {name}.")
        return self._with_unit(replace(self._unit, subsets=others))

    @property
    def _unit(self) -> TableUnit:
        unit = super()._unit
        assert isinstance(unit, TableUnit)
        return unit


def _keeping(table: TableUnit, kept: Mask) -> TableUnit:
    if table.kind == "random groups":
        return with_groups(table, kept)
    with stage(0, 0.5):
        numbers = row_numbers(kept)
    with stage(0.5, 1):
        return with_rows(table, numbers)


def scope_of(table: Table) -> Scope:
    """What the names in an expression on this table can refer to."""
    return Scope(table._unit, table.document._contents.units, table.document._folders)


def same_rows(a: Table, b: Table) -> bool:
    """Whether two versions of a table have the same rows in the same places."""
    mappings = {id(cells.block): cells.rows for cells in a._unit.cells}
    kept = (cells for cells in b._unit.cells if id(cells.block) in mappings)
    return a.nrows == b.nrows and all(cells.rows is mappings[id(cells.block)] for cells in kept)
