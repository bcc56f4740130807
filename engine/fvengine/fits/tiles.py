"""Tile-compressed images, which astropy unpacks."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock
from typing import Any

import numpy as np

from fvengine.arrays import Array, as_slice
from fvengine.errors import Error
from fvengine.fits.columns import DESCRIPTOR_DTYPES, MAX_CELLS, layout_of, stored_bytes
from fvengine.fits.create import empty_primary, header_of
from fvengine.fits.decode import descriptors
from fvengine.fits.header import Header, header_bytes, integer_of, number_of, padded_size, text_of
from fvengine.fits.scan import axes_of
from fvengine.fits.tables import as_table
from fvengine.fits.units import TableUnit, Unit

_NUMBERS = re.compile(r"ZBITPIX|ZNAXIS\d*|ZVAL\d+|ZDITHER0|Z?BLANK|ZSCALE|ZZERO")
_TEXTS = re.compile(r"ZCMPTYPE|ZQUANTIZ|ZNAME\d+")
_SETTINGS = {"BLOCKSIZE": range(1, 1025), "BYTEPIX": (1, 2, 4, 8)}
# The rows that are unpacked at once.
_BAND = 512

# Neither astropy's decoders nor the filters on warnings can be shared between threads.
_unpacking = Lock()


class Tiles:
    """The stored pixels of a tile-compressed image. Only the tiles that hold them are touched."""

    def __init__(self, unit: Unit) -> None:
        assert unit.data is not None
        with _refusals():
            if unit.missing:
                raise Error("The file was cut short.")
            self._table = as_table(replace(unit, kind="binary table"), axes_of(unit.header))
            _require_sound(self._table)
        header, count = self._table.header, self._table.nrows
        self._rows = unit.data[: count * self._table.row_bytes].reshape(
            count, self._table.row_bytes
        )
        self._sides = _tile_sides(header)[::-1]
        axes = axes_of(header, "Z")[::-1]
        self._counts = [-(-axis // side) for axis, side in zip(axes, self._sides, strict=True)]

    def read(self, picked: Sequence[range]) -> Array:
        """The pixels at those positions along each axis."""
        tiles = [
            np.unique(np.array(r) // side) for r, side in zip(picked, self._sides, strict=True)
        ]
        # A call for each tile of a row would cost more than unpacking those in between.
        tiles[-1] = np.arange(tiles[-1][0], tiles[-1][-1] + 1)
        numbers = np.ravel_multi_index(np.ix_(*tiles), self._counts).ravel()
        directions = tuple(slice(None, None, 1 if run.step > 0 else -1) for run in picked)
        rising = [run[way] for run, way in zip(picked, directions, strict=True)]
        with _refusals():
            return self._pieced(self._section_of(numbers), rising, ())[directions]

    def _pieced(self, section: Any, picked: Sequence[range], chosen: tuple[slice, ...]) -> Array:
        """astropy would unpack every tile between the first pixel and the last."""
        axis = len(chosen)
        if axis == len(picked):
            return np.asarray(section[chosen])
        run, side = picked[axis], self._sides[axis]
        length = 1 if run.step > side else max(_BAND // run.step, 1)
        length = len(run) if axis == len(picked) - 1 else length
        slices = (as_slice(run[at : at + length]) for at in range(0, len(run), length))
        return np.concatenate([self._pieced(section, picked, (*chosen, s)) for s in slices], axis)

    def _section_of(self, numbers: Array) -> Any:
        """astropy's view of a copy of the image in which every other tile is empty."""
        from astropy.io import fits

        table, rows, size = self._table, np.array(self._rows), 0
        arrays: list[Array] = []
        for layout in map(layout_of, table.columns):
            if not (form := layout.format).descriptor:
                continue
            cells = rows[:, layout.offset : layout.offset + form.width]
            lengths, offsets = descriptors(layout, cells[numbers], len(table.heap))
            sizes = stored_bytes(form.code, lengths)
            arrays += (table.heap[at : at + n] for at, n in zip(offsets, sizes, strict=True))
            pairs = np.zeros((len(rows), 2), DESCRIPTOR_DTYPES[form.descriptor])
            pairs[numbers] = np.column_stack([lengths, size + np.cumsum(sizes) - sizes])
            cells[:], size = pairs.view(np.uint8), size + int(sizes.sum())
        headers = empty_primary().header, _essential_header(table, size)
        padding = bytes(padded_size(rows.size + size) - rows.size - size)
        content = io.BytesIO(
            b"".join((*map(header_bytes, headers), rows.data, *map(bytes, arrays), padding))
        )
        return fits.open(content, do_not_scale_image_data=True)[1].section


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


def _essential_header(table: TableUnit, heap_size: int) -> Header:
    """Only the cards that unpacking needs, spelt as astropy requires."""
    header = table.header
    keywords: list[tuple[str, object]] = [
        *(("XTENSION", "BINTABLE"), ("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", table.row_bytes)),
        *(("NAXIS2", table.nrows), ("PCOUNT", heap_size)),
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
