"""What to tell the user when the text does not parse."""

import re
from collections.abc import Sequence

from fvengine.errors import ExpressionError
from fvengine.expressions.nesting import awaits_value
from fvengine.expressions.tokens import CLOSERS, Kind, Token
from fvengine.spelling import shortened

WORD_OPERATORS = {
    "AND": "&&", "OR": "||", "NOT": "!", "XOR": "^^", "MOD": "%",
    "EQ": "==", "NE": "!=", "LT": "<", "LE": "<=", "GT": ">", "GE": ">=",
}  # fmt: skip

_WORDS_OF_OTHER_LANGUAGES = {
    "BETWEEN": "Write a range, as in X = 1:5.",
    "IN": "Write a range, as in X = 1:5, or alternatives, as in X == 1 || X == 3.",
    "IS": "Write == to compare, or isnull(X) to test for NULL.",
    "LIKE": "To look for a part of a string, write strstr(NAME, 'part') > 0.",
    "IF": "Write a choice as condition ? a : b.",
}
_FOREIGN_OPERATORS = {
    "<>": "!=", "/=": "!=", "~=": "!=", "===": "==", "!==": "!=",
    "> =": ">=", "< =": "<=", "= =": "==", "& &": "&&", "| |": "||", "* *": "**",
}  # fmt: skip
_STRAY_CHARACTERS = {
    "\\": "A backslash is not part of the language. A row offset is written PHA{-3}.",
    ";": "There can be only one expression. Join conditions with && or ||.",
    "#": "# must touch the name of a keyword, as in #EXPOSURE. A comment starts with //.",
    "@": "@file must be the whole expression, and one file cannot include another.",
    ".": "This dot belongs to no number, and to no operator such as .and. or .gt.",
    "°": "A number takes no unit. To turn degrees into radians, multiply by #deg.",
}
_LOOK_ALIKES = {"×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "π": "#pi", "²": "**2"}
# The start of a token that is not one yet: `.an`, `#`, the `e-` of `1e-3`, the `!` of `!=`.
_HALF_A_WORD = r"a|an|and|e|eq|g[et]?|l[et]?|n|ne|no|not|o|or"
_HALF_A_TOKEN = re.compile(rf"[#!]|\.(?:{_HALF_A_WORD}|x|xo|xor)?", re.IGNORECASE)
_HALF_AFTER_A_NUMBER = re.compile(rf"(?<=[\d.])(?:{_HALF_A_WORD}|[ed][+-]?)|(?<=0)[xb]", re.I)
_FORTRAN_LOGICAL = re.compile(r"\.(true|false)\.", re.IGNORECASE)
_CAST_LIKE = re.compile(r"\(\s*(int|integer|long|short|float|double|real)\s*\)$", re.IGNORECASE)
_MISREAD_NUMBERS = {
    r"\d+\.(?i:xor)": "This number took the dot of .xor. Put a blank before .xor.",
    r"\d+[hd]\d\d?m": "An angle is written as a plain number of degrees, such as 83.633.",
    r"\d+\.\.\d": "A range is written with a colon, as in X = 1:5.",
    r"0[XOB]": "The prefixes 0x, 0o and 0b are written in lower case.",
    r"\d+_\d": "The digits of a number are written without separators.",
}
_STRAY_DOTS = {
    rf"\.(?:{'|'.join(WORD_OPERATORS)})\b": "This operator needs a dot after it too, as in .gt.",
    r"\.(?:fits?|reg|gti|evt|txt)\b": 'The name of a file goes in quotes, as in "src.reg".',
}


def word_operator(token: Token) -> ExpressionError | None:
    """The hint for `and`, `or` and other words that are operators elsewhere."""
    symbol = WORD_OPERATORS.get(token.text.upper())
    if instead := _WORDS_OF_OTHER_LANGUAGES.get(token.text.upper()):
        return ExpressionError(f"The language has no word {token.text}. {instead}", *token.span)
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
    error = _explain(text, token, previous, opened)
    error.unfinished = any(
        half.fullmatch(text, token.start) for half in (_HALF_A_TOKEN, _HALF_AFTER_A_NUMBER)
    )
    return error


def explain_end(text: str, last: Token | None, opened: Sequence[Token]) -> ExpressionError:
    if last is None:
        return ExpressionError("The expression is empty.", 0, len(text), unfinished=True)
    if last.kind in (Kind.OPERATOR, Kind.CAST, Kind.COMMA) or not opened:
        return ExpressionError(f"A value must follow {last.text}", *last.span, unfinished=True)
    bracket = opened[-1]
    message = f"This {bracket.text} needs a {CLOSERS[bracket.text]} to close it."
    return ExpressionError(message, *bracket.span, unfinished=True)


def _explain(
    text: str, token: Token, previous: Token | None, opened: Sequence[Token]
) -> ExpressionError:
    if token.kind in (Kind.INVALID, Kind.FILE):
        return _stray(text, token, previous)
    if previous is None or awaits_value(previous):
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
    return (
        _misread_number(previous, token)
        or word_operator(token)
        or word_operator(previous)
        or _misspelt_cast(text, previous)
        or _missing_operator(previous, token)
    )


def _misread_number(left: Token, right: Token) -> ExpressionError | None:
    if left.kind not in (Kind.INTEGER, Kind.REAL) or left.end < right.start:
        return None
    for pattern, message in _MISREAD_NUMBERS.items():
        if re.match(pattern, left.text + right.text):
            return ExpressionError(message, left.start, right.end)
    return None


def _misspelt_cast(text: str, closer: Token) -> ExpressionError | None:
    found = _CAST_LIKE.search(text, max(closer.end - 20, 0), closer.end)
    if found is None:
        return None
    ours = "(float)" if found[1].lower() in ("float", "double", "real") else "(int)"
    message = f"There is no cast {found[0]}. Write {ours} instead."
    return ExpressionError(message, *found.span(), suggestions=[ours])


def _missing_operator(left: Token, right: Token) -> ExpressionError:
    message = f"An operator is missing between {shortened(left.text)} and {shortened(right.text)}."
    if right.symbol == "!":
        message = f"{right.text} goes before a condition. For “is not equal to”, write !=."
    elif left.kind is right.kind is Kind.NAME:
        message += " Text goes in quotes, and the argument of a function in brackets."
    elif left.kind in (Kind.INTEGER, Kind.REAL) and right.kind is Kind.NAME:
        message += " To multiply, write *. A number takes no unit."
    elif right.kind in (Kind.OPEN, Kind.FUNCTION) or left.kind is Kind.CLOSE:
        message += " To multiply, write *. To join conditions, write && or ||."
    return ExpressionError(message, *right.span)


def _missing_value(token: Token, previous: Token | None) -> ExpressionError:
    if token.text == "[":
        message = "A vector is written in braces, as in {1, 2, 3}, and a filter needs no [ ]."
        return ExpressionError(message, *token.span)
    if token.text == "~":
        message = "~ stands between two numbers that are nearly equal. For “not”, write !."
        return ExpressionError(message, *token.span, suggestions=["!"])
    if previous is None:
        return ExpressionError(f"A value must come before {token.text}", *token.span)
    pair = f"{previous.text}{' ' * (previous.end < token.start)}{token.text}"
    if pair in _FOREIGN_OPERATORS:
        ours = _FOREIGN_OPERATORS[pair]
        message = f"There is no operator {pair}. Write {ours} instead."
        return ExpressionError(message, previous.start, token.end, suggestions=[ours])
    if pair in ("<<", ">>"):
        message = "There is no shift operator. Multiply or divide by a power of 2."
        return ExpressionError(message, previous.start, token.end)
    message = f"A value is missing between {previous.text} and {token.text}"
    return ExpressionError(message, *token.span)


def _stray(text: str, token: Token, previous: Token | None) -> ExpressionError:
    character = token.text[0]
    if character in _LOOK_ALIKES:
        ours = _LOOK_ALIKES[character]
        return ExpressionError(f"Write {ours} for {character}", *token.span, suggestions=[ours])
    if character == "." and previous is not None and previous.text in ("np", "numpy", "math"):
        message = f"Functions need no {previous.text}. in front of them."
        return ExpressionError(message, previous.start, token.end, suggestions=[""])
    if logical := _FORTRAN_LOGICAL.match(text, token.start):
        ours = logical[1][0].upper()
        return ExpressionError(
            f"Write {ours} for {logical[0]}", *logical.span(), suggestions=[ours]
        )
    for pattern, message in _STRAY_DOTS.items():
        if found := re.compile(pattern, re.IGNORECASE).match(text, token.start):
            return ExpressionError(message, *found.span())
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
