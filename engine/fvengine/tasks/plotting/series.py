"""Points: two axes, and what else is known about each point."""

from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.spelling import shortened
from fvengine.tasks.plotting.axes import Axis, Viewport


@dataclass(frozen=True, eq=False)
class Series:
    """A row has one point, or one for each element of its vectors. Points count along the rows."""

    x: Axis
    y: Axis
    colour: Axis | None = None
    x_error: Axis | None = None
    y_error: Axis | None = None

    def __post_init__(self) -> None:
        vectors = [axis for axis in self._axes if axis.size > 1]
        for other in vectors[1:]:
            if other.size != vectors[0].size:
                sizes = (f"{shortened(a.text)} has {a.size:,}" for a in (vectors[0], other))
                raise Error(f"Vectors need the same number of elements: {', and '.join(sizes)}.")

    @property
    def nrows(self) -> int:
        return len(self.x.values)

    @property
    def size(self) -> int:
        return max(axis.size for axis in self._axes)

    def thinned(self, step: int) -> "Series":
        extras = (self.colour, self.x_error, self.y_error)
        return Series(
            self.x.thinned(step),
            self.y.thinned(step),
            *(own and own.thinned(step) for own in extras),
        )

    def chunk(self, axis: Axis, rows: slice) -> Array:
        """One value for each point of those rows."""
        values = axis.values[rows]
        return np.broadcast_to(values, (len(values), self.size)).reshape(-1)

    def at(self, axis: Axis, points: Array) -> Array:
        rows, elements = np.divmod(points, self.size)
        return np.asarray(axis.values[rows, elements if axis.size > 1 else 0])

    def per_point(self, mask: Mask, rows: slice) -> Mask:
        return np.repeat(mask[rows], self.size) if self.size > 1 else mask[rows]

    def error_bars(self, points: Array, view: Viewport) -> Array:
        """The two ends of each bar, one after the other, cut off just outside the view."""
        centres = np.column_stack((self.at(self.x, points), self.at(self.y, points)))
        bars = [np.zeros((0, 2))]
        for along, (axis, error, span) in enumerate(
            ((self.x, self.x_error, view.x), (self.y, self.y_error, view.y))
        ):
            if error is None:
                continue
            sizes = np.abs(self.at(error, points))
            ends = np.repeat(centres[sizes > 0], 2, axis=0)
            steps = np.outer(sizes[sizes > 0], (-1, 1)).ravel()
            with np.errstate(all="ignore"):
                if axis.is_log:
                    ends[:, along] = np.log10(np.maximum(10 ** ends[:, along] + steps, 0))
                else:
                    ends[:, along] += steps
            ends[:, along] = ends[:, along].clip(2 * span[0] - span[1], 2 * span[1] - span[0])
            bars.append(ends)
        return np.concatenate(bars)

    @property
    def _axes(self) -> list[Axis]:
        return [
            a for a in (self.x, self.y, self.colour, self.x_error, self.y_error) if a is not None
        ]
