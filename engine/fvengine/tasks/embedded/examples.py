"""The calibration of the simulated telescope."""

from collections.abc import Mapping

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document
from fvengine.tasks.embedded.authoring import Choice, Recipe, with_function

_AREA_ENERGIES = (0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 4, 5, 6, 7, 8, 10, 12)
_PSF_ENERGIES = (0.2, 1.5, 4.5, 8, 12)
_ANGLES = (0, 1, 2, 4, 7)
_MIRROR_EDGE_KEV = 2.1
_TABULATED = (Choice("ENERGY"), Choice("THETA"))

_AREA = Recipe("EFFAREA", _TABULATED, "None")
# It has no BUNIT, because fitsverify refuses one in a table.
_PSF = Recipe(
    "PSF",
    (*_TABULATED, Choice("X", "arcsec", -10, 10), Choice("Y", "arcsec", -10, 10)),
    "Core + Halo",
    """
    Core = Circ2D(X, Y, Sigma1, Norm1, X0, Y0)
    Halo = Circ2D(X, Y, Sigma2, Norm2, HALO_X0, HALO_Y0)
    X0 = 0 [arcsec]
    Y0 = 0 [arcsec]
    """,
)


def with_calibration(document: Document) -> Document:
    """The document with an effective area and a point-spread function at its end."""
    energy, theta = _grid(_AREA_ENERGIES)
    absorption = np.exp(-((0.42 / energy) ** 1.7))
    mirror = np.where(energy < _MIRROR_EDGE_KEV, 1, 0.64) / (1 + (energy / 6.4) ** 5)
    vignetting = 1 / (1 + (theta / 22) ** 2 * (1 + energy))
    area = {"EFFAREA": ("cm**2", 720 * absorption * mirror * vignetting)}
    document = _with_table(document, "AREA", _AREA, energy, theta, area)

    energy, theta = _grid(_PSF_ENERGIES)
    scattered = 0.2 + 0.03 * energy
    parameters = {
        "SIGMA1": ("arcsec", 0.9 + 0.02 * energy + 0.012 * theta**2),
        "NORM1": ("", 1 - scattered),
        "SIGMA2": ("arcsec", 2 + 0.03 * energy + 0.04 * theta),
        "NORM2": ("", scattered),
        "HALO_X0": ("arcsec", 0.4 * theta),
        "HALO_Y0": ("arcsec", 0.15 * theta),
    }
    return _with_table(document, "PSF", _PSF, energy, theta, parameters)


def _grid(energies: tuple[float, ...]) -> list[Array]:
    return [each.ravel().astype(float) for each in np.meshgrid(energies, _ANGLES)]


def _with_table(
    document: Document,
    name: str,
    recipe: Recipe,
    energy: Array,
    theta: Array,
    parameters: Mapping[str, tuple[str, Array]],
) -> Document:
    columns = {"ENERGY": ("keV", energy), "THETA": ("arcmin", theta), **parameters}
    described = [(column, "1D", unit) for column, (unit, _) in columns.items()]
    rows = np.column_stack([values for _, values in columns.values()]).round(4).tolist()
    table = document.add_table(name, described, len(rows))[-1]
    table = with_function(table.set_cells(slice(None), list(columns), rows), recipe)
    for keyword in ("TELESCOP", "OBJECT"):
        table = table.set_keyword(keyword, document[0].header[keyword])
    edited: Document = table.set_keyword(
        "COMMENT", "SIMULATED CALIBRATION. Not for science."
    ).document
    return edited
