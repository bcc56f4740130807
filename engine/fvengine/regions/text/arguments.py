"""Splitting a figure's arguments, which need neither brackets nor commas."""

import re

from fvengine.errors import Error
from fvengine.regions.limits import check_totals
from fvengine.regions.text.cursor import Cursor
from fvengine.regions.text.properties import DELIMITED

_OPEN = re.compile(r"\(")
_CLOSE = re.compile(r"\)")
_COMMA = re.compile(",")
_RING_COUNT = r"[nN]\s*+=\s*+"
_IN_BRACKETS = re.compile(rf"{DELIMITED}|(?:{_RING_COUNT})?[^\s,;#()]+")
# Without brackets, only what begins like a number can be told from the next figure.
_WITHOUT_BRACKETS = re.compile(rf"{DELIMITED}|(?:{_RING_COUNT}|[-+−–]?[0-9.])[^\s,;#()|&*!]*")
_LINE_OVER = re.compile(r"[;#]|$")


def read_arguments(cursor: Cursor, name: str) -> list[str]:
    bracketed = cursor.take(_OPEN)
    pattern = _IN_BRACKETS if bracketed else _WITHOUT_BRACKETS
    arguments: list[str] = []
    comma = None
    while argument := cursor.take(pattern):
        arguments.append(argument[0])
        check_totals(0, len(arguments))
        comma = cursor.take(_COMMA)
    if comma:
        raise Error(f"{name} lacks a number between a comma and {cursor.describe()}")
    if bracketed and not cursor.take(_CLOSE):
        if cursor.peek(_LINE_OVER):
            raise Error(f"{name} lacks its closing bracket, which must be on the same line")
        raise Error(f"{name} should have a number or a closing bracket at {cursor.describe()}")
    return arguments
