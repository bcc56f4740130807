"""A slider over a range of reals, with a mark at each tabulated value."""

import math

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSlider, QStyle

from fvengine.arrays import Array
from fvengine.embedded.axes import Axis
from fvengine.tasks.plotting.axes import Range
from fvpy.widgets.theme import colours

_STEPS, _ARROW_STEPS, _PAGE_STEPS, _SNAP_STEPS = 1000, 10, 100, 4
_MARK_HEIGHT = 4
_MOST_MARKS = 100


def rounded(value: float, span: Range) -> float:
    """With only the digits that tell a thousand places in the span apart."""
    width = span[1] - span[0]
    return round(float(value), 3 - math.floor(math.log10(width))) + 0.0 if width > 0 else value


class RealSlider(QSlider):
    """It snaps to the marks, and Page Up and Page Down go from one to the next."""

    moved = Signal(float)

    def __init__(self, axis: Axis) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._axis = axis
        self._span: Range = (0, 1)
        self._nodes: Array = np.zeros(0)
        self._marks: Array = np.zeros(0)
        self.setAccessibleName(f"Slider for {axis.variable.name}")
        self.setRange(0, _STEPS)
        self.setSingleStep(_ARROW_STEPS)
        self.setPageStep(_PAGE_STEPS)
        self.setMinimumHeight(self.sizeHint().height() + 2 * _MARK_HEIGHT)
        self.actionTriggered.connect(self._act)

    def show_value(self, value: float, span: Range) -> None:
        if span != self._span or not len(self._nodes):
            self._span = span
            self.setEnabled(span[0] < span[1])
            nodes = self._axis.nodes
            self._nodes = nodes[self._axis.allows(nodes)]
            self._marks = self._position(self._nodes)
        self.setValue(int(self._position(np.array(value))))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if len(self._marks) > _MOST_MARKS or not self.isEnabled():
            return
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().muted))
            for mark in self._marks:
                x = int(handle / 2 + mark / _STEPS * (self.width() - handle))
                painter.drawLine(x, self.height() - _MARK_HEIGHT, x, self.height())

    def _position(self, values: Array) -> Array:
        low, high = self._span
        return np.asarray(np.round((values - low) / (high - low or 1) * _STEPS).clip(0, _STEPS))

    def _act(self, action: int) -> None:
        kinds, marks = QSlider.SliderAction, self._marks
        if action == kinds.SliderPageStepAdd.value and (marks > self.value()).any():
            position = marks[marks > self.value()][0]
        elif action == kinds.SliderPageStepSub.value and (marks < self.value()).any():
            position = marks[marks < self.value()][-1]
        else:
            position = self.sliderPosition()
        self.moved.emit(self._value_at(position))

    def _value_at(self, position: float) -> float:
        low, high = self._span
        if position in (0, _STEPS):
            return high if position else low
        distances = np.abs(self._marks - position)
        if (distances <= _SNAP_STEPS).any():
            return self._axis.as_typed(self._nodes[distances.argmin()])
        return rounded(low + position / _STEPS * (high - low), self._span)
