"""The tokens of a checked filter, with rules that replace stretches of them."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import Any

from fvengine.executor import checkpoint
from fvengine.expressions.checker import Program, check
from fvengine.expressions.parser import parse
from fvengine.expressions.syntax import Node
from fvengine.expressions.terms import Term
from fvengine.expressions.tokens import Kind, Span, Token, tokenize
from fvengine.tasks.heasoft.spelling import spelt


class Source:
    """Whatever no rule replaces keeps the user's own spelling, as far as CFITSIO reads it."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.scope = program.scope
        self._from_file = program.included is not None
        tokens = tokenize(program.text, from_file=self._from_file)
        self.tokens = [token for token in tokens if token.kind is not Kind.COMMENT]
        self._starts = [token.start for token in self.tokens]
        self._rules: dict[int, dict[int, Callable[[], str]]] = {}

    def nodes(self) -> Iterator[Node]:
        waiting = [parse(self.program.text, from_file=self._from_file)[0]]
        while waiting:
            checkpoint()
            node = waiting.pop()
            yield node
            waiting += reversed(node.children)

    def within(self, span: Span) -> list[Token]:
        first, last = (bisect_left(self._starts, offset) for offset in span)
        return self.tokens[first:last]

    def term(self, node: Node) -> Term:
        """A part of the filter, checked on its own."""
        text = " ".join(token.text.replace("\n", " ") for token in self.within(node.span))
        return check(self.scope, text).root

    def constant(self, node: Node) -> Any:
        """The value of a constant: text, or an array."""
        term = self.term(node)
        assert term.value is not None
        data = term.value.data
        return data.item().decode(errors="replace") if term.type == "string" else data

    def replace(self, span: Span, rule: Callable[[], str]) -> None:
        """Set the rule for a span, unless it has one. It runs only if the span is written."""
        self._rules.setdefault(span.start, {}).setdefault(span.end, rule)

    def overrule(self, span: Span, rule: Callable[[], str]) -> None:
        self._rules.setdefault(span.start, {})[span.end] = rule

    def wrap(self, span: Span, before: str, after: str) -> None:
        """Put text round a span, outside whatever rule it has."""
        rules = self._rules.get(span.start, {})
        inner = rules.get(span.end, lambda: self.written(span, itself=False))
        self.overrule(span, lambda: f"{before}{inner()}{after}")

    def written(self, span: Span, *, itself: bool = True) -> str:
        """A span on one line. Without `itself`, only the rules for its parts apply."""
        parts: list[str] = []
        end, previous = span.start, Kind.FUNCTION
        for token in self.within(span):
            if token.start < end:
                continue
            if token.start > end and previous is not Kind.FUNCTION:
                parts.append(" ")
            rules = self._rules.get(token.start, {})
            stops = [s for s in rules if s <= span.end and (itself or (token.start, s) != span)]
            end = max(stops, default=token.end)
            parts.append(rules[end]() if stops else spelt(token))
            previous = Kind.CLOSE if stops else token.kind
        return "".join(parts)

    def operand(self, span: Span) -> str:
        """A span, in brackets unless it is a single token."""
        text = self.written(span)
        return text if len(self.within(span)) == 1 else f"({text})"
