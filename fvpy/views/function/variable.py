"""The controls of one variable: its value, or its steps while it runs along an axis."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from fvengine import Error
from fvengine.embedded.axes import Axis, written
from fvengine.tasks.embedded.sampling import Steps
from fvengine.tasks.plotting.axes import Range
from fvpy.views.function.slider import RealSlider, rounded
from fvpy.widgets.controls import ElidedLabel, NumberBox, label, panel, row, stack
from fvpy.widgets.dialogs import whole_number

_FIRST_COUNT, _MOST_POINTS = 401, 16_384
_REACH = 10.0
# Headers write "no limit" as the largest number that they can think of.
_FAR = 1e30
_FINEST = 1e-9
_BOX_WIDTH = 92


def first_span(axis: Axis) -> Range:
    """The whole range of the variable, or where it has no end, a likely part."""
    low, high = axis.span
    has_low, has_high = low > -_FAR, high < _FAR
    if len(axis.nodes) or (has_low and has_high):
        return low, high
    if has_low:
        return low, low + max(_REACH, 2 * abs(low))
    if has_high:
        return high - max(_REACH, 2 * abs(high)), high
    return -_REACH, _REACH


class VariableControls(QWidget):
    moved = Signal()
    steps_typed = Signal()
    refused = Signal(str)

    def __init__(self, axis: Axis) -> None:
        super().__init__()
        self.axis, name = axis, axis.variable.name
        self._reach = first_span(axis)
        self.span, self.count = self._reach, _FIRST_COUNT
        self.value = self._reach[0] if len(axis.nodes) else self._clamped(0.0)
        self.slider, self.box = RealSlider(axis), NumberBox(name)
        self.low, self.high, self.points = (
            NumberBox(f"{what} {name}") for what in ("Lowest", "Highest", "Points of")
        )
        title = ElidedLabel("heading")
        title.show_text(axis.variable.title)
        self.box.setFixedWidth(_BOX_WIDTH)
        self.box.setEnabled(self.can_vary)
        self._fixed = panel(row((self.slider, 1), self.box))
        self._running = panel(
            row((self.low, 3), label("to", "muted"), (self.high, 3), label("in", "muted"),
                (self.points, 2), label("points", "muted"))
        )  # fmt: skip
        self.setLayout(stack(title, self._fixed, self._running, spacing=2))
        self.slider.moved.connect(self._move_to)
        self.box.entered.connect(lambda: self._take(self._take_value))
        for box in (self.low, self.high, self.points):
            box.entered.connect(lambda: self._take(self._take_steps))
        self._show()

    @property
    def can_vary(self) -> bool:
        return self.span[0] < self.span[1]

    @property
    def steps(self) -> Steps:
        return Steps(*self.span, self.count)

    def set_running(self, is_running: bool) -> None:
        self._fixed.setVisible(not is_running)
        self._running.setVisible(is_running)

    def carry_on_from(self, old: "VariableControls") -> None:
        """Keep what was chosen before an edit, as far as it is still in range."""
        self.value, self.count = self._clamped(old.value), old.count
        if old.span != first_span(old.axis):
            self.look_at(old.span)
        self._show()

    def look_at(self, span: Range | None) -> None:
        """Run over the part of that span which is in range, or over the first span."""
        low, high = first_span(self.axis)
        if span is not None:
            low, high = (self._clamped(rounded(end, span)) for end in span)
        if low < high:
            self.span = low, high
            self._show()

    def _clamped(self, value: float) -> float:
        low, high = self.axis.span
        return min(max(value, low), high)

    def _typed(self, box: NumberBox, default: float) -> float:
        number = box.number
        if number is None:
            return default
        if (value := self._clamped(number)) != number:
            side = "below" if number < value else "above"
            self.refused.emit(f"{self.axis.variable.name} cannot be {side} {written(value)}.")
        return value

    def _take(self, read: Callable[[], None]) -> None:
        try:
            read()
        except Error as refusal:
            self.refused.emit(str(refusal))
        self._show()

    def _take_value(self) -> None:
        self._move_to(self._typed(self.box, self.value))

    def _take_steps(self) -> None:
        count = whole_number(self.points.text(), "The number of points", 2, _MOST_POINTS)
        first = first_span(self.axis)
        low, high = self._typed(self.low, first[0]), self._typed(self.high, first[1])
        # An end that is typed past the other takes it along, since that is about to be typed too.
        width = self.span[1] - self.span[0]
        if low >= high and low != self.span[0]:
            high = self._clamped(low + width)
        elif low >= high:
            low = self._clamped(high - width)
        steps = Steps(low, high, count)
        self.span, self.count = (steps.first, steps.last), steps.count
        self.steps_typed.emit()

    def _move_to(self, value: float) -> None:
        self.value = value
        self._show()
        self.moved.emit()

    def _show(self) -> None:
        # Only the slider of a variable without limits can be left behind.
        if not self._reach[0] <= self.value <= self._reach[1]:
            half = max((self._reach[1] - self._reach[0]) / 2, abs(self.value) * _FINEST)
            self._reach = self._clamped(self.value - half), self._clamped(self.value + half)
        self.slider.show_value(self.value, self._reach)
        numbers = (self.value, *self.span, self.count)
        for box, number in zip((self.box, self.low, self.high, self.points), numbers, strict=True):
            box.show_text(written(number))
