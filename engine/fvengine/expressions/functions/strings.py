"""Parts of strings."""

import numpy as np

from fvengine.arrays import Array, Values, if_any
from fvengine.errors import RowError
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.terms import Term, for_rows, result
from fvengine.expressions.traps import scalar_value


def _strmid(call: Call) -> Term:
    text = call.require(0, ["string"], "a string")
    for position in (1, 2):
        if call.require(position, ["int"], "an integer").shape:
            raise call.args[position].fault("strmid() needs single integers, not vectors.")
    first, count = scalar_value(call.args[1]), scalar_value(call.args[2])
    if first is not None and first < 0:
        raise call.args[1].fault("Positions in a string count from 1, and cannot be negative.")
    if count is not None and count < 0:
        raise call.args[2].fault("A number of characters cannot be negative.")
    width = text.width if count is None else count
    return call.term(
        "string",
        _substring,
        call.args,
        width=width,
        row_bytes=8 * text.cost,
        may_refuse=first is None,
    )


def _substring(*arguments: Values) -> Values:
    rows = max(len(values.data) for values in arguments)
    text, first, count = (for_rows(values, rows) for values in arguments)
    null = text.nulls() | first.nulls() | count.nulls()
    if (negative := (first.data < 0) & ~first.nulls()).any():
        row = int(negative.argmax())
        raise RowError(f"The position {first.data[row]} is negative; a string starts at 1.", row)
    null |= (first.data <= 0) | (first.data > np.strings.str_len(text.data))
    width = text.data.itemsize
    characters = np.ascontiguousarray(text.data).view(np.uint8).reshape(rows, width)
    along = np.arange(min(max(int(count.data.max()), 1), width))
    wanted = np.where(null, 0, first.data - 1)[:, np.newaxis] + along
    taken = np.take_along_axis(characters, np.minimum(wanted, width - 1), axis=1)
    taken[(wanted >= width) | (along >= count.data[:, np.newaxis])] = 0
    return result(taken.view(f"S{len(along)}")[:, 0], if_any(null))


def _strstr(call: Call) -> Term:
    def find(text: Array, part: Array) -> Values:
        found = np.strings.find(text, part).astype(np.int64) + 1
        return Values(found, if_any(found == 0))

    return call.elementwise("int", find, *(call.require(i, ["string"], "a string") for i in (0, 1)))


FUNCTIONS = (
    Function(
        "strmid",
        ("s, position, count",),
        "Up to count characters of s, from a position that starts at 1; NULL past the end.",
        _strmid,
    ),
    Function(
        "strstr",
        ("s, part",),
        "Where the part first occurs in s, from 1; NULL if nowhere.",
        _strstr,
    ),
)
