"""Axes with ticks that can be read, on log scales and at large offsets too."""

import html
import math
from collections.abc import Sequence
from typing import Any, Protocol

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter

_AxisItem: Any = pg.AxisItem

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALLEST_OFFSET = 1e6
_PIXELS_PER_LABEL = 70
_LARGEST_EXPONENT = 300
_TITLE_MARGIN, _LABEL_GAP = 4, 3
# How far the long labels of a ruler may reach beyond the ends of its axis.
_LEFT_OVERHANG, _RIGHT_OVERHANG = 30, 12


class Ruler(Protocol):
    """Ticks that are other than the plain coordinates, such as dates."""

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        """The coordinates of the ticks in that range, and their labels."""

    def note(self, low: float, high: float) -> str:
        """What the labels leave out, to follow the title."""


class TickAxis(_AxisItem):  # type: ignore[misc]
    """With `is_log`, its coordinates are logarithms.

    When all the ticks would share their leading digits, as mission times do, they count from a
    round offset that the label names.
    """

    def __init__(self, side: str, ink: str, faint: str) -> None:
        self.is_log = False
        self._ruler: Ruler | None = None
        self._marks: dict[float, str] = {}
        self._name, self._unit, self._ink = "", "", ink
        self._shown_label: str | None = None
        super().__init__(side, pen=faint, textPen=ink)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1, tickTextOffset=5)

    @property
    def offset(self) -> float:
        low, high = sorted(self.range)
        size = min(abs(low), abs(high))
        if self.is_log or self._ruler or low * high <= 0 or not 0 < 100 * (high - low) <= size:
            return 0.0
        if size < _SMALLEST_OFFSET and size < 1e5 * (high - low):
            return 0.0
        step = 10.0 ** math.floor(math.log10(high - low))
        return float(round(low / step) * step)

    @property
    def title(self) -> str:
        name, offset = self._name, self.offset
        if name and offset:
            name += f" {'−' if offset > 0 else '+'} {abs(offset):,.15g}"
        note = self._ruler.note(*sorted(self.range)) if name and self._ruler else ""
        return (f"{name} [{self._unit}]" if name and self._unit else name) + note

    def describe(
        self, name: str, unit: str = "", *, is_log: bool = False, ruler: Ruler | None = None
    ) -> None:
        self._name, self._unit, self.is_log, self._ruler = name, unit, is_log, ruler
        if self.orientation == "bottom":
            self.setStyle(hideOverlappingLabels=_LEFT_OVERHANG if ruler else True)
        self._relabel()
        self.picture = None
        self.update()

    def set_colours(self, ink: str, faint: str) -> None:
        self.setPen(faint)
        self.setTextPen(ink)
        self._ink, self._shown_label = ink, None
        self._relabel()

    def setRange(self, low: float, high: float) -> None:
        super().setRange(low, high)
        self._relabel()

    def resizeEvent(self, event: object = None) -> None:
        self._relabel()
        super().resizeEvent(event)

    def tickValues(self, start: float, end: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((start, end))
        if self._ruler is not None:
            self._marks = self._ruler.marks(low, high, size)
            return [(high - low, list(self._marks))]
        if not self.is_log or max(-low, high) > _LARGEST_EXPONENT:
            offset = self.offset
            levels = super().tickValues(start - offset, end - offset, size)
            return [(step, [value + offset for value in values]) for step, values in levels]
        if high - low < 1:
            levels = super().tickValues(10**low, 10**high, size)
            return [(step, [math.log10(v) for v in values if v > 0]) for step, values in levels]
        stride = max(math.ceil((high - low) * _PIXELS_PER_LABEL / 2 / max(size, 1)), 1)
        decades = range(math.floor(low), math.ceil(high) + 1)
        major = [float(decade) for decade in decades if decade % stride == 0]
        if stride == 1:
            minor = [decade + math.log10(digit) for decade in decades for digit in range(2, 10)]
        else:
            minor = [float(decade) for decade in decades if decade % stride]
        return [(0, [v for v in level if low <= v <= high]) for level in (major, minor)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self._ruler is not None:
            return [self._mark(value) for value in values]
        if self.is_log and max(map(abs, values), default=0) <= _LARGEST_EXPONENT:
            if spacing:
                return _linear_strings([10**value for value in values], spacing)
            is_short = abs(self.range[1] - self.range[0]) < 2.5
            return [_power_string(value, with_multiples=is_short) for value in values]
        return _linear_strings(
            [value - self.offset * bool(self._name) for value in values], spacing
        )

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """Leave out a label that would run into the one before, as those of the sky can."""
        specs = super().generateDrawSpecs(painter)
        if specs is None or self.orientation != "bottom":
            return specs
        line, ticks, labels = specs
        kept: list[Any] = []
        for label in sorted((each for each in labels if each[2]), key=lambda each: each[0].left()):
            if not kept or label[0].left() >= kept[-1][0].right() + _LABEL_GAP:
                kept.append(label)
        return line, ticks, kept

    def _mark(self, value: float) -> str:
        """Its label, unless the right edge of the figure would cut that short."""
        text, (low, high) = self._marks.get(value, ""), self.range
        room = (high - value) / (high - low) * self.width() + _RIGHT_OVERHANG
        return text if QFontMetrics(self.font()).horizontalAdvance(text) <= 2 * room else ""

    def _relabel(self) -> None:
        if hasattr(self, "range") and (title := self._fitting_title()) != self._shown_label:
            self._shown_label = title
            self.setLabel(html.escape(title), color=self._ink)

    def _fitting_title(self) -> str:
        """It is centred on the axis, so the top of a short figure would cut its end off."""
        if self.orientation not in ("left", "right") or self.height() < 1:
            return self.title
        room = int(2 * (self.geometry().center().y() - _TITLE_MARGIN))
        metrics = QFontMetrics(self.font())
        return metrics.elidedText(self.title, Qt.TextElideMode.ElideRight, room) or self.title


def _linear_strings(values: Sequence[float], spacing: float) -> list[str]:
    largest = max(map(abs, values), default=0)
    last_digit = math.floor(math.log10(spacing) + 1e-9)
    last_digit -= round(spacing / 10.0**last_digit, 6) % 1 != 0
    if largest == 0 or 1e-4 <= largest < 1e7:
        return [f"{round(value, -last_digit) + 0.0:.{max(-last_digit, 0)}f}" for value in values]
    digits = min(max(math.floor(math.log10(largest)) - last_digit + 1, 1), 16)
    return [_scientific(round(value, -last_digit), digits) for value in values]


def _scientific(value: float, digits: int) -> str:
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}" if exponent else mantissa


def _power_string(value: float, *, with_multiples: bool) -> str:
    decade = math.floor(value + 1e-9)
    digit = round(10 ** (value - decade))
    if digit != 1 and not (with_multiples and digit in (2, 5)):
        return ""
    if -3 <= decade <= 4:
        return f"{digit * 10.0**decade:g}"
    return f"{f'{digit}×' * (digit != 1)}10{str(decade).translate(_SUPERSCRIPTS)}"
