"""One vector, matrix or variable-length cell: as a grid, a curve or an image."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QDialog, QSpinBox, QTabWidget, QWidget

from fvengine import Error
from fvengine.arrays import Masked
from fvengine.tasks.imaging.stretch import MIN_MAX, Scale, limits, sample_of
from fvpy.state.open_hdu import OpenTable
from fvpy.views.table.cell_edits import CellEdits
from fvpy.widgets.canvas import Canvas
from fvpy.widgets.colour_maps import colour_table, coloured
from fvpy.widgets.controls import ElidedLabel, label, panel, row, stack
from fvpy.widgets.formatting import NULL, Formatter, column_name, column_title
from fvpy.widgets.grid.grid import Grid
from fvpy.widgets.grid.source import Cell, ColumnText, GridSource
from fvpy.widgets.shell import dispose_of
from fvpy.widgets.theme import colours, themes

_MOST_MARKED = 200


class _Elements(GridSource):
    """A vector is one column. A matrix has its first TDIM axis across, and the others down."""

    def __init__(self) -> None:
        self.matrix: Masked = np.ma.zeros((0, 1))
        self._outer_shape: tuple[int, ...] = ()

    def show(self, cell: Masked) -> None:
        shape = tuple(length for length in cell.shape if length != 1) or (1,)
        self._outer_shape = shape[:-1] or shape
        self.matrix = cell.reshape(math.prod(self._outer_shape), shape[-1] if len(shape) > 1 else 1)

    @property
    def size(self) -> tuple[int, int]:
        return self.matrix.shape[0], self.matrix.shape[1]

    def read(self, rows: range, column: int) -> ColumnText:
        values = self.matrix[rows.start : rows.stop, column]
        return ColumnText(
            Formatter(is_exact=True).cells(values), np.ma.getmaskarray(values).tolist()
        )

    def heading(self, column: int) -> str:
        return "Value" if self.size[1] == 1 else str(column + 1)

    def row_labels(self, rows: range) -> list[str]:
        indices = (np.unravel_index(row, self._outer_shape)[::-1] for row in rows)
        return [", ".join(str(place + 1) for place in index) for index in indices]

    def text_to_edit(self, cell: Cell) -> str | None:
        text = self.read(range(cell.row, cell.row + 1), cell.column).texts[0]
        return "" if text == NULL else text


class CellDialog(QDialog):
    """Follows edits of the table, and closes if its column goes away."""

    def __init__(
        self, table: OpenTable, row_number: int, position: int, edits: CellEdits, parent: QWidget
    ) -> None:
        # As a tool window it shares the keys of the main one, such as Ctrl+Z.
        super().__init__(parent, Qt.WindowType.Tool)
        self._table, self._position, self._edits = table, position, edits
        self._name = table.hdu.columns[position].name
        self.setWindowTitle(f"{column_name(table.hdu, position)} — {table.file.name}")
        self.resize(640, 440)
        self.row_box = QSpinBox(
            minimum=1, maximum=min(table.hdu.nrows, 2**31 - 1), value=row_number + 1
        )
        self.row_box.setAccessibleName("Row")
        self.summary = ElidedLabel("muted")
        self.elements = _Elements()
        self.grid = Grid("Elements", self.elements)
        self.curve_canvas, self.image_canvas = Canvas("Curve"), Canvas("Image")
        self.curve = pg.PlotDataItem(
            connect="finite",
            autoDownsample=True,
            symbolPen=None,
            symbolSize=5,
        )
        self._take_colours()
        themes().changed.connect(self._take_colours)
        self.curve_canvas.view.addItem(self.curve)
        self.curve_canvas.set_labels("Element", column_title(table.hdu, position))
        self.picture = self.image_canvas.add_picture()
        self.image_canvas.set_labels("First axis", "Other axes")
        self.tabs = QTabWidget(documentMode=True)
        for page, title in (
            (panel(row(self.grid, self.grid.bar)), "Grid"),
            (self.curve_canvas, "Curve"),
            (self.image_canvas, "Image"),
        ):
            self.tabs.addTab(page, title)
        self.setLayout(
            stack(row(label("Row"), self.row_box, (self.summary, 1)), self.tabs, margin=8)
        )
        self.row_box.valueChanged.connect(self._show)
        self.grid.edited.connect(self._edit)
        table.changed.connect(self._show)
        self.finished.connect(lambda: dispose_of(self))
        self._show()
        self.grid.setFocus()

    def _take_colours(self) -> None:
        self.curve.setPen(colours().accent)
        self.curve.setSymbolBrush(colours().accent)

    def _show(self) -> None:
        hdu = self._table.hdu
        is_there = (
            self._position < len(hdu.columns) and hdu.columns[self._position].name == self._name
        )
        if not (is_there and hdu.nrows):
            self.close()
            return
        self.row_box.setMaximum(min(hdu.nrows, 2**31 - 1))
        try:
            cell = np.ma.atleast_1d(hdu.read(self._position, [self.row_box.value() - 1])[0])
        except Error as refusal:
            cell = np.ma.zeros(0)
            self.summary.show_text(str(refusal))
        else:
            self.summary.show_text(f"{' × '.join(map(str, cell.shape[::-1]))} elements")
        self.elements.show(cell)
        self.grid.refresh()
        self._plot(self.elements.matrix)

    def _plot(self, matrix: Masked) -> None:
        is_numeric = matrix.dtype.kind in "biufc"
        self.tabs.setTabVisible(1, is_numeric)
        self.tabs.setTabVisible(2, is_numeric and matrix.shape[1] > 1)
        if not is_numeric:
            return
        numbers = np.ma.masked_invalid(
            (abs(matrix) if matrix.dtype.kind == "c" else matrix).astype(float)
        )
        symbol = "o" if numbers.size <= _MOST_MARKED else None
        self.curve.setData(
            np.arange(1.0, numbers.size + 1), numbers.filled(np.nan).ravel(), symbol=symbol
        )
        if matrix.shape[1] > 1:
            area = QRectF(0.5, 0.5, matrix.shape[1], matrix.shape[0])
            values = numbers.filled(np.nan)
            scale = Scale(*limits(sample_of(values), MIN_MAX), "linear")
            pixels = coloured(scale.fractions(values), colour_table("grey"))
            self.picture.setImage(pixels, autoLevels=False, levels=None, rect=area)
            self.image_canvas.view.setRange(area)

    def _edit(self, cell: Cell, text: str) -> None:
        row_number, position = self.row_box.value() - 1, self._position
        element = cell.row * self.elements.size[1] + cell.column
        value = text if text.strip() or self.elements.matrix.dtype.kind == "U" else None
        self._edits.set_element(row_number, position, element, value)
