"""The ways in which a caller can name rows, and places in other lists."""

from collections.abc import Sequence
from typing import TypeAlias, TypeGuard

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error

RowChoice: TypeAlias = int | slice | range | Sequence[int] | Sequence[bool] | Array

_HOW_TO_GIVE_ROWS = "Rows are given as whole numbers, a slice or a boolean mask."


def row_positions(rows: RowChoice, nrows: int) -> Array:
    """Positions from 0, given as a number, a slice, a list or a boolean mask."""
    if isinstance(rows, slice):
        return np.arange(*_bounds(rows, nrows))
    given = _as_array(rows)
    if given.dtype.kind == "b":
        return np.flatnonzero(row_mask(given, nrows))
    outside = (given < -nrows) | (given >= nrows)
    if outside.any():
        raise Error(f"There is no row {given[outside][0]}: the {nrows:,} rows count from 0.")
    return given.astype(np.int64) % max(nrows, 1)


def row_mask(rows: RowChoice, nrows: int) -> Mask:
    mask = np.zeros(nrows, bool)
    if isinstance(rows, slice):
        _bounds(rows, nrows)
        mask[rows] = True
        return mask
    given = _as_array(rows)
    if given.dtype.kind == "b" and len(given) != nrows:
        raise Error(f"A mask needs one entry for each of the {nrows:,} rows, not {len(given):,}.")
    if given.dtype.kind == "b":
        return given.copy()
    mask[row_positions(given, nrows)] = True
    return mask


def runs_of(numbers: Array) -> Array:
    """The first and last of each run of numbers that count up by one, as the rows of a matrix."""
    if not len(numbers):
        return np.zeros((0, 2), np.int64)
    breaks = np.flatnonzero(np.diff(numbers) != 1)
    return np.column_stack((numbers[np.r_[0, breaks + 1]], numbers[np.r_[breaks, -1]]))


def index_among(index: object, count: int, noun: str) -> int:
    """The position of one of `count` things. A negative one counts from the end."""
    if not _is_whole(index) or not -count <= index < count:
        raise Error(f"There is no {noun} {index!r}: the {count:,} {noun}s count from 0.")
    return int(index) % count


def place_among(at: object, count: int, noun: str) -> int:
    """Where to insert among `count` things."""
    if not _is_whole(at) or not 0 <= at <= count:
        raise Error(f"A new {noun} goes at a position from 0 to {count:,}, not at {at!r}.")
    return int(at)


def amount(count: object, what: str, least: int = 0) -> int:
    if not _is_whole(count) or not least <= count < 2**63:
        raise Error(f"{what} must be a whole number from {least} up, not {count!r}.")
    return int(count)


def _is_whole(number: object) -> TypeGuard[int]:
    return isinstance(number, int | np.integer) and not isinstance(number, bool)


def _bounds(rows: slice, nrows: int) -> tuple[int, int, int]:
    try:
        return rows.indices(nrows)
    except (TypeError, ValueError):
        raise Error(_HOW_TO_GIVE_ROWS) from None


def _as_array(rows: RowChoice) -> Array:
    try:
        given: Array = np.atleast_1d(np.ma.asarray(rows).filled(0))
    except ValueError:
        raise Error(_HOW_TO_GIVE_ROWS) from None
    if given.ndim != 1 or (given.size and given.dtype.kind not in "biu"):
        raise Error(_HOW_TO_GIVE_ROWS)
    if np.ma.is_masked(rows) and given.dtype.kind != "b":
        raise Error("The number of a row cannot be NULL.")
    return given
