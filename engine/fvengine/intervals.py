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

    @classmethod
    def between(cls, start: float, stop: float) -> "Intervals":
        return cls(np.array([start], float), np.array([stop], float))

    @classmethod
    def none(cls) -> "Intervals":
        return cls(np.zeros(0), np.zeros(0))

    @property
    def starts(self) -> Array:
        """In order, with the intervals that touch or overlap joined."""
        return self._union_starts

    @property
    def stops(self) -> Array:
        return self._union_stops

    @property
    def total(self) -> float:
        return float((self.stops - self.starts).sum())

    @property
    def span(self) -> tuple[float, float] | None:
        return (float(self.starts[0]), float(self.stops[-1])) if len(self) else None

    def is_same(self, other: "Intervals") -> bool:
        return np.array_equal(self.starts, other.starts) and np.array_equal(self.stops, other.stops)

    def __len__(self) -> int:
        return len(self.starts)

    def __and__(self, other: "Intervals") -> "Intervals":
        return Intervals(*other.pieces(self.starts, self.stops)[1:])

    def __or__(self, other: "Intervals") -> "Intervals":
        starts, stops = np.r_[self.starts, other.starts], np.r_[self.stops, other.stops]
        return Intervals(starts[starts < stops], stops[starts < stops])

    def __sub__(self, other: "Intervals") -> "Intervals":
        return self & Intervals(np.r_[-np.inf, other.stops], np.r_[other.starts, np.inf])

    def pieces(self, begins: Array, ends: Array) -> tuple[Array, Array, Array]:
        """What these intervals leave of each span: its position, and the ends of each piece.

        A piece of no length is left out.
        """
        first = np.searchsorted(self.stops, begins, "right")
        counts = np.maximum(np.searchsorted(self.starts, ends, "left") - first, 0)
        spans = np.repeat(np.arange(len(begins)), counts)
        ours = np.arange(len(spans)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        starts = np.maximum(begins[spans], self.starts[ours])
        stops = np.minimum(ends[spans], self.stops[ours])
        has_length = starts < stops
        return spans[has_length], starts[has_length], stops[has_length]

    def contains(self, times: Array) -> Mask:
        if times.ndim != 1 or len(times) < 2 or not (times[1:] >= times[:-1]).all():
            return self._locate(times)[1]
        # In times that are in order, the few edges are found and the runs between them filled.
        near = slice(
            np.searchsorted(self.stops, times[0]), np.searchsorted(self.starts, times[-1], "right")
        )
        edges = np.column_stack(
            [
                np.searchsorted(times, self.starts[near]),
                np.searchsorted(times, self.stops[near], "right"),
            ]
        )
        runs = np.diff(edges.ravel(), prepend=0, append=len(times))
        return np.repeat(np.arange(len(runs)) % 2 == 1, runs)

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
