"""The values of an expression as the samples of a map, each with its weight."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.table import Table, scope_of
from fvengine.errors import ExpressionError
from fvengine.executor import each_chunk, stage
from fvengine.expressions.checker import Program, check
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import NUMBERS_AND_BOOLEANS, describe
from fvengine.expressions.tokens import Kind, Token, tokenize, unquoted
from fvengine.fits.cells import Cells
from fvengine.fits.columns import Column, Format, Layout, layout_of
from fvengine.fits.parameters import find_parameter
from fvengine.scratch import allocate
from fvengine.tasks.spectra.reading import Spectra, spectrum_columns

Result = TypeVar("Result")


def numeric(table: Table, expr: str, what: str) -> Program:
    program = check(scope_of(table), expr)
    root = program.root
    if root.type not in NUMBERS_AND_BOOLEANS:
        raise program.fault(
            f"{what} must be a number, not a {describe(root.type, root.shape, root.width)}."
        )
    return program


class Samples:
    """A column of spectra counts here as its values alone.

    That leaves out the channels past NCHAN, those that are flagged, and the other elements along
    COMPLEX, unless an index asks for one of those.
    """

    def __init__(self, table: Table, expr: str) -> None:
        self.program = self._cleaned = numeric(table, expr, "The value of a map")
        self._table, self._weights = table, None
        columns = spectrum_columns(table) if table.nrows else []
        if not columns:
            return
        axes = Spectra(table).block(0).axes
        if axes.has_weights:
            with stage(0, 0.3):
                self._weights = _gathered(Spectra(table), weights=True)
        if axes.complex is not None or find_parameter(table._unit, "NCHAN") is not None:
            with stage(0.3, 1):
                self._clean(columns, keeps_indexed=axes.complex is not None)

    def map(self, work: Callable[[slice, Array, Array], Result]) -> Iterator[Result]:
        """Give `work` each chunk, with the sums over each row of value × weight and of weight."""

        def weigh(rows: slice, values: Values) -> Result:
            count = len(values.data)
            numbers = values.data.astype(float).reshape(count, -1)
            is_good = np.isfinite(numbers) & ~values.nulls().reshape(count, -1)
            weights = is_good * self._weights_for(rows, numbers.shape[1])
            return work(
                rows, (np.where(is_good, numbers, 0) * weights).sum(axis=1), weights.sum(axis=1)
            )

        return Runner(self._cleaned, work_bytes=40 * self._cleaned.root.size).map(weigh)

    def _weights_for(self, rows: slice, size: int) -> Array | float:
        """An element has its own weight, and any other result the mean of those that count."""
        if self._weights is None:
            return 1.0
        weights = np.nan_to_num(self._weights[rows].reshape(rows.stop - rows.start, -1))
        if weights.shape[1] == size:
            return weights
        counts = np.count_nonzero(weights, axis=1, keepdims=True)
        return np.asarray(weights.sum(axis=1, keepdims=True) / np.maximum(counts, 1))

    def _clean(self, positions: list[int], *, keeps_indexed: bool) -> None:
        unit, tokens = self._table._unit, list(tokenize(self.program.one_line))
        columns, cells, texts = list(unit.columns), list(unit.cells), []
        names: dict[int, str] = {}
        for number, token in enumerate(tokens):
            found = find_parameter(unit, unquoted(token)) if token.kind is Kind.NAME else None
            position = None if found is None else found.column
            if (
                position not in positions
                or position is None
                or (keeps_indexed and _is_indexed(tokens, number))
            ):
                texts.append(token.text)
                continue
            if position not in names:
                names[position] = f"values of column {position + 1}"
                values = _gathered(Spectra(self._table, position), weights=False)
                columns.append(_column(names[position], values, unit.columns[position]))
                cells.append(Cells.of(values.reshape(unit.nrows, -1).view(np.uint8)))
            texts.append(f"${names[position]}$")
        cleaned = self._table._with_unit(replace(unit, columns=tuple(columns), cells=tuple(cells)))
        try:
            self._cleaned = check(scope_of(cleaned), " ".join(texts))
        except ExpressionError as error:
            raise self.program.fault(str(error)) from None


def _is_indexed(tokens: list[Token], at: int) -> bool:
    """Whether an index follows a name, or follows its row offset."""
    later = [token.text for token in tokens[at + 1 :]]
    if later[:1] == ["{"] and "}" in later:
        later = later[later.index("}") + 1 :]
    return later[:1] == ["["]


def _gathered(spectra: Spectra, *, weights: bool) -> Array:
    """A line for each row, of its values or their weights, padded with NaN."""
    table, axes = spectra.table, spectra.block(0).axes
    size = spectra.most_elements() // (1 if axes.complex is None else axes.lengths[axes.complex])
    gathered = allocate((table.nrows, max(size, 1)), ">f8")

    def fill(rows: slice) -> None:
        gathered[rows] = np.nan
        for block in spectra.blocks(np.arange(rows.start, rows.stop)):
            own = (
                block.values
                if block.axes.complex is None
                else block.values[block.axes.only(block.axes.complex, 0)]
            )
            if weights and block.weights is not None:
                own = np.where(np.isnan(own), 0, block.weights)
            lines = own.reshape(len(own), -1)[:, :size]
            gathered[block.places + rows.start, : lines.shape[1]] = lines

    each_chunk(table.nrows, fill, row_bytes=spectra.row_bytes)
    return gathered


def _column(name: str, values: Array, original: Column) -> Column:
    size = values.shape[1]
    shape = (
        original.shape if layout_of(original).format.count == size and original.shape else (size,)
    )
    return Column(
        name,
        f"{size}D",
        "",
        "",
        "",
        Layout(Format("D", size, 8 * size), shape=shape if size > 1 else ()),
    )
