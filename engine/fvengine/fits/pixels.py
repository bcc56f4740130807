"""The pixels of an image HDU, plain or tile-compressed."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask, Shape, Values, as_slice, either, if_any
from fvengine.executor import each_chunk
from fvengine.fits.cells import Cells
from fvengine.fits.columns import BITPIX_CODES, DTYPES, Format, Layout, scaling, stored_bytes
from fvengine.fits.decode import decode
from fvengine.fits.header import integer_of
from fvengine.fits.scan import axes_of
from fvengine.fits.tiles import Tiles
from fvengine.fits.units import Unit
from fvengine.scratch import allocate

Section: TypeAlias = tuple[int | slice, ...]

_SLAB_PIXELS = 1 << 18
_WORKING_BYTES_PER_PIXEL = 16


def image_shape(unit: Unit) -> Shape:
    """The numpy shape of the pixels, which is the FITS axes reversed."""
    return axes_of(unit.header, _prefix(unit))[::-1]


def image_bitpix(unit: Unit) -> int:
    return integer_of(unit.header, f"{_prefix(unit)}BITPIX") or 8


def pixel_layout(unit: Unit) -> Layout:
    """A pixel, described as if it were a cell of a table."""
    code = BITPIX_CODES[image_bitpix(unit)]
    form = Format(code, 1, stored_bytes(code, 1))
    blank = integer_of(unit.header, "BLANK")
    if blank is None and unit.kind == "compressed image":
        blank = integer_of(unit.header, "ZBLANK")
    scale, zero = scaling(unit.header, "BSCALE", "BZERO")
    return Layout(form, scale=scale, zero=zero, null=blank if form.kind == "int" else None)


def pixel_cells(unit: Unit) -> Cells:
    """The pixels of a plain image in storage order, as far as the file has them."""
    assert unit.data is not None
    size = pixel_layout(unit).format.width
    present = min(len(unit.data) // size, math.prod(image_shape(unit)))
    return unit.pixels or Cells(unit.data[: present * size].reshape(present, size), 0, size)


class PixelReader:
    """Reads sections of an image. The part that a file cut short lacks is NULL."""

    def __init__(self, unit: Unit) -> None:
        self._shape = image_shape(unit)
        self._layout = pixel_layout(unit)
        self._dtype = DTYPES[self._layout.format.code]
        self._tiles = Tiles(unit) if unit.kind == "compressed image" else None
        self._cells = None if self._tiles else pixel_cells(unit)

    def read(self, picked: Sequence[range]) -> Values:
        """The pixels at those positions along each axis."""
        shape = tuple(map(len, picked))
        dtype = decode(self._layout, np.zeros((0, self._dtype.itemsize), np.uint8)).data.dtype
        data, null = allocate(shape, dtype), allocate(shape, bool)
        if data.size == 0:
            return Values(data, null)
        # A chunk is a run of slabs along the first axis whose slabs are small enough.
        axis = next(n for n in range(len(shape)) if math.prod(shape[n + 1 :]) <= _SLAB_PIXELS)

        def fill(chunk: slice) -> None:
            for outer in range(chunk.start // shape[axis], (chunk.stop - 1) // shape[axis] + 1):
                first = outer * shape[axis]
                part = (
                    *(slice(at, at + 1) for at in np.unravel_index(outer, shape[:axis])),
                    slice(max(chunk.start - first, 0), chunk.stop - first),
                )
                chosen = [along[cut] for along, cut in zip(picked, part, strict=False)]
                values = self._values([*chosen, *picked[axis + 1 :]])
                data[part] = values.data
                if values.null is not None:
                    null[part] = values.null

        row_bytes = _WORKING_BYTES_PER_PIXEL * math.prod(shape[axis + 1 :])
        each_chunk(
            math.prod(shape[: axis + 1]), fill, row_bytes=row_bytes, in_order=bool(self._tiles)
        )
        return Values(data, null)

    def _values(self, picked: Sequence[range]) -> Values:
        stored, absent = self._stored(picked)
        cells = np.ascontiguousarray(stored, self._dtype).reshape(-1, 1).view(np.uint8)
        values = decode(self._layout, cells)
        null = None if values.null is None else values.null.reshape(stored.shape)
        return Values(values.data.reshape(stored.shape), either(null, absent))

    def _stored(self, picked: Sequence[range]) -> tuple[Array, Mask | None]:
        if self._tiles is not None:
            return self._tiles.read(picked), None
        section = tuple(map(as_slice, picked))
        assert self._cells is not None
        pixels = self._cells.block.view(self._dtype)[:, 0]
        if len(pixels) == math.prod(self._shape):
            return self._with_changes(pixels.reshape(self._shape)[section], picked), None
        numbers = _pixel_numbers(self._shape, picked)
        is_present = numbers < len(pixels)
        stored = np.zeros(numbers.shape, self._dtype)
        stored[is_present] = pixels[numbers[is_present]]
        return stored, if_any(~is_present)

    def _with_changes(self, stored: Array, picked: Sequence[range]) -> Array:
        if self._cells is None or not self._cells.changes:
            return stored
        numbers, content = self._cells.change_table
        inside, places = np.ones(len(numbers), bool), []
        for along, indices in zip(picked, np.unravel_index(numbers, self._shape), strict=True):
            place, remainder = np.divmod(indices - along.start, along.step)
            inside &= (remainder == 0) & (place >= 0) & (place < len(along))
            places.append(place)
        stored = np.array(stored)
        stored[tuple(place[inside] for place in places)] = content.view(self._dtype)[inside, 0]
        return stored


def _prefix(unit: Unit) -> str:
    return "Z" if unit.kind == "compressed image" else ""


def _pixel_numbers(shape: Shape, picked: Sequence[range]) -> Array:
    """The position in storage order of each pixel of a section."""
    numbers = np.zeros((), np.int64)
    for length, along in zip(shape, picked, strict=True):
        numbers = np.add.outer(numbers * length, np.arange(along.start, along.stop, along.step))
    return numbers
