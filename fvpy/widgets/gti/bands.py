"""Good time intervals as bands behind a plot."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor

from fvengine.intervals import Intervals
from fvengine.tasks.plotting.axes import Viewport
from fvpy.widgets.figure.scene import Composer, Picture, Scene
from fvpy.widgets.theme import Colours

_GREEN, _OPACITY = "#009e73", 36
# However little of a pixel is good, or bad, it differs this much from one that is none or all.
_LEAST_SHOWN = 0.4


def with_bands(
    compose: Composer, good: Intervals, is_log: bool, view: Viewport, shades: Colours
) -> Scene:
    """A row of pixels stretched over the plot, so that any number of intervals costs the same."""
    borders = np.linspace(*view.x, view.width + 1)
    borders = 10**borders if is_log else borders
    with np.errstate(all="ignore"):
        part = np.nan_to_num(good.overlap(borders[:-1], borders[1:]) / np.diff(borders))
    is_mixed = (part > 0) & (part < 1 - 1e-6)
    part = np.where(is_mixed, part.clip(_LEAST_SHOWN, 1 - _LEAST_SHOWN / 2), part)
    pixels = np.full((1, view.width, 4), QColor(_GREEN).getRgb(), np.uint8)
    pixels[0, :, 3] = np.round(_OPACITY * part)
    scene = compose(view, shades)
    scene.layers.insert(0, Picture(pixels, replace(view, height=1)))
    return scene
