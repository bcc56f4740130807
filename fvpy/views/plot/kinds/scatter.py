"""A scatter or line plot of one or more series."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox

from fvengine import Error
from fvengine.arrays import Array
from fvengine.spelling import shortened
from fvengine.tasks.plotting.axes import Axis, Range, spanning, thinning
from fvengine.tasks.plotting.series import Series
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.views.plot.axis_field import AxisField
from fvpy.views.plot.defaults import Pair
from fvpy.views.plot.kinds.content import Content, label_of
from fvpy.views.plot.kinds.forms import axis_row, form
from fvpy.views.plot.kinds.scatter_scene import Trace, compose, compose_coarsely
from fvpy.views.plot.rows import Rows
from fvpy.widgets.controls import choice, label, panel, row, stack, tool_button
from fvpy.widgets.figure.scene import Composer
from fvpy.widgets.shell import dispose_of

_STYLES = {"Points": (True, False), "Line": (False, True), "Points and line": (True, True)}


class SeriesFields(QObject):
    changed = Signal()

    def __init__(self, table: OpenTable, workspace: Workspace, x: str, y: str) -> None:
        super().__init__()
        make = partial(AxisField, table=table, workspace=workspace)
        self.x, self.y = make("X axis", x), make("Y axis", y)
        self.colour, self.x_error, self.y_error = (
            make(name, "", placeholder="none") for name in ("Colour", "X error", "Y error")
        )
        self.style, self.log_colour = choice("Style", _STYLES), QCheckBox("Log")
        self.fields = axis_row(self.x, self.y)
        extras = (self.colour, self.x_error, self.y_error)
        rows = {
            "Colour": row((self.colour, 1), self.log_colour, self.style),
            "± X": row(self.x_error, label("± Y"), self.y_error),
        }
        self.options = form(rows, *(field.message for field in extras))
        for field in (self.x, self.y, *extras):
            field.changed.connect(self.changed)
        self.style.currentIndexChanged.connect(self.changed)
        self.log_colour.toggled.connect(self.colour.set_log)

    def trace(self) -> Trace | None:
        """Raises `Error` if the expressions do not go together."""
        x, y = self.x.current(), self.y.current()
        if x is None or y is None:
            return None
        series = Series(x, y, self.colour.current(), self.x_error.current(), self.y_error.current())
        return Trace(series, *_STYLES[self.style.currentText()])


class Scatter(Content):
    """The fields, the labels and the gestures are those of the series that is chosen."""

    def __init__(self, table: OpenTable, workspace: Workspace, pair: Pair) -> None:
        super().__init__()
        self._table, self._workspace = table, workspace
        self._logs = (False, False)
        self.all_series: list[SeriesFields] = []
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Series")
        self.add_button = tool_button("add", "Add a series", self._add_another)
        self.remove_button = tool_button("delete", "Remove this series", self._remove)
        self._field_stack = stack()
        self._option_stack = stack(
            row(label("Series"), (self.chooser, 1), self.add_button, self.remove_button)
        )
        self.fields, self.options = panel(self._field_stack), panel(self._option_stack)
        self.chooser.currentIndexChanged.connect(self._show_chosen)
        self._add(pair.x, pair.y)
        self.series.y_error.plot(pair.y_error)
        self.series.style.setCurrentText("Line" if pair.is_line else "Points")

    @property
    def series(self) -> SeriesFields:
        return self.all_series[max(self.chooser.currentIndex(), 0)]

    @property
    def title(self) -> str:
        first = self.all_series[0]
        return f"{shortened(first.y.plotted, 16)} vs {shortened(first.x.plotted, 16)}"

    def axes(self) -> tuple[Axis, Axis] | None:
        x, y = self.series.x.current(), self.series.y.current()
        return None if x is None or y is None else (x, y)

    def labels(self) -> tuple[tuple[str, str], tuple[str, str]]:
        xs, ys = zip(
            *((series.x.values, series.y.values) for series in self.all_series), strict=True
        )
        return _shared_label(xs), _shared_label(ys)

    def extents(self) -> tuple[Range | None, Range | None]:
        xs, ys = zip(*((s.x.current(), s.y.current()) for s in self.all_series), strict=True)
        return _shared_extent(xs), _shared_extent(ys)

    def set_logs(self, x: bool, y: bool) -> None:
        self._logs = (x, y)
        for series in self.all_series:
            series.x.set_log(x)
            series.y.set_log(y)

    def composer(self) -> Composer | None:
        # The fields of the other series, and the options, may be out of sight.
        faults = [
            f"Series {number}, {field.fault}"
            for number, series in enumerate(self.all_series, 1)
            for field in (series.x, series.y, series.colour, series.x_error, series.y_error)
            if field.fault and not field.isVisible()
        ]
        try:
            traces = [trace for series in self.all_series if (trace := series.trace())]
            self.trouble = ""
        except Error as refusal:
            traces, self.trouble = [], str(refusal)
        return partial(compose, traces, faults, self.rows) if traces else None

    def coarse_composer(self) -> Composer | None:
        step = thinning(sum(trace.series.nrows * trace.series.size for trace in self._thinnable))
        return self.draft_composer(self.rows.thinned(step), step) if step > 1 else None

    def draft_composer(self, rows: Rows, step: int) -> Composer | None:
        traces = self._thinnable
        return partial(compose_coarsely, traces, rows, step) if traces else None

    @property
    def _thinnable(self) -> list[Trace]:
        """All the traces, or none. A line through some of its points would be another line."""
        with suppress(Error):
            traces = [trace for series in self.all_series if (trace := series.trace())]
            return [] if any(trace.has_line for trace in traces) else traces
        return []

    def points_of(self, row: int) -> Array:
        places = [np.zeros((0, 2))]
        for series in self.all_series:
            x, y = series.x.current(), series.y.current()
            if x and y and (x.size == y.size or 1 in (x.size, y.size)):
                pairs = np.column_stack(np.broadcast_arrays(x.values[row], y.values[row]))
                places.append(pairs[~np.isnan(pairs).any(axis=1)])
        return np.concatenate(places)

    def start_typing(self) -> None:
        self.series.x.start_typing()

    def _add(self, x: str, y: str) -> None:
        series = SeriesFields(self._table, self._workspace, x, y)
        self.all_series.append(series)
        self._field_stack.addWidget(series.fields)
        self._option_stack.addWidget(series.options)
        series.changed.connect(self._series_changed)
        self.set_logs(*self._logs)
        self.chooser.addItem("")
        self.chooser.setCurrentIndex(self.chooser.count() - 1)
        self._series_changed()

    def _add_another(self) -> None:
        self._add(self.series.x.plotted, "")
        self.series.y.start_typing()

    def _remove(self) -> None:
        series = self.all_series.pop(self.chooser.currentIndex())
        with QSignalBlocker(self.chooser):
            self.chooser.removeItem(self.chooser.currentIndex())
        for part in (series.fields, series.options):
            dispose_of(part)
        self._show_chosen()

    def _show_chosen(self) -> None:
        for series in self.all_series:
            for part in (series.fields, series.options):
                part.setVisible(series is self.series)
        self._series_changed()

    def _series_changed(self) -> None:
        for number, series in enumerate(self.all_series):
            self.chooser.setItemText(
                number, f"{number + 1}: {shortened(series.y.plotted, 24) or 'empty'}"
            )
        self.remove_button.setEnabled(len(self.all_series) > 1)
        self.changed.emit()


def _shared_extent(axes: Sequence[Axis | None]) -> Range | None:
    return spanning([axis.extent for axis in axes if axis and axis.extent])


def _shared_label(axes: Sequence[Axis | None]) -> tuple[str, str]:
    labels = [label_of(axis) for axis in axes if axis]
    names, units = dict.fromkeys(name for name, _ in labels), list({unit for _, unit in labels})
    return shortened(", ".join(filter(None, names)), 60), units[0] if len(units) == 1 else ""
