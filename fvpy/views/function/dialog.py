"""The dialog that makes a table a FUNCTION table, checked as it is typed."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QScrollArea,
)

from fvengine import Error
from fvengine.embedded.faults import DefinitionError
from fvengine.expressions.assist import Completions
from fvengine.spelling import shortened
from fvengine.tasks.embedded.authoring import Choice, Recipe, outlook, usable_columns, with_function
from fvengine.tasks.embedded.completion import formula_completions
from fvpy.state.open_hdu import OpenTable
from fvpy.views.function.choices import VariableChoices
from fvpy.views.function.editors import FormulaEditor
from fvpy.widgets.controls import ElidedLabel, LineEdit, label, row, set_role, stack
from fvpy.widgets.expression.editor import Mark
from fvpy.widgets.shell import Shell

_WIDTH = 700
_WHERE_LINES, _MESSAGE_LINES, _VARIABLE_LINES = 6, 3, 13
_WHERE_HINT = """Abbreviations and constants, if there are any:
Core = Circ2D(X, Y, SIGMA, 1, X0, 0)
X0 = 0.5 [arcsec]"""


class DefinitionDialog(QDialog):
    def __init__(self, shell: Shell, table: OpenTable, recipe: Recipe) -> None:
        super().__init__(shell.window())
        self._shell, self._table = shell, table
        self._is_applying = False
        self.setWindowTitle("Define a Function")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(_WIDTH)
        columns = [table.hdu.columns[position] for position in usable_columns(table.hdu)]
        self.name = LineEdit("Name", text=recipe.name)
        self.unit = LineEdit("Unit", "optional", text=recipe.unit)
        self.variables = VariableChoices(columns, recipe.variables)
        self.formula = FormulaEditor("Formula", recipe.formula, self._completions)
        self.where = FormulaEditor("Where", recipe.where, self._completions, is_a_page=True)
        self.where.setPlaceholderText(_WHERE_HINT)
        self.message = label(role="muted")
        standard = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok_button = self._buttons.button(standard.Ok)
        self._lay_out(", ".join(column.name for column in columns))
        for box in (self.name, self.unit, self.formula, self.where):
            box.textChanged.connect(self._check)
        self.variables.changed.connect(self._check)
        self.variables.arranged.connect(self._order_tabs)
        self.variables.added.connect(self._scroll_down, Qt.ConnectionType.QueuedConnection)
        self.formula.submitted.connect(self._apply)
        self.formula.escaped.connect(self.reject)
        self.where.escaped.connect(self.reject)
        self._buttons.accepted.connect(self._apply)
        self._buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: table.jobs.discard(self))
        self.ok_button.setDefault(True)
        self._order_tabs()
        self._check()

    def _lay_out(self, column_names: str) -> None:
        line = self.fontMetrics().lineSpacing()
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setWidget(self.variables)
        self._scroller.setMinimumHeight(_VARIABLE_LINES * line)
        self.where.setFixedHeight(_WHERE_LINES * line)
        self.message.setWordWrap(True)
        self.message.setFixedHeight(_MESSAGE_LINES * line)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        columns = ElidedLabel("muted")
        columns.show_text(column_names or "none of numbers")
        form = QFormLayout()
        form.addRow("Name", row((self.name, 2), label("Unit"), (self.unit, 1)))
        form.addRow("Variables", self._scroller)
        form.addRow("Columns", columns)
        form.addRow("&Formula", self.formula)
        form.addRow("&Where", self.where)
        self.setLayout(stack(form, self.message, self._buttons, margin=12))

    def _order_tabs(self) -> None:
        stops = (self.name, self.unit, *self.variables.tab_stops(), self.formula, self.where)
        for before, after in pairwise((*stops, *self._buttons.buttons())):
            self.setTabOrder(before, after)

    def _scroll_down(self) -> None:
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self._scroller.ensureWidgetVisible(self.variables.add_button)

    def _completions(self, text: str, position: int) -> Completions:
        rows = self.variables.rows
        variables = tuple(Choice(each.name.currentText(), each.unit.text()) for each in rows)
        so_far = Recipe("", variables, "", self.where.text)
        return formula_completions(self._table.hdu, so_far, text, position)

    def _recipe(self) -> Recipe | None:
        self._table.jobs.discard(self)
        try:
            chosen = self.variables.chosen()
        except Error as refusal:
            self._refuse(refusal)
            return None
        return Recipe(
            self.name.text(), chosen, self.formula.text, self.where.text, self.unit.text()
        )

    def _check(self) -> None:
        if (recipe := self._recipe()) is not None:
            work = partial(outlook, self._table.hdu, recipe)
            self._table.jobs.submit(self, "", work, self._say, self._refuse)

    def _say(self, text: str, role: str = "muted", marks: tuple[Mark, ...] = ()) -> None:
        self.message.setText(text)
        set_role(self.message, role)
        self.formula.set_marks(marks)
        self.ok_button.setEnabled(role != "error")

    def _refuse(self, error: Error) -> None:
        marks: tuple[Mark, ...] = ()
        if isinstance(error, DefinitionError) and error.keyword == "FUNCTION" and error.span:
            indent = len(self.formula.text) - len(self.formula.text.lstrip())
            marks = (Mark("error", *(indent + offset for offset in error.span)),)
        self._say(str(error), "error", marks)

    def _apply(self) -> None:
        """The edit checks afresh, so Enter need not wait for the check of what was just typed."""
        if self._is_applying or (recipe := self._recipe()) is None:
            return
        self._is_applying = True
        self._table.edit(
            f"Define {shortened(recipe.name)}",
            partial(with_function, recipe=recipe),
            done=self._applied,
            failed=self._not_applied,
        )

    def _applied(self) -> None:
        self.accept()
        if self._shell.workspace.current is self._table:
            self._shell.show_view("function")

    def _not_applied(self, error: Error) -> None:
        self._is_applying = False
        self._refuse(error)

    def reject(self) -> None:
        # The edit that is under way will report to this dialog.
        if not self._is_applying:
            super().reject()
