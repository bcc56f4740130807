"""The first pass: tokens to a tree with source spans."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import lark
from lark.lexer import Lexer

from fvengine.executor import checkpoint
from fvengine.expressions.nesting import Nesting
from fvengine.expressions.syntax import Node
from fvengine.expressions.syntax_errors import explain_end, explain_unexpected
from fvengine.expressions.tokens import Kind, Span, Token, tokenize

_TERMINALS = {
    "(": "LPAR", ")": "RPAR", "[": "LSQB", "]": "RSQB", "{": "LBRACE", "}": "RBRACE", ",": "_COMMA",
    "+": "SIGN", "-": "SIGN", "!": "PREFIX", "(int)": "PREFIX", "(float)": "PREFIX",
}  # fmt: skip
_PUNCTUATION = (Kind.OPERATOR, Kind.CAST, Kind.OPEN, Kind.CLOSE, Kind.COMMA)


def parse(text: str, *, from_file: bool = False) -> tuple[Node, list[tuple[Span, str]]]:
    """The tree of an expression, and the spellings in it that only fvpy accepts."""
    parser = _grammar().parse_interactive("")
    additions = []
    nesting = Nesting()
    for token in tokenize(text, from_file=from_file):
        checkpoint()
        if addition := _addition(text, token):
            additions.append((token.span, addition))
        if token.kind is Kind.COMMENT:
            continue
        try:
            parser.feed_token(_terminal(token))
        except lark.UnexpectedToken:
            raise explain_unexpected(text, token, nesting.previous, nesting.brackets) from None
        nesting.enter(token)
    try:
        tree: Node = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise explain_end(text, nesting.previous, nesting.brackets) from None
    return tree, additions


def _addition(text: str, token: Token) -> str | None:
    match token.kind:
        case Kind.COMMENT:
            return "A comment inside an expression"
        case Kind.FUNCTION if text[token.end] != "(":
            return "A blank between a function and its ("
        case Kind.OPERATOR | Kind.STRING if token.plain_text != token.text:
            return f"The typographic {token.text[0]}"
        case Kind.OPERATOR if token.text not in (token.text.lower(), token.text.upper()):
            return "An operator in mixed case"
    return None


def _terminal(token: Token) -> lark.Token:
    if token.kind in _PUNCTUATION:
        name = _TERMINALS.get(token.symbol, "INFIX")
    elif token.kind in (Kind.UNCLOSED, Kind.INVALID, Kind.FILE):
        name = "INVALID"
    else:
        name = "FUNCTION" if token.kind is Kind.FUNCTION else "ATOM"
    terminal = lark.Token(name, token.text)
    terminal.value = token
    return terminal


class _Builder(lark.Transformer[lark.Token, Node]):
    """Makes each node as the parser finishes it, so that no pass recurses."""

    def atom(self, parts: list[Any]) -> Node:
        return Node("atom", parts[0].value.span, token=parts[0].value)

    def group(self, parts: list[Any]) -> Node:
        return Node("group", _span(parts), _nodes(parts))

    def call(self, parts: list[Any]) -> Node:
        return Node("call", _span(parts), _nodes(parts), parts[0].value)

    def vector(self, parts: list[Any]) -> Node:
        return Node("vector", _span(parts), _nodes(parts))

    def index(self, parts: list[Any]) -> Node:
        return Node("index", _span(parts), _nodes(parts))

    def offset(self, parts: list[Any]) -> Node:
        return Node("offset", _span(parts), _nodes(parts))

    def chain(self, parts: list[Any]) -> Node:
        if len(parts) == 1:
            return _nodes(parts)[0]
        operators: list[tuple[Token, ...]] = []
        before: list[Token] = []
        for part in parts:
            if isinstance(part, Node):
                operators.append(tuple(before))
                before = []
            else:
                before.append(part.value)
        return Node("chain", _span(parts), _nodes(parts), operators=tuple(operators))


def _nodes(parts: Sequence[Any]) -> tuple[Node, ...]:
    return tuple(part for part in parts if isinstance(part, Node))


def _span(parts: Sequence[Any]) -> Span:
    first, last = (p.span if isinstance(p, Node) else p.value.span for p in (parts[0], parts[-1]))
    return Span(first.start, last.end)


class _FedByHand(Lexer):
    """lark's own lexers take the first match, and this language needs the longest."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *state: object) -> Iterator[lark.Token]:
        return iter(())


@cache
def _grammar() -> lark.Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(
        grammar, start="chain", parser="lalr", lexer=_FedByHand, transformer=_Builder()
    )
