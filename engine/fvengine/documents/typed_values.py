"""The elements of a cell, from text as a person types it, and back."""

import math
import re
from contextlib import suppress
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from fvengine.errors import Error
from fvengine.fits.cards import parse_number
from fvengine.fits.columns import Kind
from fvengine.spelling import shortened

Element: TypeAlias = bool | int | float | complex | str | None

_NULLS = frozenset({"", "NULL", "NAN", "INDEF", "NONE", "--"})
_TRUTHS = {
    **dict.fromkeys(("T", "TRUE", "Y", "YES", "1"), True),
    **dict.fromkeys(("F", "FALSE", "N", "NO", "0"), False),
}
_INFINITY = re.compile(r"[+-]?inf(?:inity)?", re.IGNORECASE)
_OTHER_BASE = re.compile(r"[+-]?0(?:x[0-9a-f]{1,64}|o[0-7]{1,64}|b[01]{1,64})", re.IGNORECASE)
_BRACKETS = re.compile(r"[\[\]{}()]")
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_PAIR = re.compile(r"\(\s*([^\s(),jJ]+)\s*,\s*([^\s(),jJ]+)\s*\)")
_SPACED_IMAGINARY = re.compile(r"\s+([+-])\s+(?=[\d.][\d.eE+-]*[jJiI]\b)")
_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,\[\]{}]+)""")


def parse_elements(text: str, kind: Kind) -> list[Element] | None:
    """The elements that the text lists, or None if it says that the whole cell is NULL."""
    text = text.strip()
    if kind == "string":
        return ["".join(word) for word in _WORD.findall(text)] if text else None
    if text.upper() in ("", "NULL"):
        return None
    text = text.replace("\N{MINUS SIGN}", "-")
    if kind == "complex":
        text = _SPACED_IMAGINARY.sub(r"\1", _PAIR.sub(r" \1|\2 ", text))
    listed = _BRACKETS.sub(" ", text).strip()
    words = _SEPARATOR.split(listed) if listed else []
    if kind == "bits" and all(set(word) <= {"0", "1"} for word in words):
        words = list("".join(words))
    return [_element(word, kind) for word in words]


def spell_element(element: object) -> str:
    """Text that `parse_elements` reads back as the same value."""
    if element is None or element is np.ma.masked:
        return "NULL"
    if isinstance(element, bool | np.bool_):
        return "T" if element else "F"
    return str(element).strip("()")


def _element(word: str, kind: Kind) -> Element:
    if word.upper() in _NULLS:
        return None
    if kind in ("bool", "bits"):
        if word.upper() not in _TRUTHS:
            wanted = "T, F or NULL" if kind == "bool" else "made of the bits 0 and 1"
            raise Error(f"{shortened(word)!r} is not {wanted}.")
        return _TRUTHS[word.upper()]
    if kind == "complex" and "|" in word:
        real, _, imaginary = word.partition("|")
        return complex(_number(real), _number(imaginary))
    if kind == "complex" and word[-1] in "jJiI":
        with suppress(ValueError):
            return complex(word[:-1] + "j")
    number = _number(word)
    if kind == "int" and isinstance(number, float) and 2**53 <= abs(number) < math.inf:
        return int(Decimal(word.upper().replace("D", "E")))
    return number


def _number(word: str) -> int | float:
    if _INFINITY.fullmatch(word):
        return float(word)
    if _OTHER_BASE.fullmatch(word):
        return int(word, 0)
    number = parse_number(word)
    if number is None:
        raise Error(f"{shortened(word)!r} is not a number.")
    if abs(number) == math.inf:
        raise Error(f"{shortened(word)} is too large for any format.")
    return number
