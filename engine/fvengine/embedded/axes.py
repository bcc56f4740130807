"""The values that one variable may take."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.embedded.definition import Variable

# By so many units in the last place may scaling miss an edge, as 700 * 0.001 misses 0.7.
_LAST_BITS = 2


@dataclass(frozen=True, eq=False)
class Axis:
    """`nodes` are the tabulated values in order, and empty for a free variable."""

    variable: Variable
    nodes: Array
    is_32_bit: bool = False

    @property
    def span(self) -> tuple[float, float]:
        """Where the function is defined, or the tabulated range if the limits leave nothing."""
        low, high = self.variable.limits
        if not len(self.nodes):
            return low, high
        first, last = self.as_typed(self.nodes[0]), self.as_typed(self.nodes[-1])
        return (first, last) if low > last or high < first else (max(low, first), min(high, last))

    def as_typed(self, node: float) -> float:
        """A node as its author wrote it: 6.4, and not the 6.400000095 of a 32-bit column."""
        return _shortest_in_32_bits(node) if self.is_32_bit else float(node)

    def allows(self, values: Array) -> Mask:
        low, high = self.variable.limits
        allowed = self._between(values, low, high)
        if len(self.nodes):
            allowed &= self._between(values, self.nodes[0], self.nodes[-1])
        return allowed

    def snapped(self, values: Array) -> Array:
        """The values, with those that miss a node only by its rounding put on it."""
        if not self.is_32_bit:
            return values
        rounded = values.astype(np.float32).astype(float)
        nearest = self.nodes.take(np.searchsorted(self.nodes, rounded), mode="clip")
        return np.where(nearest == rounded, nearest, values)

    def _between(self, values: Array, low: float, high: float) -> Mask:
        inside = (values >= low) & (values <= high)
        if not inside.all():
            for edge in filter(math.isfinite, (low, high)):
                inside |= self._is_on(values, float(edge))
        return inside

    def _is_on(self, values: Array, edge: float) -> Mask:
        """The rounding may be that of this table's column, or of the one that a value came from."""
        with np.errstate(all="ignore"):
            rounded = np.float32(edge)
            if self.is_32_bit:
                return np.asarray(np.abs(values - edge) <= np.spacing(np.abs(rounded)))
            # An edge with more digits than 32 bits hold, such as a mission time, is never near.
            is_narrowed = (values == float(rounded)) & (_shortest_in_32_bits(edge) == edge)
            return np.asarray(is_narrowed | (np.abs(values - edge) <= _LAST_BITS * math.ulp(edge)))


def written(value: float) -> str:
    """The digits that read back exactly, without a needless point."""
    return repr(float(value)).removesuffix(".0")


def _shortest_in_32_bits(value: float) -> float:
    return float(str(np.float32(value)))
