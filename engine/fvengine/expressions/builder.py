"""What the type rules share while one expression is checked."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np

from fvengine.arrays import Array, Shape, Values
from fvengine.errors import Cancelled, Error, ExpressionError, FileChanged
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import (
    DTYPES,
    TYPE_NAMES,
    Arithmetic,
    Kernel,
    Term,
    Type,
    describe,
    elementwise,
)
from fvengine.expressions.tokens import Span, quote_name
from fvengine.fits.cards import parse_number
from fvengine.fits.columns import MAX_CELLS
from fvengine.spelling import shortened

Loaded = TypeVar("Loaded")

# The bytes of constant vectors and strings that one check may work out; the rest wait for the run.
_FOLDING_BUDGET = 16 << 20
_ALWAYS_FOLDED = 1024
_MAX_REMARKS = 100
_CONVERSIONS = {
    "bool": " (int) turns a boolean into 0 or 1.",
    "string": " Strings and numbers do not convert into each other.",
    "float": " (int) truncates a real.",
    "bits": " A bit field goes with masks such as b101, not with numbers.",
}
_NOTHING_MORE = re.compile(r"(?:\s|//[^\n]*+)*+")


@dataclass(frozen=True)
class Remark:
    """A warning about a trap, or the mark of something that CFITSIO would refuse."""

    kind: Literal["warning", "extension"]
    message: str
    start: int
    end: int


class Builder:
    """Makes terms, works out those that are constant, and collects remarks."""

    def __init__(self, scope: Scope, text: str) -> None:
        self.scope = scope
        self.text = text
        self.remarks: list[Remark] = []
        self.constants: list[Term] = []
        self._budget = _FOLDING_BUDGET
        self._loaded: dict[Hashable, Any] = {}
        self._streams = 0

    def for_text(self, text: str) -> "Builder":
        """A builder for other text, which does not read again what this one has read."""
        other = Builder(self.scope, text)
        other._loaded = self._loaded
        return other

    def constant(self, value: bool | int | float | str, span: Span, *, null: bool = False) -> Term:
        if isinstance(value, str):
            encoded = value.encode(errors="replace")
            data, kind, width = np.array([encoded]), _type_of(value), len(encoded)
        else:
            data, kind, width = np.array([value], DTYPES[_type_of(value)]), _type_of(value), 0
        return Term(kind, span, width=width, value=Values(data, np.ones(1, bool) if null else None))

    def term(
        self, kind: Type, span: Span, kernel: Kernel, args: Sequence[Term], **details: Any
    ) -> Term:
        """A term, worked out at once if its arguments are known. `details` are its other fields."""
        term = Term(kind, span, kernel=kernel, args=tuple(args), **details)
        if term.size > MAX_CELLS:
            raise term.fault(f"A vector is limited to {MAX_CELLS:,} elements.")
        if term.width > MAX_CELLS:
            raise term.fault(f"A {TYPE_NAMES[kind]} is limited to a width of {MAX_CELLS:,}.")
        term.height = max((arg.height for arg in args), default=0) + 1
        term.varies = term.takes_chunk or any(arg.varies for arg in args)
        known = [arg.value for arg in args if arg.value is not None]
        if term.varies or len(known) < len(args):
            return term
        if term.cost > _ALWAYS_FOLDED:
            if term.cost > self._budget:
                return term
            self._budget -= term.cost
        arithmetic = Arithmetic()
        try:
            with arithmetic.quiet():
                term.value = arithmetic.apply(term, *known)
        except (Cancelled, FileChanged):
            raise
        except Error as refusal:
            raise term.fault(str(refusal)) from None
        term.kernel, term.args, term.height = None, (), 0
        return term

    def elementwise(
        self, kind: Type, span: Span, function: Callable[..., Array | Values], *args: Term
    ) -> Term:
        ufunc = function if isinstance(function, np.ufunc) else None
        details = {"shape": self.common_shape(args), "ufunc": ufunc, "is_fresh": ufunc is not None}
        return self.term(kind, span, elementwise(function), args, **details)

    def as_written(self, term: Term) -> Term:
        """Note the term for a part of the text, before a rule converts it or does without it."""
        if term.value is not None and not term.shape:
            self.constants.append(term)
        return term

    def common_shape(self, terms: Sequence[Term]) -> Shape:
        vectors = [term for term in terms if term.shape]
        for other in vectors[1:]:
            first = vectors[0]
            if other.shape != first.shape:
                hint = " array() reshapes a vector." if other.size == first.size else ""
                raise other.fault(
                    f"Two vectors must have the same dimensions, but {self.is_a(first)} and"
                    f" {self.is_a(other)}.{hint}"
                )
        return vectors[0].shape if vectors else ()

    def cast(self, term: Term, kind: Type) -> Term:
        """A boolean or number as a type at least as high."""
        if term.type == kind:
            return term
        promoted = self.elementwise(kind, term.span, lambda data: data.astype(DTYPES[kind]), term)
        promoted.cast_from = term.type
        return promoted

    def require(self, term: Term, kinds: Sequence[Type], needs: str) -> None:
        """Refuse a term of another type. `needs` is the first half of the message."""
        if term.type not in kinds:
            raise term.fault(f"{needs}, but {self.is_a(term)}.{self.remedy(term, kinds)}")

    def remedy(self, term: Term, wanted: Sequence[Type]) -> str:
        """A sentence on how to get one of the `wanted` types from a term, or nothing."""
        written = self.quote(term)
        if term.type == "string" and term.value is not None and written[0] in "'\"":
            if self.scope.table.matching(written[1:-1]):
                return f" For the column, leave out the quotes: {quote_name(written[1:-1])}"
            if parse_number(written[1:-1]) is not None:
                return " A number needs no quotes."
        if "string" in wanted and written.lower() == "#null":
            return " The NULL among strings is #snull."
        return _CONVERSIONS.get(term.type, "") if "int" in wanted and "string" not in wanted else ""

    def require_condition(self, term: Term, needs: str) -> None:
        if term.type == "bool":
            return
        quoted = self.quote(term)
        bracketed = f"({quoted})" if term.operator in ("&", "|", "^^") else quoted
        test = {"string": "== 'text'", "bits": "== b0"}.get(term.type, "!= 0")
        hint = f"Compare it with something, as in {bracketed} {test}."
        if term.value is not None and quoted in ("0", "1"):
            hint = "True and false are written T and F."
        raise self.fault_unless_continued(term, f"{needs}, but {self.is_a(term)}. {hint}")

    def is_last(self, term: Term) -> bool:
        """Whether the text ends with this term, so that typing on can still change it."""
        return _NOTHING_MORE.fullmatch(self.text, term.span.end) is not None

    def fault_unless_continued(self, term: Term, message: str) -> ExpressionError:
        return ExpressionError(message, *term.span, unfinished=self.is_last(term))

    def refuse_ragged(self, term: Term) -> None:
        if term.is_ragged:
            name = self.quote(term)
            raise self.fault_unless_continued(
                term,
                f"{name} has a different length in each row. Reduce it, as in sum({name}) or"
                f" nelem({name}), or pick an element, as in {name}[1].",
            )

    def known(self, term: Term, kinds: Sequence[Type], what: str) -> Any:
        """The value of a term that must be a scalar constant."""
        wanted = "number" if len(kinds) > 1 else TYPE_NAMES[kinds[0]]
        self.require(term, kinds, f"{what} must be a constant {wanted}")
        if term.varies or term.shape:
            cause = "varies from row to row" if term.varies else "is a vector"
            raise term.fault(f"{what} must be a constant {wanted}, but {self.quote(term)} {cause}.")
        if term.value is None:
            raise term.fault(f"{what} is too large to work out. Write its value.")
        if term.value.nulls().any():
            raise term.fault(f"{what} cannot be NULL.")
        value = term.value.data.item()
        return value.decode(errors="replace") if isinstance(value, bytes) else value

    def load(self, key: Hashable, span: Span, loader: Callable[[], Loaded]) -> Loaded:
        """Something from a file, read once in a check. A refusal is put down to `span`."""
        if key not in self._loaded:
            try:
                self._loaded[key] = loader()
            except (ExpressionError, Cancelled, FileChanged):
                raise
            except Error as refusal:
                raise ExpressionError(str(refusal), *span) from None
        loaded: Loaded = self._loaded[key]
        return loaded

    def next_stream(self) -> int:
        """A number that tells one random function of the expression from the others."""
        self._streams += 1
        return self._streams

    def quote(self, term: Term) -> str:
        return shortened(self.text[term.span.start : min(term.span.end, term.span.start + 200)])

    def is_a(self, term: Term) -> str:
        written = term.cast_from or term.type
        kind = describe(written, term.shape) if term.shape else TYPE_NAMES[written]
        kind = "real number" if kind == "real" else kind
        return f"{self.quote(term)} is {'an' if kind[0] == 'i' else 'a'} {kind}"

    def warn(self, span: Span, message: str) -> None:
        if len(self.remarks) < _MAX_REMARKS:
            self.remarks.append(Remark("warning", message, *span))

    def mark_extension(self, span: Span, what: str) -> None:
        if len(self.remarks) < _MAX_REMARKS:
            message = f"{what} is an addition of fvpy's: CFITSIO and HEASoft refuse it."
            self.remarks.append(Remark("extension", message, *span))


def _type_of(value: bool | int | float | str) -> Type:
    kinds: dict[type, Type] = {bool: "bool", int: "int", float: "float", str: "string"}
    return kinds[type(value)]
