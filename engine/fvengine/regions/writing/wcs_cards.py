"""The WCS keywords of a REGION table's position columns."""

import math
import re
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from fvengine.fits.header import Header, number_of, text_of
from fvengine.regions.wcs import ColumnWcs
from fvengine.regions.wcs_keywords import LATITUDES, unit_name

Keywords: TypeAlias = Iterator[tuple[str, object]]

X_COLUMN, Y_COLUMN = 2, 3
_OF_ONE_COLUMN = re.compile(
    r"(TCTYP|TCTY|TCUNI|TCRVL|TCRPX|TCDLT|TCROT|LONP|LATP|TP?V)(\d+)(_\d+|)"
)
_OF_TWO_COLUMNS = re.compile(r"(TCD|TC|TPC|TP)(\d+)_(\d+)")
_LONGITUDES = {"galactic": "GLON", "ecliptic": "ELON"}


def copied_keywords(header: Header, x: int, y: int, wcs: ColumnWcs) -> Keywords:
    """The keywords of two columns as they are, so that every reader finds the same grid in both."""
    columns = {str(x): X_COLUMN, str(y): Y_COLUMN}
    for keyword in header:
        value: object = number_of(header, keyword)
        if (pair := _OF_TWO_COLUMNS.fullmatch(keyword)) and {pair[2], pair[3]} <= set(columns):
            name = f"{pair[1]}{columns[pair[2]]}_{columns[pair[3]]}"
        elif (one := _OF_ONE_COLUMN.fullmatch(keyword)) and one[2] in columns:
            name = f"{one[1]}{columns[one[2]]}{one[3]}"
        else:
            continue
        if name.startswith("TCTY"):
            yield name, text_of(header, keyword)
        elif name.startswith("TCUNI"):
            yield name, unit_name(text_of(header, keyword))
        elif isinstance(value, int | float):
            yield name, float(value)
    yield from _frame(wcs)


def wcs_keywords(wcs: ColumnWcs) -> Keywords:
    order = slice(None, None, -1 if wcs.swapped else 1)
    columns = [X_COLUMN, Y_COLUMN][order]
    lon = columns[0]
    longitude = _LONGITUDES.get(wcs.frame.name, "RA")
    sky = wcs.celestial
    for column, name, value in zip(
        columns, (longitude, LATITUDES[longitude]), sky.reference, strict=True
    ):
        yield f"TCTYP{column}", f"{name:-<5}{sky.code}"
        yield f"TCUNI{column}", "deg"
        yield f"TCRVL{column}", value
        yield f"TCRPX{column}", wcs.reference_pixel[column - X_COLUMN]
    yield from _linear_part(wcs, order)
    yield from ((f"TV{columns[axis - 1]}_{index}", value) for axis, index, value in sky.parameters)
    for stem, pole in ("LONP", sky.lonpole), ("LATP", sky.latpole):
        if pole is not None:
            yield f"{stem}{lon}", float(pole)
    yield from _frame(wcs)


def _linear_part(wcs: ColumnWcs, order: slice) -> Keywords:
    """TCROT wherever it serves, because CFITSIO knows no matrix."""
    matrix = np.array(wcs.matrix)[order]
    rotation = -wcs.rotation if wcs.swapped else wcs.rotation
    cosine, sine = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
    upright = np.array([[cosine, sine], [-sine, cosine]]) @ matrix
    steps = np.diag(upright)
    yield from ((f"TCDLT{X_COLUMN + axis}", float(step)) for axis, step in enumerate(steps))
    if np.allclose(upright / steps, np.eye(2), rtol=0, atol=1e-12):
        yield f"TCROT{Y_COLUMN}", rotation + 0.0
    else:
        for (row, column), value in np.ndenumerate(matrix / steps[:, None]):
            yield f"TP{X_COLUMN + row}_{X_COLUMN + column}", float(value)


def _frame(wcs: ColumnWcs) -> Keywords:
    if wcs.states_frame:
        yield "RADESYS", wcs.equatorial_frame.name.upper()
        yield "EQUINOX", wcs.equatorial_frame.equinox
