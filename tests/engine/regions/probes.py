"""Small tools for asking which points a region selects."""

import numpy as np

from fvengine.regions import column_wcs, parse_region, region_from_table

ARCSEC = 1 / 3600


def sky_header(ra=180.0, dec=0.0, **changes):
    """Columns 1 and 2 with pixels of one arcsecond, north up, and (ra, dec) at pixel (0, 0)."""
    header = {
        "TCTYP1": "RA---TAN",
        "TCTYP2": "DEC--TAN",
        "TCRVL1": ra,
        "TCRVL2": dec,
        "TCRPX1": 0.0,
        "TCRPX2": 0.0,
        "TCDLT1": -ARCSEC,
        "TCDLT2": ARCSEC,
    }
    return {key: value for key, value in (header | changes).items() if value is not None}


def table(header=None, **columns):
    """The region of a table whose columns are given as lists of rows."""
    arrays = {name: np.ma.array(rows) for name, rows in columns.items()}
    for name, array in arrays.items():
        if array.dtype.kind == "f":
            arrays[name] = np.ma.masked_where(np.isnan(array), array)
    return region_from_table(arrays, header or {})


def in_pixels(region, header=None):
    region = parse_region(region) if isinstance(region, str) else region
    return region.in_pixels(column_wcs(header or {}, 1, 2))


def check(region, inside, outside, header=None):
    """Assert that a region, or its text, selects the first points and not the second."""
    points = [*inside, *outside]
    selected = in_pixels(region, header).contains(*np.array(points, float).T)
    assert [point for point, hit in zip(points, selected, strict=True) if hit] == list(inside)


def grid(reach=12, step=0.25):
    axis = np.arange(-reach, reach + step, step)
    return np.meshgrid(axis, axis)
