"""The scene of a light curve."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fvengine.arrays import Array
from fvengine.spelling import counted
from fvengine.tasks.plotting.axes import Range, Viewport
from fvengine.tasks.plotting.resampling import in_pixels
from fvengine.tasks.timing.gti_tables import duration
from fvengine.tasks.timing.light_curve import LightCurve
from fvpy.views.plot.light_curve.rulers import DateRuler
from fvpy.views.plot.rows import Rows
from fvpy.widgets.figure.scene import Hit, Scene, Stroke
from fvpy.widgets.theme import Colours

# A bin with less than this part of the fullest bin's good time may lie out of view: its rate is
# little but noise.
_SLIVER = 0.05
_ALL = "all events"


@dataclass(frozen=True, eq=False)
class Curves:
    """A curve for the rows shown, and then one for each highlight."""

    layers: tuple[LightCurve, ...]
    rows: Rows
    unit: str
    dates: DateRuler | None
    heights: Range | None
    lowest_above_zero: float | None


def curves_of(
    layers: tuple[LightCurve, ...], rows: Rows, unit: str, dates: DateRuler | None
) -> Curves:
    good = layers[0].bins.good
    is_sound = good >= _SLIVER * good.max()
    highest = float((layers[0].rates + layers[0].errors)[is_sound].max())
    rates = np.concatenate([layer.rates[is_sound] for layer in layers])
    lowest = float(rates[rates > 0].min()) if highest else None
    return Curves(layers, rows, unit, dates, (0, highest) if highest else None, lowest)


def compose(curves: Curves, is_log: bool, has_bars: bool, view: Viewport, shades: Colours) -> Scene:
    rows, outside = curves.rows, curves.layers[0].bins.outside
    palette = rows.layer_colours(shades.accent, shades)
    is_plain = rows.shown is None and bool(rows.highlights)
    scene = Scene(
        legend=rows.legend(_ALL, shades)[not is_plain :],
        probes=[partial(_probe, curves)],
    )
    if outside:
        scene.notes.append(f"{counted(outside, 'event')} outside the good time, not counted.")
    for curve, colour in zip(curves.layers, palette, strict=True):
        strokes = _strokes(curve, colour, is_log, view)
        scene.layers += (stroke for stroke in strokes if has_bars or stroke.style != "bars")
    return scene


def _strokes(curve: LightCurve, colour: str, is_log: bool, view: Viewport) -> list[Stroke]:
    def placed(rates: Array) -> Array:
        if not is_log:
            return rates
        with np.errstate(all="ignore"):
            return np.asarray(np.maximum(np.log10(rates), 2 * view.y[0] - view.y[1]))

    first, last = np.searchsorted(curve.bins.edges, view.x)
    seen = slice(max(first - 1, 0), last)
    edges, rates = curve.bins.edges[seen.start : seen.stop + 1], curve.rates[seen]
    if not len(rates):
        return []
    if len(rates) > 2 * view.width:
        # Each column of pixels reaches from its lowest bin to its highest.
        low, high = (
            sign * in_pixels(sign * rates, edges, view.x, view.width, 0) for sign in (-1, 1)
        )
        across = np.repeat(np.linspace(*view.x, 2 * view.width + 1)[1::2], 2)
        across[1::2] += (view.x[1] - view.x[0]) / view.width / 2
        return [
            Stroke(np.column_stack((across, placed(np.column_stack((low, high)).ravel()))), colour)
        ]
    steps = np.column_stack((np.repeat(edges, 2)[1:-1], np.repeat(placed(rates), 2)))
    has_bar, centres = curve.counts[seen] > 0, (edges[:-1] + edges[1:]) / 2
    ends = rates[has_bar, None] + np.outer(curve.errors[seen][has_bar], (-1, 1))
    bars = np.column_stack((np.repeat(centres[has_bar], 2), placed(ends.ravel())))
    return [Stroke(bars, colour, "bars"), Stroke(steps, colour)]


def _probe(curves: Curves, x: float, y: float) -> Hit | None:
    bins, unit = curves.layers[0].bins, curves.unit
    at = int(np.searchsorted(bins.edges, x, "right")) - 1
    if not 0 <= at < len(bins.good) or not bins.good[at]:
        return None
    lines = [f"TIME = {bins.edges[at]:.15g} to {bins.edges[at + 1]:.15g}"]
    if curves.dates is not None:
        lines.append(f"From {curves.dates.reading(bins.edges[at])}")
    lines.append(f"Good time: {duration(bins.good[at], unit)}")
    lines += (
        f"{name}: {curve.counts[at]:,},"
        f" or {curve.rates[at]:.4g} ± {curve.errors[at]:.2g} count/{unit}"
        for name, curve in zip(curves.rows.layer_names(_ALL), curves.layers, strict=True)
    )
    return Hit("\n".join(lines))
