"""The button that leads to the card or the row that spoils a definition."""

from PySide6.QtWidgets import QPushButton

from fvengine import Error
from fvengine.embedded.faults import DefinitionError
from fvengine.fits.header import position_of
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import menu_text
from fvpy.widgets.shell import Shell


class FaultButton(QPushButton):
    def __init__(self, table: OpenTable, shell: Shell) -> None:
        super().__init__()
        self._table, self._shell = table, shell
        self._row: int | None = None
        self._keyword = ""
        self.clicked.connect(self._go)
        self.hide()

    def point_at(self, error: Error) -> None:
        self.setVisible(isinstance(error, DefinitionError))
        if isinstance(error, DefinitionError):
            self._row, self._keyword = error.row, error.keyword
            card = error.keyword if error.keyword in self._table.hdu.header else "the Header"
            self.setText(menu_text(f"Show {card if error.row is None else f'Row {error.row + 1}'}"))

    def _go(self) -> None:
        if self._row is not None:
            self._shell.show_view("table")
            self._table.show_row(self._row)
            return
        header, view = self._table.hdu.header, self._shell.show_view("header")
        position = position_of(header, self._keyword)
        view.search.clear()
        view.go_to(len(header.cards) - 1 if position is None else position)
