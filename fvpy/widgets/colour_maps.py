"""The colours of a picture."""

from functools import cache

import numpy as np
import pyqtgraph as pg

from fvengine.arrays import Array

LEVELS = 256
NAMES = ("grey", "heat", "viridis", "inferno", "magma", "plasma", "turbo", "blue–red")

_STOPS = {
    "grey": [(0, 0, 0), (255, 255, 255)],
    "heat": [(0, 0, 0), (190, 40, 0), (255, 160, 30), (255, 255, 255)],
    "blue–red": [(20, 50, 130), (110, 165, 215), (247, 247, 247), (235, 135, 105), (130, 10, 35)],
}
# Neither is in the maps that it goes with.
_BLANK_ON_GREY, _BLANK = (38, 66, 102, 255), (120, 124, 128, 255)


def colour_table(
    name: str, is_inverted: bool = False, bias: float = 0.5, contrast: float = 1
) -> Array:
    """RGBA for each level, and after them for a blank."""
    along = np.linspace(0, 1, LEVELS)
    along = ((along - bias) * contrast + 0.5).clip(0, 1)
    levels = ((1 - along if is_inverted else along) * (LEVELS - 1)).round().astype(int)
    blank = _BLANK_ON_GREY if name == "grey" else _BLANK
    return np.vstack([_plain(name)[levels], blank]).astype(np.uint8)


def coloured(fractions: Array, table: Array) -> Array:
    """RGBA pixels. NaN is blank."""
    levels = np.nan_to_num(fractions * (LEVELS - 1) + 0.5, nan=LEVELS).astype(np.intp)
    return np.asarray(table.view(np.uint32)[:, 0][levels][..., None].view(np.uint8))


@cache
def _plain(name: str) -> Array:
    if name not in _STOPS:
        return np.asarray(pg.colormap.get(name).getLookupTable(0, 1, LEVELS, alpha=True))
    stops, along = np.array(_STOPS[name]), np.linspace(0, 1, LEVELS)
    channels = (np.interp(along, np.linspace(0, 1, len(stops)), own) for own in stops.T)
    return np.column_stack([*channels, np.full(LEVELS, 255)]).round()
