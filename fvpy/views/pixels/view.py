"""One plane of an image as a grid, with y rising upwards as in the picture."""

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from fvengine import Error, Image
from fvengine.arrays import Masked
from fvengine.executor import checkpoint
from fvengine.tasks.imaging.pixels import read_block
from fvengine.tasks.imaging.surface import plane_size
from fvengine.tasks.text_tables import MAX_BLOCK_CELLS, parse_block
from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.controls import ElidedLabel, LineEdit, row, stack
from fvpy.widgets.dialogs import Form, whole_number
from fvpy.widgets.formatting import NULL, Formatter
from fvpy.widgets.grid.grid import Grid
from fvpy.widgets.grid.source import Cell, ColumnText, GridSource
from fvpy.widgets.plane_chooser import PlaneChooser
from fvpy.widgets.shell import Shell

# Neighbouring columns are read together, since a compressed image unpacks whole tiles anyway.
_COLUMNS_READ_AT_ONCE = 64
_MOST_COLUMNS = 1_000_000


class PixelSource(GridSource):
    """An image with one axis, such as a spectrum, runs down a single column."""

    def __init__(self, image: OpenImage) -> None:
        self._image = image
        width, height = plane_size(image.hdu)
        self._is_one_row = height == 1
        self._size = (width, 1) if self._is_one_row else (height, min(width, _MOST_COLUMNS))
        self._last: tuple[object, Masked] | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self._size

    def index(self, cell: Cell) -> tuple[int, ...]:
        y, x = (0, cell.row) if self._is_one_row else (self.size[0] - 1 - cell.row, cell.column)
        return (*self._image.plane, y, x)[-len(self._image.hdu.shape) :]

    def block(self, rows: range, columns: range) -> Masked:
        upwards = range(self.size[0] - rows.stop, self.size[0] - rows.start)
        xs, ys = (rows, columns) if self._is_one_row else (columns, upwards)
        up, across = slice(ys.start, ys.stop), slice(xs.start, xs.stop)
        pixels = read_block(self._image.hdu, self._image.plane, up, across)
        return pixels.T if self._is_one_row else pixels[::-1]

    def read(self, rows: range, column: int) -> ColumnText:
        first = column - column % _COLUMNS_READ_AT_ONCE
        key = (self._image.hdu, self._image.plane, rows, first)
        if self._last is None or self._last[0] != key:
            self._last = (
                key,
                self.block(rows, range(first, min(first + _COLUMNS_READ_AT_ONCE, self.size[1]))),
            )
        values = self._last[1][:, column - first]
        return ColumnText(Formatter().cells(values), np.ma.getmaskarray(values).tolist())

    def heading(self, column: int) -> str:
        return "Value" if self._is_one_row else f"x = {column + 1}"

    def row_labels(self, rows: range) -> list[str]:
        if self._is_one_row:
            return [f"x = {row + 1}" for row in rows]
        return [f"y = {self.size[0] - row}" for row in rows]

    def cell_of(self, x: int, y: int) -> Cell:
        """The cell of a pixel, counted from 1."""
        return Cell(x - 1, 0) if self._is_one_row else Cell(self.size[0] - y, x - 1)

    def text_to_edit(self, cell: Cell) -> str | None:
        values = self.block(range(cell.row, cell.row + 1), range(cell.column, cell.column + 1))
        return Formatter(is_exact=True).cells(values[0])[0].replace(NULL, "")


class PixelsView(QWidget):
    def __init__(self, image: OpenImage, shell: Shell) -> None:
        super().__init__()
        self._image, self._reports = image, shell.workspace.reports
        self.source = PixelSource(image)
        self.grid = Grid("Pixels", self.source)
        hint = ElidedLabel("muted")
        is_compressed = image.hdu.kind == "compressed image"
        hint.show_text(
            "A tile-compressed image cannot be edited."
            if is_compressed
            else "Type over a pixel to change it. Ctrl+F goes to a pixel."
        )
        body = row(self.grid, self.grid.bar)
        body.setSpacing(0)
        self.setLayout(stack(row(PlaneChooser(image), (hint, 1), margin=4), (body, 1), spacing=0))
        self.setFocusProxy(self.grid)
        self.grid.edited.connect(
            lambda cell, text: self._store("Edit a pixel", cell, lambda: [[text]])
        )
        self.grid.cleared.connect(self._clear)
        self.grid.window_model.refused.connect(self._reports.said)
        image.changed.connect(self.grid.refresh)
        image.plane_changed.connect(self.grid.refresh)

    def start_search(self) -> None:
        boxes = (LineEdit("x", text="1"), LineEdit("y", text="1"))
        size = plane_size(self._image.hdu)
        boxes[0].selectAll()

        def wanted() -> Cell:
            return self.source.cell_of(
                *(
                    whole_number(b.text(), b.accessibleName(), 1, n)
                    for b, n in zip(boxes, size, strict=True)
                )
            )

        Form(self, "Go to Pixel", {"&x": boxes[0], "&y": boxes[1]}).run(
            lambda: self.grid.go_to(wanted()), wanted
        )

    def copy(self) -> None:
        rows, columns = self.grid.at.block
        if not self._is_small(len(rows) * len(columns), MAX_BLOCK_CELLS):
            return
        formatter, source = Formatter(is_exact=True), PixelSource(self._image)

        def work() -> str:
            lines = ("\t".join(formatter.cells(line)) for line in source.block(rows, columns))
            return "".join(f"{line}\n" for line in lines).replace(NULL, "")

        self._image.jobs.submit(
            self, "Copying", work, QGuiApplication.clipboard().setText, self._reports.refusal
        )

    def paste(self) -> None:
        text, (rows, columns) = QGuiApplication.clipboard().text(), self.grid.at.block
        numeric = [True] * (self.source.size[1] - columns.start)
        self._store(
            "Paste pixels",
            Cell(rows.start, columns.start),
            lambda: parse_block(text, numeric=numeric),
        )

    def dispose(self) -> None:
        self._image.jobs.discard(self)

    def _clear(self) -> None:
        rows, columns = self.grid.at.block
        if self._is_small(len(rows) * len(columns), MAX_BLOCK_CELLS):
            self._store(
                "Clear pixels",
                Cell(rows.start, columns.start),
                lambda: [[""] * len(columns)] * len(rows),
            )

    def _is_small(self, count: int, limit: int) -> bool:
        if count > limit:
            self._reports.refused.emit(f"That is {count:,} pixels, and the limit is {limit:,}.")
        return count <= limit

    def _store(self, label: str, corner: Cell, texts: Callable[[], list[list[str]]]) -> None:
        source = self.source

        def work(image: Image) -> Image:
            block = texts()
            if (
                not block
                or corner.row + len(block) > source.size[0]
                or corner.column + len(block[0]) > source.size[1]
            ):
                raise Error(
                    "The clipboard must hold numbers that fit between the cursor and the edges."
                )
            for down, line in enumerate(block):
                checkpoint(down / len(block))
                for across, text in enumerate(line):
                    image = image.set_pixel(
                        source.index(Cell(corner.row + down, corner.column + across)), text
                    )
            return image

        self._image.edit(label, work, rearranges=False)
