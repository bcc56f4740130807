"""Tables of times, written by astropy."""

import numpy as np
from astropy.io import fits
from astropy.table import Table

import fvengine


def hdu(name, keywords=None, **columns):
    table = fits.table_to_hdu(Table(columns))
    table.name = name
    table.header.update(keywords or {})
    return table


def gti(intervals, name="GTI", **keywords):
    starts, stops = np.array(intervals, float).reshape(-1, 2).T
    return hdu(name, keywords, START=starts, STOP=stops)


def written(path, *hdus, **primary):
    fits.HDUList([fits.PrimaryHDU(header=fits.Header(primary)), *hdus]).writeto(
        path, overwrite=True
    )
    return fvengine.open(path)


def rows_of(table):
    return list(zip(table.read(0).tolist(), table.read(1).tolist(), strict=True))


def pairs(intervals):
    return list(zip(intervals.starts.tolist(), intervals.stops.tolist(), strict=True))
