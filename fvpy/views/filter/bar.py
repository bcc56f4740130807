"""The selection, as text that can be read and changed."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from fvengine import Cancelled, Error, Table
from fvengine.spelling import counted
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import action_button, label, row, set_role
from fvpy.widgets.expression.field import ExpressionField
from fvpy.widgets.shell import Shell

_PAUSE_BEFORE_COUNTING_MS = 150


class FilterBar(QWidget):
    """While the text is being changed, the count is that of the rows which Enter would select."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = shell.workspace
        self._table: OpenTable | None = None
        self.field = ExpressionField(
            "Filter", shell.workspace, self, partial(Table.check, as_filter=True)
        )
        self.field.editor.setPlaceholderText("A condition, such as  #row < 100  (Ctrl+L)")
        self.field.extension_note = "For other programs, use Select ▸ Copy for HEASoft."
        self.count = label(role="muted")
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.count.setAccessibleName("Selected rows")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_COUNTING_MS)
        commands = ("select.back", "select.forward", "select.invert", "select.clear")
        buttons = (*(action_button(shell.command(name)) for name in commands), *self.field.buttons)
        only = action_button(shell.command("select.only"), with_text=True)
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 6, 8, 0)
        grid.setVerticalSpacing(0)
        grid.addWidget(label("Filter", "heading"), 0, 0)
        grid.addLayout(row((self.field.editor, 1), *buttons, only), 0, 1)
        grid.addLayout(row((self.field.message, 1), self.count), 1, 1)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.field.editor)
        self.field.checked.connect(self._text_checked)
        self.field.submitted.connect(self._apply)
        self.field.editor.escaped.connect(self._show_selection_text)
        self._pause.timeout.connect(self._count_draft)
        self._workspace.current_changed.connect(self._follow_current)
        self._workspace.files_changed.connect(self._follow_edits)

    def has_table(self) -> bool:
        return self._workspace.table is not None

    @property
    def _is_draft(self) -> bool:
        return self._table is not None and self.field.text.strip() != self._table.selection.text

    def _follow_current(self) -> None:
        if self._table is not None:
            self._table.selection.is_being_retyped = False
            self._table.selection.text_changed.disconnect(self._show_selection_text)
            self._table.selection.changed.disconnect(self._show_outcome)
        self._table = self._workspace.table
        self._follow_edits()
        if self._table is not None:
            self._table.selection.text_changed.connect(self._show_selection_text)
            self._table.selection.changed.connect(self._show_outcome)
            self._show_selection_text()
            self._show_outcome()

    def _follow_edits(self) -> None:
        self.field.set_table(None if self._table is None else self._table.hdu)

    def _show_selection_text(self) -> None:
        if self._table is not None:
            self.field.editor.set_text(self._table.selection.text)

    def _apply(self) -> None:
        error = self.field.verdict.error if self.field.verdict.text == self.field.text else None
        if error is not None:
            self.field.show_failure(error)
        elif self._table is not None:
            self.field.remember()
            self._table.selection.set_text(self.field.text)

    def _text_checked(self) -> None:
        self._workspace.jobs.discard(self)
        self._pause.stop()
        self._show_outcome()
        if self._is_draft and self.field.verdict.checked is not None:
            self._pause.start()

    def _note_draft(self, is_draft: bool) -> None:
        if self._table is not None and self._table.selection.is_being_retyped != is_draft:
            self._table.selection.is_being_retyped = is_draft
            self._workspace.changed.emit()

    def _show_outcome(self) -> None:
        if self._table is None:
            return
        self._note_draft(self._is_draft)
        selection, total = self._table.selection, counted(self._table.hdu.nrows, "row")
        is_selecting = selection.mask is not None
        self.count.setText(f"{selection.count:,} of {total} selected" if is_selecting else total)
        set_role(self.count, "selection" if is_selecting else "muted")
        if self._is_draft:
            self.field.set_note("Enter applies this. Esc goes back.")
        else:
            self.field.set_note(selection.caution, "warning" if selection.caution else "muted")
        if selection.error is not None and not selection.is_pending and not self._is_draft:
            self.field.show_failure(selection.error)

    def _count_draft(self) -> None:
        if self._table is None or not self._is_draft:
            return
        table, text, seed = self._table.hdu, self.field.text, self._table.selection.seed

        def show(count: int) -> None:
            if self._is_draft and text == self.field.text:
                self.count.setText(f"{count:,} of {counted(table.nrows, 'row')} match")
                set_role(self.count, "muted")

        def failed(error: Error) -> None:
            if text == self.field.text and not isinstance(error, Cancelled):
                self.field.show_failure(error)

        self._workspace.jobs.submit(
            self,
            "Counting rows",
            lambda: int(np.count_nonzero(table.select(text, seed=seed))),
            show,
            failed,
        )
