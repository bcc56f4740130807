"""Maps, with astropy's WCS as the judge of where a sample belongs."""

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

import fvengine
from fvengine import Error, sky_map
from fvengine.documents.document import new_document
from fvengine.fits.create import empty_primary
from fvengine.tasks.spectra.demo import single_dish
from tests.engine.files.building import fitsverify_errors
from tests.engine.spectra.dishes import SAMPLES, dish, groups


def wcs_of(image):
    return WCS(fits.Header.fromstring(str(image.header), "\n"))


@pytest.mark.parametrize(
    ("ra", "dec", "spread", "cell"),
    [(0, 20, 1, 0.3), (180, -70, 2, 0.5), (40, 89.5, 0.4, 0.2), (350, 0, 85, 20), (0, 0, 180, 30)],
)
def test_each_cell_has_the_mean_of_the_samples_that_astropy_puts_in_it(ra, dec, spread, cell):
    random = np.random.default_rng(3)
    ras = (ra + random.uniform(-spread, spread, 60) / np.cos(np.radians(dec))) % 360
    decs = dec + random.uniform(-1, 1, 60) * min(spread, 90)
    data = random.normal(size=(60, 2))
    with fvengine.execution(chunk_rows=7):
        image = sky_map(dish(data, RA=ras, DEC=decs), "sum(DATA)", cell=cell)
    x, y = np.round(wcs_of(image).world_to_pixel_values(ras, decs)).astype(int)
    assert (x.min(), y.min(), y.max() + 1, x.max() + 1) == (0, 0, *image.shape)
    sums, counts = np.zeros((2, *image.shape))
    np.add.at(sums, (y, x), data.sum(axis=1))
    np.add.at(counts, (y, x), 1)
    assert np.array_equal(image.read().mask, counts == 0)
    assert image.read().compressed() == pytest.approx(sums[counts > 0] / counts[counts > 0])
    assert max(image.shape) <= 2.2 * spread / cell + 2


def test_groups_are_mapped_by_value_and_weight(folder):
    stored = folder.open(groups(SAMPLES))[0]
    for table in (stored, stored.to_binary_table()):
        mapped = {
            text: sky_map(table, text, cell=0.1).read().tolist()
            for text in ("DATA", "sum(DATA)", "DATA[2,1,1]")
        }
        # East is to the left. The second sample has one good channel, of weight 6.
        assert mapped == {
            "DATA": [[8, None, (20 + 40 + 300) / 10]],
            "sum(DATA)": [[8, None, (2 * 30 + 6 * 50) / 8]],
            "DATA[2,1,1]": [[1000, None, 1000]],
        }
    image = sky_map(stored, "DATA")
    assert [image.header[name] for name in ("BUNIT", "RADESYS", "EQUINOX")] == ["JY", "FK4", 1950]
    assert fitsverify_errors(folder.save(image)) == 0


def test_channels_past_nchan_and_rows_without_a_position_do_not_count():
    table = dish(
        [[1, 2, 90], [3, 90, 90], [5, 5, 5]], NCHAN=[2, 1, 3], GLON=[7, 7, None], GLAT=[1, 1, 1]
    )
    image = sky_map(table, "sum(DATA)")
    assert (image.read().tolist(), image.header["CTYPE1"]) == ([[3]], "GLON-TAN")
    assert sky_map(table, "DATA", rows="NCHAN > 1").read().tolist() == [[1.5]]
    moved = sky_map(table, "NCHAN", position=("GLON + 1", "5"), galactic=False)
    assert [moved.header[name] for name in ("CTYPE1", "CRVAL1", "CRVAL2")] == ["RA---TAN", 8, 5]


def test_the_raster_of_the_demo_gets_a_cell_for_each_position():
    table = new_document([empty_primary(), single_dish()])[1]
    image = sky_map(table, "sum((DATA - DATA{1}) / DATA{1} * TSYS)", rows="BEAM == 'ON'")
    assert (image.shape, image.read().count()) == ((9, 9), 81)
    assert np.unravel_index(image.read().argmax(), (9, 9)) == (4, 4)
    assert wcs_of(image).pixel_to_world_values(4, 4) == pytest.approx((0.05, 16.15), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("DATA", {"cell": 1e-9}, "the limit is 16,777,216 cells"),
        ("DATA", {"cell": 0}, "above 0"),
        ("DATA", {"rows": "F"}, "no row with a position"),
        ("DATA", {"position": ("CRVAL2", "CRVAL3 + 89")}, "Row 2 has the latitude 91°"),
        ("DATA", {"position": ("DATA", "0")}, "one number for each row"),
        ("DATA", {"rows": None}, "CTYPE2 is RA in row 1, and AZ in row 3"),
        ("CTYPE2", {}, "must be a number"),
    ],
)
def test_what_cannot_be_mapped_is_refused(text, options, message):
    table = dish(
        [[1, 2]] * 3,
        keywords={"CTYPE3": "DEC"},
        CTYPE2=["RA", "RA", "AZ"],
        CRVAL2=[1, 2, 3],
        CRVAL3=[1, 2, 3],
    )
    with pytest.raises(Error, match=message):
        sky_map(table, text, **{"rows": [0, 1], **options})
