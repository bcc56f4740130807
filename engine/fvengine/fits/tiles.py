"""Tile-compressed images, which astropy unpacks."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.fits.columns import MAX_CELLS, layout_of
from fvengine.fits.create import empty_primary, header_of
from fvengine.fits.decode import descriptors
from fvengine.fits.header import Header, header_bytes, integer_of, number_of, padded_size, text_of
from fvengine.fits.scan import axes_of
from fvengine.fits.tables import as_table
from fvengine.fits.units import TableUnit, Unit

_NUMBERS = re.compile(r"THEAP|ZBITPIX|ZNAXIS\d*|ZVAL\d+|ZDITHER0|Z?BLANK|ZSCALE|ZZERO")
_TEXTS = re.compile(r"ZCMPTYPE|ZQUANTIZ|ZNAME\d+")
_SETTINGS = {"BLOCKSIZE": range(1, 1025), "BYTEPIX": (1, 2, 4, 8)}

# Neither astropy's decoders nor the filters on warnings can be shared between threads.
_unpacking = Lock()


class Tiles:
    """The stored pixels of a tile-compressed image."""

    def __init__(self, unit: Unit) -> None:
        from astropy.io import fits

        assert unit.data is not None
        with _refusals():
            if unit.missing:
                raise Error("The file was cut short.")
            table = as_table(replace(unit, kind="binary table"), axes_of(unit.header))
            _require_sound(table)
            headers = header_bytes(empty_primary().header), header_bytes(_essential_header(table))
            padding = bytes(padded_size(len(unit.data)) - len(unit.data))
            content = io.BytesIO(b"".join((*headers, unit.data.data, padding)))
            self._section = fits.open(content, do_not_scale_image_data=True)[1].section

    def read(self, section: tuple[slice, ...]) -> Array:
        with _refusals():
            return np.asarray(self._section[section])


def _require_sound(table: TableUnit) -> None:
    """Refuse what astropy would take on trust, and then loop, allocate or crash over."""
    header, axes, sides = table.header, axes_of(table.header, "Z"), _tile_sides(table.header)
    if min(sides) < 1 or math.prod(map(min, sides, axes)) > MAX_CELLS:
        raise Error(f"A tile must have from 1 to {MAX_CELLS:,} pixels.")
    if math.prod(-(-axis // side) for axis, side in zip(axes, sides, strict=True)) != table.nrows:
        raise Error("The number of its tiles does not suit its size.")
    for name in filter(re.compile(r"ZNAME\d+").fullmatch, header):
        setting = text_of(header, name).upper()
        value = integer_of(header, name.replace("NAME", "VAL"))
        if setting in _SETTINGS and value not in _SETTINGS[setting]:
            raise Error(f"Its {setting} is impossible.")
    for column, cells in zip(table.columns, table.cells, strict=True):
        if layout_of(column).format.descriptor:
            descriptors(layout_of(column), cells.take(slice(None)), len(table.heap))


def _tile_sides(header: Header) -> list[int]:
    """Unless the header says otherwise, a tile is one row."""
    axes = axes_of(header, "Z")
    usual = [axes[0], *[1] * (len(axes) - 1)]
    return [integer_of(header, f"ZTILE{n}") or side for n, side in enumerate(usual, 1)]


def _essential_header(table: TableUnit) -> Header:
    """Only the cards that unpacking needs, spelt as astropy requires."""
    header = table.header
    keywords: list[tuple[str, object]] = [
        *(("XTENSION", "BINTABLE"), ("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", table.row_bytes)),
        *(("NAXIS2", table.nrows), ("PCOUNT", len(table.heap_gap) + len(table.heap))),
        *(("GCOUNT", 1), ("TFIELDS", len(table.columns)), ("ZIMAGE", True)),
    ]
    for number, column in enumerate(table.columns, 1):
        keywords += [(f"TTYPE{number}", column.name), (f"TFORM{number}", column.tform)]
    keywords += [
        (name, number_of(header, name) or 0) for name in filter(_NUMBERS.fullmatch, header)
    ]
    keywords += [(name, text_of(header, name)) for name in filter(_TEXTS.fullmatch, header)]
    keywords += [(f"ZTILE{n}", side) for n, side in enumerate(_tile_sides(header), 1)]
    return header_of(keywords)


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        with _unpacking, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as failure:  # On damaged tiles astropy raises almost every kind.
        raise Error(f"This compressed image cannot be unpacked. {failure}") from None
