"""Building vectors, indexing them, and reaching into other rows."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fvengine.arrays import Array, Shape, Values
from fvengine.errors import ExpressionError, RowError
from fvengine.expressions import bits
from fvengine.expressions.builder import Builder
from fvengine.expressions.loading import Ragged, column_term, gather
from fvengine.expressions.terms import (
    DTYPES,
    NUMBERS_AND_BOOLEANS,
    Term,
    for_rows,
    normal_shape,
    promoted,
    result,
)
from fvengine.expressions.tokens import Span
from fvengine.spelling import counted


def vector(builder: Builder, span: Span, elements: Sequence[Term]) -> Term:
    for element in elements:
        builder.require(element, NUMBERS_AND_BOOLEANS, "A vector holds numbers or booleans")
    kind, shape = promoted(*elements), normal_shape((sum(term.size for term in elements),))

    def concatenate(*parts: Values) -> Values:
        count = max(len(part.data) for part in parts)
        parts = tuple(for_rows(part, count) for part in parts)

        def joined(arrays: list[Array], dtype: type[np.generic]) -> Array:
            flat = [array.reshape(count, -1) for array in arrays]
            return np.concatenate(flat, axis=1, dtype=dtype).reshape(count, *shape)

        data = joined([part.data for part in parts], DTYPES[kind])
        if all(part.null is None for part in parts):
            return Values(data)
        return Values(data, joined([part.nulls() for part in parts], np.bool_))

    return builder.term(kind, span, concatenate, elements, shape=shape)


def offset(builder: Builder, span: Span, target: Term, rows: Term, *, is_name: bool) -> Term:
    if not is_name or target.reads is None:
        raise target.fault(
            f"Only the name of a column can take a row offset, and {builder.quote(target)} is"
            " not one."
        )
    count = builder.known(rows, ["int"], "A row offset")
    return column_term(builder.scope.table, target.reads, span, count)


def index(builder: Builder, span: Span, target: Term, indices: Sequence[Term]) -> Term:
    indices = [_checked_index(builder, term) for term in indices]
    if target.is_ragged:
        _require_count(builder, span, target, indices, 1)
        builder.mark_extension(span, "Indexing a variable-length column")
        term = builder.term(target.type, span, _pick_ragged, [target, *indices], may_refuse=True)
    elif target.type == "bits":
        _require_count(builder, span, target, indices, 1)
        position = _position(builder, indices[0], target.width)
        term = builder.term(
            "bits", span, partial(bits.pick, target.width), [target, position], width=1
        )
    elif target.shape:
        term = _index_vector(builder, span, target, indices)
    else:
        hint = " strmid() takes a part of a string." if target.type == "string" else ""
        raise target.fault(
            f"Only a vector or a bit field has elements, but {builder.is_a(target)}.{hint}"
        )
    term.is_bare = target.is_bare
    if target.whole is not None and term.kernel is not None:
        args = [target.whole, *term.args[1:]]
        term.whole = builder.term("int", span, term.kernel, args, shape=term.shape, is_bare=True)
    return term


def _checked_index(builder: Builder, term: Term) -> Term:
    term = term.whole or term
    builder.require(term, ["int"], "An index must be an integer")
    if term.shape:
        raise term.fault(f"An index must be a single integer, but {builder.is_a(term)}.")
    return term


def _require_count(
    builder: Builder, span: Span, target: Term, indices: Sequence[Term], axes: int
) -> None:
    if len(indices) not in (1, axes):
        allowed = "one index" if axes == 1 else f"{axes} indices, or one for its last axis"
        raise ExpressionError(
            f"{builder.quote(target)} takes {allowed}, not {len(indices)}.", *span
        )


def _index_vector(builder: Builder, span: Span, target: Term, indices: Sequence[Term]) -> Term:
    _require_count(builder, span, target, indices, len(target.shape))
    # Indices come in TDIM order, which is numpy's reversed; a lone one is numpy's first.
    positions = [
        _position(builder, term, length)
        for term, length in zip(reversed(indices), target.shape, strict=False)
    ]
    shape = normal_shape(target.shape[len(indices) :])
    return builder.term(
        target.type,
        span,
        partial(_pick, shape),
        [target, *positions],
        shape=shape,
        width=target.width,
    )


def _position(builder: Builder, term: Term, length: int) -> Term:
    """An index from 1 as a position from 0, which is checked against the axis."""

    def from_zero(values: Values) -> Values:
        valid = np.where(values.nulls(), 1, values.data)
        outside = (valid < 1) | (valid > length)
        if outside.any():
            row = int(outside.argmax())
            elements = counted(length, "element")
            raise RowError(
                f"The index {valid[row]} is outside this axis of {elements}, counted from 1.", row
            )
        return Values(valid.astype(np.int64) - 1, values.null)

    return builder.term("int", term.span, from_zero, [term], may_refuse=True)


def _pick(shape: Shape, source: Values, *positions: Values) -> Values:
    if all(len(position.data) == 1 for position in positions):
        where: tuple[slice | int | Array, ...] = (slice(None), *(int(p.data[0]) for p in positions))
    else:
        where = (np.arange(len(source.data)), *(position.data for position in positions))
    data = np.ascontiguousarray(source.data[where]).reshape(-1, *shape)
    null = None if source.null is None else source.null[where].reshape(-1, *shape)
    per_row = (-1, *[1] * len(shape))
    return result(data, null, *(p.null.reshape(per_row) for p in positions if p.null is not None))


def _pick_ragged(source: Ragged, numbers: Values) -> Values:
    numbers = for_rows(numbers, len(source.data))
    wanted = np.where(numbers.nulls(), 1, numbers.data)
    if (wanted < 1).any():
        row = int((wanted < 1).argmax())
        raise RowError(f"The index {wanted[row]} is too small: indices count from 1.", row)

    def from_group(rows: Array, vectors: Values) -> Values:
        length = vectors.data.shape[1]
        if length == 0:
            return Values(np.zeros(len(rows), vectors.data.dtype), np.ones(len(rows), bool))
        where = np.arange(len(rows)), np.minimum(wanted[rows], length).astype(np.int64) - 1
        return Values(vectors.data[where], vectors.nulls()[where] | (wanted[rows] > length))

    picked = gather(source, from_group)
    return result(picked.data, picked.null, numbers.null)
