"""The bins of a histogram as screen pixels."""

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.plotting.axes import Range


def in_pixels(values: Array, edges: Array, span: Range, count: int, axis: int) -> Array:
    """The highest bin in each of `count` pixels along an axis, and NaN beyond the bins."""
    borders = np.linspace(*span, count + 1)
    centres = (borders[:-1] + borders[1:]) / 2
    is_coarse = (edges[-1] - edges[0]) / (len(edges) - 1) >= borders[1] - borders[0]
    # Wide bins are looked up at the centre of a pixel. Narrow ones are shared out, so none is lost.
    firsts = np.searchsorted(edges, centres if is_coarse else borders[:-1], "right") - 1
    end = max(int(np.searchsorted(edges, borders[-1], "right")), 1)
    leading = (slice(None),) * axis
    visible = values[*leading, :end].astype(float, copy=False)
    firsts = firsts.clip(0, visible.shape[axis] - 1)
    pixels = visible.take(firsts, axis) if is_coarse else np.fmax.reduceat(visible, firsts, axis)
    is_beyond = (borders[1:] < edges[0]) | (borders[:-1] > edges[-1])
    pixels[*leading, is_beyond] = np.nan
    return np.asarray(pixels)


def steps(values: Array, edges: Array, span: Range, count: int) -> tuple[Array, Array]:
    """The edges and heights of the bins in view, merged into pixels if there are far more."""
    first, last = np.searchsorted(edges, span)
    first = max(first - 1, 0)
    if last - first > 2 * count:
        return np.linspace(*span, count + 1), in_pixels(values, edges, span, count, 0)
    return edges[first : last + 1], values[first:last].astype(float)
