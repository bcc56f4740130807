"""The quantities of a condition against time, one above another, with the good time shaded."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from fvengine import Error
from fvengine.intervals import Intervals
from fvengine.tasks.plotting.axes import Axis, Range, Viewport
from fvengine.tasks.plotting.density import density
from fvengine.tasks.plotting.lines import polyline
from fvengine.tasks.plotting.series import Series
from fvpy.state.jobs import Jobs
from fvpy.widgets.controls import label, stack
from fvpy.widgets.figure.figure import AxisLook, Figure, Look
from fvpy.widgets.figure.scene import Markers, Scene, Stroke
from fvpy.widgets.gti.bands import with_bands
from fvpy.widgets.shell import dispose_of
from fvpy.widgets.theme import Colours, colours

MOST_STRIPS = 6

_LEAST_HEIGHT, _AXIS_WIDTH, _MARKER_SIZE = 45, 66, 3
_MOST_MARKED = 400


@dataclass(frozen=True, eq=False)
class Quantities:
    time: Axis
    axes: tuple[Axis, ...]


class Strips(QWidget):
    """They pan and zoom together in time. A new condition keeps that range."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.figures: list[Figure] = []
        self._quantities: Quantities | None = None
        self._good = Intervals.none()
        self._stack = stack(spacing=0)
        self.hint = label("The columns that the condition names are plotted here.", "muted")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(self.hint, 1)
        self.setLayout(self._stack)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._draw)

    def show_quantities(self, quantities: Quantities | None) -> None:
        old, self._quantities = self._quantities, quantities
        self._soon.start()
        if quantities is None or quantities is old:
            return
        self.hint.hide()
        self._set_count(len(quantities.axes))
        time = quantities.time
        for figure, axis in zip(self.figures, quantities.axes, strict=True):
            is_last = figure is self.figures[-1]
            across = AxisLook(time.text, time.unit) if is_last else AxisLook()
            figure.set_look(Look(across, AxisLook(), False, False, True))
            figure.x_axis.setStyle(showValues=is_last)
            figure.x_axis.showLabel(is_last)
            figure.view.setYRange(*_roomy(axis.extent, 0.1), padding=0)
        if old is None or old.time.extent != time.extent:
            self.figures[0].view.setXRange(*_roomy(time.extent, 0.02), padding=0)

    def show_good_time(self, good: Intervals) -> None:
        self._good = good
        self._soon.start()

    def dispose(self) -> None:
        self._soon.timeout.disconnect()
        self._jobs.discard(self)
        for figure in self.figures:
            figure.dispose()

    def _set_count(self, count: int) -> None:
        while len(self.figures) > count:
            self._stack.removeWidget(self.figures[-1])
            dispose_of(self.figures.pop())
        while len(self.figures) < count:
            figure = Figure()
            figure.setMinimumHeight(_LEAST_HEIGHT)
            figure.y_axis.setWidth(_AXIS_WIDTH)
            figure.y_axis.setStyle(maxTextLevel=0)
            if self.figures:
                figure.view.setXRange(*self.figures[0].ranges[0], padding=0)
            figure.view.setMouseEnabled(x=True, y=False)
            figure.view.sigXRangeChanged.connect(self._follow_range)
            for signal in (figure.view.sigRangeChanged, figure.view.sigResized):
                signal.connect(self._redraw)
            self.figures.append(figure)
            self._stack.addWidget(figure, 1)
        for figure in self.figures:
            # The last has the labels of the time axis to make room for.
            self._stack.setStretchFactor(figure, 4 + (figure is self.figures[-1]))

    def _follow_range(self, view: object, span: Range) -> None:
        for figure in self.figures:
            if figure.ranges[0] != tuple(span):
                figure.view.setXRange(*span, padding=0)

    def _redraw(self) -> None:
        self._soon.start()

    def _draw(self) -> None:
        quantities, good, shades = self._quantities, self._good, colours()
        views = [figure.viewport() for figure in self.figures]

        def work() -> list[Scene]:
            if quantities is None:
                return []
            composers = (partial(_compose, Series(quantities.time, y)) for y in quantities.axes)
            pairs = zip(composers, views, strict=True)
            return [with_bands(compose, good, False, view, shades) for compose, view in pairs]

        self._jobs.submit(self, "Drawing", work, self._show, self._failed, patient=True)

    def _show(self, scenes: list[Scene]) -> None:
        for number, figure in enumerate(self.figures):
            figure.show_scene(scenes[number] if number < len(scenes) else Scene())

    def _failed(self, error: Error) -> None:
        self._show([])


def _compose(series: Series, view: Viewport, shades: Colours) -> Scene:
    """A line, with the samples marked while they are few, or else every pixel that holds one."""
    line = polyline(series, view, None) if series.size == 1 else None
    layers: list[Markers | Stroke] = [] if line is None else [Stroke(line, shades.accent)]
    if line is None:
        rows, columns = np.nonzero(density(series, view, [], None).counts[0])
        fractions = (np.column_stack((columns, rows)) + 0.5) / (view.width, view.height)
        low, high = np.array([view.x, view.y]).T
        layers.append(Markers(low + fractions * (high - low), shades.accent, _MARKER_SIZE))
    elif len(line) <= _MOST_MARKED:
        layers.append(Markers(line[~np.isnan(line).any(axis=1)], shades.accent, _MARKER_SIZE))
    # A name along the axis would be longer than a strip is high.
    name = f"{series.y.text} [{series.y.unit}]" if series.y.unit else series.y.text
    return Scene([*layers], [(name, shades.accent)])


def _roomy(span: Range | None, part: float) -> Range:
    low, high = span or (0, 1)
    margin = part * (high - low) or max(part * abs(low), 1)
    return low - margin, high + margin
