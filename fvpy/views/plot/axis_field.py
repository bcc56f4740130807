"""One axis of a plot: its expression, and its values."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from fvengine import Error, Table
from fvengine.tasks.scatter import Axis, axis, check_axis
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.widgets.controls import label, row
from fvpy.widgets.expression.field import ExpressionField

_PAUSE_BEFORE_PLOTTING_MS = 350


class AxisField(QWidget):
    """`values` follow the text after a pause in the typing, and follow every edit of the table."""

    changed = Signal()

    def __init__(self, name: str, text: str, table: OpenTable, workspace: Workspace) -> None:
        super().__init__()
        self._table = table
        self.values: Axis | None = None
        self._plotted = text
        self.field = ExpressionField(f"{name} axis", workspace, self, check_axis)
        self.field.editor.set_text(text)
        self.field.message.is_hidden_when_empty = True
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_PLOTTING_MS)
        self.setLayout(row(label(name, "heading"), (self.field.editor, 1), self.field.buttons[0]))
        self._pause.timeout.connect(self._take_text)
        self.field.checked.connect(self._pause.start)
        self.field.submitted.connect(self._submit)
        self.field.editor.left.connect(self._take_text)
        table.file.changed.connect(self._follow_edits)
        self._hdu: Table | None = None
        self._follow_edits()

    def dispose(self) -> None:
        self._pause.stop()
        self.field.close()
        self._table.jobs.discard(self)

    def _follow_edits(self) -> None:
        if self._table.exists and self._table.hdu != self._hdu:
            self._hdu = self._table.hdu
            self.field.set_table(self._hdu)
            self._evaluate()

    def _submit(self) -> None:
        self.field.remember()
        self._plotted = self.field.text
        self._evaluate()

    def _take_text(self) -> None:
        verdict = self.field.verdict
        if verdict.checked is not None and verdict.text == self.field.text != self._plotted:
            self._plotted = verdict.text
            self._evaluate()

    def _evaluate(self) -> None:
        hdu, text, seed = self._table.hdu, self._plotted, self._table.selection.seed
        self._table.jobs.submit(
            self, "Plotting", lambda: axis(hdu, text, seed), self._show, self._failed
        )

    def _show(self, values: Axis | None) -> None:
        self.values = values
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        if self._plotted == self.field.text:
            self.field.show_failure(error)
        self._show(None)
