"""Sort keys as 16-bit digits, whose order is that of the values with NULL last."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.errors import Error
from fvengine.executor import map_chunks, stage
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import describe
from fvengine.fits.columns import layout_of
from fvengine.fits.decode import decode_strings
from fvengine.fits.units import TableUnit
from fvengine.scratch import allocate

_Work = Callable[[slice, Values], Any]


class SortKey(NamedTuple):
    """`map` gives a function the values of each chunk of the table."""

    map: Callable[[_Work], Iterator[Any]]
    is_descending: bool


def sort_key(scope: Scope, key: str | int, seed: int, *, is_descending: bool) -> SortKey:
    table = scope.table
    if not isinstance(key, str) or table.matching(key):
        return SortKey(_column(table, table.position(key)), is_descending)
    name = key.strip().removeprefix("-").strip()
    if name[:1] == name[-1:] == "$":
        name = name[1:-1]
    if name and table.matching(name):
        is_reversed = key.strip().startswith("-")
        return SortKey(_column(table, table.position(name)), is_descending != is_reversed)
    program = check(scope, key)
    root = program.root
    if root.shape:
        result = describe(root.type, root.shape)
        raise program.fault(f"A sort key needs one value for each row, not a {result}.")
    return SortKey(Runner(program, seed, root.whole or root).map, is_descending)


def digits_of(key: SortKey, nrows: int) -> Array:
    """A line of digits for each place, the most significant first. The first says NULL."""
    with stage(0, 0.4):
        width = max(key.map(lambda rows, values: _width(values)), default=0)
    width += width % 2
    digits = allocate((1 + width // 2, nrows), np.uint16)

    def fill(rows: slice, values: Values) -> None:
        null = values.nulls().reshape(len(values.data), -1).any(axis=1)
        ordered = _ordered_bytes(values.data)[:, :width]
        padded = np.zeros((len(ordered), width), np.uint8)
        padded[:, : ordered.shape[1]] = ordered
        places = padded.view(">u2").T
        digits[0, rows] = null
        digits[1:, rows] = np.where(null, 0, ~places if key.is_descending else places)

    with stage(0.4, 1):
        deque(key.map(fill), maxlen=0)
    return digits


def _column(table: TableUnit, position: int) -> Callable[[_Work], Iterator[Any]]:
    layout = layout_of(table.columns[position])
    form = layout.format
    is_list = bool(form.descriptor) and form.kind != "string"
    if form.kind == "complex" or is_list or (layout.shape and form.kind != "bits"):
        raise Error(
            f"{table.label(position)} has format {table.columns[position].tform}, which has no"
            " order. Sort on an expression that gives one value for each row."
        )

    def values(rows: slice) -> Values:
        if form.kind != "string":
            return table.values(position, rows)
        if form.descriptor:
            return Values(np.array([text.encode() for text in table.values(position, rows).data]))
        return decode_strings(layout, table.cells[position].take(rows))

    return lambda work: map_chunks(
        table.nrows, lambda rows: work(rows, values(rows)), row_bytes=table.row_cost(position)
    )


def _width(values: Values) -> int:
    if values.data.dtype.kind == "S":
        return int(np.strings.str_len(np.strings.rstrip(values.data, b" ")).max())
    return int(_ordered_bytes(values.data[:1]).shape[1])


def _ordered_bytes(data: Array) -> Array:
    """A matrix of bytes whose rows compare as the values do."""
    kind, size = data.dtype.kind, data.dtype.itemsize
    if kind == "b":
        return np.packbits(data.reshape(len(data), -1), axis=1)
    if kind == "S":
        ordered: Array = np.strings.rstrip(data, b" ")
    else:
        sign = 1 << (8 * size - 1)
        with np.errstate(invalid="ignore"):
            # Adding zero makes -0.0 equal to 0.0.
            ordered = (data + 0).view(f"u{size}")
        if kind == "f":
            ordered = np.where(ordered >= sign, ~ordered, ordered | sign)
        ordered = (ordered ^ sign if kind == "i" else ordered).astype(f">u{size}")
    return np.ascontiguousarray(ordered).view(np.uint8).reshape(len(data), -1)
