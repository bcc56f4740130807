"""Spectra in the rows of tables, in random groups and in images, and the maps made from them."""

from fvengine.tasks.spectra.averaging import average_spectra
from fvengine.tasks.spectra.keeping import append_average
from fvengine.tasks.spectra.mapping import sky_map
from fvengine.tasks.spectra.spectrum import Spectrum, read_spectrum

__all__ = ["Spectrum", "append_average", "average_spectra", "read_spectrum", "sky_map"]
