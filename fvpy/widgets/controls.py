"""Small controls. Those that show text never read it as HTML, since it may come from a file."""

import html
import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QLineEdit,
    QSizePolicy,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from fvengine import Error
from fvengine.fits.cards import parse_number
from fvpy.widgets.theme import icon

Box = TypeVar("Box", bound=QBoxLayout)

SPACING = 6

_ROWS_SAMPLED = 150
_LONGEST_NUMBER = 100


def tooltip(text: str) -> str:
    return f"<div style='white-space: pre-wrap'>{html.escape(text)}</div>" if text else ""


def menu_text(text: str) -> str:
    """Text for a menu, tab or button, where & would mark a shortcut and a tab a key."""
    return " ".join(text.split()).replace("&", "&&")


def label(text: str = "", role: str = "") -> QLabel:
    """`role` picks a look from the style sheet."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setProperty("role", role)
    return result


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class ElidedLabel(QLabel):
    """One line that never makes its window wider. The tooltip has all of it."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_text(self, text: str) -> None:
        self.setText(" ".join(text.split("\n")))
        self.setToolTip(tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def leaves_to_window(event: QEvent, *, can_undo: bool, can_redo: bool) -> bool:
    """Whether a text box should let this key through, to undo or redo an edit of the file."""
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    if event.matches(QKeySequence.StandardKey.Undo):
        return not can_undo
    is_redo = QKeySequence(event.keyCombination()) == QKeySequence("Ctrl+Shift+Z")
    return is_redo and not can_redo


class LineEdit(QLineEdit):
    def __init__(self, name: str, placeholder: str = "", *, text: str = "") -> None:
        super().__init__(text)
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)

    def event(self, event: QEvent) -> bool:
        if leaves_to_window(
            event, can_undo=self.isUndoAvailable(), can_redo=self.isRedoAvailable()
        ):
            event.ignore()
            return True
        return super().event(event)


class NumberBox(LineEdit):
    """`entered` comes when a changed text is finished with Enter or by leaving the box."""

    entered = Signal()

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setMinimumWidth(40)
        self.editingFinished.connect(self._finish)

    @property
    def number(self) -> float | None:
        """None if the box is empty. Raises `Error` if it holds anything but a number."""
        text = self.text().strip().replace("−", "-")
        number = parse_number(text) if len(text) < _LONGEST_NUMBER else None
        if text and (number is None or not math.isfinite(number)):
            raise Error(f"{self.accessibleName()}: {text} is not a number.")
        return None if number is None else float(number)

    def show_text(self, text: str) -> None:
        if not self.isModified():
            self.setText(text)
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit()


def choice(name: str, options: Iterable[str]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.addItems(list(options))
    return box


def search_box(name: str) -> LineEdit:
    box = LineEdit(name, name)
    box.setClearButtonEnabled(True)
    box.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
    return box


def tool_button(
    icon_name: str, tip: str, handler: Callable[[], object] | None = None
) -> QToolButton:
    button = _flat_button()
    button.setIcon(icon(icon_name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    if handler is not None:
        button.clicked.connect(lambda: handler())
    return button


def action_button(action: QAction, *, with_text: bool = False) -> QToolButton:
    button = _flat_button()
    button.setDefaultAction(action)
    button.setAccessibleName(action.iconText())
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def plain_table(name: str) -> QTableView:
    table = QTableView()
    set_table_look(table, name)
    return table


def set_table_look(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(
        Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    )
    table.verticalHeader().setHighlightSections(False)
    table.verticalHeader().setDefaultAlignment(
        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
    )
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    table.verticalHeader().setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + SPACING)


def fit_columns(table: QTableView, widest: int = 320) -> None:
    """Size the columns from a sample of the rows."""
    table.horizontalHeader().setResizeContentsPrecision(_ROWS_SAMPLED)
    for column in range(table.model().columnCount()):
        needed = max(
            table.sizeHintForColumn(column), table.horizontalHeader().sectionSizeHint(column)
        )
        table.setColumnWidth(column, min(needed + 2 * SPACING, widest))


Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def row(*parts: Part, margin: int = 0) -> QHBoxLayout:
    """Parts side by side. A pair gives a stretch factor, and None is empty space that stretches."""
    return _filled(QHBoxLayout(), parts, margin, SPACING)


def stack(*parts: Part, margin: int = 0, spacing: int = SPACING) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def panel(layout: QLayout, role: str = "") -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    widget.setProperty("role", role)
    return widget


def _filled(layout: Box, parts: tuple[Part, ...], margin: int, spacing: int) -> Box:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout


def _flat_button() -> QToolButton:
    button = QToolButton()
    button.setAutoRaise(True)
    button.setIconSize(QSize(16, 16))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return button
