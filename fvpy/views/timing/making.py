"""Make GTI: maketime, with its result in view."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtGui import QGuiApplication

from fvengine import Checked, Column, Error, ExpressionError, Table
from fvengine.documents.table import scope_of
from fvengine.executor import stage
from fvengine.expressions.tokens import quote_name
from fvengine.fits.columns import layout_of
from fvengine.intervals import Intervals
from fvengine.spelling import shortened
from fvengine.tasks.plotting.axes import axis
from fvengine.tasks.timing.gti_tables import gti_summary, intervals_of
from fvengine.tasks.timing.maketime import Screening, command_line, screen
from fvengine.tasks.timing.parameters import Parameters
from fvengine.tasks.timing.samples import check_condition, vocabulary
from fvpy.state.open_hdu import OpenTable
from fvpy.views.timing.parameter_form import ParameterForm
from fvpy.views.timing.strips import MOST_STRIPS, Quantities, Strips
from fvpy.widgets.controls import label, row, stack
from fvpy.widgets.expression.field import ExpressionField
from fvpy.widgets.gti.dialog import PreviewDialog
from fvpy.widgets.gti.storing import Store, to_new_file, to_new_hdu
from fvpy.widgets.screen import resize_within_screen
from fvpy.widgets.shell import Shell, named_after

_FORM_WIDTH = 230


@dataclass(frozen=True, eq=False)
class _Made:
    """`plotted` says what the `quantities` are, so that they need not be read again."""

    screening: Screening
    good: Intervals
    words: str
    notes: tuple[str, ...]
    plotted: object
    quantities: Quantities


class MakeGtiDialog(PreviewDialog):
    def __init__(self, shell: Shell, table: OpenTable) -> None:
        super().__init__(shell, "Make GTI")
        self._file, self._table, self._seed = table.file, table.hdu, table.selection.seed
        self._made: _Made | None = None
        self._is_current = False  # whether `_made` is of what the fields hold now
        self._is_submitted = False
        self.form = ParameterForm(table.hdu)
        self.form.setFixedWidth(_FORM_WIDTH)
        self._parameters = self.form.parameters()
        self.field = ExpressionField("Condition", self.workspace, self, self._check)
        self.field.editor.setPlaceholderText("The condition for good time, such as ELV > 10")
        self.field.editor.set_text(table.selection.text)
        self.strips = Strips(self.workspace.jobs)
        self.total = label(role="heading")
        self._lay_out()
        self.form.changed.connect(self._parameters_changed)
        self.field.editor.textChanged.connect(self.withdraw)
        self.field.editor.escaped.connect(self.reject)
        self.field.checked.connect(self._make)
        self.field.submitted.connect(self._submit)
        self.field.set_table(table.hdu)
        self._parameters_changed()
        self.field.editor.setFocus()

    def dispose(self) -> None:
        self.field.close()
        self.strips.dispose()

    def withdraw(self) -> None:
        super().withdraw()
        self._is_current = self._is_submitted = False

    def refuse(self, error: Error) -> None:
        super().refuse(error)
        self._show_nothing()
        if isinstance(error, ExpressionError):
            self.message.say("")
            self.field.show_failure(error)

    def _lay_out(self) -> None:
        condition = row(label("Good when", "heading"), (self.field.editor, 1), *self.field.buttons)
        buttons = row(
            self.total,
            None,
            self.button("&Copy the Command", self._copy_command, needs_result=True),
            self.button("New &File", partial(self._store, to_new_file), needs_result=True),
            self.default_button("New &HDU", partial(self._store, to_new_hdu)),
            self.button("Cancel", self.reject),
        )
        middle = row(stack(self.form, None), (self.strips, 1))
        self.setLayout(
            stack(condition, self.field.message, (middle, 1), self.message, buttons, margin=12)
        )
        resize_within_screen(self, 960, 620)

    def _check(self, table: Table, text: str) -> Checked:
        return check_condition(table, text, self._parameters)

    def _parameters_changed(self) -> None:
        self.withdraw()
        try:
            self._parameters = self.form.parameters()
        except Error as refusal:
            self.refuse(refusal)
            return
        self.workspace.jobs.submit(
            (self, "vocabulary"),
            "Reading the quantities",
            partial(vocabulary, self._table, "", self._parameters),
            self._complete_from,
            lambda error: self._complete_from(self._table),
        )
        self.field.recheck()

    def _complete_from(self, table: Table) -> None:
        self.field.editor.scope = scope_of(table)
        is_compact = table is not self._table
        names = [column.name for column in table.columns[is_compact:]]
        self.field.set_note(f"{'Quantities' if is_compact else 'Columns'}: {_some(names)}")

    def _make(self) -> None:
        verdict = self.field.verdict
        try:
            parameters = self.form.parameters()
        except Error as refusal:
            self.refuse(refusal)
            return
        if verdict.checked is None or verdict.text != self.field.text:
            self.withdraw()
            self.message.say("")
            self._show_nothing()
            return
        work = partial(_made, self._table, verdict.text, parameters, self._seed, self._made)
        self.preview("Making the GTI", work, self._show)

    def _show(self, made: _Made) -> None:
        self._made, self._is_current = made, True
        self.total.setText(f"Good time: {made.words}")
        self.message.say(" ".join(made.notes), "warning" if made.screening.warnings else "muted")
        self.strips.show_quantities(made.quantities)
        self.strips.show_good_time(made.good)
        # A warning, or a GTI with no time in it, should be seen before it is stored.
        if self._is_submitted and len(made.good) and not made.screening.warnings:
            self._store(to_new_hdu)
        self._is_submitted = False

    def _submit(self) -> None:
        """Enter may come before the result of the last key, and then waits for it."""
        verdict = self.field.verdict
        if self._is_current:
            self._store(to_new_hdu)
        elif verdict.error is not None and verdict.text == self.field.text:
            self.field.show_failure(verdict.error)
        else:
            self._is_submitted = True

    def _show_nothing(self) -> None:
        """The quantities stay in view while a condition is being typed."""
        self.total.setText("")
        self.strips.show_good_time(Intervals.none())

    def _copy_command(self) -> None:
        file = self._file
        names = str(file.path or file.name), named_after(file, "gti")
        work = partial(
            command_line, *names, self._table, self.field.text, self._parameters, self._seed
        )
        self.workspace.jobs.submit((self, "command"), "", work, self._copy, self.refuse)

    def _copy(self, command: str) -> None:
        QGuiApplication.clipboard().setText(command)
        if self._file.path is None or self._file.is_modified:
            self.message.say(f"Copied, but save the file first: {command}", "warning")
        else:
            self.message.say(f"Copied {command}")

    def _store(self, store: Store) -> None:
        assert self._made is not None
        self.field.remember()
        self.accept()
        store(self.workspace, self._file, self._made.screening.gti)


def _made(table: Table, expr: str, parameters: Parameters, seed: int, known: _Made | None) -> _Made:
    with stage(0, 0.6):
        screening = screen(table, expr, parameters, seed)
    samples, gti = screening.samples, screening.gti
    columns = samples.table.columns
    inputs = [columns[at] for at in samples.table.check(expr).inputs if at != samples.time]
    drawable = [c for c in inputs if _is_drawable(c)][:MOST_STRIPS] or [columns[samples.time]]
    left_out = [column.name for column in inputs if column not in drawable]
    notes = (*screening.warnings, *([f"Not plotted: {_some(left_out)}."] if left_out else []))
    names = [quote_name(column.name) for column in (columns[samples.time], *drawable)]
    plotted = (names, samples.compact and (parameters.name, parameters.value))
    if known is not None and known.plotted == plotted:
        quantities = known.quantities
    else:
        with stage(0.6, 1):
            time, *axes = (replace(axis(samples.table, name), text=name) for name in names)
        quantities = Quantities(time, tuple(axes))
    return _Made(screening, intervals_of(gti, table), gti_summary(gti), notes, plotted, quantities)


def _is_drawable(column: Column) -> bool:
    form = layout_of(column).format
    return form.kind in ("int", "float", "bool") and not form.descriptor


def _some(names: list[str]) -> str:
    return shortened(", ".join(names), 110)
