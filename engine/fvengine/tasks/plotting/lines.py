"""A line through the points in their order, with no more vertices than the screen can show."""

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.executor import map_chunks
from fvengine.tasks.plotting.axes import Viewport
from fvengine.tasks.plotting.series import Series

_MOST_VERTICES = 40_000
_BYTES_PER_POINT = 160
_GAP = -2


def polyline(series: Series, view: Viewport, shown: Mask | None) -> Array | None:
    """Vertices, with NaN at each break, or None if the line turns back too often to be drawn.

    Points that follow one another in one column of pixels are drawn as a stroke between their
    extremes, which looks the same. The line breaks at a gap, and between the rows of a vector.
    """

    def reduce(rows: slice) -> Array:
        if shown is not None and not shown[rows].any():
            return np.full((1, 2), np.nan)
        x, y = series.chunk(series.x, rows), series.chunk(series.y, rows)
        is_gap = np.isnan(x + y)
        if shown is not None:
            is_gap |= ~series.per_point(shown, rows)
        across = np.floor((x - view.x[0]) * (view.width / (view.x[1] - view.x[0])))
        columns = np.where(is_gap, _GAP, across.clip(-1, view.width))
        starts_run = np.r_[True, columns[1:] != columns[:-1]]
        if series.size > 1:
            starts_run[:: series.size] = True
        first = np.flatnonzero(starts_run)
        last = np.r_[first[1:], len(x)] - 1
        runs = np.empty((len(first), 5, 2))
        runs[:, :3, 0], runs[:, 3:, 0] = x[first, None], x[last, None]
        heights = (
            y[first],
            np.minimum.reduceat(y, first),
            np.maximum.reduceat(y, first),
            y[last],
            y[last],
        )
        runs[:, :, 1] = np.column_stack(heights)
        runs[is_gap[first]] = np.nan
        if series.size > 1:
            runs[(last + 1) % series.size == 0, -1] = np.nan
        return _without_repeats(runs.reshape(-1, 2))

    parts, count = [np.zeros((0, 2))], 0
    for part in map_chunks(series.nrows, reduce, row_bytes=_BYTES_PER_POINT * series.size):
        parts.append(part)
        if (count := count + len(part)) > _MOST_VERTICES:
            return None
    return np.concatenate(parts)


def _without_repeats(vertices: Array) -> Array:
    after, before = vertices[1:], vertices[:-1]
    is_same = ((after == before) | (np.isnan(after) & np.isnan(before))).all(axis=1)
    return vertices[np.r_[True, ~is_same]]
