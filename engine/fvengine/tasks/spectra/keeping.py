"""Keeping an average, as a row of its table or as a table of its own."""

from dataclasses import replace

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.keywords import with_history
from fvengine.documents.records import recorded
from fvengine.documents.rows import RowChoice
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import stage, unreported
from fvengine.fits.columns import layout_of
from fvengine.fits.groups import as_binary_table
from fvengine.fits.parameters import find_parameter
from fvengine.fits.remapping import with_rows
from fvengine.fits.restructure import require_editable
from fvengine.spelling import counted
from fvengine.tasks.spectra.averaging import Mean, chosen_rows, mean_of
from fvengine.tasks.spectra.cell_axes import WEIGHT_ELEMENT
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.reading import Spectra, spectrum_columns


@recorded
def append_average(
    table: Table,
    rows: str | RowChoice | None = None,
    *,
    column: str | int | None = None,
    axis: str | None = None,
    as_table: bool = False,
) -> Table:
    """Store what `average_spectra` gives as a last row, or as a table at the end of the file."""
    if not isinstance(table, Table):
        raise Error(f"Only the rows of a table can be averaged, and {table!r} has none.")
    keep = with_average_table if as_table else with_average_row
    return keep(table, chosen_rows(table, rows), Spectra(table, column).position, axis)


def with_average_row(table: Table, rows: Array, column: int, kind: str | None) -> Table:
    """The table with one more row, whose other cells are those of the first row averaged."""
    require_editable(table._unit)
    means = _means(table, rows, column, kind)
    unit = with_rows(table._unit, np.r_[np.arange(table.nrows), means[column].rows[0]])
    subsets = {name: np.r_[mask[:-1], False] for name, mask in unit.subsets.items()}
    return _filled(table._with_unit(replace(unit, subsets=subsets)), table, means, column)


def with_average_table(table: Table, rows: Array, column: int, kind: str | None) -> Table:
    """A table of one row, at the end of the same document."""
    means = _means(table, rows, column, kind)
    unit = as_binary_table(table._unit) if table.kind == "random groups" else table._unit
    alone = replace(with_rows(unit, means[column].rows[:1]), subsets={})
    document = table.document._with_units([*table.document._contents.units, alone])
    added: Table = document[-1]
    version = 1 + max(hdu.version for hdu in document if hdu.name.upper() == added.name.upper())
    return _filled(added.rename(added.name, version), table, means, column)


def _means(table: Table, rows: Array, column: int, kind: str | None) -> dict[int, Mean]:
    """Other reals on the same axis are averaged too, or they would pass for averages."""
    data, *others = spectrum_columns(table)
    reals = (at for at in others if layout_of(table.columns[at]).format.kind == "float")
    positions, means = list(dict.fromkeys([column, data, *reals])), {}
    for number, position in enumerate(positions):
        with stage(number / len(positions), (number + 1) / len(positions)):
            means[position] = mean_of(Spectra(table, position), rows, kind)
    return means


def _filled(target: Table, source: Table, means: dict[int, Mean], column: int) -> Table:
    """Put the averages in the last row of the target."""
    mean = means[column]
    with unreported():
        for position, each in means.items():
            target = _with_last_cell(target, position, _elements(target, position, each))
        for name, value in _totals(Parameters(source._unit, mean.rows), mean.row_weights).items():
            found = find_parameter(target._unit, name)
            if found is None or value == Parameters(target._unit, target.nrows - 1).number(name):
                continue
            if found.column is None:
                target = target.keyword_to_column(found.name)
            target = _with_last_cell(target, -1 if found.column is None else found.column, value)
    history = (
        f"row {target.nrows} is the average of {counted(len(mean.rows), 'row')}, the first of"
        f" which was row {mean.rows[0] + 1}"
    )
    return target._with_unit(with_history(target._unit, history))


def _totals(parameters: Parameters, weights: Array) -> dict[str, float]:
    """The parameters that give an average its own weight, should it be averaged again."""
    temperatures = parameters.numbers("TSYS")
    totals = {name: float(parameters.numbers(name).sum()) for name in ("EXPOSURE", "DURATION")}
    if (temperatures != temperatures[0]).any():
        totals["TSYS"] = float(np.sqrt(np.average(temperatures**2, weights=weights)))
    return {name: total for name, total in totals.items() if np.isfinite(total)}


def _elements(table: Table, position: int, mean: Mean) -> Array | float:
    values = mean.values.copy()
    if mean.axes.complex is not None and mean.axes.has_weights:
        weights = mean.axes.only(mean.axes.complex, WEIGHT_ELEMENT)
        values[weights] = mean.weights[mean.axes.only(mean.axes.complex, 0)]
    form = layout_of(table.columns[position]).format
    if not (form.descriptor or table.columns[position].shape):
        return float(values.item())
    unused = 0 if form.descriptor else form.count - values.size
    return np.concatenate((values.ravel(), np.full(unused, np.nan)))


def _with_last_cell(table: Table, position: int, value: Array | float) -> Table:
    form = layout_of(table.columns[position]).format
    if form.kind == "string":
        return table.set_cell(-1, position, repr(value))
    if form.kind == "int":
        # A mean is not whole, and 64-bit reals keep the other rows just as they are.
        table = table.change_column(position, tform=f"{form.descriptor}D")
    return table.set_cell(-1, position, value)
