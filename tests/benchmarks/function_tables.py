"""How long FUNCTION tables take: `python -m tests.benchmarks.function_tables` in the checkout."""

import statistics
import tempfile
import timeit
from pathlib import Path

import numpy as np
from astropy.io import fits

import fvengine
from tests.engine.embedded.tables import area, psf, write

NROWS, SIDE = 10_000_000, 1024


def main():
    random = np.random.default_rng(0)
    columns = [random.uniform(1500, 6400, NROWS), random.uniform(0, 2, NROWS)]
    events = fits.BinTableHDU(np.rec.fromarrays(columns, names="ENERGY,THETA"))
    with tempfile.TemporaryDirectory() as folder:
        document = fvengine.open(write(Path(folder) / "cal.fits", events, area(), psf()))
        spread, x = fvengine.read_function(document[3]), np.linspace(-8, 8, SIDE)
        expr = 'fitsfunc("[AREA_TABLE]", ENERGY/1000., THETA, 10065)'
        for title, work in {
            f"{SIDE} × {SIDE} pixels of two Gaussians": lambda: spread(2, 0.5, x, x[:, None]),
            f"fitsfunc of three variables, {NROWS:,} rows": lambda: document[1].evaluate(expr),
        }.items():
            first, *later = timeit.repeat(work, number=1, repeat=6)
            print(f"{title}: {statistics.median(later):.3f} s, and {first:.3f} s the first time")


if __name__ == "__main__":
    main()
