"""The bar for finding a value."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from fvengine.tasks.search import find
from fvpy.state.open_hdu import OpenTable
from fvpy.views.table.source import TableSource
from fvpy.widgets.controls import ElidedLabel, row, search_box, tool_button
from fvpy.widgets.grid.grid import Grid
from fvpy.widgets.grid.source import Cell

_HINT = "A number, text, T, F or NULL. Enter finds the next."
_IN_THE_HEADER = "In no cell, but in the Header tab."


class Finder(QWidget):
    def __init__(self, table: OpenTable, grid: Grid, source: TableSource) -> None:
        super().__init__()
        self._table, self._grid, self._source = table, grid, source
        self.box = search_box("Find a value")
        self.in_column = QCheckBox("This column")
        self.outcome = ElidedLabel("muted")
        close = tool_button("clear", "Close the search", self._close)
        self.setLayout(row((self.box, 1), self.in_column, (self.outcome, 1), close, margin=4))
        self.box.returnPressed.connect(self._find)
        self.box.textChanged.connect(lambda: self.outcome.show_text(_HINT))
        self.hide()

    def start(self) -> None:
        self.show()
        self.outcome.show_text(_HINT)
        self.box.setFocus()
        self.box.selectAll()

    def dispose(self) -> None:
        self._table.jobs.discard(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _close(self) -> None:
        self.dispose()
        self.hide()
        self._grid.setFocus()

    def _find(self) -> None:
        hdu, order, text = self._source.hdu, self._table.order.rows, self.box.text()
        start, columns = self._grid.at.cell, self._source.positions
        first = start.column if self.in_column.isChecked() else 0
        searched = columns[first : first + 1] if self.in_column.isChecked() else columns

        def show(found: tuple[int, int] | None) -> None:
            missing = _IN_THE_HEADER if text.strip() in hdu.header else "Not found."
            self.outcome.show_text(missing if found is None else _HINT)
            if found is not None:
                self._grid.go_to(Cell(found[0], first + found[1]))

        self._table.jobs.submit(
            self,
            "Searching",
            lambda: find(hdu, text, searched, order, (start.row, start.column - first)),
            show,
            lambda error: self.outcome.show_text(str(error)),
        )
