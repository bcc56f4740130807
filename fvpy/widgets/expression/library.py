"""The editor's menu of earlier, named and stored expressions."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from fvengine import Error
from fvengine.expressions.checker import MAX_BYTES
from fvengine.fits.atomic import replacing
from fvengine.spelling import shortened
from fvengine.textfiles import read_text
from fvpy.state.workspace import Workspace
from fvpy.widgets import dialogs
from fvpy.widgets.controls import LineEdit, menu_text
from fvpy.widgets.expression.editor import Editor
from fvpy.widgets.shell import working_folder

_HISTORY_SHOWN = 12
_TEXT_FILES = "Expression files (*.txt)"


class Library(QMenu):
    def __init__(self, editor: Editor, workspace: Workspace) -> None:
        super().__init__(editor)
        self._editor, self._workspace, self._settings = editor, workspace, workspace.settings
        self._forget = QMenu("&Forget a Name", self)
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        self._forget.clear()
        named = self._settings.named_expressions
        self._list("Named", ((f"{name}:  {text}", text) for name, text in named.items()))
        self._list("Recent", ((text, text) for text in self._settings.history[:_HISTORY_SHOWN]))
        self.addSeparator()
        has_text = bool(self._editor.text.strip())
        self.addAction("&Name This Expression…", self._ask_name).setEnabled(has_text)
        for name in named:
            self._forget.addAction(menu_text(name), partial(self._name, name, None))
        self.addMenu(self._forget).setEnabled(bool(named))
        self.addSeparator()
        self.addAction("&Load from a File…", self._ask_source)
        self.addAction("&Save to a File…", self._ask_target).setEnabled(has_text)

    def _list(self, heading: str, entries: Iterable[tuple[str, str]]) -> None:
        for number, (title, text) in enumerate(entries):
            if number == 0:
                self.addAction(heading).setEnabled(False)
            self.addAction(f"  {menu_text(shortened(title, 70))}", partial(self._use, text))

    def _use(self, text: str) -> None:
        self._editor.replace(0, len(self._editor.text), text)
        self._editor.setFocus()

    def _ask_name(self) -> None:
        name = LineEdit("Name")

        def check() -> str:
            if not name.text().strip():
                raise Error("Give a name to find this expression by, in any file.")
            is_taken = name.text().strip() in self._settings.named_expressions
            return "This replaces the expression of that name." if is_taken else ""

        form = dialogs.Form(self._editor, "Name This Expression", {"&Name": name})
        form.run(lambda: self._name(name.text().strip(), self._editor.text), check)

    def _name(self, name: str, text: str | None) -> None:
        self._attempt(lambda: self._settings.name_expression(name, text))

    def _ask_source(self) -> None:
        def load(path: Path) -> None:
            self._attempt(lambda: self._use(read_text(path, limit=2 * MAX_BYTES).strip()))

        kinds = ["All files (*)", _TEXT_FILES]
        dialogs.choose_files(
            self._editor, "Load an Expression", working_folder(self._workspace), kinds, load
        )

    def _ask_target(self) -> None:
        def save(path: Path) -> None:
            text = self._editor.text.strip()
            if text.startswith("@"):
                raise Error(
                    "This expression is in a file already, and one file cannot include another."
                )
            with replacing(path, overwrite=True) as stream:
                stream.write(f"{text}\n".encode(errors="replace"))
            self._workspace.reports.said.emit(f"Saved. Use it in any expression as @{path}")

        suggested = working_folder(self._workspace) / "expression.txt"
        kinds = {_TEXT_FILES: "txt", "All files (*)": ""}
        dialogs.choose_target(
            self._editor,
            "Save the Expression",
            suggested,
            kinds,
            lambda path, kind: self._attempt(partial(save, path)),
        )

    def _attempt(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Error as refusal:
            self._workspace.reports.refusal(refusal)
