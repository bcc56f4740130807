"""What to tell the user when the text does not parse."""

import re
from collections.abc import Sequence

from fvengine.errors import ExpressionError
from fvengine.expressions.tokens import CLOSERS, Kind, Token
from fvengine.spelling import shortened

WORD_OPERATORS = {
    "AND": "&&", "OR": "||", "NOT": "!", "XOR": "^^", "MOD": "%",
    "EQ": "==", "NE": "!=", "LT": "<", "LE": "<=", "GT": ">", "GE": ">=",
}  # fmt: skip

_FOREIGN_OPERATORS = {"<>": "!=", "/=": "!=", "~=": "!=", "===": "==", "!==": "!=", "=!": "!="}
_STRAY_CHARACTERS = {
    "\\": "A backslash is not part of the language. A row offset is written PHA{-3}.",
    ";": "There can be only one expression. Join conditions with && or ||.",
    "#": "# must touch the name of a keyword, as in #EXPOSURE. A comment starts with //.",
    "@": "@file must be the whole expression, and one file cannot include another.",
    ".": "This dot belongs to no number, and to no operator such as .and. or .gt.",
}
_LOOK_ALIKES = {"×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "π": "#pi", "²": "**2"}
# The start of a token that is not one yet: `.an`, `#`, the `e-` of `1e-3`, the `!` of `!=`.
_HALF_A_TOKEN = re.compile(r"\.[A-Za-z]{0,3}|[#!]|[eEdD][+-]?|[xob]|[A-Za-z]{1,3}")


def too_deep(token: Token, limit: int) -> ExpressionError:
    return ExpressionError(f"An expression can be nested at most {limit} deep.", *token.span)


def word_operator(token: Token) -> ExpressionError | None:
    """The hint for `and`, `or` and other words that are operators elsewhere."""
    symbol = WORD_OPERATORS.get(token.text.upper())
    if symbol is None:
        return None
    word = token.text.lower()
    fortran = "" if word == "mod" else f" or .{word}."
    message = f"The word {token.text} is not an operator here. Write {symbol}{fortran} instead."
    return ExpressionError(message, *token.span, suggestions=[symbol])


def explain_unexpected(
    text: str, token: Token, previous: Token | None, opened: Sequence[Token]
) -> ExpressionError:
    if token.kind is Kind.UNCLOSED:
        return _unclosed(text, token)
    error = _explain(token, previous, opened)
    touches_previous = previous is not None and previous.end == token.start
    could_grow = token.kind is not Kind.NAME or touches_previous
    if could_grow and _HALF_A_TOKEN.fullmatch(text, token.start):
        error.unfinished = True
    return error


def explain_end(text: str, last: Token | None, opened: Sequence[Token]) -> ExpressionError:
    if last is None:
        return ExpressionError("The expression is empty.", 0, len(text), unfinished=True)
    if last.kind in (Kind.OPERATOR, Kind.CAST, Kind.COMMA) or not opened:
        return ExpressionError(f"A value must follow {last.text}", *last.span, unfinished=True)
    bracket = opened[-1]
    message = f"This {bracket.text} needs a {CLOSERS[bracket.text]} to close it."
    return ExpressionError(message, *bracket.span, unfinished=True)


def _explain(token: Token, previous: Token | None, opened: Sequence[Token]) -> ExpressionError:
    if token.kind in (Kind.INVALID, Kind.FILE):
        return _stray(token)
    if previous is None or previous.kind in (Kind.OPERATOR, Kind.CAST, Kind.OPEN, Kind.COMMA):
        return _missing_value(token, previous)
    if token.kind is Kind.CLOSE:
        if not opened:
            return ExpressionError(f"This {token.text} closes nothing.", *token.span)
        closer = CLOSERS[opened[-1].text]
        message = f"The {opened[-1].text} before this must be closed with {closer}"
        return ExpressionError(message, *token.span, suggestions=[closer])
    if token.kind is Kind.COMMA:
        return ExpressionError(
            "A comma only separates arguments, indices or the elements of a {vector}. Join"
            " conditions with && or ||, and write a decimal point as a dot.",
            *token.span,
        )
    return word_operator(token) or word_operator(previous) or _missing_operator(previous, token)


def _missing_operator(left: Token, right: Token) -> ExpressionError:
    message = f"An operator is missing between {shortened(left.text)} and {shortened(right.text)}."
    if left.text.endswith(".") and right.text.lower().startswith("xor"):
        message = f"The number {left.text} took the dot of .xor. Put a blank before .xor."
    elif left.kind in (Kind.INTEGER, Kind.REAL) and right.kind is not Kind.OPERATOR:
        message += " To multiply, write *."
    return ExpressionError(message, *right.span)


def _missing_value(token: Token, previous: Token | None) -> ExpressionError:
    if previous is None:
        return ExpressionError(f"A value must come before {token.text}", *token.span)
    pair = previous.text + token.text
    if previous.end == token.start and pair in _FOREIGN_OPERATORS:
        ours = _FOREIGN_OPERATORS[pair]
        message = f"There is no operator {pair}. Write {ours} instead."
        return ExpressionError(message, previous.start, token.end, suggestions=[ours])
    if pair in ("<<", ">>"):
        message = "There is no shift operator. Multiply or divide by a power of 2."
        return ExpressionError(message, previous.start, token.end)
    message = f"A value is missing between {previous.text} and {token.text}"
    if token.text == "[":
        message = "A vector is written in braces, as in {1, 2, 3}, and a filter needs no [ ]."
    return ExpressionError(message, *token.span)


def _stray(token: Token) -> ExpressionError:
    character = token.text[0]
    if character in _LOOK_ALIKES:
        ours = _LOOK_ALIKES[character]
        return ExpressionError(f"Write {ours} for {character}", *token.span, suggestions=[ours])
    message = _STRAY_CHARACTERS.get(
        character,
        f"The character {character!r} is not part of the language. A name that has one goes"
        " between two $ signs.",
    )
    return ExpressionError(message, *token.span)


def _unclosed(text: str, token: Token) -> ExpressionError:
    is_name = token.text.lstrip("#").startswith("$")
    message = "This name needs a closing $." if is_name else "This string needs a closing quote."
    return ExpressionError(message, *token.span, unfinished=not text[token.end :].strip())
