"""Images."""

import math
from functools import cached_property
from typing import Self

from fvengine.arrays import Masked, Shape, Values
from fvengine.documents.hdu import HDU
from fvengine.documents.pixel_edits import with_pixel
from fvengine.documents.records import recorded
from fvengine.errors import Error
from fvengine.fits.columns import MAX_CELLS
from fvengine.fits.pixels import PixelReader, Section, image_bitpix, image_shape


class Image(HDU):
    """A primary array, an IMAGE extension or a tile-compressed image."""

    @property
    def shape(self) -> Shape:
        """The numpy shape, which lists the FITS axes in reverse."""
        return image_shape(self._unit)

    @property
    def bitpix(self) -> int:
        return image_bitpix(self._unit)

    def read(self, section: int | slice | Section = ()) -> Masked:
        """The physical pixels, or those of a numpy index of integers and slices. NULL is masked."""
        given = section if isinstance(section, tuple) else (section,)
        whole = (*given, *[slice(None)] * (len(self.shape) - len(given)))
        try:
            picked = [range(length)[index] for length, index in zip(self.shape, whole, strict=True)]
        except (IndexError, TypeError, ValueError):
            raise Error(f"{section!r} is no section of an image of shape {self.shape}.") from None
        shape = tuple(len(along) for along in picked if isinstance(along, range))
        if math.prod(shape) > MAX_CELLS and (self._unit.missing or self.kind == "compressed image"):
            raise Error(f"At most {MAX_CELLS:,} pixels of this image can be read at once.")
        self._unit.require_unchanged()
        ranges = [at if isinstance(at, range) else range(at, at + 1) for at in picked]
        values = self._reader.read(ranges)
        return Values(values.data.reshape(shape), values.nulls().reshape(shape)).masked()

    @recorded
    def set_pixel(self, index: int | tuple[int, ...], value: object) -> Self:
        """Set the physical value of the pixel at a numpy index. None is NULL."""
        return self._with_unit(with_pixel(self._unit, index, value))

    @cached_property
    def _reader(self) -> PixelReader:
        return PixelReader(self._unit)
