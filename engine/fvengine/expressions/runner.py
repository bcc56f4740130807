"""The third pass: the checked tree as a list of numpy kernels, run a chunk at a time."""

import os
import secrets
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from fvengine.arrays import Array, Mask, Masked, Values
from fvengine.errors import Cancelled, Error, FileChanged, RowError
from fvengine.executor import checkpoint, each_chunk, map_chunks
from fvengine.expressions import bits
from fvengine.expressions.checker import Program
from fvengine.expressions.terms import (
    DTYPES,
    Arithmetic,
    Chunk,
    Term,
    for_rows,
    identity,
    post_order,
    result,
)
from fvengine.expressions.tuning import tuned
from fvengine.fits.decode import as_text

Result = TypeVar("Result")

_Results: TypeAlias = dict[Hashable, Values]

_WIDEST_ROW_FOR_THREADS = 64 << 20


class _Step(NamedTuple):
    term: Term
    output: Hashable
    inputs: tuple[Hashable, ...]
    spent: list[Hashable]
    overwritten: list[int]  # the input that its result may take the place of, if there is one


class Runner:
    """Runs a program, or the term `root` of it. Any number of threads may share one.

    `work_bytes` is the memory for one row that the caller needs on top of the expression's own.
    """

    def __init__(
        self,
        program: Program,
        seed: int | None = None,
        root: Term | None = None,
        *,
        work_bytes: int = 0,
    ) -> None:
        self._program = program
        self._root = root or program.root
        last = tuned(self._root)
        self._result = identity(last)
        self._seed = checked_seed(seed)
        once, self._steps = _schedule(last)
        self.row_bytes = _peak_bytes(self._steps, self._root.cost) + work_bytes
        self.in_order = any(step.term.in_order for step in self._steps)
        self._is_serial = self.in_order or self.row_bytes > _WIDEST_ROW_FOR_THREADS
        needed = self.row_bytes + _peak_bytes(once, 0)
        _require_memory(program, needed, "One row of this expression")
        self._constants = self._perform(once, Chunk(0, 1, self._seed), {})

    def map(
        self, work: Callable[[slice, Values], Result], count: int | None = None
    ) -> Iterator[Result]:
        """Give `work` the values of each chunk of the table, or of its first `count` rows."""
        table = self._program.scope.table
        table.require_unchanged()
        carried: dict[Hashable, Values] = {}
        return map_chunks(
            table.nrows if count is None else count,
            lambda rows: work(rows, self.run(rows, carried)),
            row_bytes=self.row_bytes,
            in_order=self._is_serial,
        )

    def fill(self, data: Array, finish: Callable[[slice, Values], object]) -> None:
        """Put the data of the first rows in an array, and then give `finish` each chunk."""
        self._program.scope.table.require_unchanged()
        carried: dict[Hashable, Values] = {}

        def store(rows: slice) -> None:
            room = data[rows]
            values = self.run(rows, carried, room)
            if values.data is not room:
                room[...] = values.data
            finish(rows, values)

        each_chunk(len(data), store, row_bytes=self.row_bytes, in_order=self._is_serial)

    def run(
        self, rows: slice, carried: dict[Hashable, Values], room: Array | None = None
    ) -> Values:
        """The values of those rows, perhaps in `room`. A bit field has a boolean for each bit."""
        chunk = Chunk(rows.start, rows.stop, self._seed, carried)
        values = self._perform(self._steps, chunk, dict(self._constants), room)[self._result]
        if self._root.type == "bits":
            data = bits.unpack(values.data, self._root.width)
            values = result(data, None if values.null is None else values.null[:, None])
        return for_rows(values, len(chunk))

    def _perform(
        self, steps: list[_Step], chunk: Chunk, held: _Results, room: Array | None = None
    ) -> _Results:
        arithmetic = Arithmetic()
        with arithmetic.quiet():
            for term, output, inputs, spent, overwritten in steps:
                checkpoint()
                given = [held[i] for i in inputs]
                out = given[overwritten[0]].data if overwritten else None
                out = room if room is not None and output == self._result else out
                held[output] = term.value or self._apply(arithmetic, term, chunk, given, out)
                for finished in spent:
                    del held[finished]
        return held

    def _apply(
        self,
        arithmetic: Arithmetic,
        term: Term,
        chunk: Chunk,
        inputs: list[Values],
        out: Array | None,
    ) -> Values:
        try:
            if term.takes_chunk:
                return arithmetic.apply(term, chunk, *inputs)
            if out is not None and term.ufunc is not None and _can_hold(out, term, chunk):
                return arithmetic.apply(term, *inputs, out=out)
            return arithmetic.apply(term, *inputs)
        except RowError as refusal:
            message = f"Row {chunk.start + refusal.row + 1}: {refusal}"
            raise self._program.fault(message, term.span) from None
        except (Cancelled, FileChanged):
            raise
        except Error as refusal:
            raise self._program.fault(str(refusal), term.span) from None
        except MemoryError:
            raise self._program.fault("This needs more memory than there is.", term.span) from None


