"""The text box of the expression editor."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QGuiApplication,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QTextEdit

from fvengine.expressions.assist import Completions, completions
from fvengine.expressions.scope import Scope
from fvengine.spelling import shortened
from fvpy.widgets.controls import label, leaves_to_window, tooltip
from fvpy.widgets.expression.completer import Completer
from fvpy.widgets.expression.highlighter import (
    LONGEST_ASSISTED,
    Highlighter,
    bracket_pair,
    from_qt,
    to_qt,
)
from fvpy.widgets.theme import colours, fixed_font, themes

_MOST_LINES, _MARGIN = 6, 4
_LONGEST_TIP = 2000
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_ARROWS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Mark(NamedTuple):
    """An underline: "error", "warning" or "extension"."""

    kind: str
    start: int
    end: int


class Editor(QPlainTextEdit):
    """One line that grows to several. Enter submits, and Shift+Enter starts a new line.

    One that `is_a_page` has the height that it is given, and Enter starts a new line.
    """

    submitted = Signal()
    escaped = Signal()
    fix_asked = Signal()
    left = Signal()

    def __init__(
        self,
        name: str,
        history: Callable[[], list[str]],
        *,
        is_coloured: bool = True,
        is_a_page: bool = False,
    ) -> None:
        super().__init__()
        self.scope: Scope | None = None
        self.marks: Sequence[Mark] = ()
        self.completer = Completer(self)
        self._history = history
        self._lines, self._is_a_page = 1, is_a_page
        self.more = label("…", "more")
        self.more.setParent(self)
        self.more.hide()
        self._recalled: tuple[int, str] | None = None
        self._highlighter = Highlighter(self.document()) if is_coloured else None
        self.setAccessibleName(name)
        self.setProperty("role", "expression")
        self.setFont(fixed_font())
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A margin of the document's own would let the top of the next line show through.
        self.document().setDocumentMargin(0)
        self.setViewportMargins(*[_MARGIN] * 4)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.document().documentLayout().documentSizeChanged.connect(self._fit_lines)
        self.cursorPositionChanged.connect(self._paint_marks)
        themes().changed.connect(self._paint_marks)
        self.completer.picked.connect(self._complete)
        self._fit_lines()

    @property
    def text(self) -> str:
        return self.toPlainText()

    @property
    def position(self) -> int:
        return from_qt(self.text, self.textCursor().position())

    def set_text(self, text: str) -> None:
        """Replace the text, and leave nothing for Ctrl+Z to undo here."""
        if text != self.text:
            self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)
            self.verticalScrollBar().setValue(0)
        self.document().clearUndoRedoStacks()

    def replace(self, start: int, end: int, text: str) -> None:
        cursor = self._cursor(start, end)
        cursor.insertText(text)
        self.setTextCursor(cursor)

    def insert_call(self, name: str) -> None:
        """Put a call at the cursor, round the selected text if there is any."""
        cursor = self.textCursor()
        cursor.insertText(f"{name}({cursor.selectedText()})")
        cursor.movePosition(QTextCursor.MoveOperation.Left)
        self.setTextCursor(cursor)

    def set_marks(self, marks: Sequence[Mark]) -> None:
        self.marks = marks
        self._paint_marks()

    def completions(self, *, is_asked: bool) -> Completions | None:
        """What to offer at the cursor, after a letter or Ctrl+Space. Another language overrides."""
        text, position = self.text, self.position
        if self.scope is None or len(text) > LONGEST_ASSISTED:
            return None
        found = completions(self.scope, text, position)
        typed = text[found.start : position]
        starts_a_file = text[: found.start].endswith(("@", '"', "'"))
        is_whole = len(found.items) == 1 and found.items[0].text.upper() == typed.upper()
        is_begun = (typed or starts_a_file) and position == found.end
        return found if is_asked or (is_begun and not is_whole) else None

    def sizeHint(self) -> QSize:
        return QSize(160, self.height())

    def minimumSizeHint(self) -> QSize:
        return QSize(60, self.height())

    def event(self, event: QEvent) -> bool:
        document = self.document()
        if leaves_to_window(
            event, can_undo=document.isUndoAvailable(), can_redo=document.isRedoAvailable()
        ):
            event.ignore()
            return True
        return super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return (forward and self._complete()) or super().focusNextPrevChild(forward)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._fit_lines()
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.selectAll()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.completer.hide()
        super().focusOutEvent(event)
        self._paint_marks()
        if event.reason() not in (
            Qt.FocusReason.PopupFocusReason,
            Qt.FocusReason.ActiveWindowFocusReason,
        ):
            self.left.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._mark_hidden_lines()

    def hideEvent(self, event: QHideEvent) -> None:
        self.completer.hide()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.completer.hide()
        super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = Qt.Key(event.key()), event.modifiers()
        if self.completer.isVisible() and self._steers_completer(key):
            return
        if key in _ENTER:
            self._enter(modifiers)
        elif key == Qt.Key.Key_Escape:
            self.escaped.emit()
        elif key == Qt.Key.Key_Space and modifiers & Qt.KeyboardModifier.ControlModifier:
            self._offer(is_asked=True)
        elif not (key in _ARROWS and self._recall(-_ARROWS[key])):
            before = self.document().revision()
            super().keyPressEvent(event)
            if self.document().revision() != before and event.text().isprintable() and event.text():
                self._recalled = None
                self._offer(is_asked=False)
            elif key != Qt.Key.Key_Shift:
                self.completer.hide()

    def _enter(self, modifiers: Qt.KeyboardModifier) -> None:
        self._recalled = None
        if self._is_a_page or modifiers & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        elif modifiers & Qt.KeyboardModifier.AltModifier:
            self.fix_asked.emit()
        else:
            self.submitted.emit()

    def _steers_completer(self, key: Qt.Key) -> bool:
        if key in _ARROWS:
            self.completer.step(_ARROWS[key])
            return True
        if key in _ENTER and self.completer.is_chosen and self._complete():
            return True
        if key in (*_ENTER, Qt.Key.Key_Escape):
            self.completer.hide()
        return key == Qt.Key.Key_Escape

    def _offer(self, *, is_asked: bool) -> None:
        found = self.completions(is_asked=is_asked)
        if found is None or not found.items:
            self.completer.hide()
            return
        line = self.cursorRect(self._cursor(found.start, found.start))
        self.completer.offer(found, QRect(self.viewport().mapToGlobal(line.topLeft()), line.size()))
        self.completer.is_chosen = is_asked

    def _complete(self) -> bool:
        """Take the completion on offer. False if there is none, or it is what stands there."""
        if not self.completer.isVisible():
            return False
        self.completer.hide()
        text, offered, choice = self.text, self.completer.offered, self.completer.choice
        typed = text[offered.start : offered.end].upper()
        is_already_a_name = any(item.text.upper() == typed for item in offered.items)
        if choice.upper() == typed or (
            is_already_a_name and not self.completer.is_chosen and not self.completer.underMouse()
        ):
            return False
        end = offered.end + (choice.endswith("(") and text.startswith("(", offered.end))
        self.replace(offered.start, end, choice)
        if choice.endswith("/"):
            self._offer(is_asked=False)
        return True

    def _recall(self, steps: int) -> bool:
        """Up and Down walk through the history, from the first or last line of the text."""
        direction = QTextCursor.MoveOperation.Up if steps > 0 else QTextCursor.MoveOperation.Down
        if self.textCursor().movePosition(direction):
            return False
        place, typed = self._recalled or (0, self.text)
        texts = [typed, *(text for text in self._history() if text != typed.strip())]
        if 0 <= place + steps < len(texts):
            self._recalled = (place + steps, typed)
            self.replace(0, len(self.text), texts[place + steps])
        return True

    def _cursor(self, start: int, end: int) -> QTextCursor:
        text, cursor = self.text, QTextCursor(self.document())
        cursor.setPosition(to_qt(text, min(start, len(text))))
        cursor.setPosition(to_qt(text, min(end, len(text))), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _fit_lines(self) -> None:
        if self._is_a_page:
            return
        # Only typing makes it grow, or text that a drag writes would move the plot.
        lines = int(self.document().size().height())
        self._lines = lines if self.hasFocus() else min(lines, self._lines)
        self._mark_hidden_lines()
        if (
            QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
            and not self.hasFocus()
            and self.isVisible()
        ):
            return
        lines = self._lines
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAsNeeded if lines > _MOST_LINES else policy.ScrollBarAlwaysOff
        )
        margins = 2 * (_MARGIN + 1) + 1
        self.setFixedHeight(
            min(max(lines, 1), _MOST_LINES) * self.fontMetrics().lineSpacing() + margins
        )

    def _mark_hidden_lines(self) -> None:
        shown = max(self._lines, self.viewport().height() // self.fontMetrics().lineSpacing(), 1)
        is_cut = not self._is_a_page and self.document().size().height() > shown
        self.setToolTip(tooltip(shortened(self.text, _LONGEST_TIP)) if is_cut else "")
        if is_cut:
            self.more.adjustSize()
            corner = self.rect().bottomRight() - self.more.rect().bottomRight()
            self.more.move(corner.x() - _MARGIN, corner.y() - _MARGIN)
        if is_cut == self.more.isHidden():
            self.more.setVisible(is_cut)
            right = _MARGIN + is_cut * self.more.width()
            self.setViewportMargins(_MARGIN, _MARGIN, right, _MARGIN)

    def _paint_marks(self) -> None:
        text, marks = self.text, list(self.marks)
        if self.hasFocus() and len(text) <= LONGEST_ASSISTED:
            marks += [Mark("bracket", *token.span) for token in bracket_pair(text, self.position)]
        selections = []
        for mark in marks:
            selection: Any = QTextEdit.ExtraSelection()
            selection.cursor = self._cursor(mark.start, mark.end)
            selection.format = _look(mark.kind)
            selections.append(selection)
        self.setExtraSelections(selections)


def _look(kind: str) -> QTextCharFormat:
    shades, look = colours(), QTextCharFormat()
    if kind == "bracket":
        look.setBackground(QColor(shades.accent_wash))
        return look
    styles = QTextCharFormat.UnderlineStyle
    colour = QColor({"error": shades.error, "warning": shades.warning}.get(kind, shades.accent))
    look.setUnderlineStyle(styles.DotLine if kind == "extension" else styles.WaveUnderline)
    look.setUnderlineColor(colour)
    if kind == "error":
        colour.setAlpha(36)
        look.setBackground(colour)
    return look
