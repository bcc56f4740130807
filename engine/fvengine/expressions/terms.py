"""The checked tree: every term knows its type, its shape and the kernel that computes it."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from fvengine.arrays import Array, Shape, Values, either
from fvengine.errors import ExpressionError
from fvengine.expressions.tokens import Span
from fvengine.spelling import counted

Type: TypeAlias = Literal["bool", "int", "float", "string", "bits"]
Kernel: TypeAlias = Callable[..., Values]

NUMBERS: tuple[Type, ...] = ("int", "float")
NUMBERS_AND_BOOLEANS: tuple[Type, ...] = ("bool", "int", "float")
DTYPES: dict[Type, type[np.generic]] = {"bool": np.bool_, "int": np.int64, "float": np.float64}
TYPE_NAMES: dict[Type, str] = {
    "bool": "boolean", "int": "integer", "float": "real", "string": "string", "bits": "bit field",
}  # fmt: skip


@dataclass(frozen=True)
class Chunk:
    """The rows that a kernel is asked for. `carried` lasts from one chunk to the next."""

    start: int
    stop: int
    seed: int
    carried: dict[Hashable, Values] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.stop - self.start


@dataclass(eq=False, repr=False, slots=True)
class Term:
    """A checked part of an expression.

    Its kernel takes the values of `args`, after the `Chunk` if `takes_chunk`. Values have one row
    for each row of the chunk, or a single row that stands for all. A term that is known while
    checking has a `value` and no kernel.
    """

    type: Type
    span: Span
    shape: Shape = ()
    width: int = 0  # of a string or a bit field
    kernel: Kernel | None = None
    args: tuple["Term", ...] = ()
    value: Values | None = None
    varies: bool = False  # from row to row
    takes_chunk: bool = False
    is_of_own_row: bool = False  # takes the chunk only to read something of the same rows
    in_order: bool = False  # needs the chunks one after another
    may_refuse: bool = False  # some rows, which only running can tell
    key: Hashable = None  # terms with the same key are computed once
    reads: int | None = None  # the position of the column that the kernel reads
    is_bare: bool = False  # a column's own values, at most shifted or indexed
    whole: "Term | None" = None  # the exact integers of a column that counts as real
    cast_from: Type | None = None  # the type as written, where promotion changed it
    is_ragged: bool = False  # a variable-length column
    operator: str = ""  # the outermost one, unless it is in brackets
    height: int = 0  # the longest line of arguments below it
    row_bytes: int = 0  # the memory for one row, where the shape does not tell
    stored: "Stored | None" = None  # a column of numbers, before it is widened
    takes_stored: bool = False  # its kernel can do with those
    ufunc: np.ufunc | None = None  # all that the kernel does to the data
    is_fresh: bool = False  # the kernel's data is a new array, which nothing else holds

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def cost(self) -> int:
        return self.row_bytes or (2 * self.width + 9 if self.width else 9 * self.size)

    def fault(self, message: str, *suggestions: str) -> ExpressionError:
        return ExpressionError(message, *self.span, suggestions=suggestions)


class Stored(NamedTuple):
    term: Term
    dtype: np.dtype[Any]
    offset: int


def post_order(root: Term, *, tallest_first: bool = False) -> Iterator[Term]:
    """Each distinct term, after its arguments.

    With `tallest_first`, few results wait at any one time, whichever way a long chain groups.
    """
    seen: set[Hashable] = set()
    stack = [(root, False)]
    while stack:
        term, is_ready = stack.pop()
        if is_ready:
            yield term
        elif identity(term) not in seen:
            seen.add(identity(term))
            stack.append((term, True))
            args = sorted(term.args, key=lambda arg: -arg.height) if tallest_first else term.args
            stack.extend((arg, False) for arg in reversed(args))


def identity(term: Term) -> Hashable:
    return id(term) if term.key is None else term.key


def columns_read(root: Term) -> list[int]:
    """The positions of the columns that a term reads, in order of first use."""
    return list(dict.fromkeys(t.reads for t in post_order(root) if t.reads is not None))


def describe(kind: Type, shape: Shape, width: int = 0) -> str:
    """A type and shape in words, with the dimensions in TDIM order."""
    if kind in ("string", "bits"):
        return f"{TYPE_NAMES[kind]} of {counted(width, 'bit' if kind == 'bits' else 'character')}"
    if shape:
        return f"vector of {' × '.join(map(str, shape[::-1]))} {TYPE_NAMES[kind]}s"
    return TYPE_NAMES[kind]


def promoted(*terms: Term) -> Type:
    return max((term.type for term in terms), key=NUMBERS_AND_BOOLEANS.index)


def normal_shape(shape: Shape) -> Shape:
    """Anything with one element is a scalar."""
    return () if math.prod(shape) == 1 else shape


def aligned(*arguments: Values) -> list[Values]:
    """Scalars with the extra axes that they need to combine with vectors."""
    dimensions = {values.data.ndim for values in arguments}
    if len(dimensions) == 1:
        return list(arguments)
    axes = max(dimensions)

    def lifted(values: Values) -> Values:
        if values.data.ndim == axes:
            return values
        shape = (-1, *[1] * (axes - 1))
        null = None if values.null is None else values.null.reshape(shape)
        return Values(values.data.reshape(shape), null)

    return [lifted(values) for values in arguments]


def result(data: Array, *nulls: Array | None) -> Values:
    """Data with the union of those masks, each brought to the shape that all share."""
    null = either(*nulls)
    if null is not None and null.shape != data.shape:
        shape = np.broadcast_shapes(null.shape, data.shape)
        return Values(np.broadcast_to(data, shape), np.broadcast_to(null, shape))
    return Values(data, null)


def elementwise(function: Callable[..., Array | Values]) -> Kernel:
    """The kernel for a function of plain arrays, where any NULL argument gives NULL."""

    def kernel(*arguments: Values, **options: Array) -> Values:
        lifted = aligned(*arguments)
        computed = function(*[values.data for values in lifted], **options)
        own = computed if isinstance(computed, Values) else Values(computed)
        return result(own.data, own.null, *(values.null for values in lifted))

    return kernel


def for_rows(values: Values, count: int) -> Values:
    """Values with `count` rows, where a single row stood for all."""
    if len(values.data) == count:
        return values
    data = np.broadcast_to(values.data, (count, *values.data.shape[1:]))
    if values.null is None:
        return Values(data)
    return Values(data, np.broadcast_to(values.null, (count, *values.null.shape[1:])))


class Arithmetic:
    """Runs kernels without numpy's warnings, and makes NULL of whatever comes out as NaN."""

    def __init__(self) -> None:
        self._saw_invalid = False

    def quiet(self) -> np.errstate:
        # The processor's flag tells of a new NaN for nothing; searching each result would not.
        return np.errstate(all="ignore", invalid="call", call=self._note)

    def apply(self, term: Term, *arguments: Chunk | Values, **options: Array) -> Values:
        assert term.kernel is not None
        self._saw_invalid = False
        values = term.kernel(*arguments, **options)
        if self._saw_invalid and term.type == "float" and values.data.dtype.kind == "f":
            return result(values.data, values.null, np.isnan(values.data))
        return values

    def _note(self, kind: str, flag: int) -> None:
        self._saw_invalid = True
