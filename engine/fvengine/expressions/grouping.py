"""Precedence: a flat chain of typed operands and operators becomes one term."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fvengine.errors import ExpressionError
from fvengine.executor import checkpoint
from fvengine.expressions import operators
from fvengine.expressions.builder import Builder
from fvengine.expressions.terms import NUMBERS, Term
from fvengine.expressions.tokens import Token

# A lower level binds tighter. This is neither the C nor the Python order.
_PREFIX_LEVELS = {"+": 2, "-": 2, "(int)": 3, "(float)": 3, "!": 4}
_INFIX_LEVELS = {
    "**": 5,
    "&": 6, "|": 6, "^^": 6,
    "*": 7, "/": 7,
    "+": 8, "-": 8, "%": 8,
    "<": 9, "<=": 9, ">": 9, ">=": 9,
    "==": 10, "!=": 10, "~": 10,
    "&&": 11,
    "||": 12,
    "?": 13,
    "=": 14,
}  # fmt: skip
_GROUPS_TO_THE_RIGHT = ("**", "?")
# A bound of a range holds nothing looser than + and -, so anything looser ends the range.
_BOUND_LEVEL = 8.5


@dataclass(slots=True)
class _Pending:
    """An operator that still waits for its right operand. An open `?` or `=` waits for its `:`."""

    token: Token
    role: Literal["prefix", "infix", "open", "conditional", "range"]
    level: float


def group(builder: Builder, operands: Sequence[Term], before: Sequence[Sequence[Token]]) -> Term:
    """Group `operands`, given the operators that stand before each."""
    chain = _Chain(builder)
    try:
        for position, (operand, tokens) in enumerate(zip(operands, before, strict=True)):
            if position:
                chain.infix(tokens[0])
            for token in tokens[1 if position else 0 :]:
                chain.prefix(token)
            chain.operands.append(operand)
        return chain.finish()
    except ExpressionError as error:
        cause = _bitwise_between_comparisons(before, error) or _reversed_inequality(before)
        raise cause or error from None


def _bitwise_between_comparisons(
    before: Sequence[Sequence[Token]], error: ExpressionError
) -> ExpressionError | None:
    """The cause of a fault in `X > 1 & Y > 1`, where `&` takes the `1` and the `Y`."""
    telling = [tokens[0] for tokens in before[1:] if tokens[0].symbol not in operators.ARITHMETIC]
    for left, middle, right in zip(telling, telling[1:], telling[2:], strict=False):
        is_between = left.symbol in operators.COMPARISONS and right.symbol in operators.COMPARISONS
        if is_between and middle.symbol in ("&", "|") and error.end >= left.start:
            return operators.bitwise_as_logic(middle)
    return None


def _reversed_inequality(before: Sequence[Sequence[Token]]) -> ExpressionError | None:
    for tokens in before:
        if [token.text for token in tokens[:2]] == ["=", "!"]:
            span = tokens[0].span.to(tokens[1].span)
            return ExpressionError(
                "There is no operator =!. Write != instead.", *span, suggestions=["!="]
            )
    return None


class _Chain:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._pending: list[_Pending] = []
        self.operands: list[Term] = []

    def prefix(self, token: Token) -> None:
        self._pending.append(_Pending(token, "prefix", _PREFIX_LEVELS[token.symbol]))

    def infix(self, token: Token) -> None:
        symbol = token.symbol
        if symbol == ":":
            self._colon(token)
            return
        level = _INFIX_LEVELS[symbol]
        while self._binds_before(level, symbol in _GROUPS_TO_THE_RIGHT):
            self._reduce()
        if level > _BOUND_LEVEL and self._pending and self._pending[-1].token.symbol == "=":
            raise self._never_closed(self._pending[-1], is_at_end=False)
        self._pending.append(_Pending(token, "open" if symbol in ("?", "=") else "infix", level))

    def finish(self) -> Term:
        while self._pending:
            if self._pending[-1].role == "open":
                raise self._never_closed(self._pending[-1], is_at_end=True)
            self._reduce()
        return self.operands[0]

    def _colon(self, token: Token) -> None:
        while self._pending and self._pending[-1].role != "open":
            self._reduce()
        if not self._pending:
            raise ExpressionError(
                "A colon belongs in a range, x = low:high, or a choice, c ? a : b. It makes"
                " neither a slice nor a sexagesimal angle.",
                *token.span,
            )
        opened = self._pending[-1]
        if opened.token.symbol == "?":
            opened.role = "conditional"
        else:
            opened.role, opened.level = "range", _BOUND_LEVEL

    def _binds_before(self, level: int, groups_right: bool) -> bool:
        if not self._pending or self._pending[-1].role == "open":
            return False
        top = self._pending[-1]
        binds = top.level < level or (top.level == level and not groups_right)
        return binds and not self._stretches(top)

    def _stretches(self, top: _Pending) -> bool:
        """Whether the last operand has the wrong type for the operator, and must grow."""
        symbol, kind = top.token.symbol, self.operands[-1].type
        if symbol == "!":
            return kind not in ("bool", "bits")
        if top.role == "conditional":
            # In `c ? 'a' : X = 0:3 ? 'b' : 'c'`, the last branch must grow until it is a string.
            return self.operands[-2].type == "string" and kind != "string"
        if symbol in ("==", "!="):
            return self.operands[-2].type == "bool" and kind != "bool"
        return symbol in ("&&", "||") and kind != "bool"

    def _reduce(self) -> None:
        checkpoint()
        top, builder = self._pending.pop(), self._builder
        count = {"prefix": 1, "infix": 2}.get(top.role, 3)
        taken = self.operands[-count:]
        if top.role == "prefix":
            term = operators.prefix(builder, top.token, *taken)
        elif top.role == "infix":
            term = operators.infix(builder, top.token, *taken)
        elif top.role == "conditional":
            term = operators.conditional(builder, *taken)
        else:
            term = operators.in_range(builder, *taken)
        self.operands[-count:] = [builder.as_written(term)]

    def _never_closed(self, opened: _Pending, *, is_at_end: bool) -> ExpressionError:
        is_last = is_at_end and self._builder.is_last(self.operands[-1])
        if opened.token.symbol == "?":
            message = "This ? needs a : and a second value, as in c ? a : b."
            return ExpressionError(message, *opened.token.span, unfinished=is_last)
        tested, low = (self._builder.quote(term) for term in self.operands[-2:])
        could_be_range = all(term.type in NUMBERS for term in self.operands[-2:])
        ranges = f" A lone = starts a range, as in {tested} = {low}:high." if could_be_range else ""
        return ExpressionError(
            f"To test for equality, write {tested} == {low}.{ranges}",
            *opened.token.span,
            suggestions=["=="],
            unfinished=is_last and could_be_range,
        )
