"""Element-wise work on arrays that broadcast, a block at a time."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import each_chunk
from fvengine.scratch import allocate

# The executor's chunks then have no more points than they have rows for a table.
_LEAST_POINT_BYTES = 256
_LARGEST_ROW_BYTES = 2 << 20


def in_blocks(
    work: Callable[..., Sequence[Array]], inputs: Sequence[Array], outputs: int, arrays: int
) -> list[Array]:
    """The `outputs` results of `work`, which holds so many `arrays` at once.

    An input is never spread along the axes that it lacks, so what depends on it alone stays small.
    """
    shape = np.broadcast_shapes((1,), *(each.shape for each in inputs))
    inputs = [each.reshape((1,) * (len(shape) - each.ndim) + each.shape) for each in inputs]
    point_bytes = max(8 * arrays, _LEAST_POINT_BYTES)
    # The axes before the cut count as rows for the executor, and those after it stay whole.
    cuts = range(1, len(shape))
    cut = next(
        (at for at in cuts if math.prod(shape[at:]) * point_bytes <= _LARGEST_ROW_BYTES), len(shape)
    )
    count, row_shape = math.prod(shape[:cut]), shape[cut:]
    results = [allocate((count, *row_shape), float) for _ in range(outputs)]

    def part(array: Array, rows: slice) -> Array:
        lengths = array.shape[:cut]
        if math.prod(lengths) == 1:
            return array.reshape(1, *array.shape[cut:])
        if cut == 1:
            return array[rows]
        indices = np.unravel_index(np.arange(rows.start, rows.stop), shape[:cut])
        picked = tuple(at if n > 1 else 0 for at, n in zip(indices, lengths, strict=True))
        return np.asarray(array[picked])

    def fill(rows: slice) -> None:
        computed = work(*(part(each, rows) for each in inputs))
        for result, values in zip(results, computed, strict=True):
            result[rows] = values

    if math.prod(shape):
        each_chunk(count, fill, row_bytes=math.prod(row_shape) * point_bytes)
    return [result.reshape(shape) for result in results]
