"""Tile-compressed images, which astropy unpacks."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.fits.create import empty_primary
from fvengine.fits.header import header_bytes, padded_size
from fvengine.fits.units import Unit

# Neither astropy's decoders nor the filters on warnings can be shared between threads.
_unpacking = Lock()


class Tiles:
    """The stored pixels of a tile-compressed image."""

    def __init__(self, unit: Unit) -> None:
        from astropy.io import fits

        assert unit.data is not None
        if unit.missing:
            raise Error("This compressed image cannot be unpacked, because the file was cut short.")
        headers = header_bytes(empty_primary().header), header_bytes(unit.header)
        padding = bytes(padded_size(len(unit.data)) - len(unit.data))
        content = io.BytesIO(b"".join((*headers, unit.data.data, padding)))
        with _astropy_refusals():
            self._section = fits.open(content, do_not_scale_image_data=True)[1].section

    def read(self, section: tuple[slice, ...]) -> Array:
        with _astropy_refusals():
            return np.asarray(self._section[section])


@contextmanager
def _astropy_refusals() -> Iterator[None]:
    try:
        with _unpacking, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as failure:  # On damaged tiles astropy raises almost every kind.
        raise Error(f"This compressed image cannot be unpacked: {failure}") from None
