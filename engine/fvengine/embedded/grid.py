"""The rows of a FUNCTION table as a grid, and linear interpolation on it."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fvengine.arrays import Array
from fvengine.embedded.axes import Axis
from fvengine.embedded.definition import Variable
from fvengine.embedded.faults import DefinitionError
from fvengine.embedded.grid_faults import grid_fault
from fvengine.executor import checkpoint, each_chunk, unreported
from fvengine.fits.columns import layout_of
from fvengine.fits.header import integer_of, text_of
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate
from fvengine.spelling import counted


class Grid:
    """The `columns` of a table, at every combination of its tabulated variables."""

    def __init__(
        self, table: TableUnit, variables: Sequence[Variable], columns: Sequence[int]
    ) -> None:
        table.require_unchanged()
        read = [_axis(table, variable) for variable in variables]
        self.axes = tuple(axis for axis, _ in read)
        # Nothing is interpolated along an axis that has one value.
        self.varying = [at for at, axis in enumerate(self.axes) if len(axis.nodes) > 1]
        self._count = len(columns)
        tabulated = [(axis, indices) for axis, indices in read if len(axis.nodes)]
        if columns and not tabulated and table.nrows != 1:
            raise DefinitionError(
                f"The formula uses the column {table.label(columns[0])}, but none of the FAXIS"
                f" variables is a column, to tell {counted(table.nrows, 'row')} apart. There"
                " must be one row.",
                "FAXIS",
            )
        places = _places(tabulated) if tabulated else np.zeros(1, np.intp)
        for axis, _ in tabulated:
            _require_stated_count(table, axis)
        values = allocate((len(places), len(columns)), float)
        for at, position in enumerate(columns):
            values[places, at] = _reals(table, position)
        self._values = values.reshape(
            *(len(self.axes[at].nodes) for at in self.varying), len(columns)
        )

    @property
    def arrays(self) -> int:
        """How many numbers are held for each point that is interpolated."""
        return 8 * self._count + 6 * len(self.varying)

    def interpolate(self, *values: Array) -> list[Array]:
        """The columns where the `varying` variables have those values, or at the nearest edge."""
        if not self.varying or not self._count:
            return list(self._values.reshape(self._count, 1))
        axes = [self.axes[at] for at in self.varying]
        inside = [
            np.fmin(np.fmax(given, axis.nodes[0]), axis.nodes[-1])
            for axis, given in zip(axes, values, strict=True)
        ]
        interpolator, has_nulls = self._interpolator
        if has_nulls:
            inside = [axis.snapped(given) for axis, given in zip(axes, inside, strict=True)]
        results = np.moveaxis(interpolator(np.stack(np.broadcast_arrays(*inside), -1)), -1, 0)
        if has_nulls:
            results = np.where(results[self._count :] > 0, np.nan, results[: self._count])
        return list(np.ascontiguousarray(results))

    @cached_property
    def _interpolator(self) -> tuple[Callable[[Array], Array], bool]:
        from scipy.interpolate import RegularGridInterpolator

        values, null = self._values, np.isnan(self._values)
        # A NaN would spoil the points where its weight is 0, so its weight is interpolated too.
        if has_nulls := bool(null.any()):
            values = np.concatenate([np.where(null, 0, values), null], axis=-1)
        nodes = [self.axes[at].nodes for at in self.varying]
        return RegularGridInterpolator(nodes, values, bounds_error=False), has_nulls


def _reals(table: TableUnit, position: int) -> Array:
    """A column with NaN for NULL. As in an expression, an infinite cell is NULL."""
    reals = allocate((table.nrows,), float)

    def fill(rows: slice) -> None:
        values = table.values(position, rows)
        reals[rows] = np.where(values.nulls() | np.isinf(values.data), np.nan, values.data)

    with unreported():
        each_chunk(table.nrows, fill)
    return reals


def _axis(table: TableUnit, variable: Variable) -> tuple[Axis, Array]:
    """The axis, and the node on it of each row."""
    if variable.column is None:
        return Axis(variable, np.zeros(0)), np.zeros(0, np.intp)
    if not table.nrows:
        keyword = f"FTYPE{variable.number}"
        message = f"{keyword} names the column {variable.name}, but the table has no rows."
        raise DefinitionError(message, keyword)
    values = _reals(table, variable.column)
    if (null := np.isnan(values)).any():
        row = int(null.argmax())
        message = f"Row {row + 1} has no place in the grid: its {variable.name} is NULL."
        raise DefinitionError(message, row=row)
    nodes, layout = np.unique(values), layout_of(table.columns[variable.column])
    checkpoint()
    is_32_bit = layout.format.code == "E" and not (layout.format.is_ascii or layout.is_scaled)
    return Axis(variable, nodes, is_32_bit), np.searchsorted(nodes, values)


def _places(tabulated: Sequence[tuple[Axis, Array]]) -> Array:
    """Where each row lies in the flattened grid."""
    axes, indices = zip(*tabulated, strict=True)
    shape = [len(axis.nodes) for axis in axes]
    if math.prod(shape) == len(indices[0]):
        places = np.asarray(np.ravel_multi_index(indices, shape))
        if np.bincount(places, minlength=len(places)).all():
            return places
    raise grid_fault(axes, np.array(indices))


def _require_stated_count(table: TableUnit, axis: Axis) -> None:
    keyword = f"FAXIS{axis.variable.number}"
    stated = text_of(table.header, keyword)
    if stated and integer_of(table.header, keyword) != len(axis.nodes):
        takes = counted(len(axis.nodes), "value")
        message = f"{keyword} is {stated}, but {axis.variable.name} takes {takes} in the table."
        raise DefinitionError(message, keyword)
