"""The convention's two examples, and other FUNCTION tables, written by astropy."""

import numpy as np
from astropy.io import fits

AREA_ROWS = [
    (energy, theta, focus, area)
    for focus, by_energy in {
        10065: {1.5: (4.8, 4.6, 4.0), 6.4: (2.3, 2.1, 1.8)},
        10258: {1.5: (5.8, 5.6, 5.0), 6.4: (3.3, 3.1, 3.8)},
    }.items()
    for energy, areas in by_energy.items()
    for theta, area in enumerate(areas)
]
PSF_COLUMNS = {
    "ENERGY": [1, 1, 1, 3, 3, 3],
    "THETA": [0, 1, 4, 0, 1, 4],
    "SIGMA1": [0.5, 0.7, 1.0, 1.3, 1.5, 2.0],
    "NORM1": [0.9, 0.8, 0.7, 0.7, 0.6, 0.5],
    "SIGMA2": [1.5, 1.5, 3.0, 2.5, 2.5, 4.0],
    "NORM2": [0.1, 0.3, 0.3, 0.5, 0.7, 0.5],
    "HALO.X0": [0, 2, 3, 0, 2, 3],
    "HALO.Y0": [0, -4, -5, 0, -4, -5],
}
CORE, HALO = "Circ2D(X,Y,Sigma1,Norm1,X0,Y0)", "Circ2D(X,Y,Sigma2,Norm2,HALO.X0,HALO.Y0)"


def function(formula, variables="X", columns=None, *, name="FN", tform="D", units=None, **cards):
    """`variables` are names between blanks. A card whose value is None is left out."""
    units, names = units or {}, variables.split()
    made = [
        values
        if isinstance(values, fits.Column)
        else fits.Column(column, tform, units.get(column), array=np.array(values, float))
        for column, values in (columns or {"UNUSED": [0]}).items()
    ]
    hdu = fits.BinTableHDU.from_columns(made, name=name)
    keywords = {"HDUCLASS": "ASC", "HDUCLAS1": "FUNCTION", "FUNCNAME": name, "FUNCTION": formula}
    keywords["FAXIS"] = len(names)
    for number, variable in enumerate(names, 1):
        keywords |= {f"FTYPE{number}": variable, f"FUNIT{number}": units.get(variable)}
    for keyword, value in (keywords | cards).items():
        if value is not None:
            hdu.header[keyword] = value
    return hdu


def area(rows=AREA_ROWS, **details):
    columns = dict(zip(("ENERGY", "THETA", "F", "HRMA_AREA"), np.transpose(rows), strict=True))
    units = {"ENERGY": "keV", "THETA": "arcmin", "F": "mm", "HRMA_AREA": "cm**2"}
    details = {"EXTNAME": "AREA_TABLE", "FAXIS1": 2, "FAXIS2": 3, "FAXIS3": 2, **details}
    return function("None", "ENERGY THETA F", columns, name="HRMA_AREA", units=units, **details)


def psf(*, swapped=False, **details):
    """At ENERGY 2 and THETA 0.5 its parameters are 1, 0.75, 2, 0.4, 1 and -2."""
    naming, defining = ("VFUNC", "VTYPE") if swapped else ("VTYPE", "VFUNC")
    cards = {
        f"{naming}1": "Core", f"{defining}1": CORE, f"{naming}2": "Halo", f"{defining}2": HALO,
        "DTYPE1": "X0", "DVAL1": 0.0, "DUNIT1": "arcsec", "DTYPE2": "Y0", "Y0": 0.0,
        "BUNIT": "arcsec**-2", **details,
    }  # fmt: skip
    units = {"ENERGY": "keV", "THETA": "arcmin", "X": "arcsec", "Y": "arcsec"}
    variables = "ENERGY THETA X Y"
    return function("Core + Halo", variables, PSF_COLUMNS, name="ACIS_PSF", units=units, **cards)


def psf_by_hand(x, y):
    core = 0.75 / (2 * np.pi) * np.exp(-(x**2 + y**2) / 2)
    return core + 0.4 / (8 * np.pi) * np.exp(-((x - 1) ** 2 + (y + 2) ** 2) / 8)


def write(path, *hdus):
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(path, overwrite=True)
    return path