def evaluate(program: Program, seed: int | None = None, count: int | None = None) -> Masked:
    """The value of every row, or of the first `count`."""
    root, runner = program.root, Runner(program, seed)
    nrows = program.scope.table.nrows if count is None else min(count, program.scope.table.nrows)
    _require_memory(program, nrows * _result_bytes(root), "The result")
    shape = (nrows, root.width) if root.type == "bits" else (nrows, *root.shape)
    null = np.zeros(shape, bool)

    def note_nulls(rows: slice, values: Values) -> None:
        if values.null is not None:
            null[rows] = values.null

    def as_texts(rows: slice, values: Values) -> Array:
        note_nulls(rows, values)
        return as_text(np.where(values.nulls(), b"", values.data))

    if root.type == "string":
        data = np.concatenate([np.zeros(0, "U1"), *runner.map(as_texts, nrows)])
    else:
        data = np.empty(shape, DTYPES.get(root.type, bool))
        runner.fill(data, note_nulls)
    return np.ma.MaskedArray(data, mask=null)


def select(program: Program, seed: int | None = None) -> Mask:
    """The rows where a filter is true: neither false nor NULL."""
    selected = np.empty(program.scope.table.nrows, bool)

    def drop_nulls(rows: slice, values: Values) -> None:
        if values.null is not None:
            selected[rows] &= ~values.null

    Runner(program, seed).fill(selected, drop_nulls)
    return selected


def checked_seed(seed: int | None) -> int:
    if seed is None:
        return secrets.randbits(63)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise Error(f"A seed is a whole number from 0 up, not {seed!r}.")
    return int(seed)


def _schedule(root: Term) -> tuple[list[_Step], list[_Step]]:
    """The steps that are the same for all rows, and so run once, and those for each chunk."""
    steps = [
        _Step(term, identity(term), tuple(map(identity, term.args)), [], [])
        for term in post_order(root, tallest_first=True)
    ]
    once = [step for step in steps if not step.term.varies]
    repeated = [step for step in steps if step.term.varies]
    last_user = {needed: step for step in (*once, *repeated) for needed in step.inputs}
    for needed, step in last_user.items():
        step.spent.append(needed)
    # What is not fresh may be, or hold a view of, one of its inputs.
    shared = {needed for step in steps if not step.term.is_fresh for needed in step.inputs}
    for step in repeated:
        for place, (needed, arg) in enumerate(zip(step.inputs, step.term.args, strict=True)):
            if arg.is_fresh and arg.varies and needed in step.spent and needed not in shared:
                step.overwritten.append(place)
    return once, repeated


def _can_hold(out: Array, term: Term, chunk: Chunk) -> bool:
    is_alike = not term.shape and out.shape == (len(chunk),) and out.dtype == DTYPES[term.type]
    return is_alike and out.flags.writeable


def _peak_bytes(steps: list[_Step], least: int) -> int:
    """The most memory that the results of those steps take at one time, for one row."""
    costs = {step.output: step.term.cost for step in steps}
    held, peak = 0, least
    for step in steps:
        held += costs[step.output]
        peak = max(peak, held)
        held -= sum(costs.get(spent, 0) for spent in step.spent)
    return peak


def _result_bytes(root: Term) -> int:
    # Text takes four bytes a character. strmid() may declare a width that it can never fill.
    return min(4 * root.width + 1, root.cost * 2) if root.type == "string" else root.cost


def _require_memory(program: Program, size: int, what: str) -> None:
    if not hasattr(os, "sysconf"):
        return
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if size > memory // 2:
        raise program.fault(
            f"{what} would take {size / 1e9:,.1f} GB, and the limit is half of this computer's"
            f" {memory / 1e9:,.1f} GB of memory."
        )
