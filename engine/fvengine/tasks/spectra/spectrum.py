"""One spectrum, with its axis."""

from collections.abc import Sequence

import numpy as np

from fvengine.arrays import Array, Masked
from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.rows import index_among
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.spelling import counted
from fvengine.tasks.spectra.axis import SpectralAxis, spectral_axis
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.reading import Spectra, data_column


class Spectrum:
    """What `read_spectrum` and `average_spectra` give."""

    def __init__(
        self, values: Array, unit: str, axis: SpectralAxis, notes: Sequence[str] = ()
    ) -> None:
        self._values: Masked = np.ma.masked_invalid(values)
        self._unit, self._axis, self._notes = unit, axis, tuple(notes)

    def __repr__(self) -> str:
        return f"<Spectrum of {counted(len(self._values), 'channel')}>"

    @property
    def values(self) -> Masked:
        """One for each channel, with the blank ones masked."""
        return self._values

    @property
    def unit(self) -> str:
        return self._unit

    @property
    def notes(self) -> tuple[str, ...]:
        """How an average was weighted, and then anything to beware of."""
        return self._notes

    def axis(self, kind: str | None = None, definition: str | None = None) -> Array:
        """The "channel" from 1, "frequency" in Hz or "velocity" in km/s of each value.

        Without a `kind` the axis is as the file has it. `definition` is "radio", "optical" or
        "relativistic", and is that of the file unless given.
        """
        return np.array(self._axis.at(np.arange(1, len(self.values) + 1), kind, definition)[0])

    def label(self, kind: str | None = None, definition: str | None = None) -> str:
        """The name, frame and unit of that `axis`."""
        name, unit = self._axis.label(kind, definition)
        return f"{name} [{unit}]" if unit else name


def axis_of(spectrum: Spectrum) -> SpectralAxis:
    return spectrum._axis


def is_curve(hdu: HDU) -> bool:
    """Whether an HDU is an image with a single long axis."""
    return isinstance(hdu, Image) and sum(length > 1 for length in hdu.shape) == 1


def holds_spectra(hdu: HDU) -> bool:
    return is_curve(hdu) or data_column(hdu) is not None


def read_spectrum(
    hdu: HDU, row: int = 0, *, column: str | int | None = None, plane: int = 0
) -> Spectrum:
    """A row of a table or of random groups, or an image with a single long axis.

    `column` is another than DATA, such as a calculated one. `plane` chooses among the spectra of
    a row that has several polarisations or bands.
    """
    if isinstance(hdu, Table):
        return spectrum_in(Spectra(hdu, column), index_among(row, hdu.nrows, "row"), plane)
    if not isinstance(hdu, Image):
        raise Error(f"Only a table or an image holds spectra, and {_named(hdu)} is neither.")
    if not is_curve(hdu):
        size = " × ".join(map(str, hdu.shape[::-1]))
        raise Error(f"An image is a spectrum if it has a single long axis, and this is {size}.")
    if (row, column, plane) != (0, None, 0):
        raise Error("An image holds one spectrum, and has no rows, columns or planes to choose.")
    parameters, number = Parameters(hdu._unit), len(hdu.shape) - int(np.argmax(hdu.shape))
    values = np.ma.filled(hdu.read().astype(np.float64), np.nan).ravel()
    axis = spectral_axis(parameters, number)
    return Spectrum(values, parameters.text("BUNIT"), axis)


def _named(hdu: object) -> str:
    return f"HDU {hdu.index}" if isinstance(hdu, HDU) else repr(hdu)


def spectrum_in(spectra: Spectra, row: int, plane: int) -> Spectrum:
    block = spectra.block(row)
    values = block.values[block.axes.index_of(plane)][0, : block.counts[0]]
    unit = str(spectra.units(row)[0])
    return Spectrum(values, unit, spectra.axis(row, block.axes))
