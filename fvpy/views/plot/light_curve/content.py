"""The count rate of an event list against time."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QWidget

from fvengine import Error, Table
from fvengine.arrays import Array
from fvengine.executor import stage
from fvengine.expressions.tokens import quote_name
from fvengine.fits.header import number_of
from fvengine.intervals import Intervals
from fvengine.tasks.plotting.axes import Axis, Range, axis, is_untouched
from fvengine.tasks.timing.clock import Clock, time_position
from fvengine.tasks.timing.events import event_clock, observed_time
from fvengine.tasks.timing.light_curve import LightCurve, TimeBins, time_bins
from fvpy.state.open_hdu import OpenTable
from fvpy.views.plot.kinds.content import Content
from fvpy.views.plot.light_curve.rulers import DateRuler, NumberRuler
from fvpy.views.plot.light_curve.scene import Curves, compose, curves_of
from fvpy.views.plot.rows import Rows
from fvpy.widgets.controls import NumberBox, choice, label, panel, row
from fvpy.widgets.figure.scene import Composer
from fvpy.widgets.ticks import Ruler

ELAPSED, MISSION, DATE = "Elapsed", "Mission", "Date"

_BIN_BOX_WIDTH = 76
# Decades below the lowest rate on a log axis, for its error bar.
_LOG_FOOT = 0.2


@dataclass(frozen=True, eq=False)
class _Binned:
    """What stays the same while only the selection changes. `asked` is the width that was typed."""

    events: Table
    times: Axis
    good: Intervals
    clock: Clock
    asked: float | None
    bins: TimeBins


class LightCurveContent(Content):
    def __init__(self, table: OpenTable, *buttons: QWidget) -> None:
        super().__init__()
        self._table = table
        self.bin_width = NumberBox("Bin")
        self.bin_width.setFixedWidth(_BIN_BOX_WIDTH)
        self.bin_width.setToolTip(
            "The width of a bin. Leave it empty for one that suits the events."
        )
        self._unit = label()
        self.scale = choice("Time axis", (ELAPSED, MISSION, DATE))
        self.scale.setToolTip("What the time axis shows: elapsed time, mission time or the date")
        self.error_bars = QCheckBox("Error bars")
        self.error_bars.setChecked(True)
        heading = label("Bin", "heading")
        self.fields = panel(row(heading, self.bin_width, self._unit, self.scale, None, *buttons))
        self.options = panel(row(self.error_bars, None))
        self.curves: Curves | None = None
        self._binned: _Binned | None = None
        self._is_log = False
        self.bin_width.entered.connect(self._count)
        self.scale.currentIndexChanged.connect(self.changed)
        self.error_bars.toggled.connect(self.recoloured)

    @property
    def title(self) -> str:
        return "Light curve"

    @property
    def is_log(self) -> bool:
        return self._is_log

    @property
    def front_curve(self) -> LightCurve | None:
        """That of the selection, or without one that of all the events."""
        if self.curves is None:
            return None
        is_selected = any(highlight.colour is None for highlight in self.curves.rows.highlights)
        return self.curves.layers[-1 if is_selected else 0]

    def axes(self) -> tuple[Axis, None] | None:
        binned = self._binned
        is_current = binned and len(binned.times.values) == self._table.hdu.nrows
        return (binned.times, None) if binned and is_current else None

    def labels(self) -> tuple[tuple[str, str], tuple[str, str]]:
        if self._binned is None:
            return ("", ""), ("", "")
        clock, ruler = self._binned.clock, self.ruler()
        if isinstance(ruler, DateRuler):
            across = ("Date", clock.scale)
        elif self.scale.currentText() == ELAPSED:
            across = (f"Time since {self._binned.bins.edges[0]:,.15g}", clock.unit)
        else:
            across = (self._binned.times.text, clock.unit)
        return across, ("Rate", f"count/{clock.unit}")

    def ruler(self) -> Ruler | None:
        if self._binned is None:
            return None
        scale, dates = self.scale.currentText(), _dates(self._binned.clock)
        if scale == DATE and dates is not None:
            return dates
        return NumberRuler(float(self._binned.bins.edges[0]) if scale == ELAPSED else 0)

    def extents(self) -> tuple[Range | None, Range | None]:
        if self.curves is None:
            return None, None
        edges, heights = self.curves.layers[0].bins.edges, self.curves.heights
        if self._is_log and heights and (lowest := self.curves.lowest_above_zero):
            heights = math.log10(lowest) - _LOG_FOOT, math.log10(max(heights[1], lowest))
        return (float(edges[0]), float(edges[-1])), heights

    def set_logs(self, x: bool, y: bool) -> None:
        self._is_log = y

    def set_rows(self, rows: Rows, *, is_wanted_now: bool) -> None:
        self.rows = rows
        if is_wanted_now:
            self._count(patient=True)

    def composer(self) -> Composer | None:
        if self.curves is None:
            return None
        return partial(compose, self.curves, self._is_log, self.error_bars.isChecked())

    def points_of(self, row: int) -> Array:
        axes = self.axes()
        time = np.nan if axes is None else axes[0].values[row, 0]
        return np.zeros((0, 2)) if np.isnan(time) else np.array([[time, np.nan]])

    def start_typing(self) -> None:
        self.bin_width.setFocus()

    def dispose(self) -> None:
        self._table.jobs.discard(self)

    def _count(self, *, patient: bool = False) -> None:
        try:
            width = self.bin_width.number
        except Error as refusal:
            self.dispose()
            self._failed(refusal)
            return
        work = partial(_counted, self._table.hdu, width, self.rows, self._binned)
        self._table.jobs.submit(
            self, "Making the light curve", work, self._show, self._failed, patient=patient
        )

    def _show(self, result: tuple[_Binned, Curves]) -> None:
        (self._binned, self.curves), self.trouble = result, ""
        self.bin_width.setPlaceholderText(f"{self._binned.bins.width:g}")
        self._unit.setText(self._binned.clock.unit)
        # Without MJDREF there are no dates to offer.
        if self.curves.dates is None:
            self.scale.removeItem(self.scale.findText(DATE))
        elif self.scale.findText(DATE) < 0:
            self.scale.addItem(DATE)
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        self.curves, self.trouble = None, str(error)
        self.changed.emit()


def _counted(
    events: Table, width: float | None, rows: Rows, known: _Binned | None
) -> tuple[_Binned, Curves]:
    with stage(0, 0.8):
        binned = _binned(events, width, known)
    with stage(0.8, 1):
        layers = tuple(map(binned.bins.curve, rows.layer_masks()))
    return binned, curves_of(layers, rows, binned.clock.unit, _dates(binned.clock))


def _binned(events: Table, width: float | None, known: _Binned | None) -> _Binned:
    """Whatever of the `known` still holds is not worked out again."""
    if known is not None and (known.events, known.asked) == (events, width):
        return known
    name, good = quote_name(events.columns[time_position(events)].name), observed_time(events)
    if known is None or not is_untouched(name, known.events, events):
        with stage(0, 0.4):
            known, times = None, axis(events, name)
    else:
        times = known.times
    frame = _frame_time(events)
    is_alike = known is not None and (known.asked, _frame_time(known.events)) == (width, frame)
    if known is not None and is_alike and known.good.is_same(good):
        bins = known.bins
    else:
        with stage(0.4, 1):
            bins = time_bins(times.values[:, 0], times.extent, good, width, frame)
    return _Binned(events, times, good, event_clock(events), width, bins)


def _frame_time(events: Table) -> float:
    return number_of(events.header, "TIMEDEL") or 0


def _dates(clock: Clock) -> DateRuler | None:
    epoch, seconds = clock.epoch, clock.seconds
    return None if epoch is None or seconds is None else DateRuler(epoch, seconds)
