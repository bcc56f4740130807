"""A table's grid, with its search bar and the note about how the view is sorted."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from fvengine.spelling import counted
from fvengine.tasks.text_tables import block_text
from fvpy.state.open_hdu import OpenTable
from fvpy.state.row_order import ViewSort
from fvpy.views.table.cell_edits import CellEdits
from fvpy.views.table.finder import Finder
from fvpy.views.table.notes import notes_on, why_empty
from fvpy.views.table.row_picker import RowPicker
from fvpy.views.table.source import Place, TableSource, not_editable
from fvpy.widgets.controls import ElidedLabel, panel, row, stack
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.grid.grid import Grid
from fvpy.widgets.grid.source import Cell
from fvpy.widgets.shell import Shell, show_commands

_CELL_MENU = (
    "edit.copy", "table.copy_named", "edit.paste", "", "table.open_cell", "",
    "table.insert_rows", "table.delete_rows",
)  # fmt: skip
_HEADING_MENU = (
    "plot.column", "plot.against", "plot.column_histogram", "",
    "column.edit", "column.insert", "column.hide", "column.show_all", "column.delete", "",
    "column.to_keyword", "table.virtual", "", "table.sort", "table.precision",
)  # fmt: skip
_VIRTUAL_MENU = ("column.from_keyword", "table.virtual")


class TableView(QWidget):
    def __init__(self, table: OpenTable, shell: Shell) -> None:
        super().__init__()
        self._table, self._shell, self._reports = table, shell, shell.workspace.reports
        self.source = TableSource(table)
        self._was_on_virtual = False
        self.grid = Grid("Table", self.source)
        self.hint = EmptyHint(self.grid)
        self.finder = Finder(table, self.grid, self.source)
        self._edits = CellEdits(table, self)
        self._picker = RowPicker(table, shell.workspace.tools)
        self.note = ElidedLabel()
        self._unsort = QPushButton("Stored Order")
        self._unsort.setProperty("role", "suggestion")
        self._note_bar = panel(row((self.note, 1), self._unsort, margin=4), "note")
        body = row(self.grid, self.grid.bar)
        body.setSpacing(0)
        self.setLayout(stack((body, 1), self._note_bar, self.finder, spacing=0))
        self.setFocusProxy(self.grid)
        self._connect()
        self._refresh()

    def start_search(self) -> None:
        self.finder.start()

    def copy(self, *, with_names: bool = False) -> None:
        if not self.grid.has_cells:
            return
        hdu, block = self.source.hdu, self.grid.at.block
        rows, positions = self.source.table_rows(block.rows), self._block_positions()

        def copied(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            self._reports.said.emit(f"Copied {counted(len(rows) * len(positions), 'cell')}.")

        self._table.jobs.submit(
            self,
            "Copying",
            lambda: block_text(hdu, rows, positions, with_names=with_names),
            copied,
            self._reports.refusal,
        )

    def paste(self) -> None:
        if self.grid.has_cells and self._is_block_stored():
            rows, columns = self.grid.at.block
            text = QGuiApplication.clipboard().text()
            self._edits.paste(text, rows, len(columns), self._table.shown_columns[columns.start :])

    def keyword_at_cursor(self) -> str:
        positions, column = self.source.positions, self.grid.at.cell.column
        return self.source.keyword_of(positions[column]) if column < len(positions) else ""

    def is_on_virtual_column(self) -> bool:
        return bool(self.keyword_at_cursor())

    def go_to_row(self, row: int) -> None:
        """Move to a row of the table, wherever the view has it."""
        self._move_to(row)
        self.grid.setFocus()

    def open_cell(self, cell: Cell) -> None:
        from fvpy.views.table.cell_dialog import CellDialog

        row, position, _ = self.source.locate(cell)
        if not self.source.keyword_of(position):
            CellDialog(self._table, row, position, self._edits, self).show()

    def dispose(self) -> None:
        self._table.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _connect(self) -> None:
        table, grid, headings = self._table, self.grid, self.grid.horizontalHeader()
        table.changed.connect(self._refresh)
        table.selection.changed.connect(grid.refresh_highlights)
        table.order.changed.connect(self._follow_order)
        table.display_changed.connect(self._resize_columns)
        table.column_changed.connect(self._reveal_column)
        table.row_wanted.connect(self._reveal_row)
        grid.moved.connect(self._note_cursor)
        grid.edited.connect(self._store)
        grid.cleared.connect(self._clear)
        grid.opened.connect(self.open_cell)
        grid.rows_picked.connect(self._picker.pick)
        grid.window_model.refused.connect(self._reports.said)
        headings.sectionClicked.connect(self._sort_by)
        self._unsort.clicked.connect(lambda: table.order.set_sort(None))
        for part, handler in ((grid, self._cell_menu), (headings, self._heading_menu)):
            part.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            part.customContextMenuRequested.connect(handler)

    def _store(self, place: Place, text: str) -> None:
        if place.arrangement == self._table.file.arrangement:
            self._edits.set_cell(
                place.row, place.position, text, partial(self._retype, place, text)
            )
        else:
            self._reports.refused.emit(
                f"The table changed while you typed, so {text} was not stored."
            )

    def _clear(self) -> None:
        if self._is_block_stored():
            rows = self.source.table_rows(self.grid.at.block.rows)
            self._edits.clear(rows, self._block_positions())

    def _is_block_stored(self) -> bool:
        """Says why not, if the marked cells reach into a virtual column."""
        keyword = next(filter(None, map(self.source.keyword_of, self._block_positions())), "")
        if keyword:
            self._reports.said.emit(not_editable(keyword))
        return not keyword

    def _retype(self, place: Place, text: str) -> None:
        """Give back what was refused, to be corrected."""
        row, positions = self._table.order.place_of(place.row), self.source.positions
        if row is not None and place.position in positions and not self.grid.editor.isVisible():
            self.grid.go_to(Cell(row, positions.index(place.position)))
            self.grid.start_editing(text)

    def _block_positions(self) -> list[int]:
        return [self.source.positions[column] for column in self.grid.at.block.columns]

    def _refresh(self) -> None:
        if not self.is_on_virtual_column():
            self._keep_cursor_on_column()
        self.grid.refresh()
        self._show_notes()

    def _keep_cursor_on_column(self) -> None:
        """Commands apply to the table's current column, so the cursor must never show another."""
        positions, cell = self.source.positions, self.grid.at.cell
        if self._table.column in positions:
            if (column := positions.index(self._table.column)) != cell.column:
                self.grid.place_cursor(Cell(cell.row, column))
        elif (stored := self._table.shown_columns) and self.isVisible():
            self._table.set_column(stored[min(cell.column, len(stored) - 1)])

    def _follow_order(self) -> None:
        """The cursor stays with its row when the view puts that somewhere else."""
        table, cell = self._table, self.grid.at.cell
        place = None if table.row is None else table.order.place_of(table.row)
        if place is not None and place != cell.row:
            self.grid.place_cursor(Cell(place, cell.column))
        self._refresh()

    def _show_notes(self) -> None:
        table = self._table
        virtual = len(self.source.positions) - len(table.shown_columns)
        notes = notes_on(table, virtual)
        self.hint.say(why_empty(table, virtual))
        self.note.show_text(" ".join(notes))
        self._unsort.setVisible(table.order.sort is not None)
        self._note_bar.setVisible(bool(notes))

    def _resize_columns(self) -> None:
        self.grid.forget_widths()
        self._refresh()

    def _note_cursor(self) -> None:
        if self.grid.has_cells:
            place = self.source.locate(self.grid.at.cell)
            is_virtual = self.is_on_virtual_column()
            if not is_virtual:
                self._table.set_column(place.position)
            self._table.set_row(place.row)
            if is_virtual != self._was_on_virtual:
                self._was_on_virtual = is_virtual
                self._shell.workspace.changed.emit()

    def _reveal_row(self) -> None:
        if self._table.row is not None:
            self._move_to(self._table.row)

    def _move_to(self, row: int) -> None:
        place = self._table.order.place_of(row)
        if place is None:
            self._reports.said.emit(
                f"Row {row + 1:,} is not selected, and only the selected rows are shown."
            )
        else:
            self.grid.go_to(Cell(place, self.grid.at.cell.column))

    def _reveal_column(self) -> None:
        positions, wanted = self.source.positions, self._table.column
        if wanted in positions and self.grid.has_cells:
            self._keep_cursor_on_column()
            self.grid.reveal(Cell(self.grid.top, positions.index(wanted)))

    def _sort_by(self, column: int) -> None:
        """Ascending, then descending, then as stored."""
        position, order = self.source.positions[column], self._table.order
        if self.source.keyword_of(position):
            return
        name = self._table.hdu.columns[position].name
        self._table.set_column(position)
        if order.sort is None or order.sort.position != position:
            order.set_sort(ViewSort(position, name, is_descending=False))
        else:
            order.set_sort(
                None if order.sort.is_descending else ViewSort(position, name, is_descending=True)
            )

    def _cell_menu(self, point: QPoint) -> None:
        show_commands(self._shell, self.grid.viewport().mapToGlobal(point), *_CELL_MENU)

    def _heading_menu(self, point: QPoint) -> None:
        headings = self.grid.horizontalHeader()
        if (column := headings.logicalIndexAt(point)) >= 0:
            self.grid.place_cursor(Cell(self.grid.at.cell.row, column))
            if not self.is_on_virtual_column():
                self._table.set_column(self.source.positions[column])
            self._shell.workspace.changed.emit()
        menu = _VIRTUAL_MENU if self.is_on_virtual_column() else _HEADING_MENU
        show_commands(self._shell, headings.mapToGlobal(point), *menu)
