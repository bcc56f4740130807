"""Count rates in bins of time, allowing for the good time in each."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.executor import each_chunk, map_chunks
from fvengine.intervals import Intervals
from fvengine.scratch import allocate
from fvengine.tasks.plotting.axes import Range

MOST_BINS = 5_000_000

_MOST_DEFAULT_BINS, _FEWEST_DEFAULT_BINS, _COUNTS_WANTED = 150, 12, 25
# A bin must be this many times wider than the rounding of the times.
_FINEST = 16
_MANY_FRAMES = 50
_OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class TimeBins:
    """`good` is the good time in each bin, and `bin_of` the bin of each event, or -1 for none."""

    width: float
    edges: Array
    good: Array
    bin_of: Array
    outside: int

    def curve(self, rows: Mask | None = None) -> "LightCurve":
        """Of all events, or of those."""

        def count(chunk: slice) -> tuple[int, Array]:
            bins = self.bin_of[chunk] if rows is None else self.bin_of[chunk][rows[chunk]]
            bins = bins[bins != _OUTSIDE] if self.outside else bins
            first = int(bins.min()) if len(bins) else 0
            return first, np.bincount(bins - first)

        counts = np.zeros(len(self.good), np.int64)
        for first, part in map_chunks(len(self.bin_of), count):
            counts[first : first + len(part)] += part
        exposure = np.where(self.good > 0, self.good, np.nan)
        return LightCurve(self, counts, counts / exposure, np.sqrt(counts) / exposure)


@dataclass(frozen=True, eq=False)
class LightCurve:
    """The rates, and their Poisson errors, are NaN in the bins that have no good time."""

    bins: TimeBins
    counts: Array
    rates: Array
    errors: Array

    def is_same(self, other: "LightCurve") -> bool:
        return self is other or (
            self.bins is other.bins and np.array_equal(self.counts, other.counts)
        )

    def above(self, rate: float) -> Intervals:
        """The bins whose rate is higher."""
        turns = np.flatnonzero(np.diff(self.rates > rate, prepend=False, append=False))
        return Intervals(self.bins.edges[turns[::2]], self.bins.edges[turns[1::2]])


def time_bins(
    times: Array,
    extent: Range | None,
    good: Intervals,
    width: float | None = None,
    frame: float = 0,
) -> TimeBins:
    """Bins from the start of the good time. `extent` is that of `times`, which has NaN for NULL.

    `frame` is the time between the readouts of the detector, if it has any.
    """
    good = good & Intervals.between(*_covered(extent, good))
    if good.span is None or not math.isfinite(good.total):
        raise Error("These events have no good time, so they have no rate.")
    start, stop = good.span
    if width is None:
        width = _default_width(len(times), good.total, stop - start)
        # Bins that held now one frame more and now one less would beat.
        if width < _MANY_FRAMES * frame < _MANY_FRAMES * (stop - start):
            width = math.ceil(width / frame) * frame
    count = _bin_count(start, stop, width)
    edges = start + width * np.arange(count + 1)
    edges[-1] = stop
    exposure = np.empty(count)
    each_chunk(count, lambda c: np.copyto(exposure[c], good.overlap(edges[:-1][c], edges[1:][c])))
    bin_of = allocate((len(times),), np.int32)

    def place(rows: slice) -> int:
        own = times[rows]
        is_inside = good.contains(own)
        own = own if is_inside.all() else np.where(is_inside, own, start)
        bins = ((own - start) / width).astype(np.int64).clip(max=count - 1)
        # The division can be out by one, for a time that lies on an edge.
        bins += (own >= edges[bins + 1]) & (bins < count - 1)
        bins -= own < edges[bins]
        # An event at the very end of an interval may be the only thing in its bin.
        bins -= exposure[bins] == 0
        bin_of[rows] = np.where(is_inside, bins, _OUTSIDE)
        return len(own) - int(np.count_nonzero(is_inside))

    outside = sum(map_chunks(len(times), place))
    return TimeBins(width, edges, exposure, bin_of, outside)


def _covered(extent: Range | None, good: Intervals) -> Range:
    """All the good time, except where the events end long before it, as in a file cut short."""
    first, last = extent or (0, 0)
    if good.span is None or first == last:
        return -np.inf, np.inf
    reach = (last - first) / 2
    before = good.overlap(np.array([good.span[0]]), np.array([first]))[0]
    after = good.overlap(np.array([last]), np.array([good.span[1]]))[0]
    return (first if before > reach else -np.inf), (last if after > reach else np.inf)


def _default_width(events: int, total: float, span: float) -> float:
    """1, 2 or 5 times a power of ten."""
    filled = min(_COUNTS_WANTED * total / max(events, 1), span / _FEWEST_DEFAULT_BINS)
    wanted = max(filled, span / _MOST_DEFAULT_BINS)
    exponent = math.floor(math.log10(wanted))
    return next(w for d in (1, 2, 5, 10) if (w := float(f"{d}e{exponent}")) >= wanted * (1 - 1e-9))


def _bin_count(start: float, stop: float, width: float) -> int:
    if not 0 < width < math.inf:
        raise Error("The width of a bin must be above zero.")
    if (stop - start) / MOST_BINS > width:
        raise Error(
            f"A light curve is limited to {MOST_BINS:,} bins, so these must be at least"
            f" {(stop - start) / MOST_BINS * 1.01:.3g} wide."
        )
    if width < _FINEST * math.ulp(max(abs(start), abs(stop))):
        raise Error("Bins that narrow are finer than these times are stored.")
    count = max(math.ceil((stop - start) / width), 1)
    return count - (count > 1 and start + width * (count - 1) >= stop)
