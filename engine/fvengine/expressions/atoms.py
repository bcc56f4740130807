"""Constants, columns and keywords."""

import math

import numpy as np

from fvengine.arrays import Values
from fvengine.errors import ExpressionError
from fvengine.expressions import bits
from fvengine.expressions.builder import Builder
from fvengine.expressions.functions import FUNCTIONS
from fvengine.expressions.loading import column_term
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
from fvengine.fits.cards import keyword_of
from fvengine.spelling import closest, did_you_mean, listed, shortened

_NUMERIC_BUILT_INS = {"#PI": math.pi, "#E": math.e, "#DEG": math.pi / 180}
_WORDS_FROM_ELSEWHERE = {"TRUE": "T", "FALSE": "F", "NAN": "#null", "NONE": "#null"}
_INTEGER_RANGE = range(-(2**63), 2**63)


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
    found = table.matching(written) if token.kind is Kind.NAME and written.strip() else []
    if len(found) > 1:
        numbers = listed([str(position + 1) for position in found])
        raise ExpressionError(f"{written} is ambiguous: columns {numbers} share it.", *token.span)
    if found:
        return column_term(table, found[0], token.span)
    if written in table.header:
        return _keyword(builder, token, keyword_of(written))
    raise word_operator(token) or _unknown(builder, token)


def _integer(builder: Builder, token: Token) -> int:
    text = token.text
    if text[:2] in ("0x", "0o", "0b"):
        value = int(text, 0)
        if value < 2**64:
            return value - 2**64 if value >= 2**63 else value
    elif len(digits := text.lstrip("0") or "0") < 20:
        # The most negative integer is written as a minus sign before one that is too large.
        negated = builder.text[max(token.start - 1, 0) : token.start] == "-"
        if int(digits) in _INTEGER_RANGE or (negated and -int(digits) in _INTEGER_RANGE):
            return int(digits) if int(digits) in _INTEGER_RANGE else -int(digits)
    hint = " Add a decimal point to make it real." if text.isdigit() else ""
    raise ExpressionError(f"{shortened(text)} does not fit a 64-bit integer.{hint}", *token.span)


def _letter_constant(builder: Builder, token: Token) -> Term:
    if builder.scope.table.matching(token.text):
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
    return builder.constant(0 if word == "#NULL" else "", token.span, null=True)


def _row_numbers(chunk: Chunk) -> Values:
    return Values(np.arange(chunk.start + 1, chunk.stop + 1, dtype=np.int64))


def _keyword(builder: Builder, token: Token, keyword: str) -> Term:
    value = builder.scope.table.header[keyword]
    if value is None or isinstance(value, complex):
        fault = "has no value" if value is None else "is complex, which expressions cannot use"
        raise ExpressionError(f"The keyword {keyword} {fault}.", *token.span)
    if isinstance(value, int) and value not in _INTEGER_RANGE:
        value = float(value)
    return builder.constant(value, token.span)


def _unknown(builder: Builder, token: Token) -> ExpressionError:
    table, written = builder.scope.table, unquoted(token)
    shown, upper = shortened(written), written.upper()
    columns = {column.name: quote_name(column.name) for column in table.columns if column.name}
    keywords = {keyword: quote_keyword(keyword) for keyword in table.header}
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
    if builder.scope.units[0] is not table and written in builder.scope.units[0].header:
        message += " The primary header has one, but an expression sees only this HDU's."
    is_being_typed = token.end == len(builder.text) and not token.text.endswith("$")
    return ExpressionError(
        message + did_you_mean(suggestions),
        *token.span,
        suggestions=suggestions,
        unfinished=is_being_typed and any(known.upper().startswith(upper) for known in candidates),
    )
