"""Read, calculate, select and save FITS files. This is all that the fvpy window does to data.

The names here are the public interface. The modules beneath them are internal.
"""

from fvengine.documents.document import Document, new, open
from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.table import Checked, Table
from fvengine.errors import Cancelled, Error, ExpressionError, FileChanged, StringTooLong
from fvengine.executor import execution
from fvengine.fits.columns import Column
from fvengine.fits.header import Header
from fvengine.tasks.demo import demo
from fvengine.tasks.embedded.reading import read_function
from fvengine.tasks.region_files import read_region
from fvengine.tasks.spectra import Spectrum, append_average, average_spectra, read_spectrum, sky_map
from fvengine.tasks.text_tables.importing import read_table
from fvengine.tasks.timing.applying import apply_good_time
from fvengine.tasks.timing.maketime import maketime

__all__ = [
    "HDU",
    "Cancelled",
    "Checked",
    "Column",
    "Document",
    "Error",
    "ExpressionError",
    "FileChanged",
    "Header",
    "Image",
    "Spectrum",
    "StringTooLong",
    "Table",
    "append_average",
    "apply_good_time",
    "average_spectra",
    "demo",
    "execution",
    "maketime",
    "new",
    "open",
    "read_function",
    "read_region",
    "read_spectrum",
    "read_table",
    "sky_map",
]
