"""The list in which the variables of a function are chosen."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from fvengine import Column
from fvengine.embedded.axes import written
from fvengine.embedded.definition import MAX_VARIABLES
from fvengine.tasks.embedded.authoring import Choice
from fvpy.widgets.controls import LineEdit, NumberBox, choice, label, row, stack, tool_button


class _Row(QWidget):
    changed = Signal()

    def __init__(self, columns: Sequence[Column], chosen: Choice) -> None:
        super().__init__()
        self._units = {column.name.upper(): column.unit for column in columns}
        self.name = choice("Variable", (column.name for column in columns))
        self.name.setEditable(True)
        # Completion would turn a free X into the column X0.
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.setInsertPolicy(self.name.InsertPolicy.NoInsert)
        self.name.setSizeAdjustPolicy(
            self.name.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.name.setCurrentIndex(self.name.findText(chosen.name))
        self.name.setEditText(chosen.name)
        self.kind = label(role="muted")
        self.kind.setFixedWidth(self.fontMetrics().horizontalAdvance("tabulated "))
        self.unit = LineEdit("Unit of the variable", text=chosen.unit)
        self.low, self.high = NumberBox("Lowest value"), NumberBox("Highest value")
        for box, hint, limit in (
            (self.low, "lowest", chosen.low),
            (self.high, "highest", chosen.high),
        ):
            box.setPlaceholderText(hint)
            box.setText("" if limit is None else written(limit))
        self.raiser = tool_button("up", "Make this an earlier argument")
        self.remover = tool_button("delete", "Remove this variable")
        boxes = ((self.unit, 2), (self.low, 2), (self.high, 2))
        self.setLayout(row((self.name, 3), self.kind, *boxes, self.raiser, self.remover))
        for field, _ in boxes:
            field.textChanged.connect(self.changed)
        self.name.editTextChanged.connect(self._describe)
        self._describe()

    def chosen(self) -> Choice:
        return Choice(self.name.currentText(), self.unit.text(), self.low.number, self.high.number)

    def _describe(self) -> None:
        name = self.name.currentText().strip().upper()
        self.kind.setText("tabulated" if name in self._units else "free" if name else "")
        self.unit.setPlaceholderText(self._units.get(name) or "unit")
        self.changed.emit()


class VariableChoices(QWidget):
    """The name of a column makes a tabulated variable, and any other name a free one."""

    changed = Signal()
    arranged = Signal()
    added = Signal()

    def __init__(self, columns: Sequence[Column], chosen: Sequence[Choice]) -> None:
        super().__init__()
        self._columns = columns
        self.rows: list[_Row] = []
        self._list = stack(spacing=3)
        self.add_button = QPushButton("&Add a Variable")
        self.add_button.clicked.connect(self._add_blank)
        self.setLayout(stack(self._list, row(self.add_button, None), None))
        for each in chosen:
            self._add(each)

    def chosen(self) -> tuple[Choice, ...]:
        """Raises `Error` if a limit is not a number."""
        return tuple(each.chosen() for each in self.rows)

    def tab_stops(self) -> list[QWidget]:
        boxes = [(each.name, each.unit, each.low, each.high) for each in self.rows]
        return [*(box for own in boxes for box in own), self.add_button]

    def _add_blank(self) -> None:
        self._add(Choice(""))
        self.rows[-1].name.setFocus(Qt.FocusReason.TabFocusReason)
        self.added.emit()

    def _add(self, chosen: Choice) -> None:
        added = _Row(self._columns, chosen)
        added.changed.connect(self.changed)
        added.raiser.clicked.connect(lambda: self._raise(added))
        added.remover.clicked.connect(lambda: self._remove(added))
        self.rows.append(added)
        self._arrange()

    def _raise(self, raised: _Row) -> None:
        at = self.rows.index(raised)
        self.rows.insert(at - 1, self.rows.pop(at))
        self._arrange()

    def _remove(self, removed: _Row) -> None:
        self.rows.remove(removed)
        removed.hide()
        removed.deleteLater()
        self._arrange()

    def _arrange(self) -> None:
        for at, each in enumerate(self.rows):
            self._list.removeWidget(each)
            self._list.addWidget(each)
            each.show()
            each.raiser.setEnabled(at > 0)
        self.add_button.setEnabled(len(self.rows) < MAX_VARIABLES)
        self.arranged.emit()
        self.changed.emit()
