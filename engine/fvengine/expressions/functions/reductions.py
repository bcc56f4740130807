"""Functions of all the elements of one row. They skip NULLs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Values, either, if_any
from fvengine.expressions import bits
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.loading import Ragged, gather, has_variable_strings
from fvengine.expressions.terms import (
    NUMBERS,
    NUMBERS_AND_BOOLEANS,
    Term,
    Type,
    aligned,
    promoted,
    result,
)

# A reduction is given a matrix, with the elements of a row of the table in each of its rows.
Reduction = Callable[[Values], Values]

_MOST_SUMMED_IN_32_BITS = 1 << 15


def _reduced(call: Call, kind: Type, reduction: Reduction, **details: bool) -> Term:
    def of_matrix(values: Values) -> Values:
        rows = len(values.data)
        if values.data.size == 0:
            values = Values(np.zeros((rows, 1), values.data.dtype), np.ones((rows, 1), bool))
        null = None if values.null is None else values.null.reshape(rows, -1)
        return reduction(Values(values.data.reshape(rows, -1), null))

    def kernel(values: Values) -> Values:
        if isinstance(values, Ragged):
            return gather(values, lambda rows, vectors: of_matrix(vectors))
        return of_matrix(values)

    reduced = call.args[0]
    if reduced.varies and reduced.type in NUMBERS and not (reduced.shape or reduced.is_ragged):
        call.builder.warn(
            call.span,
            f"{call.name}() works within each row, not down the column, and"
            f" {call.builder.quote(reduced)} has only one value in a row.",
        )
    return call.term(kind, kernel, call.args, **details)


def _filled(matrix: Values, filler: object) -> Array:
    if matrix.null is None:
        return matrix.data
    return np.where(matrix.null, np.array(filler, matrix.data.dtype), matrix.data)


def _valid(matrix: Values) -> Array:
    size = np.full(len(matrix.data), matrix.data.shape[1], np.int64)
    return size if matrix.null is None else size - matrix.null.sum(axis=1)


def _none_valid(matrix: Values) -> Array | None:
    return None if matrix.null is None else if_any(np.asarray(matrix.null.all(axis=1)))


def _extreme(data: Array, *, highest: bool) -> float:
    if data.dtype.kind == "f":
        return np.inf if highest else -np.inf
    return np.iinfo(data.dtype).max if highest else np.iinfo(data.dtype).min


def _total(matrix: Values) -> Values:
    filled = _filled(matrix, 0)
    if filled.dtype.kind == "f":
        return Values(_real_sums(filled), _none_valid(matrix))
    is_small = filled.itemsize <= 2 and filled.shape[1] <= _MOST_SUMMED_IN_32_BITS
    total = filled.sum(axis=1, dtype=np.int32 if is_small else np.int64)
    return Values(total.astype(np.int64, copy=False), _none_valid(matrix))


def _real_sums(matrix: Array) -> Array:
    """The order of the additions, and so the last digit, would depend on the matrix's layout."""
    return np.asarray(np.ascontiguousarray(matrix, np.float64).sum(axis=1))


def _mean(matrix: Values) -> Values:
    total = _real_sums(_filled(matrix, 0))
    return Values(total / np.maximum(_valid(matrix), 1), _none_valid(matrix))


def _deviation(matrix: Values) -> Values:
    residuals = Values(matrix.data - _mean(matrix).data[:, np.newaxis], matrix.null)
    squares = _real_sums(np.square(_filled(residuals, 0)))
    valid = _valid(matrix)
    return Values(np.where(valid > 1, np.sqrt(squares / np.maximum(valid - 1, 1)), 0.0))


def _lower_middle(matrix: Values) -> Values:
    ordered = np.sort(_filled(matrix, _extreme(matrix.data, highest=True)), axis=1)
    middle = np.maximum(_valid(matrix) - 1, 0) // 2
    return Values(ordered[np.arange(len(ordered)), middle], _none_valid(matrix))


