"""Constants, columns and keywords."""

import math
import re
from dataclasses import replace

import numpy as np

from fvengine.arrays import Values
from fvengine.errors import ExpressionError
from fvengine.expressions import bits
from fvengine.expressions.builder import Builder
from fvengine.expressions.functions import FUNCTIONS
from fvengine.expressions.keywords import (
    INTEGER_RANGE,
    keyword_names,
    keyword_term,
    parameter_named,
)
from fvengine.expressions.loading import column_term, has_variable_strings
from fvengine.expressions.syntax_errors import word_operator
from fvengine.expressions.terms import Chunk, Term
from fvengine.expressions.tokens import (
    BUILT_INS,
    Kind,
    Token,
    quote_keyword,
    quote_name,
    unquoted,
)
from fvengine.spelling import closest, did_you_mean, listed, shortened

_NUMERIC_BUILT_INS = {"#PI": math.pi, "#E": math.e, "#DEG": math.pi / 180}
_WORDS_FROM_ELSEWHERE = {"TRUE": "T", "FALSE": "F", "NAN": "#null", "NONE": "#null"}
_LOOK_BACK = 40
_AFTER_MINUS_SIGN = re.compile(r"(?:^|[-+*/%^&|<>=!~?:(\[{,]|[A-Za-z]\.)\s*-\s*$")
_AFTER_EQUALITY = re.compile(r"(?:=|(?:eq|ne)\.)\s*$", re.IGNORECASE)
_AS_ASSIGNMENT = re.compile(r"\s*=(?![=<>])[^:+*/(]*+[+*/(][^:]*")
_STARTS_OF_MASKS = ("B", "O", "H")


def atom(builder: Builder, token: Token) -> Term:
    match token.kind:
        case Kind.INTEGER:
            return builder.constant(_integer(builder, token), token.span)
        case Kind.REAL:
            return builder.constant(float(token.text.lower().replace("d", "e")), token.span)
        case Kind.STRING:
            return builder.constant(unquoted(token), token.span)
        case Kind.BOOLEAN | Kind.MASK:
            return _letter_constant(builder, token)
        case Kind.BUILT_IN:
            return _built_in(builder, token)
        case _:
            return name(builder, token)


def name(builder: Builder, token: Token) -> Term:
    """A column, or failing that a keyword."""
    table, written = builder.scope.table, unquoted(token)
    if token.kind is Kind.NAME and (column := _column(builder, token)):
        return _placed(builder, token, column)
    found = parameter_named(table, token)
    if found is None:
        error = word_operator(token) or _unknown(builder, token)
        error.unfinished = _could_grow(builder, token)
        raise error
    if found.column is None:
        if written not in table.header or len(found.values) > 1:
            builder.mark_extension(token.span, f"Reaching the keyword {found.name} in this way")
        return keyword_term(builder, token, found)
    builder.mark_extension(token.span, f"Taking {written} for the column {found.name}")
    return _placed(builder, token, column_term(table, found.column, token.span))


def _placed(builder: Builder, token: Token, column: Term) -> Term:
    if has_variable_strings(builder.scope.table, column):
        builder.mark_extension(token.span, "A column of variable-length strings")
    whole = column.whole and replace(column.whole, span=token.span)
    return replace(column, span=token.span, whole=whole)


def _column(builder: Builder, token: Token) -> Term | None:
    table, written = builder.scope.table, unquoted(token).strip()

    def find() -> Term | None:
        alike = [i for i, c in enumerate(table.columns) if c.name.upper() == written.upper()]
        # Where names differ only in case, the $ signs ask for one exactly.
        found = table.matching(written) if token.text.startswith("$") else alike
        if len(found) > 1:
            raise _ambiguous(builder, token, found)
        return column_term(table, found[0], token.span) if found and written else None

    return builder.load(("name", token.text), token.span, find)


def _ambiguous(builder: Builder, token: Token, positions: list[int]) -> ExpressionError:
    names = [builder.scope.table.columns[position].name for position in positions]
    exact = [f"${name}$" for name in names if names.count(name) == 1]
    numbers = listed([str(position + 1) for position in positions])
    remedy = f"Write {listed(exact, 'or')}." if exact else "Rename one of them."
    message = f"{unquoted(token)} is ambiguous: columns {numbers} share that name. {remedy}"
    return ExpressionError(message, *token.span, suggestions=exact)


def _text_before(builder: Builder, token: Token) -> str:
    start = max(token.start - _LOOK_BACK, 0)
    return "…" * (start > 0) + builder.text[start : token.start]


