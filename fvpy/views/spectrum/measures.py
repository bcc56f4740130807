"""The statistics of the marked channels, under a spectrum."""

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from fvengine.spelling import counted
from fvengine.tasks.spectra.measuring import measure
from fvpy.views.spectrum.loading import Content, Line
from fvpy.views.spectrum.request import Mode
from fvpy.widgets.controls import ElidedLabel, set_role, stack

_LINES = 3
_HINTS = (
    "Drag across channels for their statistics and integral.",
    "The wheel zooms, the right button pans, and Home shows all.",
)
_ROW_HINTS = {
    False: "↑ and ↓ step through the rows.",
    True: "Click a row to make it the current one.",
}


class Measures(QWidget):
    """It keeps its height, so that the figure does not move under a drag."""

    def __init__(self) -> None:
        super().__init__()
        self._labels = [ElidedLabel("muted") for _ in range(_LINES)]
        self.setLayout(stack(*self._labels, spacing=1))
        self.text = ""
        self.show_lines([])

    def show_lines(self, lines: Sequence[str], role: str = "") -> None:
        self.text = "" if role else "\n".join(lines)
        for part, text in zip(self._labels, [*lines, *[" "] * _LINES], strict=False):
            part.show_text(text)
            set_role(part, role)

    def show_hints(self, mode: Mode | None) -> None:
        for_rows = [] if mode in (None, Mode.AVERAGE) else [_ROW_HINTS[mode is Mode.WATERFALL]]
        self.show_lines([*_HINTS, *for_rows], "muted")


def measured(content: Content, line: Line, first: int, last: int) -> list[str]:
    """Of the values as they are stored, however they are smoothed for the picture."""
    abscissa, last = content.abscissa, min(last, len(line.spectrum.values))
    found = measure(line.spectrum, first, last, abscissa.kind, abscissa.definition)
    whose = "" if line.row is None else f"Row {line.row + 1:,}, "
    where = f"{whose}{'channels' if whose else 'Channels'} {first:,} to {last:,}"
    if found is None:
        return [
            f"{where} are blank." if first <= last else "The spectrum ends before the marked range."
        ]
    along, unit = content.x.unit, line.spectrum.unit
    if abscissa.kind != "channel":
        edges = line.curve.edges
        low, high = sorted((edges[first - 1], edges[last]))
        where += f": {low:.7g} to {_quantity(high, along, 7)}"
    if blanks := last - first + 1 - found.count:
        where += f" ({counted(blanks, 'blank')})"
    area = _quantity(found.integral / content.factor, f"{unit} {along}".strip(), 6)
    centroid = _quantity(found.centroid / content.factor, along, 7)
    spread = f"Mean {found.mean:.5g} · std {_quantity(found.deviation, '', 4)}"
    peak = f"max {found.peak:.5g} at {found.peak_place / content.factor:.7g}"
    return [
        where,
        f"Integral {area} · centroid {centroid} · sum {found.total:.6g}",
        f"{spread} · min {found.least:.5g} · {peak}",
    ]


def _quantity(number: float, unit: str, digits: int) -> str:
    return f"{number:.{digits}g} {unit}".strip() if math.isfinite(number) else "–"
