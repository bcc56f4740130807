"""The third pass: the checked tree as a list of numpy kernels, run a chunk at a time."""

import os
import secrets
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from fvengine.arrays import Array, Mask, Masked, Values
from fvengine.errors import Cancelled, Error, FileChanged, RowError
from fvengine.executor import checkpoint, map_chunks
from fvengine.expressions import bits
from fvengine.expressions.checker import Program
from fvengine.expressions.kernels import surely_true
from fvengine.expressions.terms import (
    DTYPES,
    Arithmetic,
    Chunk,
    Term,
    for_rows,
    identity,
    post_order,
)
from fvengine.fits.decode import as_text

Result = TypeVar("Result")

_STEPS_BETWEEN_CHECKPOINTS = 64
_WIDEST_ROW_FOR_THREADS = 64 << 20


class _Step(NamedTuple):
    term: Term
    inputs: tuple[int, ...]
    spent: list[int]


class Runner:
    """Runs a program, or the term `root` of it. Any number of threads may share one."""

    def __init__(self, program: Program, seed: int | None = None, root: Term | None = None) -> None:
        self._program = program
        self._root = root or program.root
        self._seed = checked_seed(seed)
        self._steps = _schedule(self._root)
        self.row_bytes = _peak_row_bytes(self._steps)
        self.in_order = any(step.term.in_order for step in self._steps)
        _require_memory(program, self.row_bytes, "One row of this expression")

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
            in_order=self.in_order or self.row_bytes > _WIDEST_ROW_FOR_THREADS,
        )

    def run(self, rows: slice, carried: dict[Hashable, Values]) -> Values:
        """The values of those rows. A bit field comes out as one boolean for each bit."""
        chunk = Chunk(rows.start, rows.stop, self._seed, carried)
        arithmetic = Arithmetic()
        held: dict[int, Values] = {}
        with arithmetic.quiet():
            for number, (term, inputs, spent) in enumerate(self._steps):
                if number % _STEPS_BETWEEN_CHECKPOINTS == 0:
                    checkpoint()
                held[number] = term.value or self._apply(
                    arithmetic, term, chunk, [held[i] for i in inputs]
                )
                for finished in spent:
                    del held[finished]
        values = held[len(self._steps) - 1]
        if self._root.type == "bits":
            data = bits.unpack(values.data, self._root.width)
            null = (
                None if values.null is None else np.broadcast_to(values.null[:, None], data.shape)
            )
            values = Values(data, null)
        return for_rows(values, len(chunk))

    def _apply(
        self, arithmetic: Arithmetic, term: Term, chunk: Chunk, inputs: list[Values]
    ) -> Values:
        try:
            if term.takes_chunk:
                return arithmetic.apply(term, chunk, *inputs)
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
    _require_memory(program, nrows * root.cost, "The result")
    shape = (nrows, root.width) if root.type == "bits" else (nrows, *root.shape)
    null = np.zeros(shape, bool)
    data = np.zeros(shape if root.type != "string" else 0, DTYPES.get(root.type, bool))

    def store(rows: slice, values: Values) -> Array:
        if values.null is not None:
            null[rows] = values.null
        if root.type != "string":
            data[rows] = values.data
            return data[:0]
        return as_text(np.where(values.nulls(), b"", values.data))

    texts = list(runner.map(store, nrows))
    if root.type == "string":
        data = np.concatenate([np.zeros(0, "U1"), *texts])
    return np.ma.MaskedArray(data, mask=null)


def select(program: Program, seed: int | None = None) -> Mask:
    """The rows where a filter is true: neither false nor NULL."""
    selected = np.empty(program.scope.table.nrows, bool)

    def store(rows: slice, values: Values) -> None:
        selected[rows] = surely_true(values)

    deque(Runner(program, seed).map(store), maxlen=0)
    return selected


def checked_seed(seed: int | None) -> int:
    if seed is None:
        return secrets.randbits(63)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise Error(f"A seed is a whole number from 0 up, not {seed!r}.")
    return int(seed)


def _schedule(root: Term) -> list[_Step]:
    """The terms in order, each with its inputs and the results that it is the last to need."""
    numbers: dict[Hashable, int] = {}
    last_use: dict[int, int] = {}
    steps = []
    for number, term in enumerate(post_order(root)):
        numbers[identity(term)] = number
        inputs = tuple(numbers[identity(arg)] for arg in term.args)
        last_use.update(dict.fromkeys(inputs, number))
        steps.append(_Step(term, inputs, []))
    for produced, user in last_use.items():
        steps[user].spent.append(produced)
    return steps


def _peak_row_bytes(steps: list[_Step]) -> int:
    costs = [0 if step.term.value is not None else step.term.cost for step in steps]
    held, peak = 0, steps[-1].term.cost
    for cost, step in zip(costs, steps, strict=True):
        held += cost
        peak = max(peak, held)
        held -= sum(costs[spent] for spent in step.spent)
    return peak


def _require_memory(program: Program, size: int, what: str) -> None:
    if not hasattr(os, "sysconf"):
        return
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if size > memory // 2:
        raise program.fault(
            f"{what} would take {size / 1e9:,.1f} GB, and the limit is half of this computer's"
            f" {memory / 1e9:,.1f} GB of memory."
        )
