"""Continuum samples, whose spectrum has one channel."""

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine import average_spectra, read_spectrum
from fvengine.tasks.spectra.keeping import with_average_table
from fvengine.tasks.spectra.row_image import row_image
from tests.engine.spectra.dishes import dish

AXIS = {"CTYPE": "FREQ", "CRVAL": 5e9, "CDELT": 1e6, "CRPIX": 0.0}
VALUES = [2.0, np.nan, 7.0]


def as_groups(path):
    data = np.array(VALUES, "f4").reshape(3, 1, 1)
    hdu = fits.GroupsHDU(fits.GroupData(data, parnames=["BEAM"], pardata=[[1, 2, 3]], bitpix=-32))
    hdu.header.update({f"{stem}3": value for stem, value in AXIS.items()}, CTYPE2="COMPLEX")
    hdu.writeto(path)
    return fvengine.open(path)[0]


def as_table(path):
    return dish(VALUES, tform="D", keywords={f"{stem}1": value for stem, value in AXIS.items()})


@pytest.mark.parametrize("make", [as_groups, as_table])
def test_one_number_is_a_spectrum_of_one_channel(tmp_path, make):
    table = make(tmp_path / "continuum.fits")
    assert [read_spectrum(table, row).values.tolist() for row in range(3)] == [[2], [None], [7]]
    assert read_spectrum(table).axis().tolist() == [5.001e9]
    assert average_spectra(table).values.tolist() == [4.5]
    kept = with_average_table(table, np.arange(3), len(table.columns) - 1, None)
    assert read_spectrum(kept).values.tolist() == [4.5]
    assert [row_image(table, row)[0].read().ravel().tolist() for row in (1, 2)] == [[None], [7]]


def test_a_column_of_numbers_in_any_other_table_is_not():
    with pytest.raises(fvengine.Error, match="holds no spectra"):
        read_spectrum(dish(VALUES, tform="D", name="SOURCES"))
