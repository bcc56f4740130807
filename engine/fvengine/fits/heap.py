"""Adding variable-length arrays to a table's heap."""

from dataclasses import replace
from threading import Lock

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.fits.columns import DESCRIPTOR_DTYPES, Format, stored_bytes
from fvengine.fits.units import TableUnit
from fvengine.scratch import Spool

_LARGEST_P_OFFSET = 2**31 - 1
_appending = Lock()


def with_arrays(
    table: TableUnit, form: Format, content: Array, counts: Array
) -> tuple[TableUnit, Array]:
    """The table with arrays of those lengths at the end of its heap, and their descriptors."""
    if form.descriptor == "P" and len(table.heap) + len(content) > _LARGEST_P_OFFSET:
        raise Error("A P column reaches only 2 GB of heap. Change its format to Q.")
    sizes = stored_bytes(form.code, counts)
    offsets = np.where(counts, len(table.heap) + np.cumsum(sizes) - sizes, 0)
    pairs = np.stack([counts, offsets], axis=1).astype(DESCRIPTOR_DTYPES[form.descriptor])
    return _extended(table, content), pairs.view(np.uint8)


def tform_for(form: Format, longest: int) -> str:
    return f"1{form.descriptor}{form.code}({longest})"


def _extended(table: TableUnit, content: Array) -> TableUnit:
    if len(content) == 0:
        return table
    # Successive versions share one spool, each seeing its own start of it. Only the first edit,
    # or one that follows an undo, has to copy the heap.
    with _appending:
        spool = table.heap_spool
        if spool is None or len(spool.bytes) != len(table.heap):
            spool = Spool()
            spool.add(table.heap)
        spool.add(content)
        return replace(table, heap=spool.bytes, heap_spool=spool)