def _outermost(pick: np.ufunc, matrix: Values) -> Values:
    filled = _filled(matrix, _extreme(matrix.data, highest=pick is np.minimum))
    return Values(pick.reduce(filled, axis=1), _none_valid(matrix))


def _outer_of_two(pick: np.ufunc, a: Values, b: Values) -> Values:
    a, b = aligned(a, b)
    if either(a.null, b.null) is None:
        return Values(pick(a.data, b.data))
    data = np.where(a.nulls(), b.data, np.where(b.nulls(), a.data, pick(a.data, b.data)))
    return result(data, if_any(a.nulls() & b.nulls()))


def _min_or_max(pick: np.ufunc, call: Call) -> Term:
    first = call.args[0]
    if len(call.args) == 2:
        kind = promoted(call.number(0), call.number(1))
        args = [call.builder.cast(arg, kind) for arg in call.args]
        shape = call.builder.common_shape(args)
        return call.term(kind, partial(_outer_of_two, pick), args, shape=shape)
    if first.type == "bits":
        kernel = partial(bits.all_ones, first.width) if pick is np.minimum else bits.any_one
        return call.term("bits", kernel, [first], width=1)
    return _reduced(call, call.number(0).type, partial(_outermost, pick))


def _sum(call: Call) -> Term:
    if call.args[0].type == "bits":
        return call.term("int", bits.count_ones, call.args)
    summed = call.require(0, NUMBERS_AND_BOOLEANS, "numbers, booleans or a bit field")
    return _reduced(call, "float" if summed.type == "float" else "int", _total, takes_stored=True)


def _of_numbers(kind: Type | None, reduction: Reduction, call: Call) -> Term:
    given = call.number(0).type
    return _reduced(call, kind or given, reduction)


def _nvalid(call: Call) -> Term:
    if call.args[0].type == "bits":
        return call.constant(call.args[0].width)
    return _reduced(call, "int", lambda matrix: Values(_valid(matrix)))


def _nelem(call: Call) -> Term:
    def lengths(ragged: Ragged) -> Values:
        return gather(
            ragged, lambda rows, vectors: Values(np.full(len(rows), vectors.data.shape[1]))
        )

    def characters(strings: Values) -> Values:
        return Values(np.strings.str_len(strings.data).astype(np.int64))

    counted = call.args[0]
    if counted.is_ragged:
        return call.term("int", lengths, call.args)
    if has_variable_strings(call.builder.scope.table, counted):
        return call.term("int", characters, call.args)
    return call.constant(counted.width if counted.type in ("string", "bits") else counted.size)


def _reduction(name: str, text: str, rule: Callable[[Call], Term], *forms: str) -> Function:
    return Function(name, ("v", *forms), text, rule, takes_ragged=True)


FUNCTIONS = (
    _reduction("sum", "The sum of the elements, or the number of true elements or set bits.", _sum),
    _reduction(
        "min",
        "The smallest element of v, or the smaller of a and b. NULLs are ignored.",
        partial(_min_or_max, np.minimum),
        "a, b",
    ),
    _reduction(
        "max",
        "The largest element of v, or the larger of a and b. NULLs are ignored.",
        partial(_min_or_max, np.maximum),
        "a, b",
    ),
    _reduction("average", "The mean of the elements.", partial(_of_numbers, "float", _mean)),
    _reduction(
        "median",
        "The middle element; of an even number, the lower of the middle two.",
        partial(_of_numbers, None, _lower_middle),
    ),
    _reduction(
        "stddev",
        "The standard deviation of the elements, with divisor N − 1; 0 for fewer than two.",
        partial(_of_numbers, "float", _deviation),
    ),
    _reduction("nvalid", "The number of elements that are not NULL.", _nvalid),
    _reduction(
        "nelem", "The number of elements, or the declared width of a string or bit field.", _nelem
    ),
)
