"""A QTableView that is a window onto its source, with a scroll bar of our own."""

from PySide6.QtCore import QItemSelectionModel, QRect, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QScrollBar, QTableView

from fvpy.widgets.controls import set_table_look
from fvpy.widgets.grid.painter import PADDING
from fvpy.widgets.grid.source import Cell, GridSource
from fvpy.widgets.grid.window_model import WindowModel

_BAR_STEPS = 1 << 30
_WHEEL_UNITS_PER_ROW = 40
_WIDEST_COLUMN = 340


class Scroller(QTableView):
    """Lay `bar` out beside it. Call `refresh` whenever the source has changed."""

    def __init__(self, name: str, source: GridSource) -> None:
        super().__init__()
        self.source = source
        self.window_model = WindowModel(source, self)
        self.bar = QScrollBar(Qt.Orientation.Vertical)
        self.top = 0
        self._wheel = 0
        self._widths: dict[str, int] = {}
        self._dragged_widths: dict[str, int] = {}
        self._is_sizing = False
        set_table_look(self, name)
        self.setModel(self.window_model)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAutoScroll(False)
        self.setCornerButtonEnabled(False)
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.window_model, self))
        self.horizontalHeader().sectionResized.connect(self._note_dragged)
        self.horizontalScrollBar().valueChanged.connect(self._size_columns)
        self.bar.valueChanged.connect(self._bar_moved)

    @property
    def page(self) -> int:
        """The number of rows that fit whole."""
        return max(self.viewport().height() // self.verticalHeader().defaultSectionSize(), 1)

    def refresh(self) -> None:
        self.scroll_to(self.top)

    def refresh_highlights(self) -> None:
        model = self.window_model
        before, model.highlighted = model.highlighted, self.source.highlighted(model.rows)
        height = self.verticalHeader().defaultSectionSize()
        for place, (was, now) in enumerate(zip(before, model.highlighted, strict=False)):
            if was != now:
                self.viewport().update(0, place * height, self.viewport().width(), height)

    def forget_widths(self) -> None:
        self._widths.clear()

    def scroll_to(self, top: int) -> None:
        nrows = self.source.size[0]
        last_top = max(nrows - self.page, 0)
        self.top = max(min(top, last_top), 0)
        sideways = self.horizontalScrollBar()
        across, was_at_end = sideways.value(), 0 < sideways.value() == sideways.maximum()
        is_wider = self.source.size[1] > self.window_model.columnCount()
        self._is_sizing = True
        self.window_model.show(range(self.top, min(self.top + self.page + 1, nrows)))
        self._is_sizing = False
        self._size_columns()
        self.updateGeometries()
        sideways.setValue(sideways.maximum() if was_at_end and not is_wider else across)
        with QSignalBlocker(self.bar):
            self.bar.setRange(0, -(-last_top // self._rows_per_step))
            self.bar.setPageStep(max(self.page // self._rows_per_step, 1))
            self.bar.setValue(-(-self.top // self._rows_per_step))
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.viewport().update()

    def reveal(self, cell: Cell) -> None:
        self.scroll_to(min(max(self.top, cell.row - self.page + 1), cell.row))
        # Columns get their widths as they come into view, which can push the wanted one out again.
        for _ in range(3):
            left = self.columnViewportPosition(cell.column)
            beyond = left + self.columnWidth(cell.column) - self.viewport().width()
            self.updateGeometries()
            across = self.horizontalScrollBar()
            across.setValue(across.value() + (left if left < 0 else min(max(beyond, 0), left)))

    def cell_area(self, cell: Cell) -> QRect:
        return self.visualRect(self.window_model.index(cell.row - self.top, cell.column))

    def row_at(self, y: int) -> int:
        """The row at a height in the viewport, which may be above or below it."""
        return self.top + y // self.verticalHeader().defaultSectionSize()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            across = self.horizontalScrollBar()
            across.setValue(across.value() - (turn.x() or turn.y()))
            return
        rows, self._wheel = divmod(self._wheel - turn.y(), _WHEEL_UNITS_PER_ROW)
        self.scroll_to(self.top + rows)

    @property
    def _rows_per_step(self) -> int:
        return self.source.size[0] // _BAR_STEPS + 1

    def _bar_moved(self, value: int) -> None:
        self.scroll_to(value * self._rows_per_step)

    def _note_dragged(self, column: int, old: int, width: int) -> None:
        if not self._is_sizing:
            self._dragged_widths[self.source.heading(column)] = width

    def _size_columns(self) -> None:
        """Fit the columns in view to the rows in view. They only ever grow, so as not to jitter."""
        if self._is_sizing:
            return
        self._is_sizing = True
        metrics, count = self.fontMetrics(), self.window_model.columnCount()
        labels = self.source.row_labels(self.window_model.rows)
        widest = max(map(metrics.horizontalAdvance, [*labels, "000"]))
        self.verticalHeader().setFixedWidth(widest + 2 * PADDING)
        column = max(self.columnAt(0), 0)
        while column < count and self.columnViewportPosition(column) <= self.viewport().width():
            heading = self.source.heading(column)
            longest = sorted(self.window_model.padded(column), key=len)[-3:]
            needed = (
                max(map(metrics.horizontalAdvance, [*longest, heading, "NULL"])) + 2 * PADDING + 4
            )
            self._widths[heading] = max(min(needed, _WIDEST_COLUMN), self._widths.get(heading, 0))
            self.setColumnWidth(column, self._dragged_widths.get(heading, self._widths[heading]))
            column += 1
        self._is_sizing = False
