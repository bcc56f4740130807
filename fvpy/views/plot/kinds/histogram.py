"""A histogram of one expression, or of two."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox

from fvengine import Document, Error
from fvengine.arrays import Array
from fvengine.spelling import shortened
from fvengine.tasks.binning import BinRequest, Bins, histogram, histogram_image, resolve
from fvengine.tasks.plotting.axes import Axis, Range
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.views.plot.axis_field import AxisField
from fvpy.views.plot.kinds.bin_fields import BinFields
from fvpy.views.plot.kinds.content import Content, label_of
from fvpy.views.plot.kinds.forms import axis_row, form
from fvpy.views.plot.kinds.histogram_scene import Binned, compose
from fvpy.views.plot.rows import Rows
from fvpy.widgets.controls import choice, row
from fvpy.widgets.figure.scene import Composer

# For one axis and for two: defaults are widened to stay within these, and a plot stops at the last.
_MOST_DEFAULT_BINS = {1: 4096, 2: 256}
_MOST_CELLS = 1 << 24
# Decades below the lowest bar of a log histogram, so that it has some height.
_LOG_FOOT = 0.3


class HistogramContent(Content):
    makes_images = True

    def __init__(self, table: OpenTable, workspace: Workspace, *expressions: str) -> None:
        super().__init__()
        self._table = table
        names = "XY"[: len(expressions)]
        self.axis_fields = [
            AxisField(f"{n} axis", text, table, workspace)
            for n, text in zip(names, expressions, strict=True)
        ]
        self.bin_fields = [BinFields(name) for name in names]
        self.weight = AxisField("Weight", "", table, workspace, "none: count the rows")
        self.statistic = choice("Statistic", ("Sum", "Mean"))
        self.log_colour = QCheckBox("Log colours")
        self.log_colour.setChecked(True)
        self.fields = axis_row(*self.axis_fields)
        rows = {
            f"{name} bins": fields.layout()
            for name, fields in zip(names, self.bin_fields, strict=True)
        }
        rows["Weight"] = row(self.statistic, (self.weight, 1))
        if len(names) == 2:
            rows["Weight"].addWidget(self.log_colour)
        self.options = form(rows, self.weight.message)
        self.binned: Binned | None = None
        self._is_y_log = False
        self._binned_axes: list[tuple[str, bool]] = []
        self._resolved: tuple[object, tuple[Bins, ...]] | None = None
        for field in (*self.axis_fields, self.weight):
            field.changed.connect(self._bin)
        for fields in self.bin_fields:
            fields.changed.connect(self._bin)
        self.statistic.currentIndexChanged.connect(self._bin)
        self.log_colour.toggled.connect(self.changed)

    @property
    def title(self) -> str:
        return f"Histogram {', '.join(shortened(field.plotted, 14) for field in self.axis_fields)}"

    def axes(self) -> tuple[Axis, Axis | None] | None:
        x, *others = axes = [field.current() for field in self.axis_fields]
        return None if x is None or None in axes else (x, others[0] if others else None)

    def labels(self) -> tuple[tuple[str, str], tuple[str, str]]:
        x, *others = (label_of(field.values) for field in self.axis_fields)
        return x, others[0] if others else self._quantity()

    def extents(self) -> tuple[Range | None, Range | None]:
        binned = self._current()
        if binned is None:
            return None, None
        if len(binned.bins) == 2:
            return binned.extent(0), binned.extent(1)
        heights = binned.span(is_log=self._is_y_log)
        if heights is None or binned.is_mean:
            return binned.extent(0), heights
        low, high = heights
        if self._is_y_log:
            return binned.extent(0), (low - _LOG_FOOT, high)
        return binned.extent(0), (min(low, 0), max(high, 0))

    def set_logs(self, x: bool, y: bool) -> None:
        self._is_y_log = y
        for field, is_log in zip(self.axis_fields, (x, y), strict=False):
            field.set_log(is_log)

    def set_rows(self, rows: Rows, *, is_wanted_now: bool) -> None:
        self.rows = rows
        if is_wanted_now:
            self._bin(patient=True)

    def composer(self) -> Composer | None:
        binned = self._current()
        is_log = self._is_y_log if len(self.axis_fields) == 1 else self.log_colour.isChecked()
        return None if binned is None else partial(compose, binned, is_log)

    def points_of(self, row: int) -> Array:
        axes = self.axes()
        if axes is None or axes[0].size > 1 or (axes[1] and axes[1].size > 1):
            return np.zeros((0, 2))
        place = [axis.values[row, 0] for axis in axes if axis]
        return np.zeros((0, 2)) if np.isnan(place).any() else np.array([(*place, np.nan)[:2]])

    def start_typing(self) -> None:
        self.axis_fields[0].start_typing()

    def image_maker(self) -> Callable[[], Document] | None:
        binned = self._current()
        if binned is None:
            return None
        return partial(
            histogram_image,
            self._table.hdu,
            binned.bins,
            rows=binned.rows.shown,
            **self._weighting(),
        )

    def dispose(self) -> None:
        self._table.jobs.discard(self)

    def _current(self) -> Binned | None:
        """The histogram, unless it is still that of other axes."""
        if self.binned is None:
            return None
        wanted = [(axis.text, axis.is_log) for axis in self.axes() or () if axis]
        counted = [(bins.expr, bins.log) for bins in self.binned.bins]
        return self.binned if counted == wanted else None

    def _quantity(self) -> tuple[str, str]:
        name, unit = label_of(self.weight.values)
        return (f"{self.statistic.currentText()} of {name}", unit) if name else ("Count", "")

    def _weighting(self) -> dict[str, Any]:
        weight = self.weight.values
        statistic = self.statistic.currentText().lower() if weight else "sum"
        return {
            "weight": weight and weight.text,
            "statistic": statistic,
            "seed": self._table.selection.seed,
        }

    def _bin(self, *, patient: bool = False) -> None:
        axes = [axis for axis in self.axes() or () if axis]
        if not axes:
            self.dispose()
            self._show(None)
            return
        self._forget_bins_of_other_axes(axes)
        try:
            requests = [
                fields.request(axis) for fields, axis in zip(self.bin_fields, axes, strict=True)
            ]
        except Error as refusal:
            self.dispose()
            self._failed(refusal)
            return
        self._table.jobs.submit(
            self,
            "Binning",
            self._binning(requests, axes),
            self._binned,
            self._failed,
            patient=patient,
        )

    def _forget_bins_of_other_axes(self, axes: list[Axis]) -> None:
        now = [(axis.text, axis.is_log) for axis in axes]
        for fields, old, new in zip(self.bin_fields, self._binned_axes, now, strict=False):
            if old != new:
                fields.clear()
        self._binned_axes = now

    def _binning(
        self, requests: list[BinRequest], axes: list[Axis]
    ) -> Callable[[], tuple[object, Binned]]:
        hdu = self._table.hdu
        rows = self.rows
        weighting = self._weighting()
        quantity = self._quantity()
        key = (hdu, requests)
        known = self._resolved[1] if self._resolved and self._resolved[0] == key else ()
        most, is_vector = _MOST_DEFAULT_BINS[len(axes)], any(axis.size > 1 for axis in axes)

        def work() -> tuple[object, Binned]:
            seeded = enumerate(requests, weighting["seed"])
            bins = known or tuple(
                resolve(hdu, r, most=most, trim=True, seed=seed) for seed, r in seeded
            )
            if math.prod(along.count for along in bins) > _MOST_CELLS:
                raise Error(f"A plot is limited to {_MOST_CELLS:,} bins. Make them wider.")
            counted = histogram(hdu, bins, masks=rows.layer_masks(), **weighting)
            return key, Binned(
                bins, counted, rows, quantity, weighting["statistic"] == "mean", is_vector
            )

        return work

    def _binned(self, result: tuple[object, Binned]) -> None:
        key, binned = result
        self._resolved = (key, binned.bins)
        for fields, bins in zip(self.bin_fields, binned.bins, strict=True):
            fields.show_defaults(bins)
        self._show(binned)

    def _show(self, binned: Binned | None, trouble: str = "") -> None:
        self.binned, self.trouble = binned, trouble
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        self._show(None, str(error))


class Spectrum(HistogramContent):
    """The histogram of an event list's energies, until another expression is typed."""

    def __init__(self, table: OpenTable, workspace: Workspace, energy: str) -> None:
        super().__init__(table, workspace, energy)
        self._energy = energy

    @property
    def title(self) -> str:
        return "Spectrum" if self.axis_fields[0].plotted == self._energy else super().title
