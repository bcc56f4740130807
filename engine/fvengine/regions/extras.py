"""The columns of a REGION table that say nothing of geometry, such as SOURCE and GRATING."""

from collections.abc import Collection

import numpy as np

from fvengine.arrays import Masked
from fvengine.fits.columns import Column, layout_of
from fvengine.regions.model import Extra

_CODES = {"b": "L", "i": "K", "u": "W", "f": "D", "c": "M"}


def extras_of(columns: Collection[tuple[Column, Masked]], rows: int) -> list[tuple[Extra, ...]]:
    """For each row, its cells in those columns."""
    described = [(own, _tform(own, values), values) for own, values in columns]
    return [
        tuple(Extra(own.name, tform, own.unit, values[row]) for own, tform, values in described)
        for row in range(rows)
    ]


def _tform(column: Column, values: Masked) -> str:
    """A format that holds the physical values in a binary table, without scaling."""
    layout = layout_of(column)
    form = layout.format
    if form.code == "A":
        return column.tform if not form.is_ascii else f"{form.width}A"
    if not form.is_ascii and not layout.is_scaled:
        return column.tform
    if form.descriptor:
        return f"{form.descriptor}D"
    return f"{int(np.prod(values.shape[1:]))}{_CODES[values.dtype.kind]}"
