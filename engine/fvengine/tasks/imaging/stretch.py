"""From values to fractions of a colour map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.plotting.axes import NARROWEST, Range

STRETCHES = ("linear", "log", "square root", "asinh", "histogram")
SKY_TO_PEAK, MIN_MAX, ZSCALE = "sky to peak", "min–max", "zscale"
LIMITS = (SKY_TO_PEAK, MIN_MAX, "99.9%", "99.5%", "99%", "95%", "90%", ZSCALE)

_PEAK_PERCENT = 99.5
# In median absolute deviations.
_SKY_DEVIATIONS, _CONTOUR_DEVIATIONS = 5, 5
_MOST_SAMPLES = 400_000
_QUANTILES = 1024


@dataclass(frozen=True, eq=False)
class Scale:
    """`steps` pair values with their ranks, for the histogram stretch."""

    low: float
    high: float
    stretch: str
    steps: tuple[Array, Array] | None = None

    def fractions(self, values: Array) -> Array:
        """From 0 at the lower limit to 1 at the upper. NaN stays NaN."""
        if self.steps is not None:
            return np.asarray(np.interp(values, *self.steps))
        with np.errstate(all="ignore"):
            along = ((values / 2 - self.low / 2) / (self.high / 2 - self.low / 2)).clip(0, 1)
        return np.asarray(_curve(self.stretch)(along, clip=False))

    def values_at(self, fractions: Array) -> Array:
        if self.steps is not None:
            return np.asarray(np.interp(fractions, *self.steps[::-1]))
        along = _curve(self.stretch).inverse(np.array(fractions, float))
        return np.asarray(self.low * (1 - along) + self.high * along)


def scale_for(sample: Array, span: Range, stretch: str) -> Scale:
    low, high = span
    if stretch != "histogram":
        return Scale(low, high, stretch)
    inside = np.sort(sample[(sample > low) & (sample < high)])
    levels = np.unique(inside[:: len(inside) // _QUANTILES + 1])
    below = np.searchsorted(inside, levels, "left") + np.searchsorted(inside, levels, "right")
    ranks = below / (2 * max(len(inside), 1))
    return Scale(low, high, stretch, (np.r_[low, levels, high], np.r_[0, ranks, 1]))


def sample_of(*arrays: Array) -> Array:
    """Enough of their finite values to set limits by, among them the least and the greatest."""
    values = np.concatenate([values[np.isfinite(values)] for values in arrays])
    if len(values) <= _MOST_SAMPLES:
        return values
    return np.append(values[:: len(values) // _MOST_SAMPLES + 1], (values.min(), values.max()))


@np.errstate(all="ignore")
def limits(sample: Array, rule: str) -> Range:
    """A range that is never empty."""
    if not len(sample):
        return 0.0, 1.0
    low, high = lowest, highest = sample.min(), sample.max()
    if rule == ZSCALE and lowest < highest:
        from astropy.visualization import ZScaleInterval

        low, high = ZScaleInterval().get_limits(sample)
    elif rule not in (MIN_MAX, ZSCALE):
        outside = (100 - (_PEAK_PERCENT if rule == SKY_TO_PEAK else float(rule[:-1]))) / 2
        low, high = np.percentile(sample, (outside, 100 - outside))
    if rule == SKY_TO_PEAK:
        # Dark corners and dead columns would otherwise make the sky a washed-out grey.
        sky = np.median(sample)
        noise = np.median(np.abs(sample - sky))
        # Where most pixels are alike, as in an image of counts, the few others are the picture.
        low, high = (max(low, sky - _SKY_DEVIATIONS * noise), high) if noise else (low, highest)
    # In a mask or a sparse counts image nearly every pixel has the same value.
    return widened((low, high) if low < high else (lowest, highest))


def widened(span: Range) -> Range:
    low, high = map(float, span)
    return (low, high) if high - low > NARROWEST else (low, low + max(1, abs(low) * 1e-9))


def _curve(stretch: str) -> Any:
    from astropy.visualization import AsinhStretch, LinearStretch, LogStretch, SqrtStretch

    curves = (LinearStretch, LogStretch, SqrtStretch, AsinhStretch)
    return dict(zip(STRETCHES, curves, strict=False))[stretch]()


@np.errstate(all="ignore")
def contour_levels(sample: Array, count: int) -> tuple[float, ...]:
    """From clear of the noise to near the peak, each the same factor further above the sky."""
    if not len(sample):
        return ()
    sky = np.median(sample)
    peak = sample.max() - sky
    if not NARROWEST < peak < np.inf:
        return ()
    faintest = np.clip(_CONTOUR_DEVIATIONS * np.median(np.abs(sample - sky)), peak / 300, peak / 5)
    heights = np.geomspace(faintest, peak, count + 1)[:-1]
    decimals = 1 - np.floor(np.log10(heights)).astype(int)
    return tuple(
        round(float(sky + up), int(own)) for up, own in zip(heights, decimals, strict=True)
    )
