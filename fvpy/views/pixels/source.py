"""One plane of an image as a grid, with y rising upwards as in the picture."""

from dataclasses import dataclass

import numpy as np

from fvengine import Image
from fvengine.arrays import Masked
from fvengine.tasks.imaging.pixels import read_block
from fvengine.tasks.imaging.surface import plane_size
from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.formatting import NULL, Formatter
from fvpy.widgets.grid.source import Cell, ColumnText, GridSource

# Neighbouring columns are read together, since a compressed image unpacks whole tiles anyway.
_COLUMNS_READ_AT_ONCE = 64
_MOST_COLUMNS = 1_000_000


@dataclass(frozen=True)
class PixelGrid:
    """Frozen, so that work in the background keeps to the plane that it was asked for.

    An image with one axis, such as a spectrum, runs down a single column.
    """

    image: Image
    plane: tuple[int, ...]
    width: int
    height: int

    @property
    def is_one_row(self) -> bool:
        return self.height == 1

    @property
    def size(self) -> tuple[int, int]:
        return (self.width, 1) if self.is_one_row else (self.height, min(self.width, _MOST_COLUMNS))

    def index(self, cell: Cell) -> tuple[int, ...]:
        y, x = (0, cell.row) if self.is_one_row else (self.height - 1 - cell.row, cell.column)
        return (*self.plane, y, x)[-len(self.image.shape) :]

    def cell_of(self, x: int, y: int) -> Cell:
        """The cell of a pixel, counted from 1."""
        return Cell(x - 1, 0) if self.is_one_row else Cell(self.height - y, x - 1)

    def block(self, rows: range, columns: range) -> Masked:
        upwards = range(self.height - rows.stop, self.height - rows.start)
        xs, ys = (rows, columns) if self.is_one_row else (columns, upwards)
        up, across = slice(ys.start, ys.stop), slice(xs.start, xs.stop)
        pixels = read_block(self.image, self.plane, up, across)
        return pixels.T if self.is_one_row else pixels[::-1]


class PixelSource(GridSource):
    def __init__(self, image: OpenImage) -> None:
        self._image, self._plane_size = image, plane_size(image.hdu)
        self._last: tuple[object, Masked] | None = None

    @property
    def pixels(self) -> PixelGrid:
        """What is on show now."""
        return PixelGrid(self._image.hdu, self._image.plane, *self._plane_size)

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.size

    def read(self, rows: range, column: int) -> ColumnText:
        pixels, first = self.pixels, column - column % _COLUMNS_READ_AT_ONCE
        key = (pixels, rows, first)
        if self._last is None or self._last[0] != key:
            columns = range(first, min(first + _COLUMNS_READ_AT_ONCE, self.size[1]))
            self._last = key, pixels.block(rows, columns)
        values = self._last[1][:, column - first]
        return ColumnText(Formatter().cells(values), np.ma.getmaskarray(values).tolist())

    def heading(self, column: int) -> str:
        return "Value" if self.pixels.is_one_row else f"x = {column + 1}"

    def row_labels(self, rows: range) -> list[str]:
        pixels = self.pixels
        if pixels.is_one_row:
            return [f"x = {row + 1}" for row in rows]
        return [f"y = {pixels.height - row}" for row in rows]

    def text_to_edit(self, cell: Cell) -> str | None:
        row, column = cell
        values = self.pixels.block(range(row, row + 1), range(column, column + 1))
        return Formatter(is_exact=True).cells(values[0])[0].replace(NULL, "")
