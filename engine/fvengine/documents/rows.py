"""The ways in which a caller can name rows."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error

RowChoice: TypeAlias = int | slice | range | Sequence[int] | Sequence[bool] | Array


def row_positions(rows: RowChoice, nrows: int) -> Array:
    """Positions from 0, given as a number, a slice, a list or a boolean mask."""
    if isinstance(rows, slice):
        return np.arange(*rows.indices(nrows))
    given = np.atleast_1d(np.ma.filled(rows, 0) if np.ma.isMaskedArray(rows) else np.asarray(rows))
    if given.dtype.kind == "b":
        return np.flatnonzero(row_mask(given, nrows))
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        raise Error("Rows are given as whole numbers, a slice or a boolean mask.")
    outside = (given < -nrows) | (given >= nrows)
    if outside.any():
        raise Error(f"There is no row {given[outside][0]}: the {nrows:,} rows count from 0.")
    return given.astype(np.int64) % max(nrows, 1)


def row_mask(rows: RowChoice, nrows: int) -> Mask:
    if isinstance(rows, np.ndarray) and rows.dtype.kind == "b":
        if rows.shape != (nrows,):
            raise Error(
                f"A mask needs one entry for each of the {nrows:,} rows, not {rows.size:,}."
            )
        return np.array(np.ma.filled(rows, False), bool)
    mask = np.zeros(nrows, bool)
    mask[rows if isinstance(rows, slice) else row_positions(rows, nrows)] = True
    return mask
