"""One line for each column, with a tick for those that the table shows."""

from typing import Any

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtWidgets import QAbstractItemView, QWidget

from fvengine.expressions.assist import describe_type
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import action_button, fit_columns, plain_table, row, stack
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.formatting import column_name
from fvpy.widgets.grid.window_model import Index
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.text_model import TextModel

_HEADINGS = ("Name", "Unit", "Format", "Display", "In expressions", "Description")
_COMMANDS = ("column.insert", "column.edit", "column.delete", "column.up", "column.down")


class _Model(TextModel):
    def __init__(self, table: OpenTable, parent: QWidget) -> None:
        super().__init__(parent)
        self._table = table

    def is_muted(self, row: int, column: int) -> bool:
        return column >= _HEADINGS.index("In expressions")

    def flags(self, index: Index) -> Qt.ItemFlag:
        ticked = Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else Qt.ItemFlag.NoItemFlags
        return super().flags(index) | ticked

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.CheckStateRole or index.column():
            return super().data(index, role)
        is_hidden = self._table.hdu.columns[index.row()].name in self._table.hidden_columns
        return Qt.CheckState.Unchecked if is_hidden else Qt.CheckState.Checked

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        self._table.set_hidden(
            self._table.hdu.columns[index.row()].name, Qt.CheckState(value) != Qt.CheckState.Checked
        )
        return True


class ColumnsView(QWidget):
    def __init__(self, table: OpenTable, shell: Shell) -> None:
        super().__init__()
        self._table, self._shell = table, shell
        self.model = _Model(table, self)
        self.list = plain_table("Columns")
        self.list.setModel(self.model)
        self.hint = EmptyHint(self.list)
        self.hint.follow(self.model, "No columns. Table ▸ Column ▸ Insert Column adds one.")
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        buttons = (
            action_button(shell.command(name), with_text=number < 3)
            for number, name in enumerate(_COMMANDS)
        )
        self.setLayout(stack(row(*buttons, None, margin=4), self.list, spacing=0))
        self.setFocusProxy(self.list)
        self.list.selectionModel().currentRowChanged.connect(self._chosen)
        self.list.activated.connect(lambda: shell.command("column.edit").trigger())
        self.list.customContextMenuRequested.connect(self._show_menu)
        table.changed.connect(self._fill)
        table.display_changed.connect(self._repaint)
        table.column_changed.connect(self._mark_current)
        self._fill()

    def _fill(self) -> None:
        hdu, top = self._table.hdu, self.list.verticalScrollBar().value()
        rows = [
            (
                column_name(hdu, position),
                c.unit,
                c.tform,
                c.display,
                describe_type(c),
                c.description,
            )
            for position, c in enumerate(hdu.columns)
        ]
        self.model.show(_HEADINGS, rows)
        fit_columns(self.list)
        self.list.verticalScrollBar().setValue(top)
        self._mark_current()

    def _repaint(self) -> None:
        self.list.viewport().update()

    def _mark_current(self) -> None:
        if self.list.currentIndex().row() != self._table.column:
            self.list.setCurrentIndex(self.model.index(self._table.column, 0))

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self._table.set_column(index.row())

    def _show_menu(self, point: QPoint) -> None:
        show_commands(
            self._shell,
            self.list.viewport().mapToGlobal(point),
            *_COMMANDS,
            "",
            "column.hide",
            "column.show_all",
            "",
            "column.to_keyword",
            "column.from_keyword",
        )
