"""A line for each column or expression, and beneath it a line for the selected rows."""

from dataclasses import astuple
from typing import NamedTuple

from PySide6.QtGui import QColor, QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fvengine import Cancelled, Error
from fvengine.spelling import shortened
from fvengine.tasks.statistics import Statistics, statistics
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import fit_columns, plain_table, row, stack
from fvpy.widgets.expression.field import ExpressionField
from fvpy.widgets.formatting import Formatter, column_title
from fvpy.widgets.shell import Shell
from fvpy.widgets.text_model import TextModel, copy_rows
from fvpy.widgets.theme import colours

_HEADINGS = (
    "Column",
    "Rows",
    "Count",
    "NULLs",
    "Minimum",
    "Maximum",
    "Sum",
    "Mean",
    "Median",
    "Std. dev.",
)
_SELECTED = "selected"


class _Line(NamedTuple):
    subject: int | str
    is_selection: bool


class _Model(TextModel):
    def background(self, row: int) -> QColor | None:
        return QColor(colours().selection_wash) if self.rows[row][1] == _SELECTED else None

    def is_muted(self, row: int, column: int) -> bool:
        return column == 1


class StatisticsView(QWidget):
    """The lines are worked out one after another, and only while the view is on screen."""

    def __init__(self, table: OpenTable, shell: Shell) -> None:
        super().__init__()
        self._table = table
        self._expression, self._followed = "", table.hdu
        self._known: dict[_Line, Statistics | Error] = {}
        self.field = ExpressionField("Expression for statistics", shell.workspace, self)
        self.field.editor.setPlaceholderText("Any expression; Enter adds it to the top")
        self.field.message.hide_when_empty()
        self.model = _Model(self, numbers_from=2)
        self.list = plain_table("Statistics")
        self.list.setModel(self.model)
        self.list.verticalHeader().hide()
        top = stack(
            row((self.field.editor, 1), *self.field.buttons),
            self.field.message,
            margin=4,
            spacing=0,
        )
        self.setLayout(stack(top, self.list, spacing=0))
        self.setFocusProxy(self.list)
        self.field.submitted.connect(self._take_expression)
        table.changed.connect(self._table_changed)
        table.file.changed.connect(self._file_changed)
        table.display_changed.connect(self._update)
        table.selection.changed.connect(self._selection_changed)
        self.field.set_table(table.hdu)

    def copy(self) -> None:
        copy_rows(self.list, self.model)

    def dispose(self) -> None:
        self.field.close()
        self._table.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        self._table.jobs.discard(self)

    def _take_expression(self) -> None:
        self._expression = self.field.text.strip()
        self.field.remember()
        self._update()

    def _table_changed(self) -> None:
        self._known.clear()
        self._follow()

    def _file_changed(self) -> None:
        """An expression can read other HDUs, such as the GTI, so any edit may change its values."""
        if self._table.hdu != self._followed:
            lines = self._known.items()
            self._known = {line: known for line, known in lines if isinstance(line.subject, int)}
            self._follow()

    def _follow(self) -> None:
        self._followed = self._table.hdu
        self.field.set_table(self._table.hdu)
        self._update()

    def _selection_changed(self) -> None:
        self._known = {line: known for line, known in self._known.items() if not line.is_selection}
        self._update()

    def _lines(self) -> list[_Line]:
        subjects: list[int | str] = [*filter(None, [self._expression]), *self._table.shown_columns]
        kinds = (False,) if self._table.selection.mask is None else (False, True)
        return [_Line(subject, is_selection) for subject in subjects for is_selection in kinds]

    def _update(self) -> None:
        self._table.jobs.discard(self)
        if not self.isVisible():
            return
        lines = self._lines()
        self.model.show(_HEADINGS, [self._texts(line) for line in lines])
        fit_columns(self.list)
        self._work_out(lines, 0)

    def _work_out(self, lines: list[_Line], first: int) -> None:
        number = next((n for n in range(first, len(lines)) if lines[n] not in self._known), None)
        if number is None:
            fit_columns(self.list)
            return
        line, hdu, selection = lines[number], self._table.hdu, self._table.selection
        rows, seed = selection.mask if line.is_selection else None, selection.seed

        def settle(outcome: Statistics | Error) -> None:
            if isinstance(outcome, Cancelled):
                return
            if isinstance(outcome, Error) and line.subject == self.field.text.strip():
                self.field.show_failure(outcome)
            self._known[line] = outcome
            self.model.replace_row(number, self._texts(line))
            self._work_out(lines, number + 1)

        self._table.jobs.submit(
            self,
            "Statistics",
            lambda: statistics(hdu, line.subject, rows=rows, seed=seed),
            settle,
            settle,
        )

    def _texts(self, line: _Line) -> list[str]:
        subject, known = line.subject, self._known.get(line)
        name = (
            shortened(subject)
            if isinstance(subject, str)
            else column_title(self._table.hdu, subject)
        )
        figures = ["…" if known is None else "—"] * (len(_HEADINGS) - 2)
        if isinstance(known, Statistics):
            formatter = Formatter(is_exact=self._table.full_precision)
            numbers = (
                "" if value is None else formatter.scalar(value) for value in astuple(known)[2:]
            )
            figures = [f"{known.count:,}", f"{known.nulls:,}", *numbers]
        return [name, _SELECTED if line.is_selection else "all", *figures]
