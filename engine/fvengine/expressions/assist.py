"""What an editor can offer at a place in an expression: completions, and the call it is in."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from fvengine.embedded.definition import is_function_table
from fvengine.errors import Error
from fvengine.expressions.functions import FUNCTIONS
from fvengine.expressions.functions.embedded import FITSFUNC, with_own_signature
from fvengine.expressions.functions.table import Function
from fvengine.expressions.keywords import keyword_names
from fvengine.expressions.loading import column_type
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import TYPE_NAMES, describe
from fvengine.expressions.tokens import (
    BUILT_INS,
    Kind,
    Span,
    Token,
    quote_keyword,
    quote_name,
    tokenize,
)
from fvengine.fits.column_cards import column_numbers
from fvengine.fits.columns import Column, layout_of
from fvengine.fits.units import TableUnit
from fvengine.spelling import shortened

_MAX_COMPLETIONS = 200
_MAX_SIGNATURES = 20
_NAME_LIKE = (Kind.NAME, Kind.KEYWORD, Kind.BUILT_IN, Kind.FUNCTION, Kind.BOOLEAN, Kind.MASK)
_VALUES = (*_NAME_LIKE, Kind.INTEGER, Kind.REAL, Kind.STRING, Kind.CLOSE)


@dataclass(frozen=True)
class Completion:
    text: str
    detail: str


@dataclass(frozen=True)
class Completions:
    """Candidates to put in place of `text[start:end]`."""

    start: int
    end: int
    items: tuple[Completion, ...] = ()


@dataclass(frozen=True)
class OpenCall:
    """The call that a position lies in, and which argument that is, from 0."""

    function: Function
    argument: int

    @property
    def parameters(self) -> list[str]:
        """The shortest form that has room for the argument, or else the longest."""
        forms = self.function.parameter_lists
        return next((form for form in forms if len(form) > self.argument), forms[-1])


def completions(scope: Scope, text: str, position: int) -> Completions:
    tokens = [token for token in tokenize(text) if token.start < position]
    token = tokens[-1] if tokens and position <= tokens[-1].end else None
    if token is None:
        return _name_completions(scope, "", Span(position, position), tokens)
    typed = text[token.start : position]
    end = position if token.kind is Kind.UNCLOSED else token.end
    if token.kind is Kind.COMMENT:
        return Completions(position, position)
    if token.kind is Kind.FILE:
        return _matching(token.start + 1, end, typed[1:], _files(scope, typed[1:]))
    if _is_in_string(token, position):
        candidates = _strings(scope, open_call(text, token.start), typed[1:])
        return _matching(token.start + 1, end - (token.kind is Kind.STRING), typed[1:], candidates)
    if token.kind in _NAME_LIKE or typed[0] in "#$":
        return _name_completions(scope, typed, Span(token.start, end), tokens[:-1])
    return _name_completions(scope, "", Span(position, position), tokens)


def own_signatures(scope: Scope, text: str) -> dict[int, Function]:
    """The calls whose parameters depend on a file, by where they start. This reads those files."""
    tokens, found = list(tokenize(text)), dict[int, Function]()
    for name, file in zip(tokens, tokens[2:], strict=False):
        is_call = name.kind is Kind.FUNCTION and name.symbol == FITSFUNC.name
        if is_call and file.kind is Kind.STRING and len(found) < _MAX_SIGNATURES:
            # The check says what is wrong with the file.
            with suppress(Error):
                found[name.start] = with_own_signature(scope, file.text[1:-1])
    return found


def open_call(
    text: str, position: int, signatures: Mapping[int, Function] | None = None
) -> OpenCall | None:
    """`signatures` are the `own_signatures` of the text."""
    opened: list[OpenCall | None] = []
    previous = None
    for token in tokenize(text[:position]):
        if token.kind is Kind.OPEN:
            function = None
            if previous is not None and previous.kind is Kind.FUNCTION:
                function = (signatures or {}).get(previous.start) or FUNCTIONS.get(previous.symbol)
            opened.append(None if function is None else OpenCall(function, 0))
        elif token.kind is Kind.CLOSE and opened:
            opened.pop()
        elif token.kind is Kind.COMMA and opened and (inner := opened[-1]):
            opened[-1] = OpenCall(inner.function, inner.argument + 1)
        previous = token
    return next(filter(None, reversed(opened)), None)


def describe_type(column: Column) -> str:
    """A column's type in an expression."""
    layout = layout_of(column)
    kind = column_type(layout)
    if kind is None or layout.format.width == 0:
        return "not usable"
    if layout.format.descriptor and kind != "string":
        return f"variable-length {TYPE_NAMES[kind]}s"
    return describe(kind, () if kind == "bits" else layout.shape, layout.format.count)


