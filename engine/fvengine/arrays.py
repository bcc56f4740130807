"""The form in which values travel through the engine."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
Masked: TypeAlias = np.ma.MaskedArray[Any, np.dtype[Any]]
Rows: TypeAlias = slice | NDArray[np.integer[Any]]
Shape: TypeAlias = tuple[int, ...]


@dataclass(slots=True)
class Values:
    """Values with rows along the first axis, and a mask of the NULLs if there are any.

    What `data` holds under a NULL means nothing. Neither array is ever changed in place.
    """

    data: Array
    null: Mask | None = None

    def nulls(self) -> Mask:
        """The mask, even when nothing is NULL."""
        return np.zeros(self.data.shape, bool) if self.null is None else self.null

    def masked(self) -> Masked:
        return np.ma.MaskedArray(self.data, mask=self.nulls())


def as_slice(run: range) -> slice:
    """A slice that picks the same positions, and reaches no further than the last of them."""
    end = run[-1] + (1 if run.step > 0 else -1)
    return slice(run.start, None if end < 0 else end, run.step)


def if_any(mask: Mask) -> Mask | None:
    """The mask, or None when it is all false, which lets later steps skip it."""
    return mask if mask.any() else None


def either(*masks: Mask | None) -> Mask | None:
    """The union of masks that may be absent."""
    union = None
    for mask in masks:
        if mask is not None:
            union = mask if union is None else union | mask
    return union
