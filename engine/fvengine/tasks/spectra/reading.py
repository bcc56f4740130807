"""The spectra in the rows of a table, or in random groups."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.hdu import HDU
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import map_chunks
from fvengine.fits.columns import MAX_ARRAY_AXES, Column, layout_of, parse_dimensions, tdim_for
from fvengine.fits.decode import by_length, decode, descriptors
from fvengine.fits.scan import axes_of
from fvengine.tasks.spectra.axis import SpectralAxis, spectral_axis
from fvengine.tasks.spectra.cell_axes import WEIGHT_ELEMENT, CellAxes
from fvengine.tasks.spectra.parameters import Parameters

_DATA_NAMES = ("DATA", "SPECTRUM")
_WORKING_COPIES = 6


@dataclass(frozen=True, eq=False)
class Block:
    """Cells with the same axes, and their `places` among the rows that were asked for.

    `values` are NaN where blank, flagged or past NCHAN. `weights` broadcast against them, and
    `counts` are the numbers of channels.
    """

    places: Array
    axes: CellAxes
    values: Array
    weights: Array | None
    counts: Array


def data_column(hdu: HDU) -> int | None:
    """The position of the column of spectra, if the HDU is a table that has one."""
    if not isinstance(hdu, Table):
        return None
    vectors = [at for at, column in enumerate(hdu.columns) if _is_vector(column)]
    is_of_a_dish = hdu.name.upper() == "SINGLE DISH"
    # A continuum receiver has one channel, so that its vector is a single number.
    may_be_lone = is_of_a_dish or hdu.kind == "random groups"
    lone = [
        at
        for at, column in enumerate(hdu.columns)
        if _is_lone(column) and (may_be_lone or f"TDIM{at + 1}" in hdu.header)
    ]
    for candidates, name in product((vectors, lone), _DATA_NAMES):
        for position in candidates:
            if hdu._unit.column_paths[position][-1:] == [name]:
                return position
    if not is_of_a_dish:
        return None
    return max(vectors, key=lambda at: layout_of(hdu.columns[at]).format.count, default=None)


def spectrum_columns(table: Table) -> list[int]:
    """The column of spectra, and then those that have its channels, such as calculated ones."""
    data = data_column(table)
    if data is None:
        return []
    own = layout_of(table.columns[data]).format

    def is_alike(column: Column) -> bool:
        form = layout_of(column).format
        return _is_vector(column) and bool(own.descriptor or form.count == own.count)

    return [data, *(at for at, c in enumerate(table.columns) if at != data and is_alike(c))]


def _is_vector(column: Column) -> bool:
    form = layout_of(column).format
    return form.kind in ("int", "float") and bool(form.descriptor or form.count > 1)


def _is_lone(column: Column) -> bool:
    form = layout_of(column).format
    return form.kind in ("int", "float") and form.count == 1


class Spectra:
    """Those in the table's column of spectra, or in another `column` on the same axis."""

    def __init__(self, table: Table, column: str | int | None = None) -> None:
        self.table, self.unit = table, table._unit
        data = data_column(table)
        position = data if column is None else self.unit.position(column)
        if position is None:
            name = table.name or f"HDU {table.index}"
            raise Error(f"{name} holds no spectra: it has no vector column DATA or SPECTRUM.")
        if position != data and not _is_vector(table.columns[position]):
            raise Error(f"{self.unit.label(position)} is not a vector of numbers.")
        self.position = position
        self._data = data if data is not None and position in spectrum_columns(table) else position
        self._first_axis = 2 if table.kind == "random groups" else 1
        self._known_axes: dict[tuple[str, int], CellAxes] = {}
        self.row_bytes = _WORKING_COPIES * self.unit.row_cost(position) // 4

    def axis_number(self, axes: CellAxes, at: int | None = None) -> int:
        """The n in the CRVALn of an axis of the cells, which is the spectral one unless given."""
        return (axes.along if at is None else at) + self._first_axis

    def axis(self, rows: Array | int, axes: CellAxes) -> SpectralAxis:
        return spectral_axis(Parameters(self.unit, rows), self.axis_number(axes), self._data)

    def units(self, rows: Array | int) -> Array:
        own = Parameters(self.unit, rows).texts(f"TUNIT{self.position + 1}")
        return np.where(own == "", self.table.columns[self.position].unit, own)

    def most_elements(self) -> int:
        """The size of the largest cell."""
        layout, cells = layout_of(self.table.columns[self.position]), self.unit.cells[self.position]
        if not layout.format.descriptor:
            return layout.format.count

        def longest(rows: slice) -> int:
            return int(descriptors(layout, cells.take(rows), len(self.unit.heap))[0].max())

        return max(map_chunks(self.table.nrows, longest), default=0)

    def most_channels(self) -> int:
        """The number of channels in the longest spectrum, or a few more."""
        parameters, axes = Parameters(self.unit, np.arange(self.table.nrows)), self.block(0).axes
        room = self.most_elements() // max(axes.size // max(axes.channels, 1), 1)
        return int(parameters.numbers("NCHAN", default=room).max().clip(0, room))

    def block(self, row: int) -> Block:
        self.unit.require_unchanged()
        return next(self.blocks(np.array([row])))

    def blocks(self, rows: Array) -> Iterator[Block]:
        parameters = Parameters(self.unit, rows)
        dimensions = self._dimensions(parameters)
        wanted = parameters.numbers("NCHAN", default=math.inf)
        for places, cells in self._cells(self.position, rows):
            own = dimensions[places]
            is_uniform = bool((own == own[0]).all())
            for tdim in own[:1] if is_uniform else np.unique(own):
                part = slice(None) if is_uniform else own == tdim
                axes = self._axes(str(tdim), cells.shape[1])
                chosen = places[part]
                yield self._block(rows[chosen], chosen, axes, cells[part], wanted[chosen])

    def _block(
        self, rows: Array, places: Array, axes: CellAxes, cells: Array, wanted: Array
    ) -> Block:
        values = cells[:, : axes.size].reshape(len(cells), *axes.lengths[::-1])
        counts = wanted.clip(0, axes.channels).astype(np.int64)
        if (counts < axes.channels).any():
            numbers = np.arange(axes.channels).reshape(-1, *[1] * axes.along)
            is_data = numbers < counts.reshape(-1, *[1] * len(axes.lengths))
            values = np.where(is_data, values, np.nan)
        if axes.complex is None or not axes.has_weights:
            return Block(places, axes, values, None, counts)
        source = values
        if (
            self._data != self.position
            and not layout_of(self.table.columns[self._data]).format.descriptor
        ):
            # A calculation treats the weights as it does the values, so only the data have them.
            source = next(self._cells(self._data, rows))[1][:, : axes.size].reshape(values.shape)
        weights = source[axes.only(axes.complex, WEIGHT_ELEMENT)]
        is_good = weights > 0
        return Block(
            places, axes, np.where(is_good, values, np.nan), np.where(is_good, weights, 0), counts
        )

    def _cells(self, position: int, rows: Array) -> Iterator[tuple[Array, Array]]:
        """The cells in groups of one size: their places among the rows, and their elements."""
        layout, stored = (
            layout_of(self.table.columns[position]),
            self.unit.cells[position].take(rows),
        )
        if not layout.format.descriptor:
            yield np.arange(len(rows)), _reals(decode(layout, stored))
            return
        for places, fixed, cells in by_length(layout, stored, self.unit.heap):
            yield places, _reals(decode(fixed, cells))

    def _dimensions(self, parameters: Parameters) -> Array:
        """The TDIM of each row."""
        if self.table.kind == "random groups":
            lengths = axes_of(self.unit.header)[1:]
        else:
            for position in (self._data, self.position):
                if ((texts := parameters.texts(f"TDIM{position + 1}")) != "").any():
                    return texts
            count = np.nan_to_num(parameters.number("MAXIS")).clip(0, MAX_ARRAY_AXES)
            numbers = (parameters.number(f"MAXIS{n + 1}") for n in range(int(count)))
            lengths = tuple(int(np.nan_to_num(number, nan=1)) for number in numbers)
        return np.broadcast_to(tdim_for(lengths), parameters.rows.shape)

    def _axes(self, tdim: str, size: int) -> CellAxes:
        if (tdim, size) not in self._known_axes:
            lengths = parse_dimensions(tdim) or (size,)
            # Only a TDIM that differs from row to row has a reason to leave elements unused.
            may_be_short = bool(self.unit.matching(f"TDIM{self._data + 1}"))
            if not (1 if may_be_short else size) <= math.prod(lengths) <= size:
                lengths = (size,)
            first, column = Parameters(self.unit), self._data + 1
            numbers = range(self._first_axis, self._first_axis + len(lengths))
            types = [first.text(f"CTYPE{n}", f"{n}CTYP{column}").upper() for n in numbers]
            self._known_axes[tdim, size] = CellAxes.of(lengths, types)
        return self._known_axes[tdim, size]


def _reals(values: Values) -> Array:
    """A line for each cell, with NaN for whatever is not a finite number."""
    numbers = values.data.astype(np.float64)
    np.copyto(numbers, np.nan, where=values.nulls() | np.isinf(numbers))
    return numbers.reshape(len(numbers), math.prod(numbers.shape[1:]))
