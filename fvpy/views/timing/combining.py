"""Intersecting, uniting and inverting GTI tables."""

from functools import partial
from typing import get_args

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from fvengine import Error, Table
from fvengine.tasks.plotting.axes import Range
from fvengine.tasks.timing.combining import Operation, combine, whole_range
from fvengine.tasks.timing.gti_tables import gti_summary
from fvpy.state.good_time import GtiChoice
from fvpy.state.open_hdu import OpenHdu
from fvpy.widgets.controls import NumberBox, choice, label, panel, row, stack
from fvpy.widgets.gti.choosing import ask_for_gtis, choices_in
from fvpy.widgets.gti.dialog import PreviewDialog
from fvpy.widgets.gti.storing import Store, to_new_file, to_new_hdu
from fvpy.widgets.shell import Shell

_OPERATIONS: tuple[Operation, ...] = get_args(Operation)
_TITLES = ("Intersect: good in all", "Unite: good in any", "Invert: good in none")


class CombineDialog(PreviewDialog):
    def __init__(self, shell: Shell, current: OpenHdu, operation: Operation) -> None:
        super().__init__(shell, "Combine GTIs")
        self._file = current.file
        self._choices: list[GtiChoice] = []
        self._result: Table | None = None
        self.operation = choice("Operation", _TITLES)
        self.operation.setCurrentIndex(_OPERATIONS.index(operation))
        self.tables = QListWidget()
        self.tables.setAccessibleName("GTI tables")
        self._ends = NumberBox("From"), NumberBox("To")
        self._range = panel(row(label("From"), self._ends[0], label("to"), self._ends[1]))
        more = partial(
            ask_for_gtis, self, self.workspace, lambda found: self._add(found, found[:1])
        )
        buttons = row(
            None,
            self.button("New &File", partial(self._store, to_new_file), needs_result=True),
            self.default_button("New &HDU", partial(self._store, to_new_hdu)),
            self.button("Cancel", self.reject),
        )
        top = row((self.operation, 1), self.button("&Add a File…", more))
        self.setLayout(stack(top, (self.tables, 1), self._range, self.message, buttons, margin=12))
        self.resize(520, 340)
        self.operation.currentIndexChanged.connect(self._combine)
        self.tables.itemChanged.connect(self._combine)
        for box in self._ends:
            box.textChanged.connect(self._combine)
        choices = choices_in(self.workspace)
        likely = [gti for gti in choices if gti.chosen == current.hdu] or choices[:1]
        self._add(choices, choices if len(choices) == 2 and operation != "invert" else likely)

    def _add(self, choices: list[GtiChoice], ticked: list[GtiChoice]) -> None:
        self._choices += choices
        self.tables.setFocus()
        with QSignalBlocker(self.tables):
            for gti in choices:
                state = Qt.CheckState.Checked if gti in ticked else Qt.CheckState.Unchecked
                QListWidgetItem(gti.title, self.tables).setCheckState(state)
        self._combine()

    def _combine(self) -> None:
        operation = _OPERATIONS[self.operation.currentIndex()]
        self._range.setVisible(operation == "invert")
        tables = [
            gti.chosen
            for number, gti in enumerate(self._choices)
            if self.tables.item(number).checkState() == Qt.CheckState.Checked
        ]
        try:
            low, high = (box.number if operation == "invert" else None for box in self._ends)
        except Error as refusal:
            self.refuse(refusal)
            return

        def work() -> tuple[Table, Range, str]:
            whole = whole_range(tables) if tables else (0, 0)
            within = (whole[0] if low is None else low, whole[1] if high is None else high)
            result = combine(operation, tables, within)
            return result, whole, gti_summary(result)

        self.preview("Combining GTIs", work, self._show)

    def _show(self, found: tuple[Table, Range, str]) -> None:
        self._result, whole, words = found
        for box, end in zip(self._ends, whole, strict=True):
            box.setPlaceholderText(f"{end:.15g}")
        self.message.say(f"Good time: {words}.", "muted" if self._result.nrows else "warning")

    def _store(self, store: Store) -> None:
        assert self._result is not None
        self.accept()
        store(self.workspace, self._file, self._result)
