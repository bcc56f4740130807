"""Changing single pixels of an image."""

from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.documents.cell_edits import settle_nulls
from fvengine.documents.cell_values import encode_cells
from fvengine.documents.rows import index_among
from fvengine.errors import Error, RowError
from fvengine.fits.header import with_keyword
from fvengine.fits.pixels import image_shape, pixel_cells, pixel_layout
from fvengine.fits.placement import whole
from fvengine.fits.units import Unit


def with_pixel(unit: Unit, index: int | tuple[int, ...], value: object) -> Unit:
    if unit.kind == "compressed image":
        raise Error("The pixels of a tile-compressed image cannot be edited.")
    whole(unit).require_unchanged()
    shape, given = image_shape(unit), index if isinstance(index, tuple) else (index,)
    if len(given) != len(shape):
        raise Error(f"{index!r} is not one pixel of an image of shape {shape}.")
    number = 0
    for along, length in zip(given, shape, strict=True):
        number = number * length + index_among(along, length, "pixel")
    layout, cells = pixel_layout(unit), pixel_cells(unit)

    def read(rows: slice) -> tuple[Array, Mask]:
        return cells.take(rows), (np.arange(rows.start, rows.stop) == number)[:, None]

    try:
        encoded = encode_cells(layout, [value])
        blank = settle_nulls(layout, encoded, len(cells.block), read)
    except RowError as refusal:
        raise Error(str(refusal)) from None
    header = unit.header if blank is None else with_keyword(unit.header, "BLANK", blank)
    pixels = cells.changed({number: encoded.elements.tobytes()})
    return replace(unit, header=header, pixels=pixels, stored=None)
