"""The line under an editor: what is wrong, what to beware of, or what the result will be."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QWidget

from fvengine.expressions.assist import OpenCall
from fvpy.widgets.controls import SPACING, label, menu_text, row, set_role
from fvpy.widgets.theme import colours, icon, themes

_MOST_SUGGESTIONS = 2
_MOST_LINES = 5


class Message(QWidget):
    suggestion_taken = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.role = "muted"
        self._is_hidden_when_empty = False
        self._symbol = QLabel()
        self.label = label(role="muted")
        self.label.setWordWrap(True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons = [self._button() for _ in range(_MOST_SUGGESTIONS)]
        self._suggestions: Sequence[str] = ()
        self.setLayout(row(self._symbol, (self.label, 1), *self.buttons))
        self.say("")
        themes().changed.connect(self._draw_symbol)

    @property
    def text(self) -> str:
        return self.label.text()

    def say(self, text: str, role: str = "muted", suggestions: Sequence[str] = ()) -> None:
        """`role` is "error", "warning" or "muted"."""
        self.role, self._suggestions = role, suggestions
        self.label.setTextFormat(Qt.TextFormat.PlainText)
        self.label.setText(text)
        set_role(self.label, role)
        if self._is_hidden_when_empty and self.parent() is not None:
            self.setVisible(bool(text))
        self._symbol.setVisible(role != "muted")
        self._draw_symbol()
        for number, button in enumerate(self.buttons):
            button.setVisible(number < len(suggestions))
            if number < len(suggestions):
                button.setText(f"Use {menu_text(suggestions[number])}")
        self._fit_text()

    def _draw_symbol(self) -> None:
        if self.role != "muted":
            self._symbol.setPixmap(icon(self.role, getattr(colours(), self.role)).pixmap(16))

    def hide_when_empty(self) -> None:
        self._is_hidden_when_empty = True
        self.hide()

    def take_first_suggestion(self) -> None:
        if self._suggestions:
            self.suggestion_taken.emit(self._suggestions[0])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_text()

    def show_signature(self, call: OpenCall) -> None:
        parameters = [
            f"<b style='color: {colours().accent}'>{name}</b>" if number == call.argument else name
            for number, name in enumerate(map(html.escape, call.parameters))
        ]
        self.say(call.function.help)
        self.label.setTextFormat(Qt.TextFormat.RichText)
        signature = f"{call.function.name}({', '.join(parameters)})"
        self.label.setText(f"{signature} &nbsp; {html.escape(call.function.help)}")
        self._fit_text()

    def _fit_text(self) -> None:
        """A wrapping label asks for a height by guesswork, which would make the panels jump."""
        if QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton and self.isVisible():
            return
        beside = [part for part in (self._symbol, *self.buttons) if part.isVisibleTo(self)]
        room = self.width() - sum(part.sizeHint().width() + SPACING for part in beside)
        line = self.fontMetrics().lineSpacing()
        needed = self.label.heightForWidth(max(room, 1)) if self.isVisible() else 0
        self.setFixedHeight(max(min(needed, _MOST_LINES * line), line + SPACING))

    def _button(self) -> QPushButton:
        button = QPushButton()
        button.setProperty("role", "suggestion")
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setAccessibleName("Take the suggestion")
        button.setToolTip("Alt+Enter takes the first suggestion")
        button.clicked.connect(
            lambda: self.suggestion_taken.emit(self._suggestions[self.buttons.index(button)])
        )
        return button