def describe_column(column: Column) -> str:
    return ", ".join(filter(None, (describe_type(column), column.unit)))


def _is_in_string(token: Token, position: int) -> bool:
    if token.kind is Kind.UNCLOSED:
        return token.text[0] not in "#$"
    return token.kind is Kind.STRING and position < token.end


def _matching(start: int, end: int, typed: str, candidates: Iterator[Completion]) -> Completions:
    wanted = re.sub(r"^[#$]+", "", typed).upper()
    found = [c for c in candidates if c.text.lstrip("#$").upper().startswith(wanted)]
    found.sort(key=lambda c: c.text.strip("#$").upper() != wanted)
    return Completions(start, end, tuple(found[:_MAX_COMPLETIONS]))


def _name_completions(scope: Scope, typed: str, span: Span, before: list[Token]) -> Completions:
    # What follows a value or a dot is an operator such as `.and.`, and not a name.
    if before and (before[-1].kind in _VALUES or before[-1].text == "."):
        return Completions(*span)
    return _matching(*span, typed, _names(scope, typed))


def _names(scope: Scope, typed: str) -> Iterator[Completion]:
    table = scope.table
    if not typed.startswith("#"):
        for column in table.columns:
            if column.name and "$" not in column.name:
                yield Completion(quote_name(column.name), describe_column(column))
    if not typed.startswith(("#", "$")):
        for function in FUNCTIONS.values():
            yield Completion(f"{function.name}(", function.help)
    if not typed.startswith("$"):
        yield from (Completion(word.lower(), meaning) for word, meaning in BUILT_INS.items())
    for card in table.header.cards:
        # Without a #, the dozens of TTYPEn and the like would bury the columns.
        is_wanted = typed.startswith("#") or not column_numbers(card)
        if card.has_value and card.value is not None and is_wanted:
            value = "FT"[card.value] if isinstance(card.value, bool) else repr(card.value)
            yield Completion(quote_keyword(card.keyword), f"keyword, {shortened(value)}")
    paths = (name for name in keyword_names(table.header) if name not in table.header)
    yield from (Completion(quote_keyword(path), "keyword in a block") for path in paths)


def _strings(scope: Scope, call: OpenCall | None, typed: str) -> Iterator[Completion]:
    if call is None or call.argument:
        return
    if call.function.name == "subset":
        yield from (Completion(name, "subset") for name in scope.table.subsets)
    elif call.parameters[:1] == ["file"]:
        tables = [unit for unit in scope.units if isinstance(unit, TableUnit) and unit.name]
        others = (table for table in tables if table is not scope.table)
        wanted = filter(is_function_table, tables) if call.function is FITSFUNC else others
        for name in dict.fromkeys(table.name for table in wanted):
            yield Completion(f"[{name}]", "extension of this file")
        yield from _files(scope, typed)


def _files(scope: Scope, typed: str) -> Iterator[Completion]:
    for name in scope.file_names(typed):
        is_hidden = name.rstrip("/").rpartition("/")[2].startswith(".")
        if not is_hidden or typed.rpartition("/")[2].startswith("."):
            yield Completion(name, "folder" if name.endswith("/") else "file")