def _integer(builder: Builder, token: Token) -> int:
    text = token.text
    if text[:2] in ("0x", "0o", "0b"):
        value = int(text, 0)
        if value < 2**64:
            return value - 2**64 if value >= 2**63 else value
    elif len(digits := text.lstrip("0") or "0") < 20:
        if int(digits) in INTEGER_RANGE:
            return int(digits)
        # The most negative integer is written as a minus sign before one that is too large.
        if int(digits) == 2**63 and _AFTER_MINUS_SIGN.search(_text_before(builder, token)):
            return -(2**63)
    hint = " Add a decimal point to make it real." if text.isdigit() else ""
    raise ExpressionError(f"{shortened(text)} does not fit a 64-bit integer.{hint}", *token.span)


def _letter_constant(builder: Builder, token: Token) -> Term:
    table = builder.scope.table
    if builder.load(("columns", token.text), token.span, lambda: table.matching(token.text)):
        meaning = "a bit mask" if token.kind is Kind.MASK else "a boolean constant"
        builder.warn(
            token.span, f"{token.text} is {meaning} here. For the column, write ${token.text}$."
        )
    if token.kind is Kind.BOOLEAN:
        return builder.constant(token.text in "Tt", token.span)
    value, width = bits.parse_mask(token.text)
    return Term("bits", token.span, width=width, value=value)


def _built_in(builder: Builder, token: Token) -> Term:
    word = token.text.upper()
    if word == "#ROW":
        return builder.term("int", token.span, _row_numbers, (), takes_chunk=True, key=word)
    if word in _NUMERIC_BUILT_INS:
        return builder.constant(_NUMERIC_BUILT_INS[word], token.span)
    return builder.constant(0 if word == "#NULL" else " ", token.span, null=True)


def _row_numbers(chunk: Chunk) -> Values:
    return Values(np.arange(chunk.start + 1, chunk.stop + 1, dtype=np.int64))


def _unknown(builder: Builder, token: Token) -> ExpressionError:
    table, written = builder.scope.table, unquoted(token)
    shown, upper = shortened(written), written.upper()
    columns = {column.name: quote_name(column.name) for column in table.columns if column.name}
    keywords = {keyword: quote_keyword(keyword) for keyword in keyword_names(table.header)}
    keywords |= {word[1:]: word.lower() for word in BUILT_INS}
    if token.kind is Kind.KEYWORD:
        message, candidates = f"This header has no keyword {shown}.", keywords
        certain = [columns[known] for known in columns if known.upper() == upper]
    else:
        message = f"There is no column or keyword {shown}."
        candidates = keywords | {function: f"{function}(" for function in FUNCTIONS} | columns
        certain = [_WORDS_FROM_ELSEWHERE[upper]] if upper in _WORDS_FROM_ELSEWHERE else []
        certain += [f"#{written.lower()}"] if f"#{upper}" in BUILT_INS else []
    near_columns = [] if token.kind is Kind.KEYWORD else closest(written, columns)
    suggestions = certain or [
        candidates[known] for known in near_columns or closest(written, candidates)
    ]
    advice = _advice(builder, token, is_near_a_column=bool(certain or near_columns))
    suggestions = [] if advice else suggestions
    message += advice or did_you_mean(suggestions)
    return ExpressionError(message, *token.span, suggestions=suggestions)


def _advice(builder: Builder, token: Token, *, is_near_a_column: bool) -> str:
    """What an unknown name was more likely meant as than a misspelling."""
    scope, written, before = builder.scope, unquoted(token), _text_before(builder, token)
    if scope.units[0] is not scope.table and written in scope.units[0].header:
        return " The primary header has one, but an expression sees only this HDU's."
    if token.kind is Kind.KEYWORD:
        return ""
    if written.lower() in FUNCTIONS and not is_near_a_column:
        return f" The function needs brackets: {FUNCTIONS[written.lower()].signatures[0]}"
    if not before.strip() and _AS_ASSIGNMENT.fullmatch(builder.text, token.end):
        return " If that is the name for the result, give it apart from the expression."
    if _AFTER_EQUALITY.search(before) and written.upper() in ("NULL", "NAN", "NONE"):
        return " To test for NULL, write isnull(x)."
    if _AFTER_EQUALITY.search(before) and not is_near_a_column:
        return f" If it is text, put it in quotes: '{shortened(written)}'"
    return ""


def _could_grow(builder: Builder, token: Token) -> bool:
    """Whether an unknown name is the start of a name, a call, a mask or a cast."""
    rest, typed = builder.text[token.end :], unquoted(token).upper()
    if rest or token.text.endswith("$"):
        return rest.isspace() and token.text.lower() in FUNCTIONS
    table = builder.scope.table
    words = keyword_names(table.header)
    if token.kind is Kind.KEYWORD:
        words += [word[1:] for word in BUILT_INS]
    else:
        words += [*(column.name for column in table.columns), *FUNCTIONS, *_STARTS_OF_MASKS]
    if _text_before(builder, token).endswith("("):
        words += ["INT", "FLOAT", "DOUBLE"]
    return any(word.upper().startswith(typed) for word in words)
