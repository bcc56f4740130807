"""The boxes for formulas, which complete the names of their own language."""

from collections.abc import Callable

from fvengine.expressions.assist import Completions
from fvpy.widgets.expression.editor import Editor


class FormulaEditor(Editor):
    """`completions` is given the text and the position of the cursor."""

    def __init__(
        self,
        name: str,
        text: str,
        completions: Callable[[str, int], Completions],
        *,
        is_a_page: bool = False,
    ) -> None:
        super().__init__(name, list, is_coloured=False, is_a_page=is_a_page)
        self._completions = completions
        self.set_text(text)

    def completions(self, *, is_asked: bool) -> Completions | None:
        found = self._completions(self.text, self.position)
        typed = self.text[found.start : found.end].upper()
        is_begun = found.start < self.position == found.end
        adds_something = any(item.text.upper() != typed for item in found.items)
        return found if is_asked or (is_begun and adds_something) else None
