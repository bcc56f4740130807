"""How a function is described, and what its type rule is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from fvengine.arrays import Array, Values
from fvengine.errors import ExpressionError
from fvengine.expressions.builder import Builder
from fvengine.expressions.loading import column_term
from fvengine.expressions.terms import NUMBERS, Kernel, Term, Type
from fvengine.expressions.tokens import Span


@dataclass(frozen=True)
class Function:
    """One row of the table that feeds the checker, the editor and the manual.

    Each of the `forms` is a list of parameters that a call may give. The `rule` checks the
    arguments and makes the term, with its kernel.
    """

    name: str
    forms: tuple[str, ...]
    help: str
    rule: Callable[["Call"], Term]
    is_extension: bool = False
    takes_ragged: bool = False
    is_variadic: bool = False  # the rule counts the arguments after the first

    @property
    def signatures(self) -> list[str]:
        return [f"{self.name}({form})" for form in self.forms]

    @property
    def parameter_lists(self) -> list[list[str]]:
        return [form.split(", ") if form else [] for form in self.forms]


@dataclass(frozen=True)
class Call:
    """A call whose number of arguments is right."""

    builder: Builder
    name: str
    span: Span
    parameters: Sequence[str]
    args: Sequence[Term]

    def require(self, position: int, kinds: Sequence[Type], wanted: str) -> Term:
        needs = f"{self.name}() needs {wanted} for {self.parameters[position]}"
        self.builder.require(self.args[position], kinds, needs)
        return self.args[position]

    def number(self, position: int) -> Term:
        return self.require(position, NUMBERS, "a number")

    def real(self, position: int) -> Term:
        return self.builder.cast(self.number(position), "float")

    def reals(self) -> list[Term]:
        return [self.real(position) for position in range(len(self.args))]

    def known(self, position: int, *kinds: Type) -> Any:
        what = f"In {self.name}(), {self.parameters[position]}"
        return self.builder.known(self.args[position], kinds, what)

    def term(self, kind: Type, kernel: Kernel, args: Sequence[Term], **details: Any) -> Term:
        return self.builder.term(kind, self.span, kernel, args, **details)

    def elementwise(self, kind: Type, function: Callable[..., Array | Values], *args: Term) -> Term:
        return self.builder.elementwise(kind, self.span, function, *args)

    def constant(self, value: int) -> Term:
        return self.builder.constant(value, self.span)

    def default_column(self, name: str) -> Term:
        """The column that stands in for an argument which was left out, as reals."""
        table = self.builder.scope.table
        if not table.matching(name):
            raise self.fault(
                f"This table has no column {name}, so {self.name}() must be told what to use."
            )
        position = self.builder.load(("column", name), self.span, lambda: table.position(name))
        term = column_term(table, position, self.span)
        if term.type not in NUMBERS or term.is_ragged:
            raise self.fault(f"{self.name}() needs numbers in the column {name}.")
        return self.builder.cast(term, "float")

    def fault(self, message: str) -> ExpressionError:
        return ExpressionError(message, *self.span)


def of_reals(kind: Type, function: Callable[..., Array | Values]) -> Callable[[Call], Term]:
    """The rule for a function that takes numbers as reals, element by element."""
    return lambda call: call.elementwise(kind, function, *call.reals())
