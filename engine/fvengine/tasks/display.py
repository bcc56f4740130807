"""Pixels as levels of grey."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Masked
from fvengine.documents.image import Image

BLANK_LEVEL = 0
STRETCHES = ("asinh", "linear", "square root", "log")
LIMITS = ("sky to peak", "99.5%", "zscale", "min–max")

_PERCENTILE = 99.5
_SKY_DEVIATIONS = 5


@dataclass(frozen=True, eq=False)
class Patch:
    """Every `step`th pixel of a part of a plane, starting from pixel (`x`, `y`), counted from 0."""

    pixels: Masked
    x: int
    y: int
    step: int

    def at(self, x: int, y: int) -> Masked | None:
        """That pixel of the plane, as an array of one, if the patch holds it."""
        (row, row_rest) = divmod(y - self.y, self.step)
        (column, column_rest) = divmod(x - self.x, self.step)
        is_held = 0 <= row < self.pixels.shape[0] and 0 <= column < self.pixels.shape[1]
        return (
            self.pixels[row, column : column + 1]
            if is_held and not (row_rest or column_rest)
            else None
        )


def plane_size(image: Image) -> tuple[int, int]:
    """The width and height. An image with one axis is a single row."""
    height, width = (1, *image.shape)[-2:]
    return width, height


def read_patch(image: Image, plane: tuple[int, ...], xs: range, ys: range, longest: int) -> Patch:
    """That part of a plane, thinned so that neither side is longer than `longest`."""
    step = max(math.ceil(max(len(xs), len(ys)) / longest), 1)
    across, up = slice(xs.start, xs.stop, step), slice(ys.start, ys.stop, step)
    pixels = image.read((*plane, up, across) if len(image.shape) > 1 else across)
    return Patch(np.ma.atleast_2d(pixels), xs.start, ys.start, step)


def limits(pixels: Masked, rule: str) -> tuple[float, float]:
    from astropy.visualization import PercentileInterval, ZScaleInterval

    values = pixels.compressed().astype(float)
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    low, high = lowest, highest = values.min(), values.max()
    if rule != "min–max" and lowest < highest:
        interval = ZScaleInterval() if rule == "zscale" else PercentileInterval(_PERCENTILE)
        low, high = interval.get_limits(values)
    if rule == "sky to peak":
        # Dark corners and dead columns would otherwise make the sky a washed-out grey.
        sky = np.median(values)
        noise = np.median(np.abs(values - sky))
        # Where most pixels are alike, as in an image of counts, the few others are the picture.
        low, high = max(low, sky - _SKY_DEVIATIONS * noise), high if noise else highest
    # In a mask or a sparse counts image nearly every pixel has the same value.
    return (float(low), float(high)) if low < high else (float(lowest), float(highest))


def levels(pixels: Masked, low: float, high: float, stretch: str) -> Array:
    """1 to 255 from `low` to `high`, and BLANK_LEVEL for NULL."""
    from astropy.visualization import AsinhStretch, LinearStretch, LogStretch, SqrtStretch

    curves = (AsinhStretch, LinearStretch, SqrtStretch, LogStretch)
    with np.errstate(all="ignore"):
        fractions = np.nan_to_num((pixels.data.astype(float) - low) / (high - low), nan=0.5)
    curve = dict(zip(STRETCHES, curves, strict=True))[stretch]()
    shades = np.asarray(1.5 + 254 * curve(fractions.clip(0, 1)), np.uint8)
    shades[np.ma.getmaskarray(pixels)] = BLANK_LEVEL
    return shades
