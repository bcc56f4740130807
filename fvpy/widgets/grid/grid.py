"""A scrolling grid with a cell cursor and editing in place."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QPaintEvent

from fvengine import Error
from fvpy.widgets.grid.cell_editor import CellEditor
from fvpy.widgets.grid.navigation import Cursor, key_target
from fvpy.widgets.grid.painter import PADDING, CellPainter
from fvpy.widgets.grid.scroller import Scroller
from fvpy.widgets.grid.source import Cell, GridSource
from fvpy.widgets.grid.window_model import alignment

_EDIT_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2)
_PRESSES = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)


@dataclass(frozen=True)
class RowPick:
    """A click or drag on the row numbers, as it begins, goes on and ends."""

    rows: range
    is_first: bool
    is_last: bool
    is_added: bool


class Grid(Scroller):
    edited = Signal(object, str)  # what the source located when the typing began, and the text
    opened = Signal(object)  # a cell that cannot be edited in place
    cleared = Signal()
    moved = Signal()
    rows_picked = Signal(RowPick)

    def __init__(self, name: str, source: GridSource) -> None:
        super().__init__(name, source)
        self.at = Cursor()
        self.editor = CellEditor(self.viewport())
        self._editing: tuple[Cell, object, str] | None = None
        self._first_picked = 0
        self.verticalHeader().viewport().installEventFilter(self)
        self.editor.finished.connect(self._finish_editing)
        self.editor.abandoned.connect(self._close_editor)
        self.editor.textEdited.connect(self._place_editor)
        self.horizontalScrollBar().valueChanged.connect(self._place_editor)

    @property
    def has_cells(self) -> bool:
        return 0 not in self.source.size

    def refresh(self) -> None:
        self.at = self.at.moved(self.at.cell, self.source.size, extend=True)
        super().refresh()

    def scroll_to(self, top: int) -> None:
        super().scroll_to(top)
        self._place_editor()

    def place_cursor(self, cell: Cell) -> None:
        """Without scrolling, and without counting as a move by the user."""
        self.at = self.at.moved(cell, self.source.size)
        self.viewport().update()

    def go_to(self, cell: Cell, *, extend: bool = False) -> None:
        self.at = self.at.moved(cell, self.source.size, extend=extend)
        if self.has_cells:
            self.reveal(self.at.cell)
        self.moved.emit()

    def start_editing(self, typed: str | None = None) -> None:
        if not self.has_cells:
            return
        cell = self.at.cell
        try:
            text = self.source.text_to_edit(cell)
        except Error as refusal:
            self.window_model.refused.emit(str(refusal))
            return
        if text is None:
            if typed is None:
                self.opened.emit(cell)
            return
        self.go_to(cell)
        self._editing = (cell, self.source.locate(cell), text)
        self.editor.setAlignment(alignment(self.source, cell.column))
        self.editor.setText(text if typed is None else typed)
        if typed is None:
            self.editor.selectAll()
        self._place_editor()
        self.editor.show()
        self.editor.setFocus()

    def paintEvent(self, event: QPaintEvent) -> None:
        CellPainter(self, self.window_model, event.rect()).paint(self.at)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        target = key_target(event, self.at.cell, self.page)
        is_command = event.modifiers() & (
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        )
        if target is not None:
            self.go_to(target, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.at = Cursor(anchor=Cell(*self.source.size))
            self.refresh()
        elif event.key() in _EDIT_KEYS:
            self.start_editing()
        elif event.key() == Qt.Key.Key_Delete and self.has_cells:
            self.cleared.emit()
        elif event.text().strip() and event.text().isprintable() and not is_command:
            self.start_editing(event.text())
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        cell, block = self._cell_at(event.position().toPoint()), self.at.block
        is_in_block = cell.row in block.rows and cell.column in block.columns
        if not (event.button() == Qt.MouseButton.RightButton and is_in_block):
            self.go_to(cell, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self._editing is None:
            self.go_to(self._cell_at(event.position().toPoint()), extend=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and self.indexAt(event.position().toPoint()).isValid()
        ):
            self.go_to(self._cell_at(event.position().toPoint()))
            self.start_editing()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or watched is not self.verticalHeader().viewport():
            return super().eventFilter(watched, event)
        if Qt.MouseButton.LeftButton in event.buttons() | event.button() and self.has_cells:
            self.setFocus()
            self.go_to(Cell(self.row_at(int(event.position().y())), self.at.cell.column))
            row, modifiers = self.at.cell.row, event.modifiers()
            is_press = event.type() in _PRESSES
            if is_press and not modifiers & Qt.KeyboardModifier.ShiftModifier:
                self._first_picked = row
            first, last = sorted((row, min(self._first_picked, self.source.size[0] - 1)))
            is_release = event.type() == QEvent.Type.MouseButtonRelease
            is_added = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
            self.rows_picked.emit(RowPick(range(first, last + 1), is_press, is_release, is_added))
        return True

    def _cell_at(self, point: QPoint) -> Cell:
        column = self.columnAt(point.x())
        if column < 0:
            column = 0 if point.x() < 0 else self.source.size[1]
        return Cell(self.row_at(point.y()), column)

    def _place_editor(self) -> None:
        if self._editing is not None:
            area = self.cell_area(self._editing[0])
            if area.isValid():
                needed = (
                    self.editor.fontMetrics().horizontalAdvance(self.editor.text()) + 3 * PADDING
                )
                area.setWidth(max(area.width(), min(needed, self.viewport().width() - area.left())))
            self.editor.setGeometry(area)

    def _finish_editing(self, down: int, right: int) -> None:
        if self._editing is None:
            return
        (cell, located, before), text = self._editing, self.editor.text()
        self._close_editor()
        if text != before:
            self.edited.emit(located, text)
        self.go_to(Cell(cell.row + down, cell.column + right))

    def _close_editor(self) -> None:
        self._editing = None
        if self.editor.hasFocus():
            self.setFocus()
        self.editor.hide()
