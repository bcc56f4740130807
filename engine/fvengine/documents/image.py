"""Images."""

import math
from functools import cached_property

from fvengine.arrays import Masked, Shape
from fvengine.documents.hdu import HDU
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
        size = math.prod(len(along) for along in picked if isinstance(along, range))
        if size > MAX_CELLS and (self._unit.missing or self.kind == "compressed image"):
            raise Error(f"At most {MAX_CELLS:,} pixels of this image can be read at once.")
        self._unit.require_unchanged()
        return self._reader.read(
            tuple(i if isinstance(i, slice) else int(i) for i in whole)
        ).masked()

    @cached_property
    def _reader(self) -> PixelReader:
        return PixelReader(self._unit)
