"""The bins of one axis."""

import math
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.executor import each_chunk, unreported
from fvengine.scratch import allocate

MAX_CELLS = 1 << 28
# A range that passes an edge by no more than this part of a bin does so only through rounding.
SLACK = Fraction(1, 10**9)


@dataclass(frozen=True)
class Bins:
    """`count` even bins, each of which holds its lower edge. The last holds its upper edge too.

    `start` and `step` are exact, and in decades if `log`. Values from `low` to `high` are counted:
    `low` is the first edge, and `high` lies before the last if the user's range ends there.
    `seed` gives the random functions the draws that the bins were made for.
    """

    expr: str
    log: bool
    count: int
    start: Fraction
    step: Fraction
    low: float
    high: float
    seed: int | None = field(default=None, compare=False)

    @property
    def width(self) -> float:
        return float(self.step)

    @cached_property
    def edges(self) -> Array:
        """`count` + 1 values in the data's own units."""
        edges = allocate((self.count + 1,), np.float64)
        # One division of whole numbers gives 0.3, where three steps of 0.1 would miss it.
        scale = math.lcm(self.start.denominator, self.step.denominator)
        if scale > 2**53 or (abs(self.start) + self.count * self.step) * scale > 2**53:
            scale = 1
        first, step = float(self.start * scale), float(self.step * scale)

        @np.errstate(over="ignore", under="ignore")
        def fill(part: slice) -> None:
            # Halves cannot overflow in a range that spans nearly all the reals.
            places = (first / 2 + step / 2 * np.arange(part.start, part.stop)) * 2 / scale
            edges[part] = np.minimum(10.0**places if self.log else places, sys.float_info.max)

        with unreported():
            each_chunk(len(edges), fill)
        edges[0] = self.low
        if self.high >= edges[-1] - float(SLACK) * (edges[-1] - edges[-2]):
            edges[-1] = self.high
        edges.flags.writeable = False
        return edges

    @np.errstate(all="ignore")
    def locate(self, numbers: Array) -> Array:
        """The bin of each number from `low` to `high`."""
        places = ((np.log10(numbers) if self.log else numbers) - float(self.start)) / self.width
        found = np.clip(places, 0, self.count - 1, out=places).astype(np.intp)
        # Arithmetic can miss by a rounding error, and the edges have the last word.
        edges = self.edges
        missed = np.flatnonzero((numbers < edges[found]) | (numbers >= edges[1:][found]))
        found[missed] = np.searchsorted(edges[1:-1], numbers[missed], "right")
        return found


def require_few_enough(*counts: int) -> None:
    if math.prod(counts) > MAX_CELLS:
        asked = " × ".join(f"{count:,}" if count < 10**15 else "over 10¹⁵" for count in counts)
        raise Error(
            f"A histogram is limited to {MAX_CELLS:,} bins, and this one would have {asked}."
            " Make the bins wider, or the range narrower."
        )
