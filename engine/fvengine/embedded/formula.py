"""The text of a formula, as a list of items in postfix order."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple, TypeAlias

import lark

from fvengine.embedded.faults import DefinitionError
from fvengine.spelling import shortened

MAX_CHARACTERS = 100_000

_Kind: TypeAlias = Literal["number", "name", "operator", "call"]

_KINDS: dict[str, _Kind] = {
    "number": "number", "name": "name", "call": "call", "operation": "operator", "sign": "operator",
}  # fmt: skip
_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_ADVICE = {
    "^": "A power is written **.",
    "#": "A keyword needs no # here.",
    **dict.fromkeys("[]{}", "Only parentheses group."),
}


class Item(NamedTuple):
    """A number, a name, or an operator or call that takes the `arity` values before it."""

    kind: _Kind
    text: str
    start: int
    arity: int = 0


@dataclass(frozen=True)
class Formula:
    """`keyword` is that of its card, and `name` that of the abbreviation which it defines."""

    text: str
    keyword: str
    name: str = ""

    def items(self) -> list[Item]:
        if len(self.text) > MAX_CHARACTERS:
            raise self.fault(f"A formula is limited to {MAX_CHARACTERS:,} characters.")
        try:
            tree = _grammar().parse(self.text)
        except lark.UnexpectedCharacters as failure:
            advice = _ADVICE.get(failure.char, "It has only + - * / ** and function calls.")
            message = f"A formula cannot hold {failure.char!r}. {advice}"
            raise self.fault(message, failure.pos_in_stream, 1) from None
        except lark.UnexpectedToken as failure:
            raise self._unexpected(failure.token, failure.expected) from None
        return _postfix(tree)

    def fault(self, message: str, start: int | None = None, length: int = 0) -> DefinitionError:
        place = f"{self.keyword} ({shortened(self.name)})" if self.name else self.keyword
        span = None if start is None else (start, start + length)
        return DefinitionError(f"In {place}: {message}", self.keyword, span=span)

    def _unexpected(self, token: lark.Token, expected: set[str]) -> DefinitionError:
        needs_value = "NUMBER" in expected
        if token.type == "$END":
            message = "A value is missing at the end." if needs_value else "A ) is missing."
            return self.fault(message, len(self.text))
        if needs_value:
            message = f"A value is missing before {token}."
        elif token.type in ("RPAR", "COMMA"):
            message = f"This {token} belongs to no {'(' if token == ')' else 'function call'}."
        else:
            message = f"An operator is missing before {shortened(token)}."
        return self.fault(message, token.start_pos, len(token))


def is_plain_name(text: str) -> bool:
    return _PLAIN_NAME.fullmatch(text) is not None


def _postfix(tree: lark.Tree[lark.Token]) -> list[Item]:
    """Without recursion, since a long sum is a deep tree."""
    backwards, stack = [], [tree]
    while stack:
        node = stack.pop()
        token = next(child for child in node.children if isinstance(child, lark.Token))
        operands = [child for child in node.children if isinstance(child, lark.Tree)]
        backwards.append(Item(_KINDS[node.data], str(token), token.start_pos or 0, len(operands)))
        stack += operands
    return backwards[::-1]


@cache
def _grammar() -> lark.Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, start="sum", parser="lalr", lexer="basic")
