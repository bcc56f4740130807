"""Storing the result of an expression."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.column_formats import layout_for
from fvengine.documents.destination import (
    Destination,
    default_formats,
    destination,
    format_keywords,
)
from fvengine.documents.keywords import with_user_keyword
from fvengine.errors import Error, RowError
from fvengine.executor import stage
from fvengine.expressions.bits import as_digits
from fvengine.expressions.checker import Program
from fvengine.expressions.loading import has_variable_strings
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import describe, post_order
from fvengine.fits.cards import require_ascii
from fvengine.fits.cells import Cells
from fvengine.fits.columns import Layout, layout_of
from fvengine.fits.decode import decode, decode_strings
from fvengine.fits.encode import cell_nulls, elements_per_cell, encode
from fvengine.fits.header import card_of
from fvengine.fits.null_marker import holds, mark_nulls, needs_marker
from fvengine.fits.restructure import ColumnPlan, kept_columns, require_editable, with_columns
from fvengine.fits.units import TableUnit
from fvengine.fits.virtual import unit_and_remark
from fvengine.scratch import allocate
from fvengine.spelling import counted


class _DoesNotFitError(Error):
    """A value that a wider format might hold."""


def calculate(
    program: Program,
    name: str,
    *,
    rows: Mask | None,
    tform: str | None,
    unit: str | None,
    seed: int,
) -> TableUnit:
    table, root = program.scope.table, program.root
    target = destination(table, name, is_constant=not root.varies)
    require_ascii(unit or "", "A unit")
    if target.kind == "keyword":
        return _into_keyword(program, target.name, unit, seed)
    require_editable(table)
    job = _ColumnJob(program, target, rows, seed)
    if target.position is not None and not tform:
        return job.store(layout_of(table.columns[target.position]), {}, unit)
    *narrower, widest = [tform] if tform else default_formats(table, root)
    for candidate in narrower:
        try:
            return job.store_as(candidate, unit)
        except _DoesNotFitError:
            continue
    return job.store_as(widest, unit)


def _into_keyword(program: Program, keyword: str, unit: str | None, seed: int) -> TableUnit:
    table, root = program.scope.table, program.root
    if root.shape:
        raise program.fault(f"A keyword holds one value, not a {describe(root.type, root.shape)}.")
    values = Runner(program, seed).run(slice(0, 1), {})
    if values.nulls().any():
        raise program.fault(f"The result is NULL, which the keyword {keyword} cannot hold.")
    value = (as_digits(values) if root.type == "bits" else values).data.item()
    comment = None
    if unit:
        old = card_of(table.header, keyword)
        comment = f"[{unit}] {unit_and_remark(old.comment)[1] if old else ''}".strip()
    edited = with_user_keyword(
        table,
        keyword,
        value.decode(errors="replace") if isinstance(value, bytes) else value,
        comment,
    )
    assert isinstance(edited, TableUnit)
    return replace(edited, stored=None)


@dataclass(frozen=True)
class _ColumnJob:
    program: Program
    target: Destination
    rows: Mask | None
    seed: int

    @property
    def table(self) -> TableUnit:
        return self.program.scope.table

    def store_as(self, tform: str, unit: str | None) -> TableUnit:
        is_ascii = self.table.is_ascii
        keywords = format_keywords(tform, self.program.root, self._width(), is_ascii=is_ascii)
        return self.store(layout_for(keywords, is_ascii=is_ascii), keywords, unit)

    def store(self, layout: Layout, keywords: dict[str, object], unit: str | None) -> TableUnit:
        self._require_compatible(layout)
        matrix, layout = self._cells(layout, is_reformatted=bool(keywords))
        position = self.target.position
        keywords = {"TTYPE": self.target.name, **keywords} if position is None else dict(keywords)
        if unit is not None:
            keywords["TUNIT"] = unit.strip() or None
        if layout.null is not None:
            keywords["TNULL"] = layout.null
        plans = kept_columns(self.table)
        slot = slice(len(plans), None) if position is None else slice(position, position + 1)
        plans[slot] = [ColumnPlan(position, Cells.of(matrix), keywords)]
        return with_columns(self.table, plans)

    def _width(self) -> int:
        """The declared width, or the longest string where variable lengths leave that in doubt."""
        root = self.program.root
        if root.type != "string" or not any(
            has_variable_strings(self.table, term) for term in post_order(root)
        ):
            return root.width
        lengths = Runner(self.program, self.seed).map(
            lambda rows, v: int(np.strings.str_len(v.data).max())
        )
        return max([root.width, *lengths])

    def _require_compatible(self, layout: Layout) -> None:
        root, form, name = self.program.root, layout.format, self.target.name
        result = describe(root.type, root.shape, root.width)
        if form.descriptor:
            raise Error(f"{name} is a variable-length column. Give a format, or another name.")
        if root.type == "bits":
            suits = form.code in "XLA" or (form.code == "B" and not layout.is_scaled)
        else:
            suits = (root.type == "string") == (form.kind == "string")
        if not suits:
            raise Error(f"{name} has format {form.code}, which cannot hold this result: {result}.")
        count = root.size
        if root.type == "bits" and form.code != "A":
            count = (root.width + 7) // 8 if form.code == "B" else root.width
        if count > elements_per_cell(layout):
            room = counted(elements_per_cell(layout), "element")
            raise Error(f"A cell of {name} holds {room}, too few for this result: {result}.")

    def _cells(self, layout: Layout, *, is_reformatted: bool) -> tuple[Array, Layout]:
        root, nrows = self.program.root, self.table.nrows
        work_bytes = 8 * layout.format.width
        runner = Runner(self.program, self.seed, root.whole or root, work_bytes=work_bytes)
        matrix = allocate((nrows, layout.format.width), np.uint8)
        has_marker = needs_marker(layout)
        null = allocate((nrows if has_marker else 0, elements_per_cell(layout)), bool)

        def fill(rows: slice, values: Values) -> bool:
            cells, nulls = self._chunk(layout, rows, values, is_reformatted)
            matrix[rows] = cells
            if not has_marker:
                return False
            null[rows] = nulls
            return bool(
                nulls.any() or (layout.null is not None and holds(layout, cells, layout.null).any())
            )

        with stage(0, 0.9):
            must_mark = any(list(runner.map(fill)))
        with stage(0.9, 1):
            return matrix, mark_nulls(layout, matrix, null) if must_mark else layout

    def _chunk(
        self, layout: Layout, rows: slice, values: Values, is_reformatted: bool
    ) -> tuple[Array, Mask]:
        if self.program.root.type == "bits" and layout.format.code == "A":
            values = as_digits(values)
        elif self.program.root.type == "bits" and layout.format.code == "B":
            values = Values(np.packbits(values.data, axis=1))
        if self.rows is None:
            return self._encoded(layout, values, rows, None)
        chosen = self.rows[rows]
        cells = np.zeros((len(chosen), layout.format.width), np.uint8)
        nulls = np.zeros((len(chosen), elements_per_cell(layout)), bool)
        cells[chosen], nulls[chosen] = self._encoded(layout, values, rows, chosen)
        cells[~chosen], nulls[~chosen] = self._others(layout, rows, ~chosen, is_reformatted)
        return cells, nulls

    def _others(
        self, layout: Layout, rows: slice, others: Mask, is_reformatted: bool
    ) -> tuple[Array, Mask]:
        """The rows that were not chosen: as they were, or NULL in a new column."""
        position = self.target.position
        if position is None:
            is_bits = layout.format.kind == "bits"
            blank = np.zeros(len(others), "S1" if layout.format.kind == "string" else bool)
            return self._encoded(layout, Values(blank, None if is_bits else others), rows, others)
        old, cells = layout_of(self.table.columns[position]), self.table.cells[position].take(rows)
        if old.format.descriptor:
            raise Error(
                f"{self.target.name} has variable length, so it can only be replaced whole."
            )
        if is_reformatted:
            values = (decode_strings if old.format.kind == "string" else decode)(old, cells)
            return self._encoded(layout, values, rows, others)
        kept = cells[others]
        if old.null is None:
            return kept, np.zeros((len(kept), elements_per_cell(old)), bool)
        return kept, holds(old, kept, old.null)

    def _encoded(
        self, layout: Layout, values: Values, rows: slice, part: Mask | None
    ) -> tuple[Array, Mask]:
        if part is not None:
            values = Values(values.data[part], None if values.null is None else values.null[part])
        try:
            return encode(layout, values), cell_nulls(layout, values)
        except RowError as refusal:
            row = rows.start + (refusal.row if part is None else np.flatnonzero(part)[refusal.row])
            raise _DoesNotFitError(f"{self.target.name}, row {row + 1}: {refusal}") from None
