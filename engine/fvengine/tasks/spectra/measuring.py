"""Smoothing a spectrum, and the statistics of a range of its channels."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.spectra.spectrum import Spectrum, axis_of

KERNELS = ("boxcar", "Hanning", "Gaussian")
WIDEST_KERNEL = 1024


@dataclass(frozen=True)
class Smoothing:
    """`width` is in channels, at half the kernel's height. A width of 1 changes nothing."""

    kernel: str = KERNELS[0]
    width: int = 1

    def applied(self, values: Array) -> Array:
        """Along the last axis. A blank channel stays blank, and does not count for the others."""
        if self.width <= 1 or values.size == 0:
            return values
        from scipy.ndimage import correlate1d

        is_good, taps = ~np.isnan(values), self._taps()
        sums = correlate1d(np.where(is_good, values, 0), taps, mode="constant")
        weights = correlate1d(is_good.astype(float), taps, mode="constant")
        return np.where(is_good, sums / np.where(is_good, weights, 1), np.nan)

    def _taps(self) -> Array:
        reach = {"boxcar": self.width // 2, "Hanning": self.width - 1}.get(
            self.kernel, 2 * self.width
        )
        widths = np.abs(np.arange(-reach, reach + 1)) / self.width
        if self.kernel == "boxcar":
            # An even boxcar takes half of each end channel, and so stays centred.
            return np.where(widths == 0.5, 0.5, 1.0)
        return (
            np.cos(np.pi / 2 * widths) ** 2 if self.kernel == "Hanning" else 0.5 ** (4 * widths**2)
        )


@dataclass(frozen=True)
class Measure:
    """Of the channels in a range that are not blank. Places and `integral` are along one axis."""

    count: int
    mean: float
    deviation: float
    least: float
    peak: float
    peak_place: float
    centroid: float
    total: float
    integral: float


def measure(
    spectrum: Spectrum,
    first: int,
    last: int,
    kind: str | None = None,
    definition: str | None = None,
) -> Measure | None:
    """The channels count from 1 and include `last`. None if all are blank."""
    channels = np.arange(max(first, 1), min(last, len(spectrum.values)) + 1)
    channels = channels[~np.ma.getmaskarray(spectrum.values)[channels - 1]]
    if len(channels) == 0:
        return None
    values, axis = spectrum.values.data[channels - 1], axis_of(spectrum)
    below, places, above = (axis.at(channels + by, kind, definition)[0] for by in (-0.5, 0, 0.5))
    with np.errstate(all="ignore"):
        areas = values * np.abs(above - below)
        return Measure(
            count=len(values),
            mean=float(values.mean()),
            deviation=float(values.std(ddof=1)) if len(values) > 1 else np.nan,
            least=float(values.min()),
            peak=float(values.max()),
            peak_place=float(places[values.argmax()]),
            centroid=float((areas * places).sum() / areas.sum()),
            total=float(values.sum()),
            integral=float(areas.sum()),
        )
