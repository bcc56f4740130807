"""Element-wise mathematics on plain arrays, where numpy's own meaning is not the language's."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from fvengine.arrays import Array, Mask, Values, either, if_any
from fvengine.expressions.terms import aligned, result
from fvengine.mathematics import near

_APPROXIMATELY = 1e-7
_LARGE_QUOTIENT = 2.0**31


def divide(a: Array, b: Array) -> Values:
    if a.dtype.kind == "f":
        return Values(a / b, if_any(b == 0))
    return Values((a - np.fmod(a, b)) // b, if_any(b == 0))


def remainder(a: Array, b: Array) -> Values:
    if a.dtype.kind != "f":
        return Values(np.fmod(a, b), if_any(b == 0))
    # The plain formula makes 1 % 0.1 zero, as in CFITSIO, but loses a digit with each of a/b's.
    quotient = np.trunc(a / b)
    rest = a - b * quotient
    if (is_large := np.abs(quotient) >= _LARGE_QUOTIENT).any():
        rest = np.where(is_large, np.fmod(a, b), rest)
    return Values(rest, if_any(b == 0))


def power(base: Array, exponent: Array) -> Values:
    if base.dtype.kind == "f":
        # Unlike `power`, this has no shortcuts that depend on how the arrays are laid out.
        return Values(np.float_power(base, exponent))
    negative = exponent < 0
    if not negative.any():
        return Values(np.power(base, exponent))
    powers = np.power(base, np.where(negative, exponent & 1, exponent))
    return Values(
        np.where(negative & (np.abs(base) != 1), 0, powers), if_any(negative & (base == 0))
    )


def bitwise(operation: Callable[[Array, Array], Array], a: Array, b: Array) -> Array:
    return operation(a.astype(np.int64, copy=False), b.astype(np.int64, copy=False))


def approximately(a: Array, b: Array) -> Mask:
    return near(a, b, np.asarray(_APPROXIMATELY))


def truncate(x: Array) -> Values:
    """Numbers or booleans as signed integers, and NULL where those cannot hold them."""
    if x.dtype.kind in "bi":
        return Values(x.astype(np.int64, copy=False))
    if x.dtype.kind == "u":
        return Values(x.astype(np.int64), if_any(x >= 2**63))
    fits = (x >= -(2.0**63)) & (x < 2.0**63)
    return Values(x.astype(np.int64), if_any(~fits))


def conjunction(*sides: Values) -> Values:
    """`&&`: false if any side is false, even when another is NULL."""
    lifted = aligned(*sides)
    could_be_true = reduce(np.bitwise_and, map(_or_null, lifted))
    null = either(*(side.null for side in lifted))
    return result(could_be_true, None if null is None else if_any(null & could_be_true))


def disjunction(a: Values, b: Values) -> Values:
    """`||`: true if either side is true, even when the other is NULL."""
    a, b = aligned(a, b)
    null = either(a.null, b.null)
    is_true = surely_true(a) | surely_true(b)
    return Values(is_true) if null is None else result(is_true, if_any(null & ~is_true))


def choose(condition: Values, yes: Values, no: Values) -> Values:
    condition, yes, no = aligned(condition, yes, no)
    chosen = np.where(condition.data, yes.data, no.data)
    if yes.null is None and no.null is None:
        return result(chosen, condition.null)
    return result(chosen, condition.null, np.where(condition.data, yes.nulls(), no.nulls()))


def surely_true(values: Values) -> Mask:
    return values.data if values.null is None else values.data & ~values.null


def _or_null(values: Values) -> Mask:
    return values.data if values.null is None else values.data | values.null
