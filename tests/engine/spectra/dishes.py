"""Spectra in each of the forms that radio telescopes wrote."""

import struct

import numpy as np

import fvengine
from tests.engine.files.building import header, image, padded, table

C = 299_792.458


def dish(data, *, keywords=(), tform=None, name="SINGLE DISH", **columns):
    """DATA and then a column for each list."""
    described = [("DATA", tform or f"{len(data[0])}D")]
    for label, values in columns.items():
        described.append((label, "16A" if isinstance(values[0], str) else "D"))
    hdu = fvengine.new().add_table(name, described, len(data))[1]
    rows = list(zip(data, *columns.values(), strict=True))
    hdu = hdu.set_cells(range(len(data)), range(len(described)), rows)
    for keyword, value in dict(keywords).items():
        hdu = hdu.set_keyword(keyword, value)
    return hdu


def table_of_1989(*cards):
    """Two rows with room for four channels, of which the second uses three."""
    rows = [
        struct.pack(">hd4f", 4, 1000e6, 1, 2, np.nan, 4),
        struct.pack(">hd4f", 3, 999e6, 5, 6, 7, 99),
    ]
    columns = [("NCHAN", "1I"), ("BASEFREQ", "1D"), ("SPECTRUM", "4F")]
    keywords = [("DELTFREQ", -1e6), ("RESTFREQ", 1000e6), ("DATE-OBS", "31/10/89")]
    return table(columns, rows, *keywords, *cards, extension="A3DTABLE")


def class_spectrum(*cards, velocity="VLSR"):
    return image(
        np.array([[[[100, -32768, 300, 400]]]], np.int16),
        *cards,
        *{
            "BSCALE": 0.5, "BZERO": 1.0, "BLANK": -32768, "BUNIT": "K",
            "CTYPE1": "FREQ", "CRVAL1": 0.0, "CDELT1": 1e6, "CRPIX1": 3.0,
            "CTYPE2": "RA", "CRVAL2": 83.0, "CDELT2": 0.25, "CRPIX2": 0.0,
            "CTYPE3": "DEC", "CRVAL3": -5.0, "CDELT3": 0.0, "CRPIX3": 0.0,
            "CTYPE4": "STOKES", "RESTFREQ": 100e9, velocity: 9000.0,
            "OBJECT": "ORION", "DATE-OBS": " 1/ 9/84",
        }.items(),
    )  # fmt: skip


def groups(samples):
    """Each sample is an RA, a Dec and two channels of value, baseline and weight.

    Values are stored halved, and DATE in two parts.
    """
    cards = {
        "SIMPLE": True, "BITPIX": 16, "NAXIS": 4, "NAXIS1": 0, "NAXIS2": 3, "NAXIS3": 1,
        "NAXIS4": 2, "EXTEND": True, "GROUPS": True, "PCOUNT": 4, "GCOUNT": float(len(samples)),
        "BSCALE": 2.0, "BLANK": -99, "BUNIT": "JY", "EPOCH": 1950.0,
        "PTYPE1": "RA", "PSCAL1": 0.01, "PZERO1": 180.0, "PTYPE2": "DEC", "PSCAL2": 0.01,
        "PTYPE3": "DATE", "PZERO3": 2447000.5, "PTYPE4": "DATE", "PSCAL4": 2.0**-20,
        "CTYPE2": "COMPLEX", "CTYPE3": "STOKES", "CRVAL3": 1.0,
        "CTYPE4": "FREQ", "CRVAL4": 5e9, "CDELT4": 1e6, "CRPIX4": 1.0,
    }  # fmt: skip
    stored = [
        [round(100 * (ra - 180)), round(100 * dec), 1, number]
        + [-99 if value is None else value // 2 for value in (*first, *second)]
        for number, (ra, dec, first, second) in enumerate(samples)
    ]
    return header(*cards.items()) + padded(np.array(stored, ">i2").tobytes())


SAMPLES = [
    (359.9, 0, (10, 1000, 2), (20, 1000, 2)),
    (359.9, 0, (50, 1000, 6), (40, 1000, -2)),
    (0.1, 0, (None, 1000, 2), (8, 1000, 4)),
]
BLOCKS = (
    ("KHBEGIN", "CLASS"), ("SCAN", 12),
    ("KHBEGIN", "SPECTRO"), ("NCHAN", 256), ("GAIN", 1), ("GAIN", 2.5), ("KHEND", "SPECTRO"),
    ("KHBEGIN", "DRIFT"), ("NCHAN", 64), ("SCAN", 12), ("LINE", "CO"), ("LINE", "HCN"), "KHEND",
    "KHEND",
    ("AFTER", 1), ("AFTER", 2),
    ("KHBEGIN", "CLASS"), ("KHBEGIN", "SPECTRO"), ("GAIN", 4), "KHEND   =", "KHEND    CLASS / done",
    "HIERARCH ESO DET TEMP = 153.2",
    "SINGLDSH GENERAL FEED = 3 / a domain word",
    "REMARK   THE GAIN = not to be trusted",
)  # fmt: skip
