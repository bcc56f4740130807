"""A checked tree rewritten to give the same values with less work."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fvengine.arrays import Values, if_any
from fvengine.expressions.terms import (
    DTYPES,
    Chunk,
    Kernel,
    Stored,
    Term,
    elementwise,
    identity,
    post_order,
)

_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_WIDEST_SHARED_OFFSETS = 1024


def tuned(root: Term) -> Term:
    """Each column is decoded once, and widened only for what needs it so."""
    terms = list(post_order(root))
    narrow = _decoded_once([term.stored for term in terms if term.stored is not None])
    done: dict[Hashable, Term] = {}
    for term in terms:
        args = tuple(done[identity(arg)] for arg in term.args)
        sources = [None if arg.stored is None else narrow[arg.stored.term.key] for arg in term.args]
        if term.stored is not None:
            new = _widened(term, narrow[term.stored.term.key], term.stored.dtype)
        elif term.takes_stored:
            new = replace(term, args=tuple(s or arg for s, arg in zip(sources, args, strict=True)))
        elif term.ufunc in _COMPARISONS and any(sources):
            new = replace(term, args=_narrowly_compared(term, sources) or args)
        else:
            new = replace(term, args=args) if args else term
        done[identity(term)] = new
    return done[identity(root)]


def _widened(term: Term, narrow: Term, dtype: np.dtype[Any]) -> Term:
    wide = DTYPES[term.type]
    if dtype == wide:
        return narrow
    cast = elementwise(partial(np.ndarray.astype, dtype=wide))
    return replace(term, kernel=cast, args=(narrow,), takes_chunk=False, is_fresh=True)


def _narrowly_compared(term: Term, sources: list[Term | None]) -> tuple[Term, ...] | None:
    """A column and a constant that its own type holds exactly."""
    side = 0 if sources[0] else 1
    column, stored, constant = sources[side], term.args[side].stored, term.args[1 - side]
    if column is None or stored is None or constant.value is None:
        return None
    with np.errstate(all="ignore"):
        small = constant.value.data.astype(stored.dtype)
    if not np.array_equal(small, constant.value.data):
        return None
    constant = replace(constant, value=Values(small, constant.value.null))
    return (constant, column) if side else (column, constant)


def _decoded_once(columns: list[Stored]) -> dict[Hashable, Term]:
    """By key. The offsets of one column become slices of a single longer run of its rows."""
    by_column: dict[int | None, list[Stored]] = defaultdict(list)
    for stored in sorted(columns, key=lambda stored: stored.offset):
        by_column[stored.term.reads].append(stored)
    found = {stored.term.key: stored.term for stored in columns}
    for first, *others in by_column.values():
        extra = others[-1].offset - first.offset if others else 0
        if 0 < extra <= _WIDEST_SHARED_OFFSETS and not first.term.shape:
            kernel = partial(_longer, first.term.kernel, extra)
            run = replace(first.term, kernel=kernel, key=None, is_fresh=False)
            for stored in (first, *others):
                cut = partial(_sliced, stored.offset - first.offset, extra)
                found[stored.term.key] = replace(
                    stored.term, kernel=cut, args=(run,), takes_chunk=False, is_fresh=False
                )
    return found


def _longer(load: Kernel | None, extra: int, chunk: Chunk) -> Values:
    assert load is not None
    return load(replace(chunk, stop=chunk.stop + extra))


def _sliced(start: int, extra: int, run: Values) -> Values:
    rows = slice(start, start + len(run.data) - extra)
    return Values(run.data[rows], None if run.null is None else if_any(run.null[rows]))
