"""What a field of a text table spells: a number in some convention, a NULL, or a word."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import Literal, TypeAlias

from fvengine.errors import Error

Mark: TypeAlias = Literal[".", ","]


class Spelling(Enum):
    EMPTY = auto()
    MISSING = auto()  # NULL, n/a and the like
    LOGICAL = auto()
    INTEGER = auto()
    REAL = auto()  # the same under either decimal mark: 1e5, inf
    POINT = auto()  # a number only where the decimal mark is a point: 1.5, 1,234,567
    COMMA = auto()  # and only where it is a comma: 1,5 and 1.234,5
    POINT_OR_THOUSANDS = auto()  # 1.234
    COMMA_OR_THOUSANDS = auto()  # 1,234
    COMPLEX = auto()
    IDENTIFIER = auto()  # 007
    WORD = auto()


BLANKS = frozenset({Spelling.EMPTY, Spelling.MISSING})
NUMBERS = frozenset({Spelling.INTEGER, Spelling.REAL, Spelling.POINT, Spelling.COMMA}) | {
    Spelling.POINT_OR_THOUSANDS,
    Spelling.COMMA_OR_THOUSANDS,
}
TRUE_WORDS = frozenset({"T", "true", "True", "TRUE"})

_GROUPERS = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}'’"
_FULL_WIDTH = "".join(chr(ord(plain) + 0xFEE0) for plain in "0123456789+-.,")
_TYPOGRAPHY = str.maketrans(f"{_FULL_WIDTH}−–", "0123456789+-.,--", "\0")
_SHAPES = str.maketrans("0123456789\x01", "99999999990")
_EXPONENT = r"(?:[eE][+-]?\d{1,3}|[dD][+-]\d{1,3})"
_PLAIN = rf"(?:(?:\d+\.?\d*|\.\d+){_EXPONENT}?|inf|nan)"


def _number(mark: str, other: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GROUPERS}]\d{{3}})+)"
    return rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+){_EXPONENT}?"


_PATTERNS = {
    Spelling.MISSING: r"(?i:null|[+-]?nan|n/?a|none|-{1,3}|—|\\N|#n/a|#[a-z/]+\d?[!?])",
    Spelling.LOGICAL: r"[TF]|true|True|TRUE|false|False|FALSE",
    Spelling.IDENTIFIER: r"[+-]?0\d+",
    Spelling.INTEGER: rf"[+-]?(?:\d+|[1-9]\d{{0,2}}(?:[{_GROUPERS}]\d{{3}})+)",
    Spelling.REAL: rf"[+-]?(?:\d+{_EXPONENT}|(?i:inf|infinity))",
    Spelling.POINT_OR_THOUSANDS: r"[+-]?[1-9]\d{0,2}\.\d{3}",
    Spelling.COMMA_OR_THOUSANDS: r"[+-]?[1-9]\d{0,2},\d{3}",
    Spelling.POINT: _number(".", ","),
    Spelling.COMMA: rf"{_number(',', '.')}(?<!,)",
    Spelling.COMPLEX: rf"\([+-]?{_PLAIN}[+-]{_PLAIN}j\)",
}
_ANY = re.compile("|".join(f"(?P<{kind.name}>{p})" for kind, p in _PATTERNS.items()), re.ASCII)
_PLAINLY = {
    mark: str.maketrans({mark: ".", "d": "e", "D": "e"} | dict.fromkeys(other + _GROUPERS))
    | _TYPOGRAPHY
    for mark, other in (".,", ",.")
}


@lru_cache(maxsize=4096)
def spelling(field: str) -> Spelling:
    found = _ANY.fullmatch(field.translate(_TYPOGRAPHY))
    if found is None:
        return Spelling.WORD if field else Spelling.EMPTY
    return Spelling[str(found.lastgroup)]


def is_word(field: str) -> bool:
    """Whether a field can be read only as text."""
    return spelling(field) in (Spelling.WORD, Spelling.IDENTIFIER)


def shapes(fields: Sequence[str]) -> Sequence[str]:
    """The fields with 9 for every digit but a leading zero. Few differ, and they spell alike."""
    text = "\n" + "\n".join(fields)
    if text.count("\n") != len(fields) or "\x01" in text:
        return fields
    for lead in ("\n", "\n-", "\n+"):
        text = text.replace(f"{lead}0", f"{lead}\x01")
    return text[1:].translate(_SHAPES).split("\n")


def plainly(text: str, mark: Mark) -> str:
    """Numbers as Python reads them: with a decimal point, and nothing between the thousands."""
    return text.translate(_PLAINLY[mark])


def suits(kind: Spelling, mark: Mark) -> bool:
    """Whether that spelling is a number under that decimal mark."""
    return kind in NUMBERS and kind is not (Spelling.COMMA if mark == "." else Spelling.POINT)


def checked_mark(decimal: str | None) -> Mark | None:
    if decimal not in (None, ".", ","):
        raise Error(f"The decimal mark is a point or a comma, not {decimal!r}.")
    return None if decimal is None else "." if decimal == "." else ","
