"""Good time intervals as a plain value."""

import numpy as np

from fvengine.arrays import Array, Mask


class Intervals:
    """Closed intervals, given in any order. Those that are reversed or have a NaN end are empty."""

    def __init__(self, starts: Array, stops: Array) -> None:
        rows = np.flatnonzero(starts <= stops)
        rows = rows[np.argsort(starts[rows], kind="stable")]
        self._starts, stops = starts[rows], stops[rows]
        # Of the intervals that start at or before each one: how far they reach, and which does.
        self._reach = np.maximum.accumulate(stops)
        reaches_furthest = np.where(stops == self._reach, np.arange(len(rows)), 0)
        self._rows = rows[np.maximum.accumulate(reaches_furthest)]

        after_gap = np.ones(len(rows), bool)
        after_gap[1:] = self._starts[1:] > self._reach[:-1]
        self._union_starts = self._starts[after_gap]
        self._union_stops = self._reach[np.roll(after_gap, -1)]
        # Only an interval between two others is ever counted whole, and only the outer two can
        # be infinite.
        lengths = self._union_stops[1:-1] - self._union_starts[1:-1]
        self._inner_totals = np.concatenate(([0.0, 0.0], np.cumsum(lengths)))

    def contains(self, times: Array) -> Mask:
        return self._locate(times)[1]

    def find(self, times: Array) -> tuple[Array, Mask]:
        """The position, as given, of an interval that holds each time, and whether there is one."""
        nearest, inside = self._locate(times)
        return (self._rows[nearest] if len(self._rows) else nearest), inside

    def overlap(self, begins: Array, ends: Array) -> Array:
        """How much of each span from `begins` to `ends` the intervals cover."""
        starts, stops = self._union_starts, self._union_stops
        if not len(starts):
            return np.zeros(np.broadcast_shapes(begins.shape, ends.shape))
        first = np.maximum(np.searchsorted(starts, begins, "right") - 1, 0)
        last = np.maximum(np.searchsorted(starts, ends, "right") - 1, 0)
        begins_within = np.clip(begins, starts[first], stops[first])
        ends_within = np.clip(ends, starts[last], stops[last])
        between = self._inner_totals[last] - self._inner_totals[np.minimum(first + 1, last)]
        across = (stops[first] - begins_within) + between + (ends_within - starts[last])
        return np.where(
            ends > begins, np.where(first == last, ends_within - begins_within, across), 0.0
        )

    def _locate(self, times: Array) -> tuple[Array, Mask]:
        if not len(self._starts):
            return np.zeros(times.shape, np.int64), np.zeros(times.shape, bool)
        nearest = np.searchsorted(self._starts, times, "right") - 1
        return nearest, (nearest >= 0) & (times <= self._reach[nearest])
