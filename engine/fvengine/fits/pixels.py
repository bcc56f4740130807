"""The pixels of an image HDU, plain or tile-compressed."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask, Shape, Values, either, if_any
from fvengine.errors import Error
from fvengine.fits.columns import BITPIX_CODES, DTYPES, Format, Layout, scaling, stored_bytes
from fvengine.fits.create import empty_primary
from fvengine.fits.decode import decode
from fvengine.fits.header import header_bytes, integer_of, padded_size
from fvengine.fits.scan import axes_of
from fvengine.fits.units import Unit

Section: TypeAlias = tuple[int | slice, ...]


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


class PixelReader:
    """Reads sections of an image. The part that a file cut short lacks is NULL."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._layout = pixel_layout(unit)
        self._dtype = DTYPES[self._layout.format.code]
        self._tiles = _open_tiles(unit) if unit.kind == "compressed image" else None

    def read(self, section: Section) -> Values:
        stored, absent = self._stored(section)
        cells = np.ascontiguousarray(stored, self._dtype).reshape(-1, 1).view(np.uint8)
        values = decode(self._layout, cells)
        null = None if values.null is None else values.null.reshape(stored.shape)
        return Values(values.data.reshape(stored.shape), either(null, absent))

    def _stored(self, section: Section) -> tuple[Array, Mask | None]:
        if self._tiles is not None:
            with _astropy_refusals():
                return np.asarray(self._tiles[section]), None
        shape, data = image_shape(self._unit), self._unit.data
        assert data is not None
        present = min(len(data) // self._dtype.itemsize, math.prod(shape))
        pixels = data[: present * self._dtype.itemsize].view(self._dtype)
        if present == math.prod(shape):
            return np.asarray(pixels.reshape(shape)[section]), None
        numbers = _pixel_numbers(shape, section)
        stored = np.zeros(numbers.shape, self._dtype)
        stored[numbers < present] = pixels[numbers[numbers < present]]
        return stored, if_any(numbers >= present)


def _prefix(unit: Unit) -> str:
    return "Z" if unit.kind == "compressed image" else ""


def _pixel_numbers(shape: Shape, section: Section) -> Array:
    """The position in storage order of each pixel of a section."""
    numbers = np.zeros((), np.int64)
    for length, index in zip(shape, section, strict=True):
        chosen = range(length)[index]
        along = (
            np.arange(chosen.start, chosen.stop, chosen.step)
            if isinstance(chosen, range)
            else chosen
        )
        numbers = np.asarray(np.add.outer(numbers * length, along))
    return numbers


def _open_tiles(unit: Unit) -> Any:
    from astropy.io import fits

    assert unit.data is not None
    if unit.missing:
        raise Error("This compressed image cannot be unpacked, because the file was cut short.")
    primary = empty_primary().header
    padding = bytes(padded_size(len(unit.data)) - len(unit.data))
    content = b"".join((header_bytes(primary), header_bytes(unit.header), unit.data.data, padding))
    with _astropy_refusals():
        return fits.open(io.BytesIO(content), do_not_scale_image_data=True)[1].section


@contextmanager
def _astropy_refusals() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as failure:  # On damaged tiles astropy raises almost every kind.
        raise Error(f"This compressed image cannot be unpacked: {failure}") from None
