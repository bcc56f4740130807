"""A name, an expression, and where its result goes."""

import secrets
from itertools import pairwise

from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from fvengine import Cancelled, Error, ExpressionError, Table
from fvengine.arrays import Mask
from fvengine.documents.table import scope_of
from fvengine.tasks.gestures.combining import is_random
from fvpy.state.open_hdu import OpenTable
from fvpy.views.calculator.outlook import outlook
from fvpy.views.calculator.preview import Preview, first_values
from fvpy.widgets.controls import LineEdit, label, row, stack
from fvpy.widgets.expression.field import ExpressionField
from fvpy.widgets.shell import Shell
from fvpy.widgets.tform_box import TformBox


class Calculator(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = shell.workspace
        self._seed = secrets.randbits(32)
        self._is_applying = False
        self._applied: tuple[object, ...] | None = None
        self._is_left_over = False  # the name and the expression are as they were last applied
        self.name = LineEdit("Name of the result", "Name")
        self.name.setFixedWidth(110)
        self.name.setToolTip("A new or existing column, or #KEYWORD")
        self.field = ExpressionField("Expression", self._workspace, self)
        self.field.editor.setPlaceholderText("Expression  (Ctrl+K)")
        self.tform = TformBox("automatic")
        self.unit = LineEdit("Unit", "none")
        self.unit.setMinimumWidth(60)
        self.unit.setMaximumWidth(90)
        self.only_selected = QCheckBox("Selected rows")
        self.only_selected.setToolTip(
            "The other rows keep their values, or are NULL in a new column"
        )
        self.apply_button = QPushButton("Apply")
        self.apply_button.setProperty("role", "primary")
        self.preview = Preview()
        self.preview.hide()
        self._lay_out()
        for box in (self.name, self.tform.box, self.unit):
            box.returnPressed.connect(self._enter)
        for signal in (
            self.name.textChanged,
            self.tform.editTextChanged,
            self.only_selected.toggled,
        ):
            signal.connect(self._describe)
        self.name.textChanged.connect(self._note_typing)
        self.field.editor.textChanged.connect(self._note_typing)
        self.field.checked.connect(self._text_checked)
        self.field.submitted.connect(self._enter)
        self.apply_button.clicked.connect(self._apply)
        self._workspace.changed.connect(self._follow)

    def has_table(self) -> bool:
        return self._workspace.table is not None

    def start(self) -> None:
        self.name.setFocus()
        self.name.selectAll()

    def _lay_out(self) -> None:
        options = row(
            label("Format", "muted"),
            self.tform,
            label("Unit", "muted"),
            self.unit,
            self.only_selected,
            None,
            self.apply_button,
        )
        first = row(self.name, label("="), (self.field.editor, 1), *self.field.buttons)
        self.setLayout(
            stack(first, self.field.message, self.preview, options, None, margin=8, spacing=3)
        )
        order = (
            self.name,
            self.field.editor,
            self.tform,
            self.unit,
            self.only_selected,
            self.apply_button,
        )
        for before, after in pairwise(order):
            self.setTabOrder(before, after)

    def _follow(self) -> None:
        table = self._workspace.table
        self.field.set_table(None if table is None else table.hdu)
        self.tform.offer(is_ascii=table is not None and table.hdu.kind == "ASCII table")
        self.only_selected.setEnabled(table is not None and bool(table.selection.text))
        if not self.only_selected.isEnabled():
            self.only_selected.setChecked(False)

    def _note_typing(self) -> None:
        self._is_left_over = False

    def _text_checked(self) -> None:
        if self._is_left_over and self.field.verdict.error is not None:
            # It has done its job on another table, so it is no mistake. Up brings it back.
            self.name.setText("")
            self.field.editor.set_text("")
            return
        self._describe()
        table, verdict, seed = self._workspace.table, self.field.verdict, self._seed
        self._workspace.jobs.discard(self)
        # After a later edit of the same table, a preview would only push the rows aside.
        is_spent = self._is_left_over and self._applied is not None and self._applied[0] is table
        is_idle = self._is_done or is_spent
        self.preview.keep_room(bool(verdict.text) and not is_idle)
        if table is None or is_idle or (checked := verdict.checked) is None:
            self.preview.show_columns([])
            return
        hdu = table.hdu

        def failed(error: Error) -> None:
            self.preview.show_columns([])
            if verdict.text == self.field.text:
                self.field.show_failure(error)

        self._workspace.jobs.submit(
            self,
            "",
            lambda: first_values(hdu, verdict.text, checked, seed),
            self.preview.show_columns,
            failed,
        )

    @property
    def _is_done(self) -> bool:
        """Whether the last edit was this very calculation, which a second Enter must not repeat."""
        return self._applied is not None and self._applied == self._request()

    def _request(self) -> tuple[object, ...]:
        table = self._workspace.table
        options = (
            self.tform.chosen,
            self.unit.text(),
            self.only_selected.isChecked() and table and table.selection.text,
        )
        return (
            table,
            table and table.file.history.current.content,
            self.name.text(),
            self.field.text,
            *options,
        )

    def _describe(self) -> None:
        table, checked = self._workspace.table, self.field.verdict.checked
        if table is None or checked is None:
            note = "Name the result, press Tab, and type an expression of the columns."
            role = "muted"
        elif self._is_done:
            note, role = "Done. Ctrl+Z takes it back.", "muted"
        else:
            note, role = outlook(table.hdu, self.name.text(), checked, self.tform.chosen)
        self.field.set_note(note, role)
        self.apply_button.setEnabled(
            checked is not None and role != "error" and not self._is_applying
        )

    def _enter(self) -> None:
        if not self._is_done:
            self._apply()

    def _apply(self) -> None:
        table = self._workspace.table
        if table is None or self._is_applying:
            return
        name, text, seed = self.name.text().strip(), self.field.text, self._seed
        if not name or not text.strip():
            (self.field.editor if name else self.name).setFocus()
            return
        tform, unit = self.tform.chosen or None, self.unit.text().strip() or None
        rows = table.selection.text if self.only_selected.isChecked() else None
        if rows is not None and table.selection.is_being_retyped:
            self.field.set_note(
                "Press Enter in the filter bar first: its text is not applied.", "error"
            )
            return
        rows_seed = table.selection.seed

        def work(hdu: Table) -> Table:
            chosen = None if rows is None else _chosen_rows(hdu, rows, rows_seed)
            return hdu.calculate(name, text, rows=chosen, tform=tform, unit=unit, seed=seed)

        self._is_applying = True
        self._describe()
        table.edit(
            f"Calculate {name}",
            work,
            done=lambda: self._done(table, name, text),
            failed=lambda error: self._failed(text, error),
            rearranges=False,
        )

    def _done(self, table: OpenTable, name: str, text: str) -> None:
        self._is_applying = False
        self._workspace.settings.note_expression(text)
        self.field.editor.document().clearUndoRedoStacks()
        # Setting a text clears its undo, which leaves Ctrl+Z to the file.
        self.name.setText(self.name.text())
        self.unit.setText("")
        self.tform.setCurrentText("")
        self._seed = secrets.randbits(32)
        self._is_left_over = text == self.field.text
        self._applied = self._request() if self._is_left_over else None
        self._text_checked()
        found = scope_of(table.hdu).table.matching(name.strip("$"))
        if found:
            table.set_column(found[0])

    def _failed(self, text: str, error: Error) -> None:
        self._is_applying = False
        self._describe()
        if isinstance(error, Cancelled) or text != self.field.text or not self.isVisible():
            self._workspace.reports.refusal(error)
        else:
            self.field.show_failure(error)


def _chosen_rows(table: Table, condition: str, seed: int) -> str | Mask:
    """As text the condition goes into HISTORY, but a random one must give the rows on show."""
    try:
        mask = table.select(condition, seed=seed)
    except ExpressionError as error:
        # Its span is in the filter's text, and must not be underlined in the calculator's.
        raise Error(f"The filter cannot be used: {error}") from None
    return mask if is_random(table, condition) else condition
