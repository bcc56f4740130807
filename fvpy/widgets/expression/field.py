"""An editor, checked against the engine as it is typed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QToolButton

from fvengine import Checked, Error, ExpressionError, Table
from fvengine.documents.table import scope_of
from fvengine.expressions.assist import OpenCall, open_call, own_signatures
from fvengine.expressions.builder import Remark
from fvengine.expressions.functions.table import Function
from fvpy.state.workspace import Workspace
from fvpy.widgets.controls import set_role, tool_button
from fvpy.widgets.expression.editor import Editor, Mark
from fvpy.widgets.expression.function_list import FunctionList
from fvpy.widgets.expression.highlighter import LONGEST_ASSISTED
from fvpy.widgets.expression.library import Library
from fvpy.widgets.expression.message import Message

Check = Callable[[Table, str], Checked]


@dataclass(frozen=True)
class Verdict:
    """The outcome of checking `text`. Empty text has neither a result nor an error."""

    text: str = ""
    checked: Checked | None = None
    error: Error | None = None
    signatures: Mapping[int, Function] = field(default_factory=dict)

    @property
    def remarks(self) -> tuple[Remark, ...]:
        return () if self.checked is None else self.checked.remarks


def _verdict(check: Check, table: Table, text: str) -> Verdict:
    signatures = own_signatures(scope_of(table), text) if len(text) <= LONGEST_ASSISTED else {}
    try:
        return Verdict(text, check(table, text), None, signatures)
    except Error as refusal:
        return Verdict(text, None, refusal, signatures)


class ExpressionField(QObject):
    """The parts of the editor, for a view to lay out: `editor`, `message` and `buttons`.

    `check` runs in the background, and may refuse more than the language does.
    """

    checked = Signal()
    submitted = Signal()

    def __init__(
        self, name: str, workspace: Workspace, parent: QObject, check: Check = Table.check
    ) -> None:
        super().__init__(parent)
        self._workspace, self._check = workspace, check
        self._table: Table | None = None
        self._is_final = False
        self._note, self._note_role = "", "muted"
        self.verdict = Verdict()
        self.extension_note = ""  # to say in place of the engine's words about an addition
        self.editor = Editor(name, lambda: workspace.settings.history)
        self.message = Message()
        functions = tool_button("function", "Insert a function", self.show_functions)
        library = tool_button("history", "Recent, named and stored expressions")
        library.setMenu(Library(self.editor, workspace))
        library.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.buttons = (functions, library)
        self.editor.textChanged.connect(self._text_changed)
        self.editor.cursorPositionChanged.connect(self._explain)
        self.editor.left.connect(self._explain)
        self.editor.submitted.connect(self.submitted)
        self.message.suggestion_taken.connect(self._take_suggestion)
        self.editor.fix_asked.connect(self.message.take_first_suggestion)

    @property
    def text(self) -> str:
        return self.editor.text

    def set_table(self, table: Table | None) -> None:
        if table == self._table:
            return
        self._table = table
        self.editor.scope = None if table is None else scope_of(table)
        self.recheck()

    def set_note(self, note: str, role: str = "muted") -> None:
        """What the message line says when it has nothing more pressing."""
        self._note, self._note_role = note, role
        self._explain()

    def show_failure(self, error: Error) -> None:
        """Show why using the text failed. It counts as finished now, however it looks."""
        self._workspace.jobs.discard(self)
        self._is_final = True
        signatures = self.verdict.signatures if self.verdict.text == self.text else {}
        self.verdict = Verdict(self.text, None, error, signatures)
        self._explain()

    def remember(self) -> None:
        """Put the text in the history, and leave Ctrl+Z to the file."""
        self._workspace.settings.note_expression(self.text)
        self.editor.document().clearUndoRedoStacks()

    def show_functions(self) -> None:
        functions = FunctionList(self.editor)
        functions.picked.connect(self._insert_call)
        functions.show_at(self.editor.mapToGlobal(self.editor.rect().bottomRight()))

    def recheck(self) -> None:
        table, text, check = self._table, self.text, self._check
        if table is None or not text.strip():
            self._workspace.jobs.discard(self)
            self._settle(Verdict(text))
            return
        self._workspace.jobs.submit(
            self,
            "",
            partial(_verdict, check, table, text),
            self._settle,
            lambda error: self._settle(Verdict(text, None, error)),
        )

    def close(self) -> None:
        self._workspace.jobs.discard(self)

    def _text_changed(self) -> None:
        self._is_final = False
        self.recheck()

    def _settle(self, verdict: Verdict) -> None:
        self.verdict = verdict
        self._explain()
        self.checked.emit()

    def _insert_call(self, name: str) -> None:
        self.editor.insert_call(name)
        self.editor.setFocus()

    def _take_suggestion(self, replacement: str) -> None:
        error = self.verdict.error
        if (
            isinstance(error, ExpressionError)
            and replacement in error.suggestions
            and self.verdict.text == self.text
        ):
            self.editor.replace(error.start, error.end, replacement)
            self.editor.setFocus()

    def _explain(self) -> None:
        text, error = self.text, self.verdict.error
        if self.verdict.text != text:
            return
        marks = [Mark(remark.kind, remark.start, remark.end) for remark in self.verdict.remarks]
        is_fault = error is not None and not self._is_being_typed(error)
        if is_fault and isinstance(error, ExpressionError):
            marks.append(Mark("error", error.start, error.end))
        self.editor.set_marks(marks)
        set_role(self.editor, "faulty expression" if is_fault else "expression")
        suggestions = error.suggestions if isinstance(error, ExpressionError) else ()
        call = self._call_at_cursor()
        if is_fault:
            self.message.say(str(error), "error", suggestions)
        elif error is None and self._note_role != "muted":
            self.message.say(self._note, self._note_role)
        elif warning := self._remark("warning"):
            self.message.say(warning, "warning")
        elif call is not None:
            self.message.show_signature(call)
        elif error is not None:
            self.message.say(str(error), "muted", suggestions)
        else:
            extension = self._remark("extension")
            notes = filter(None, (self._note, extension and (self.extension_note or extension)))
            self.message.say("  ".join(notes))

    def _is_being_typed(self, error: Error) -> bool:
        if self._is_final or not isinstance(error, ExpressionError):
            return False
        if error.unfinished or not self.editor.hasFocus():
            return error.unfinished
        # Inside a call whose brackets are already there, arguments are still to come.
        call, position = self._call_at_cursor(), self.editor.position
        closes_the_call = error.end == position + 1 and self.text[position : position + 1] == ")"
        return (
            call is not None
            and closes_the_call
            and call.argument < len(call.function.parameter_lists[-1])
        )

    def _call_at_cursor(self) -> OpenCall | None:
        if not self.editor.hasFocus() or len(self.text) > LONGEST_ASSISTED:
            return None
        return open_call(self.text, self.editor.position, self.verdict.signatures)

    def _remark(self, kind: str) -> str:
        """The remark of that kind at the cursor, or else the first."""
        remarks = [remark for remark in self.verdict.remarks if remark.kind == kind]
        position = self.editor.position
        nearest = min(remarks, key=lambda r: not r.start <= position <= r.end, default=None)
        return "" if nearest is None else nearest.message
