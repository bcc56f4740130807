import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

from tests.engine.embedded.tables import area, psf, psf_by_hand, write

AREA = "cal.fits[AREA_TABLE]"
AT = ("cal.fits", "ENERGY=2", "theta=.5")


@pytest.fixture(autouse=True)
def calibration(folder):
    write("cal.fits", fits.BinTableHDU(name="OTHER"), psf(), area())


def test_one_value_or_null(fvpy):
    assert float(fvpy("function", *AT, "Y=-1", "X=3").out) == pytest.approx(psf_by_hand(3, -1))
    assert fvpy("function", AREA, "F=10065", "THETA=1", "ENERGY=1.5") == (0, "4.6\n", "")
    assert fvpy("function", AREA, "F=10065", "THETA=1", "ENERGY=7") == (0, "NULL\n", "")


def test_ranges_print_as_a_table(fvpy):
    assert fvpy("function", AREA, "THETA=3:1:3", "F=10065:10258:2", "ENERGY=1.5").out == (
        "THETA  F      HRMA_AREA\n"
        "3      10065  NULL\n"
        "2      10065  4.0\n"
        "1      10065  4.6\n"
        "3      10258  NULL\n"
        "2      10258  5.0\n"
        "1      10258  5.6\n"
    )


def test_the_image_has_its_axes_in_the_order_given(fvpy):
    assert fvpy("function", *AT, "Y=-8:8:65", "X=6:-2:5", "--out", "psf.img") == (0, "", "")
    pixels, header = fits.getdata("psf.img", header=True)
    described = [header[key] for key in ("CTYPE1", "CUNIT1", "CTYPE2", "BUNIT", "NAXIS1", "NAXIS2")]
    assert described == ["Y", "arcsec", "X", "arcsec**-2", 65, 5]
    y, x = WCS(header).wcs_pix2world(*np.indices(pixels.shape)[::-1], 0)
    assert (y[0, 0], y[0, -1], x[0, 0], x[-1, 0]) == (-8, 8, 6, -2)
    np.testing.assert_allclose(pixels, psf_by_hand(x, y), rtol=1e-13)
    if shutil.which("fitsverify"):
        assert subprocess.run(["fitsverify", "-q", "psf.img"], capture_output=True).returncode == 0


def test_a_cube_with_nulls_replaces_a_file_only_when_told(fvpy):
    words = ("function", AREA, "ENERGY=1.5:6.4:2", "THETA=0:3:4", "F=10258:10258:1")
    assert "exists" in fvpy(*words, "--out", "obs.fits").err
    assert "NULL at 2 pixels" in fvpy(*words, "--out", "!obs.fits").err
    expected = [[[5.8, 3.3], [5.6, 3.1], [5.0, 3.8], [np.nan, np.nan]]]
    np.testing.assert_array_equal(fits.getdata("obs.fits"), expected)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (AT, 1, "ACIS_PSF(ENERGY, THETA, X, Y) needs a value for X and Y"),
        ((*AT, "X=0", "Y=0", "Z=0"), 1, "has no variable Z"),
        ((*AT, "X=0", "x=0"), 1, "X is given twice"),
        ((*AT, "X=0", "Y=0", "--out", "a.img"), 1, "at least one variable with a range"),
        ((*AT, "X=0", "Y=0:1:2", "--out", "a.csv"), 1, "writes a FITS image"),
        ((*AT, "X=0", "Y=0:1:1"), 1, "Y: A range needs at least two points"),
        ((*AT, "X=0", "Y=1:1:5"), 1, "must differ"),
        ((*AT, "X=0", "Y=-1e308:1e308:5"), 1, "finite distance"),
        ((*AT, "X=0:1:100000", "Y=0:1:100000"), 1, "At most 268,435,456 points"),
        (("obs.fits", "X=1"), 1, "obs.fits has no FUNCTION table"),
        (("cal.fits[OTHER]", "X=1"), 1, "not a FUNCTION table"),
        *(((*AT, word), 2, "NAME=lo:hi:n") for word in ("X", "=1", "X=a", "X=0:1", "X=0:1:2.5")),
    ],
)
def test_refusals(fvpy, words, status, message):
    outcome = fvpy("function", *words)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err
