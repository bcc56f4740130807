"""The boxes for formulas, which complete the names of their own language."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt

from fvengine.expressions.assist import Completions
from fvpy.widgets.expression.editor import Editor


class FormulaEditor(Editor):
    """`completions` is given the text and the position of the cursor."""

    def __init__(
        self, name: str, text: str, completions: Callable[[str, int], Completions]
    ) -> None:
        super().__init__(name, list, is_coloured=False)
        self._completions = completions
        self.set_text(text)

    def _offer(self, *, is_asked: bool) -> None:
        found = self._completions(self.text, self.position)
        typed = self.text[found.start : found.end].upper()
        is_begun = found.start < self.position == found.end
        adds_something = any(item.text.upper() != typed for item in found.items)
        if found.items and (is_asked or (is_begun and adds_something)):
            line = self.cursorRect(self._cursor(found.start, found.start))
            corner = self.viewport().mapToGlobal(line.topLeft())
            self.completer.offer(found, QRect(corner, line.size()))
            self.completer.is_chosen = is_asked
        else:
            self.completer.hide()


class LinesEditor(FormulaEditor):
    """Several formulas, in a box of a fixed height. Enter starts a new line."""

    def _enter(self, modifiers: Qt.KeyboardModifier) -> None:
        self.insertPlainText("\n")

    def _fit_lines(self) -> None:
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
