"""Regions and column WCS that real programs and missions wrote."""

import numpy as np
import pytest
from astropy.io import fits

from fvengine.regions import column_wcs, parse_region, region_from_table
from fvengine.textfiles import read_text
from tests.engine.regions.probes import check, sky_header


@pytest.mark.parametrize(
    ("name", "entries", "header", "inside", "outside"),
    [
        ("ciao_physical.reg", 4, None, (0, 0), (4054, 4122)),
        ("ciao_sky_annuli_pies.reg", 11, sky_header(171.16832, -59.25472), (40, 0), (0, 0)),
        (
            "ngc1316_fv_region.reg",
            1,
            sky_header(50.38963, -37.39784, EPOCH=1950),
            (318, 0),
            (321, 0),
        ),
        ("rosat_skyview_ds9_fk5.reg", 24, sky_header(305.66137, 46.273027), (286, 0), (287, 0)),
        (
            "ds9_galactic_shapes.reg",
            16,
            sky_header(104.83765, 68.543994, TCTYP1="GLON-TAN", TCTYP2="GLAT-TAN"),
            (3.9, 0),
            (4.1, 0),
        ),
    ],
)
def test_region_files(samples, name, entries, header, inside, outside):
    region = parse_region(read_text(samples / name, limit=10_000))
    assert len(region.entries) == entries
    check(region, [inside], [outside], header)


@pytest.mark.parametrize(
    ("name", "hdu", "inside", "outside"),
    [
        ("fits_region_table.fits", "REGION", (2896.5, 5438), (2896.5, 5439)),
        ("xmm_pn_spectrum_with_region.fits", "REG00106", (23812, 27713), (23813, 27713)),
    ],
)
def test_region_tables(samples, name, hdu, inside, outside):
    data, header = fits.getdata(samples / name, hdu, header=True)
    columns = {column.upper(): np.ma.array(np.array(data[column])) for column in data.names}
    check(region_from_table(columns, dict(header)), [inside], [outside])


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("chandra_acis_events.fits", 3),
        ("chandra_acis_events_status_bits.fits", 11),
        ("nustar_events.evt", 38),
        ("rosat_pspc_events.evt", 1),
    ],
)
def test_event_lists_put_their_pointing_on_the_reference_pixel(samples, name, x):
    header = dict(fits.getheader(samples / name, "EVENTS"))
    region = parse_region(f"fk5;point({header[f'TCRVL{x}']},{header[f'TCRVL{x + 1}']})")
    point = region.in_pixels(column_wcs(header, x, x + 1)).steps[0].area
    assert (point.x, point.y) == pytest.approx((header[f"TCRPX{x}"], header[f"TCRPX{x + 1}"]))
