"""The pixels of an image whose centres lie in an area."""

import math

import numpy as np

from fvengine.arrays import Mask
from fvengine.executor import each_chunk
from fvengine.regions.shapes.plane import Area
from fvengine.scratch import allocate

_WORKING_BYTES_PER_PIXEL = 128


def mask_of(area: Area, width: int, height: int) -> Mask:
    """An array of `height` rows, whose first element is the pixel at (1, 1)."""
    mask = allocate((height, width), bool)
    box = area.bounds
    columns, rows = between(box.left, box.right, width), between(box.bottom, box.top, height)
    window = mask[rows, columns]
    xs, ys = (np.arange(run.start, run.stop) + 1.0 for run in (columns, rows))

    def fill(chunk: slice) -> None:
        window[chunk] = area.contains(*np.meshgrid(xs, ys[chunk]))

    each_chunk(len(ys), fill, row_bytes=len(xs) * _WORKING_BYTES_PER_PIXEL)
    return mask


def between(low: float, high: float, length: int) -> slice:
    """The indices of the pixels whose centres lie from `low` to `high`."""
    low, high = max(low, 1), min(high, length)
    return slice(math.ceil(low) - 1, math.floor(high)) if low <= high else slice(0, 0)
