"""The parameters of maketime, as fields."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from fvengine import Error, Table
from fvengine.tasks.timing.compact import has_compact_columns
from fvengine.tasks.timing.parameters import Parameters
from fvpy.views.timing.expanding import column_choices, could_be_compact
from fvpy.widgets.controls import LineEdit, NumberBox, choice, row

_DEFAULTS = Parameters()
_LAYOUTS = {"As it looks": None, "Compact": True, "Expanded": False}
_NUMBERS = {
    "prefr": "The part of the step before a good sample that counts as good, from 0 to 1",
    "postfr": "The part of the step after a good sample that counts as good, from 0 to 1",
    "premax": "The most by which the start of an interval is extended",
    "postmax": "The most by which the end of an interval is extended",
    "mingti": "Shorter intervals are dropped",
    "maxgap": "Samples further apart than this never share an interval",
}
_NAMES = {
    "extname": "The name of the new extension",
    "start": "The name of its first column",
    "stop": "The name of its second column",
}


class ParameterForm(QWidget):
    changed = Signal()

    def __init__(self, table: Table) -> None:
        super().__init__()
        self._time, self._name, self._value = column_choices(table)
        self._layout = choice("compact", _LAYOUTS)
        self._layout.setToolTip("A compact table has a row for each change of each quantity")
        self._numbers = {name: NumberBox(name) for name in _NUMBERS}
        self._names = {name: LineEdit(name, getattr(_DEFAULTS, name)) for name in _NAMES}
        self._empty = choice("emptygti", ("IGNORE", "APPLY"))
        self._empty.setToolTip("With no good time, IGNORE writes no rows and APPLY one of zeros")
        self._history = QCheckBox("Write HISTORY")
        self._history.setAccessibleName("histkw")
        self._history.setChecked(True)
        self._has_compact_fields = could_be_compact(table)
        for name, box in (self._numbers | self._names).items():
            box.setToolTip((_NUMBERS | _NAMES)[name])
            box.textChanged.connect(self.changed)
        for name, box in self._numbers.items():
            box.setPlaceholderText(_unset(name, table))
        for chooser in (self._time, self._name, self._value, self._layout, self._empty):
            chooser.currentIndexChanged.connect(self.changed)
        self._history.toggled.connect(self.changed)
        # A column of text beside the times is not yet a compact table.
        if self._has_compact_fields and not has_compact_columns(table, _DEFAULTS):
            self._layout.removeItem(0)
            self._layout.setCurrentText("Expanded")
        # A row that has its own START and STOP, as Fermi's have, holds until the next begins.
        if self._time.currentText().upper() == "START" and "PREFR" not in table.header:
            self._numbers["prefr"].setText("0")
            self._numbers["postfr"].setText("1")
        self._lay_out()

    def parameters(self) -> Parameters:
        """Raises `Error` for a field that makes no sense."""
        given: dict[str, Any] = {name: box.number for name, box in self._numbers.items()}
        given |= {name: box.text().strip() or None for name, box in self._names.items()}
        columns = {"time": self._time}
        if self._has_compact_fields:
            given["compact"] = _LAYOUTS[self._layout.currentText()]
            columns |= (
                {} if given["compact"] is False else {"name": self._name, "value": self._value}
            )
        given |= {name: box.currentText() for name, box in columns.items()}
        given |= {"emptygti": self._empty.currentText(), "histkw": self._history.isChecked()}
        return Parameters(**{name: value for name, value in given.items() if value is not None})

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        compact = {"compact": self._layout, "name": self._name, "value": self._value}
        rows: dict[str, QWidget] = {"time": self._time, **compact, **self._numbers}
        for name, field in (
            rows | {"emptygti": self._empty, "extname": self._names["extname"]}
        ).items():
            form.addRow(name, field)
            form.setRowVisible(field, self._has_compact_fields or name not in compact)
        form.addRow("start, stop", row(self._names["start"], self._names["stop"]))
        form.addRow("histkw", self._history)


def _unset(name: str, table: Table) -> str:
    """What an empty field stands for."""
    if not name.endswith("fr"):
        return "0" if name == "mingti" else "no limit"
    try:
        return f"{_DEFAULTS.fraction(name, table.header):g}"
    except Error:
        return ""
