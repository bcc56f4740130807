"""The scales, limits and labels of a plot, and which rows it shows."""

import math

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from fvengine import Error
from fvengine.tasks.gestures.shape_text import Scale
from fvengine.tasks.plotting.axes import Range
from fvpy.views.plot.kinds.forms import form
from fvpy.views.plot.rows import ALL_ROWS, CURRENT_ROW, SELECTED_ROWS
from fvpy.widgets.controls import LineEdit, NumberBox, choice, label, row, stack
from fvpy.widgets.figure.figure import AxisLook


class AxisOptions(QObject):
    changed = Signal()
    limits_typed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.log, self.reversed = QCheckBox("Log"), QCheckBox("Reversed")
        self.low, self.high = NumberBox(f"{name} from"), NumberBox(f"{name} to")
        self.label = LineEdit(f"{name} label", "label")
        for box in (self.log, self.reversed):
            box.setAccessibleName(f"{name} {box.text().lower()}")
            box.toggled.connect(self.changed)
        for limit in (self.low, self.high):
            limit.entered.connect(self.limits_typed)
        self.label.textChanged.connect(self.changed)

    def layout(self) -> QLayout:
        return row(self.low, label("to"), self.high, self.log, self.reversed)

    def look(self, name: str, unit: str) -> AxisLook:
        typed = self.label.text().strip()
        self.label.setPlaceholderText(name)
        return AxisLook(
            typed or name, "" if typed else unit, self.log.isChecked(), self.reversed.isChecked()
        )

    def show_limits(self, span: Range, pixels: int) -> None:
        scale = Scale("", self.log.isChecked(), (span[1] - span[0]) / pixels)
        for box, end in zip((self.low, self.high), span, strict=True):
            box.show_text(scale.value(end))

    def limits(self) -> Range:
        """What was typed, in plot coordinates."""
        low, high = self.low.number, self.high.number
        if low is None or high is None or low >= high:
            raise Error(
                f"{self.name} must run from a lower number to a higher. Reversed turns it round."
            )
        if not self.log.isChecked():
            return low, high
        if low <= 0:
            raise Error("The limits of a log axis must be above zero.")
        return math.log10(low), math.log10(high)


class AxesOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.x_options, self.y_options = AxisOptions("X"), AxisOptions("Y")
        self.equal = QCheckBox("Equal scales")
        self.grid = QCheckBox("Grid")
        self.legend = QCheckBox("Legend")
        self.legend.setChecked(True)
        self.rows = choice("Rows shown", (ALL_ROWS, SELECTED_ROWS, CURRENT_ROW))
        x, y = self.x_options, self.y_options
        rows = {
            "X": x.layout(),
            "Y": y.layout(),
            "Labels": row(x.label, y.label),
        }
        self.setLayout(
            stack(form(rows), row(self.rows, self.equal, self.grid, self.legend, None), spacing=4)
        )
        for signal in (
            x.changed,
            y.changed,
            self.equal.toggled,
            self.grid.toggled,
            self.legend.toggled,
        ):
            signal.connect(self.changed)
