"""Going to, copying and changing the pixels of a plane."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from fvengine import Error, Image
from fvengine.executor import checkpoint
from fvengine.tasks.imaging.surface import plane_size
from fvengine.tasks.text_tables import MAX_BLOCK_CELLS, parse_block
from fvpy.state.open_hdu import OpenImage
from fvpy.views.pixels.source import PixelSource
from fvpy.widgets.controls import ElidedLabel, LineEdit, row, stack
from fvpy.widgets.dialogs import Form, whole_number
from fvpy.widgets.formatting import NULL, Formatter
from fvpy.widgets.grid.grid import Grid
from fvpy.widgets.grid.source import Cell
from fvpy.widgets.plane_chooser import PlaneChooser
from fvpy.widgets.shell import Shell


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
            limited = zip(boxes, size, strict=True)
            x, y = (whole_number(box.text(), box.accessibleName(), 1, n) for box, n in limited)
            return self.source.pixels.cell_of(x, y)

        Form(self, "Go to Pixel", {"&x": boxes[0], "&y": boxes[1]}).run(
            lambda: self.grid.go_to(wanted()), wanted
        )

    def copy(self) -> None:
        rows, columns = self.grid.at.block
        if not self._is_small(len(rows) * len(columns)):
            return
        formatter, pixels = Formatter(is_exact=True), self.source.pixels

        def work() -> str:
            lines = ("\t".join(formatter.cells(line)) for line in pixels.block(rows, columns))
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
        if self._is_small(len(rows) * len(columns)):
            self._store(
                "Clear pixels",
                Cell(rows.start, columns.start),
                lambda: [[""] * len(columns)] * len(rows),
            )

    def _is_small(self, count: int) -> bool:
        if count > MAX_BLOCK_CELLS:
            self._reports.refused.emit(
                f"That is {count:,} pixels, and the limit is {MAX_BLOCK_CELLS:,}."
            )
        return count <= MAX_BLOCK_CELLS

    def _store(self, label: str, corner: Cell, texts: Callable[[], list[list[str]]]) -> None:
        pixels = self.source.pixels

        def work(image: Image) -> Image:
            block = texts()
            if (
                not block
                or corner.row + len(block) > pixels.size[0]
                or corner.column + len(block[0]) > pixels.size[1]
            ):
                raise Error(
                    "The clipboard must hold numbers that fit between the cursor and the edges."
                )
            for down, line in enumerate(block):
                checkpoint(down / len(block))
                for across, text in enumerate(line):
                    image = image.set_pixel(
                        pixels.index(Cell(corner.row + down, corner.column + across)), text
                    )
            return image

        self._image.edit(label, work, rearranges=False)
