"""A stable radix sort. Unlike numpy's own, it works a chunk at a time and can be cancelled."""

from collections.abc import Sequence

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.sort_keys import digits_of, sort_key
from fvengine.errors import Error
from fvengine.executor import checkpoint, each_chunk, map_chunks, stage, unreported
from fvengine.expressions.runner import checked_seed
from fvengine.expressions.scope import Scope
from fvengine.scratch import allocate

_RADIX = 1 << 16


def sorted_rows(
    scope: Scope,
    keys: Sequence[str | int],
    descending: bool | Sequence[bool],
    *,
    unique: bool,
    seed: int | None = None,
) -> Array:
    """The rows in the order of the keys. With `unique`, only the first of those with equal keys."""
    if not keys:
        raise Error("A sort needs at least one key.")
    directions = list(descending) if isinstance(descending, Sequence) else [descending] * len(keys)
    if len(directions) != len(keys):
        raise Error("Give one direction for all the keys, or one for each.")
    seed = checked_seed(seed)
    checked = [
        sort_key(scope, key, seed + number, is_descending=bool(direction))
        for number, (key, direction) in enumerate(zip(keys, directions, strict=True))
    ]
    scope.table.require_unchanged()
    nrows, places = scope.table.nrows, list[Array]()
    for number, key in enumerate(checked):
        with stage(0.2 * number / len(keys), 0.2 * (number + 1) / len(keys)):
            places += filter(_varies, digits_of(key, nrows))
    order, spare = allocate((nrows,), np.int64), allocate((nrows,), np.int64)
    with unreported():
        each_chunk(nrows, lambda rows: np.copyto(order[rows], np.arange(rows.start, rows.stop)))
    end = 0.9 if unique else 1
    step = (end - 0.2) / max(len(places), 1)
    for number, digits in enumerate(reversed(places)):
        with stage(0.2 + number * step, 0.2 + (number + 1) * step):
            _distribute(order, digits, spare)
        order, spare = spare, order
    with stage(end, 1):
        order = _first_of_equals(order, places, spare) if unique else order
    checkpoint(1)
    return order


def _varies(digits: Array) -> bool:
    with unreported():
        return any(list(map_chunks(len(digits), lambda rows: (digits[rows] != digits[0]).any())))


def _distribute(order: Array, digits: Array, into: Array) -> None:
    """Put the rows in the order of one digit, keeping the order of those that share it."""
    counts = np.zeros(_RADIX, np.int64)
    with stage(0, 0.1):
        for part in map_chunks(len(order), lambda rows: np.bincount(digits[rows])):
            counts[: len(part)] += part
    free = np.cumsum(counts) - counts

    def group(chunk: slice) -> tuple[Array, Array, Array, Array]:
        own = digits[order[chunk]]
        local = np.argsort(own, kind="stable")
        own = own[local]
        starts = np.flatnonzero(np.concatenate([[True], own[1:] != own[:-1]]))
        return order[chunk][local], own[starts], starts, np.diff(starts, append=len(own))

    with stage(0.1, 1):
        for rows, present, starts, lengths in map_chunks(len(order), group):
            into[np.repeat(free[present] - starts, lengths) + np.arange(len(rows))] = rows
            free[present] += lengths


def _first_of_equals(order: Array, places: Sequence[Array], into: Array) -> Array:
    def firsts(chunk: slice) -> Array:
        rows = order[max(chunk.start - 1, 0) : chunk.stop]
        differs = np.zeros(len(rows), bool)
        differs[0] = chunk.start == 0
        for digits in places:
            own = digits[rows]
            differs[1:] |= own[1:] != own[:-1]
        return np.asarray(rows[differs])

    filled = 0
    for rows in map_chunks(len(order), firsts, row_bytes=64 * len(places)):
        into[filled : filled + len(rows)] = rows
        filled += len(rows)
    return into[:filled]
