"""One expression of a plot, and its values."""

import zlib
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from fvengine import Error, Table
from fvengine.tasks.plotting.axes import Axis, axis, check_axis, is_untouched
from fvengine.tasks.renaming import Renaming
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.widgets.controls import row
from fvpy.widgets.expression.field import ExpressionField

_PAUSE_BEFORE_PLOTTING_MS = 350


class AxisField(QWidget):
    """`values` follow the text after a pause in the typing, and follow every edit of the table.

    They are None while the text is empty or cannot be evaluated.
    """

    changed = Signal()

    def __init__(
        self, name: str, text: str, table: OpenTable, workspace: Workspace, placeholder: str = ""
    ) -> None:
        super().__init__()
        self._name, self._table = name, table
        self.values: Axis | None = None
        self.fault = ""
        self.plotted = text
        self._is_log = False
        self._hdu: Table | None = None
        self.field = ExpressionField(name, workspace, self, check_axis)
        self.field.editor.set_text(text)
        self.field.editor.setPlaceholderText(placeholder)
        self.message = self.field.message
        self.message.hide_when_empty()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_PLOTTING_MS)
        self.setLayout(row((self.field.editor, 1), self.field.buttons[0]))
        self.setFocusProxy(self.field.editor)
        self._pause.timeout.connect(self._take_text)
        self.field.checked.connect(self._pause.start)
        self.field.submitted.connect(self._submit)
        self.field.editor.left.connect(self._take_text)
        table.column_renamed.connect(self._follow_renaming)
        table.file.changed.connect(self._follow_edits)
        self._follow_edits()

    def current(self) -> Axis | None:
        """The values, unless they still belong to other rows or another scale."""
        values = self.values
        is_current = (
            values and len(values.values) == self._table.hdu.nrows and values.is_log == self._is_log
        )
        return values if is_current else None

    def plot(self, text: str) -> None:
        self.field.editor.set_text(text)
        self.plotted = text
        self._evaluate()

    def start_typing(self) -> None:
        self.field.editor.selectAll()
        self.field.editor.setFocus()

    def set_log(self, is_log: bool) -> None:
        if is_log != self._is_log:
            self._is_log = is_log
            self._evaluate()

    def dispose(self) -> None:
        self._pause.stop()
        self.field.close()
        self._table.column_renamed.disconnect(self._follow_renaming)
        self._table.file.changed.disconnect(self._follow_edits)
        self._table.jobs.discard(self)

    def _follow_renaming(self, renaming: Renaming) -> None:
        if (plotted := renaming.of_expression(self.plotted)) != self.plotted:
            # Without a table to compare with, the edit that follows has it evaluated anew.
            self.plotted, self._hdu = plotted, None
        if (text := renaming.of_expression(self.field.text)) != self.field.text:
            self.field.editor.set_text(text)

    def _follow_edits(self) -> None:
        if self._table.exists and self._table.hdu != self._hdu:
            before, self._hdu = self._hdu, self._table.hdu
            self.field.set_table(self._hdu)
            if (
                before is None
                or self.values is None
                or not is_untouched(self.plotted, before, self._hdu)
            ):
                self._evaluate()

    def _submit(self) -> None:
        self.field.remember()
        self.plotted = self.field.text.strip()
        self._evaluate()

    def _take_text(self) -> None:
        verdict, text = self.field.verdict, self.field.text
        if verdict.error is None and verdict.text == text and text.strip() != self.plotted:
            self.plotted = text.strip()
            self._evaluate()

    def _evaluate(self) -> None:
        if not self.plotted:
            self._table.jobs.discard(self)
            self._show(None)
            return
        work = partial(axis, self._table.hdu, self.plotted, is_log=self._is_log, seed=self._seed)
        self._table.jobs.submit(self, "Plotting", work, self._show, self._failed)

    @property
    def _seed(self) -> int:
        """X has the selection's own. The others differ, or two random axes would be one."""
        return self._table.selection.seed + (
            0 if self._name == "X axis" else zlib.crc32(self._name.encode())
        )

    def _show(self, values: Axis | None, fault: str = "") -> None:
        self.values, self.fault = values, fault
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        if self.plotted == self.field.text.strip():
            self.field.show_failure(error)
        self._show(None, f"{self._name}: {error}")
