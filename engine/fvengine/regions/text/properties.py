"""DS9's properties, which follow a `#` or the word `global`."""

import re

from fvengine.regions.limits import check_totals
from fvengine.regions.model import Property
from fvengine.regions.text.cursor import Cursor

DELIMITED = r"""\{[^{}]*\}|"[^"]*"|'[^']*'|“[^“”]*”"""

# Some values run on: dashlist=8 3, ruler=fk5 arcsec, compass=fk5 {N} {E} 1 1, panda=(0 90)(1 2).
_FIRST_WORD = rf"{DELIMITED}|(?:\([^()]*\))++|[^\s;]*"
_MORE_WORDS = (
    r"(?:\s++(?:[0-9.]++|\{[^{}]*\}|degrees|arcmin|arcsec|pixels|image|physical)(?![^\s;]))*+"
)
_ASSIGNMENT = re.compile(rf"([a-z]++)\s*+=\s*+((?:{_FIRST_WORD}){_MORE_WORDS})", re.IGNORECASE)
_FLAG = re.compile(r"(background|source)(?![^\s;])", re.IGNORECASE)
_WRAPPED = re.compile(DELIMITED)
_END = re.compile(r";|$")


def read_properties(cursor: Cursor) -> tuple[Property, ...]:
    """Read up to a `;` or the end of the line. Free text takes all the rest of the line."""
    properties: list[Property] = []
    while not cursor.peek(_END):
        if assignment := cursor.take(_ASSIGNMENT):
            properties.append(Property(assignment[1].lower(), unwrap(assignment[2])))
        elif flag := cursor.take(_FLAG):
            properties.append(Property(flag[1].lower(), None))
        else:
            properties.append(Property(None, cursor.take_rest()))
        check_totals(0, len(properties))
    return tuple(properties)


def unwrap(value: str) -> str:
    """The value without the braces or quotes round it."""
    return value[1:-1] if _WRAPPED.fullmatch(value) else value


def excludes(properties: tuple[Property, ...]) -> bool:
    return any(
        name == "include" and (value or "").lower() in ("0", "no", "false", "off")
        for name, value in properties
    )
