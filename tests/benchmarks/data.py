"""The files that the benchmarks read. They are written a block at a time, so any size fits."""

import numpy as np
from astropy.io import fits

START, LENGTH, INTERVALS = 6e8, 1e5, 300
NULL_PI = -1
EVENTS = {
    "TIME": "D", "X": "E", "Y": "E", "PI": "J", "ENERGY": "E", "GRADE": "I", "CCD_ID": "I",
    "STATUS": "32X",
}  # fmt: skip
SOURCES = {"RA": "E", "DEC": "E", "CLASS": "6A", "PHAS": "9I"}
SKY = {
    "TCTYP2": "RA---TAN", "TCRVL2": 150.0, "TCRPX2": 4096.5, "TCDLT2": -1.4e-4,
    "TCTYP3": "DEC--TAN", "TCRVL3": 2.0, "TCRPX3": 4096.5, "TCDLT3": 1.4e-4,
}  # fmt: skip

_BLOCK = 1_000_000
_STORED = {"D": ">f8", "E": ">f4", "J": ">i4", "I": ">i2", "32X": ">u4", "6A": "S6", "9I": ">9i2"}


def good_times():
    starts = START + LENGTH * np.arange(INTERVALS) / INTERVALS
    return starts, starts + 0.8 * LENGTH / INTERVALS


def write_events(path, nrows):
    """32 bytes a row, in order of time, and then their GTI table."""

    def block(random, first, count):
        energy = random.lognormal(7, 0.7, count)
        return {
            "TIME": START + LENGTH * (first + np.arange(count) + random.random(count)) / nrows,
            "X": random.normal(4096, 600, count),
            "Y": random.normal(4096, 600, count),
            "PI": np.where(random.random(count) < 0.001, NULL_PI, energy / 14.6 + 1),
            "ENERGY": energy,
            "GRADE": random.integers(0, 8, count),
            "CCD_ID": random.integers(0, 10, count),
            "STATUS": (random.random(count) < 0.2) << random.integers(0, 32, count),
        }

    keywords = {"HDUCLAS1": "EVENTS", "TNULL4": NULL_PI, **SKY}
    _write(path, "EVENTS", EVENTS, nrows, keywords, block)
    times = zip(("START", "STOP"), good_times(), strict=True)
    gti = fits.BinTableHDU.from_columns(
        [fits.Column(n, "D", array=t) for n, t in times], name="GTI"
    )
    fits.append(path, gti.data, gti.header, verify=False)


def write_sources(path, nrows):
    """32 bytes a row, for what an event list lacks: text, vectors and sky positions."""

    def block(random, first, count):
        return {
            "RA": random.uniform(0, 360, count),
            "DEC": np.degrees(np.arcsin(random.uniform(-1, 1, count))),
            "CLASS": random.choice([b"STAR  ", b"GALAXY", b"QSO   ", b"AGN   "], count),
            "PHAS": random.integers(-20, 4000, (count, 9)),
        }

    _write(path, "SOURCES", SOURCES, nrows, {}, block)


def _write(path, name, forms, nrows, keywords, block):
    columns = [fits.Column(column, form) for column, form in forms.items()]
    header = fits.BinTableHDU.from_columns(columns, name=name).header
    header.update({"NAXIS2": nrows, **keywords})
    row = np.dtype([(column, _STORED[form]) for column, form in forms.items()])
    random = np.random.default_rng(0)
    with path.open("wb") as stream:
        stream.write((fits.PrimaryHDU().header.tostring() + header.tostring()).encode())
        for first in range(0, nrows, _BLOCK):
            rows = np.zeros(min(_BLOCK, nrows - first), row)
            for column, values in block(random, first, len(rows)).items():
                rows[column] = values
            stream.write(rows.tobytes())
        stream.write(bytes(-stream.tell() % 2880))
