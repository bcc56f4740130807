"""What a new cell holds: NULL where its column can say so, else zero or blank."""

import numpy as np

from fvengine.arrays import Values
from fvengine.errors import RowError
from fvengine.fits.columns import Layout
from fvengine.fits.encode import elements_per_cell, encode
from fvengine.fits.null_marker import marker_bytes


def null_element(layout: Layout) -> bytes | None:
    """One element that holds the column's TNULL, if it has one that it can hold."""
    return None if layout.null is None else marker_bytes(layout, layout.null)


def blank_cell(layout: Layout) -> bytes:
    form = layout.format
    if form.descriptor or form.width == 0:
        return bytes(form.width)
    if (element := null_element(layout)) is not None:
        return element * elements_per_cell(layout)
    if form.kind == "string":
        return (b" " if form.is_ascii else b"\0") * form.width
    if form.kind in ("bool", "bits"):
        return bytes(form.width)
    if form.kind != "int" and not form.is_ascii:
        return b"\xff" * form.width
    return _zero(layout)


def _zero(layout: Layout) -> bytes:
    """The physical zero, which under a TZERO is not the stored one."""
    try:
        return encode(layout, Values(np.zeros(1, np.int64))).tobytes()
    except RowError:
        return (b" " if layout.format.is_ascii else b"\0") * layout.format.width
