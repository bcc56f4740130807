"""The weighted mean of the spectra in some rows."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.rows import RowChoice, row_mask
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import map_chunks
from fvengine.spelling import counted
from fvengine.tasks.spectra.agreement import Agreement
from fvengine.tasks.spectra.axis import axis_steps
from fvengine.tasks.spectra.cell_axes import CellAxes
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.reading import Spectra
from fvengine.tasks.spectra.spectrum import Spectrum

_WEIGHT = "EXPOSURE × |CDELT1| / TSYS²"


@dataclass(frozen=True, eq=False)
class Mean:
    """Whole cells, averaged element by element: a block of one, and the sums of its weights.

    `rows` are those that went into it, with their `row_weights`.
    """

    axes: CellAxes
    values: Array
    weights: Array
    channels: int
    rows: Array
    row_weights: Array
    notes: tuple[str, ...]


def average_spectra(
    table: Table,
    rows: str | RowChoice | None = None,
    *,
    column: str | int | None = None,
    plane: int = 0,
    axis: str | None = None,
) -> Spectrum:
    """The mean of all rows, or of those that a condition, a mask or their numbers give.

    The rows must agree to within a channel in frequency, or in velocity if `axis` says so.
    """
    if not isinstance(table, Table):
        raise Error(f"Only the rows of a table can be averaged, and {table!r} has none.")
    spectra = Spectra(table, column)
    mean = mean_of(spectra, chosen_rows(table, rows), axis)
    values = mean.values[mean.axes.index_of(plane)][0, : mean.channels]
    first = int(mean.rows[0])
    unit = str(spectra.units(first)[0])
    return Spectrum(values, unit, spectra.axis(first, mean.axes), mean.notes)


def chosen_rows(table: Table, rows: str | RowChoice | None) -> Array:
    if rows is None:
        return np.arange(table.nrows)
    return np.flatnonzero(
        table.select(rows) if isinstance(rows, str) else row_mask(rows, table.nrows)
    )


def mean_of(spectra: Spectra, rows: Array, kind: str | None) -> Mean:
    if len(rows) == 0:
        raise Error("There is no row to average.")
    rows, row_weights, notes = _weighted(spectra, rows)
    first = spectra.block(int(rows[0]))
    agreement = Agreement(spectra, int(rows[0]), first, kind)
    channels = int(first.counts[0])
    used = first.axes.first(channels)

    def weigh(chunk: slice) -> Array:
        """For each row, its weighted values and then their weights. The first line is spare."""
        own = rows[chunk]
        blocks = list(spectra.blocks(own))
        agreement.require(own, blocks)
        terms = np.zeros((len(own) + 1, 2, *first.values.shape[1:]))
        for block in blocks:
            values, lines = block.values[used], block.places + 1
            weights = row_weights[chunk][block.places].reshape(-1, *[1] * len(block.axes.lengths))
            weights = weights if block.weights is None else weights * block.weights[used]
            is_good = ~np.isnan(values)
            terms[:, 0][used][lines] = np.where(is_good, values * weights, 0)
            terms[:, 1][used][lines] = np.where(is_good, weights, 0)
        return terms

    sums = np.zeros((2, *first.values.shape[1:]))
    for terms in map_chunks(len(rows), weigh, row_bytes=spectra.row_bytes):
        # Adding row by row keeps the last digit the same, whatever the size of a chunk.
        terms[0] = sums
        sums = np.add.reduce(terms)
    notes += agreement.finish()
    with np.errstate(all="ignore"):
        values = np.where(sums[1] > 0, sums[0] / sums[1], np.nan)
    return Mean(first.axes, values[None], sums[1][None], channels, rows, row_weights, tuple(notes))


def _weighted(spectra: Spectra, rows: Array) -> tuple[Array, Array, list[str]]:
    """The rows that count, their weights, and what there is to say about that."""
    first, parameters = spectra.block(int(rows[0])), Parameters(spectra.unit, rows)
    widths = np.abs(axis_steps(parameters, spectra.axis_number(first.axes)))
    with np.errstate(all="ignore"):
        weights = parameters.numbers("EXPOSURE") * widths / parameters.numbers("TSYS") ** 2
    is_usable = np.isfinite(weights) & (weights > 0)
    if not is_usable.any():
        how = "with equal weights" if first.weights is None else "by the weights of their elements"
        return rows, np.ones(len(rows)), [f"Averaged {counted(len(rows), 'row')} {how}."]
    notes = [f"Averaged {counted(int(is_usable.sum()), 'row')}, weighted by {_WEIGHT}."]
    if len(unusable := rows[~is_usable]):
        notes.append(
            f"Left out {counted(len(unusable), 'row')} without a positive weight, starting with"
            f" row {unusable[0] + 1:,}."
        )
    return rows[is_usable], weights[is_usable] / weights[is_usable].max(), notes
