"""Tokens and constants as CFITSIO reads them."""

import math
import re

from fvengine.errors import Error
from fvengine.expressions.tokens import Kind, Token, unquoted
from fvengine.spelling import shortened

LONGEST_STRING = 255


def spelt(token: Token) -> str:
    text = token.text
    match token.kind:
        case Kind.INTEGER if text[:2] in ("0x", "0o", "0b") and int(text, 0) >= 2**63:
            return literal(int(text, 0) - 2**64)
        case Kind.INTEGER if text.startswith("0o"):
            return literal(int(text, 0))
        case Kind.INTEGER | Kind.MASK:
            return text.lower()
        case Kind.REAL:
            return re.sub(r"\.(?=[eE])", ".0", re.sub("[dD]", "e", text))
        case Kind.OPERATOR if text not in (text.lower(), text.upper()):
            return text.lower()
        case Kind.STRING if "\n" in text or token.plain_text != text:
            return literal(unquoted(token))
        case Kind.FUNCTION if text.lower() == "atan2":
            return "arctan2"
    return token.plain_text.replace("\n", " ")


def literal(value: bool | int | float | str) -> str:
    """A constant that can stand anywhere in an expression."""
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, bool):
        return "T" if value else "F"
    text = repr(value).replace("inf", "1e999")
    return f"({text})" if math.copysign(1, value) < 0 else text


def file_name(name: str) -> str:
    """A string for a function that takes only a plain one."""
    if len(name.encode(errors="replace")) > LONGEST_STRING or "\n" in name or {"'", '"'} <= {*name}:
        raise Error(
            f"CFITSIO cannot take the file name {shortened(name)}: it must have no more than"
            f" {LONGEST_STRING} characters, on one line, and only one kind of quote."
        )
    return _string(name)


def _string(text: str) -> str:
    if '"' not in text:
        return f'"{text}"'
    if "'" not in text:
        return f"'{text}'"
    return "(" + " + '\"' + ".join(map(_string, text.split('"'))) + ")"
