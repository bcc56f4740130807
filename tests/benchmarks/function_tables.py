"""FUNCTION tables, on a grid and in the calculator."""

import numpy as np
from astropy.io import fits

import fvengine
from tests.benchmarks.timing import timed
from tests.engine.embedded.tables import area, psf, write

NROWS, SIDE = 10_000_000, 1024


def run(folder):
    random = np.random.default_rng(0)
    columns = [random.uniform(1500, 6400, NROWS), random.uniform(0, 2, NROWS)]
    events = fits.BinTableHDU(np.rec.fromarrays(columns, names="ENERGY,THETA"))
    document = fvengine.open(write(folder / "cal.fits", events, area(), psf()))
    spread, x = fvengine.read_function(document[3]), np.linspace(-8, 8, SIDE)
    expr = 'fitsfunc("[AREA_TABLE]", ENERGY/1000., THETA, 10065)'
    for title, work in {
        f"{SIDE} × {SIDE} pixels of two Gaussians": lambda: spread(2, 0.5, x, x[:, None]),
        "fitsfunc of three variables": lambda: document[1].evaluate(expr),
    }.items():
        print(f"{title:38}{timed(work)[0]:7.3f} s")
