"""Why the rows of a table make no grid."""

from collections.abc import Sequence

import numpy as np

from fvengine.arrays import Array
from fvengine.embedded.axes import Axis, written
from fvengine.embedded.faults import DefinitionError


def grid_fault(axes: Sequence[Axis], indices: Array) -> DefinitionError:
    """`indices[i, row]` is the node of that row on axis i.

    Nothing here is as large as the grid, which for scattered rows would be vast.
    """
    order = np.lexsort(indices[::-1])
    points = indices[:, order]
    repeats = np.flatnonzero((points[:, 1:] == points[:, :-1]).all(axis=0))
    if len(repeats):
        first, second = map(int, order[repeats[0] : repeats[0] + 2])
        point = _described(axes, indices[:, first])
        message = f"The grid point {point} is repeated, in rows {first + 1} and {second + 1}."
        return DefinitionError(message, row=second)
    expected = _first_points(axes, len(order) + 1)
    gap = int(np.append((points != expected[:, :-1]).any(axis=0), True).argmax())
    message = f"The grid point {_described(axes, expected[:, gap])} is missing."
    for axis, own in zip(axes, indices, strict=True):
        counts = np.bincount(own)
        # A value that was mistyped leaves a gap, but the row to mend is its own.
        if counts.min() == 1 and counts.max() > 2:
            row = int((own == counts.argmin()).argmax())
            stray = _described([axis], own[row : row + 1])
            return DefinitionError(f"{message} Only row {row + 1} has {stray}.", row=row)
    row = int(np.abs(indices - expected[:, gap, None]).sum(axis=0).argmin())
    return DefinitionError(f"{message} Row {row + 1} is the nearest to it.", row=row)


def _first_points(axes: Sequence[Axis], count: int) -> Array:
    """The indices of a whole grid, in order, as far as that."""
    rest, backwards = np.arange(count), []
    for axis in reversed(axes):
        rest, index = np.divmod(rest, len(axis.nodes))
        backwards.append(index)
    return np.array(backwards[::-1])


def _described(axes: Sequence[Axis], point: Array) -> str:
    return ", ".join(
        f"{axis.variable.name} = {written(axis.as_typed(axis.nodes[index]))}"
        for axis, index in zip(axes, point, strict=True)
    )
