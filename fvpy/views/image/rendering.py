"""A source as coloured pixels and contours. All of it runs in the background."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.imaging import stretch
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.pixels import PixelSource
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.imaging.source import Source
from fvengine.tasks.imaging.stretch import Scale
from fvengine.tasks.plotting.axes import Range, Viewport
from fvpy.views.image.display import Display
from fvpy.widgets.colour_maps import LEVELS, colour_table, coloured
from fvpy.widgets.figure.scene import ColourScale, Picture

Value = TypeVar("Value")

_WHOLE_SIDE = 400
_BAR_TICKS = 6


class Memo:
    """The latest result of each kind, so that a change of colours reads nothing again."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[Hashable, Any]] = {}

    def get(self, kind: str, key: Hashable, make: Callable[[], Value]) -> Value:
        known = self._latest.get(kind)
        if known is None or known[0] != key:
            known = self._latest[kind] = key, make()
        value: Value = known[1]
        return value


@dataclass(frozen=True)
class Renderer:
    source: Source
    display: Display
    memo: Memo

    def raster(self, kind: str, view: Viewport, smoothing: float) -> Raster | None:
        source, size = self.source, self.display.bin_size
        binned = replace(source, bin_size=size) if isinstance(source, EventSource) else source
        key = source, view, smoothing, size
        return self.memo.get(kind, key, lambda: binned.raster(view, smoothing))

    def scale(self, shown: Raster | None) -> Scale:
        """An image has one scale wherever one looks. Counts in bins need theirs for each view."""
        display, sample = self.display, self._sample("sample", shown, self.display.smoothing)
        low, high = self._limits(sample)
        if display.low is not None:
            low, high = stretch.widened((display.low, high))
        if display.high is not None:
            low, high = min(low, display.high - 1) if low >= display.high else low, display.high
        return stretch.scale_for(sample, (low, high), display.stretch)

    def picture(self, raster: Raster, scale: Scale) -> Picture:
        pixels = coloured(scale.fractions(raster.values), self._colours)
        return Picture(pixels, Viewport(raster.x, raster.y, *raster.values.shape[::-1]))

    def whole(self, scale: Scale) -> Picture | None:
        """A coarse picture of it all, for the overview and for what a pan lays bare."""
        source, is_binned = self.source, isinstance(self.source, EventSource)
        source = (source.thinned or source) if isinstance(source, EventSource) else source
        plain = Renderer(source, replace(self.display, bin_size=None), self.memo)
        raster = plain.raster("whole", self.source.whole(_WHOLE_SIDE), 0)
        if raster is None:
            return None
        if is_binned:
            sample = stretch.sample_of(raster.values)
            scale = stretch.scale_for(
                sample, stretch.limits(sample, self.display.rule), scale.stretch
            )
        return self.picture(raster, scale)

    def contours(self, view: Viewport) -> tuple[Array, tuple[float, ...]]:
        display = self.display
        smoothing = max(display.smoothing, display.contour_smoothing)
        raster = self.raster("contoured", view, smoothing)
        levels = display.levels or stretch.contour_levels(
            self._sample("contoured sample", raster, smoothing), display.contour_count
        )
        if raster is None:
            return np.zeros((0, 2)), levels
        return self.memo.get("contours", (raster, levels), lambda: raster.contours(levels)), levels

    def colour_scale(self, scale: Scale) -> ColourScale:
        colours = self._colours[:LEVELS].tobytes()
        return ColourScale(self.source.unit, "", (0, 1), colours=colours, ticks=_ticks(scale))

    @property
    def _colours(self) -> Array:
        own = self.display
        return colour_table(own.colour_map, own.is_inverted, own.bias, own.contrast)

    def _sample(self, kind: str, shown: Raster | None, smoothing: float) -> Array:
        source = self.source
        if not isinstance(source, PixelSource):
            values = np.zeros(0) if shown is None else shown.values
            return self.memo.get(kind, shown, lambda: stretch.sample_of(values))
        spans = self.display.limits_span_planes

        def read() -> Array:
            return stretch.sample_of(*source.samples(smoothing, of_all_planes=spans))

        return self.memo.get(kind, (*self._planes(source), smoothing), read)

    def _limits(self, sample: Array) -> Range:
        source, display = self.source, self.display
        if (
            isinstance(source, PixelSource)
            and display.rule == stretch.MIN_MAX
            and not display.smoothing
        ):
            spans = display.limits_span_planes
            extremes = self.memo.get(
                "range", self._planes(source), lambda: source.true_range(of_all_planes=spans)
            )
            return stretch.widened(extremes or (0, 1))
        # The sample is part of the value, so that its id cannot pass to another.
        key = id(sample), display.rule
        span, _ = self.memo.get(
            "limits", key, lambda: (stretch.limits(sample, display.rule), sample)
        )
        return span

    def _planes(self, source: PixelSource) -> tuple[Hashable, ...]:
        return source.image, None if self.display.limits_span_planes else source.plane


def _ticks(scale: Scale) -> tuple[tuple[float, str], ...]:
    """Round values, about evenly spread along the bar."""
    values = scale.values_at(np.linspace(0, 1, 2 * _BAR_TICKS - 1))
    ticks = {}
    for at in range(0, len(values), 2):
        room = np.diff(values[max(at - 1, 0) : at + 2]).min()
        if not 0 < room < np.inf:
            continue
        step = 10.0 ** np.floor(np.log10(room))
        step *= 5 if 5 * step <= room else 1
        nearest = np.ceil if at == 0 else np.floor if at == len(values) - 1 else np.round
        value = float(nearest(values[at] / step) * step) + 0.0
        digits = int(np.clip(np.log10(max(abs(value), step) / step) + 2, 1, 15))
        text = f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}"
        ticks[text] = float(scale.fractions(np.array([value]))[0])
    return tuple((fraction, text) for text, fraction in ticks.items())
