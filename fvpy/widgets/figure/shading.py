"""Numbers as colours."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from fvengine.arrays import Array, Mask
from fvengine.tasks.plotting.axes import Range
from fvpy.widgets.theme import Colours

LEVELS = 256

_FAINTEST = 0.35
# The yellow end of viridis is left out: it fades on white, and is too like the selection.
_VIRIDIS_USED = 0.85
_LONELY, _REACH = 2, 4


@cache
def scale_colours() -> Array:
    """RGBA for each level of a colour scale."""
    return np.asarray(
        pg.colormap.get("viridis").getLookupTable(0, _VIRIDIS_USED, LEVELS, alpha=True)
    )


def ramps(names: Sequence[str], shades: Colours) -> Array:
    """For each colour, RGBA from a tint of it, through the colour itself, towards the ink."""
    base, ink = _rgba(shades.base), _rgba(shades.text)
    along, tables = np.linspace(0, 1, LEVELS), []
    for full in map(_rgba, names):
        stops = np.array([base + _FAINTEST * (full - base), full, (full + 2 * ink) / 3])
        tables.append(np.column_stack([np.interp(along, (0, 0.55, 1), part) for part in stops.T]))
    return np.array(tables).round().astype(np.uint8)


def level_of(values: Array, span: Range) -> Array:
    """NaN gives level 0."""
    fractions = (values - span[0]) / (span[1] - span[0]) if span[0] < span[1] else values * 0 + 0.55
    return np.asarray((np.nan_to_num(fractions).clip(0, 1) * (LEVELS - 1)).astype(np.intp))


def lone_pixels(filled: Mask) -> Mask:
    """A single faint pixel is easily missed, and it is the outliers that people look for."""
    crowd = filled.astype(np.uint8)
    for axis in (0, 1):
        padded = np.pad(crowd, [(_REACH, _REACH) if along == axis else (0, 0) for along in (0, 1)])
        crowd = np.add.reduce(
            [padded.take(range(at, at + filled.shape[axis]), axis) for at in range(2 * _REACH + 1)],
            dtype=np.uint8,
        )
    return np.asarray(filled & (crowd <= _LONELY))


def enlarged(pixels: Array, chosen: Mask) -> Array:
    """Those pixels spread over their eight neighbours."""
    rows, columns = np.nonzero(chosen)
    own, (height, width) = pixels[rows, columns], chosen.shape
    for up, across in np.ndindex(3, 3):
        pixels[(rows + up - 1).clip(0, height - 1), (columns + across - 1).clip(0, width - 1)] = own
    return pixels


def _rgba(name: str) -> Array:
    return np.array(QColor(name).getRgb(), float)
