"""New HDUs."""

import math
from collections.abc import Iterable

import numpy as np

from fvengine.arrays import Array, Shape
from fvengine.fits.cards import make_card, one_card_text
from fvengine.fits.header import Header
from fvengine.fits.units import NO_BYTES, HduKind, TableUnit, Unit
from fvengine.scratch import allocate


def header_of(keywords: Iterable[tuple[str, object] | tuple[str, object, str]]) -> Header:
    """A header from names, values and optional comments."""
    return Header(make_card(*keyword) for keyword in keywords)


def empty_primary() -> Unit:
    header = header_of((("SIMPLE", True), ("BITPIX", 8), ("NAXIS", 0), ("EXTEND", True)))
    return Unit(kind="empty", header=header, data=NO_BYTES)


def empty_table(name: str, nrows: int, *, is_ascii: bool = False) -> TableUnit:
    """A table that has rows but no columns yet."""
    header = _extension_header("TABLE" if is_ascii else "BINTABLE", 8, (0, nrows), name)
    kind: HduKind = "ASCII table" if is_ascii else "binary table"
    return TableUnit(kind=kind, header=header, nrows=nrows, columns=(), cells=())


def blank_image(name: str, shape: Shape, bitpix: int) -> Unit:
    """An IMAGE extension of zeros, of that numpy shape."""
    header = _extension_header("IMAGE", bitpix, shape[::-1], name)
    data = allocate((math.prod(shape) * abs(bitpix) // 8,), np.uint8)
    return Unit(kind="image", header=header, data=data)


def primary_image(pixels: Array) -> Unit:
    """A primary array of those reals."""
    axes = ((f"NAXIS{axis}", length) for axis, length in enumerate(pixels.shape[::-1], 1))
    first = (("SIMPLE", True), ("BITPIX", -8 * pixels.itemsize), ("NAXIS", pixels.ndim))
    data = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).reshape(-1).view(np.uint8)
    return Unit(kind="image", header=header_of((*first, *axes, ("EXTEND", True))), data=data)


def _extension_header(extension: str, bitpix: int, axes: Shape, name: str) -> Header:
    name = one_card_text(name, "The name of an HDU")
    return header_of(
        (
            ("XTENSION", extension),
            ("BITPIX", bitpix),
            ("NAXIS", len(axes)),
            *((f"NAXIS{axis}", length) for axis, length in enumerate(axes, 1)),
            ("PCOUNT", 0),
            ("GCOUNT", 1),
            *([] if extension == "IMAGE" else [("TFIELDS", 0)]),
            *([("EXTNAME", name)] if name else []),
        )
    )
