"""Testing for, replacing and making NULLs."""

import numpy as np

from fvengine.arrays import Values, if_any
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.operators import exactly_comparable
from fvengine.expressions.terms import NUMBERS, TYPE_NAMES, Term, aligned, promoted, result


def _isnull(call: Call) -> Term:
    tested = call.require(0, ("bool", "int", "float", "string"), "a number, boolean or string")
    return call.term("bool", lambda values: Values(values.nulls()), [tested], shape=tested.shape)


def _defnull(call: Call) -> Term:
    builder = call.builder
    value = call.require(0, ("bool", "int", "float", "string"), "a number, boolean or string")
    if value.type in NUMBERS:
        kind = promoted(value, call.number(1))
    else:
        kind = call.require(1, [value.type], f"a {TYPE_NAMES[value.type]}, like x,").type
    default = call.args[1]
    if builder.common_shape(call.args) != value.shape:
        raise default.fault(f"A vector cannot stand in for a scalar, but {builder.is_a(default)}.")
    args = [builder.cast(value, kind), builder.cast(default, kind)]
    return call.term(kind, _replace, args, shape=value.shape, width=max(value.width, default.width))


def _replace(value: Values, default: Values) -> Values:
    if value.null is None:
        return value
    value, default = aligned(value, default)
    still_null = None if default.null is None else if_any(value.nulls() & default.null)
    return result(np.where(value.nulls(), default.data, value.data), still_null)


def _setnull(call: Call) -> Term:
    marker, value = call.number(0), call.number(1)
    if marker.varies and not value.varies:
        swapped = f"setnull({call.builder.quote(value)}, {call.builder.quote(marker)})"
        raise marker.fault(f"In setnull() the constant comes first: {swapped}.")
    call.known(0, *NUMBERS)
    matches = call.elementwise("bool", np.equal, *exactly_comparable(call.builder, marker, value))

    def blank(values: Values, equal: Values) -> Values:
        return result(values.data, values.null, if_any(equal.data))

    return call.term(value.type, blank, [value, matches], shape=value.shape)


FUNCTIONS = (
    Function("isnull", ("x",), "True where x is NULL.", _isnull),
    Function("defnull", ("x, default",), "x, or the default where x is NULL.", _defnull),
    Function(
        "setnull", ("marker, x",), "x, made NULL where it equals the constant marker.", _setnull
    ),
)
