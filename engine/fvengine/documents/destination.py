"""Where the result of a calculation goes, and in what format."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from fvengine.documents.column_formats import new_format
from fvengine.documents.keywords import is_structural
from fvengine.errors import Error
from fvengine.expressions.terms import Term, columns_read
from fvengine.fits.cards import keyword_of, one_card_text, require_ascii
from fvengine.fits.columns import (
    MAX_CELLS,
    layout_of,
    parse_tform,
    tdim_for,
)
from fvengine.fits.units import TableUnit
from fvengine.spelling import shortened

_LONGEST_TFORM = 30
_BINARY_CODES = {"bool": "L", "int": "J", "float": "D", "string": "A", "bits": "X"}
_GIVEN_TFORM = re.compile(r"(\d*)([LXBIJKAEDCMSUVW])")


@dataclass(frozen=True)
class Destination:
    kind: Literal["new column", "column", "keyword"]
    name: str
    position: int | None = None


def destination(table: TableUnit, name: str, *, is_constant: bool) -> Destination:
    if not isinstance(name, str):
        raise Error(f"A result needs a name, not {name!r}.")
    name = name.strip()
    is_keyword = name.startswith("#") and not table.matching(name)
    if not table.matching(name):
        name = re.sub(r"^\$(.*)\$$", r"\1", name.removeprefix("#")).strip()
    if not name:
        raise Error("The result needs a name.")
    if table.matching(name) and not is_keyword:
        position = table.position(name)
        return Destination("column", table.columns[position].name, position)
    require_ascii(name, "A name")
    if is_keyword or (is_constant and name in table.header):
        if is_structural(name):
            raise Error(f"{keyword_of(name)} describes how the data are stored, and cannot be set.")
        if not is_constant:
            raise Error(
                f"The keyword {keyword_of(name)} needs a constant, but the expression varies"
                " from row to row."
            )
        return Destination("keyword", keyword_of(name))
    return Destination("new column", one_card_text(name, "The name of a column"))


def drops_fractions(table: TableUnit, target: Destination, tform: str) -> bool:
    """Whether reals that are stored there, in that format if one is given, become integers."""
    if tform:
        return re.match(r"\d*[BIJKSUVW]", tform.strip().upper()) is not None
    layout = None if target.position is None else layout_of(table.columns[target.position])
    return layout is not None and layout.format.kind == "int" and layout.scale == 1


def default_formats(table: TableUnit, root: Term) -> list[str]:
    """The TFORMs to try for a result, narrowest first."""
    exact = _exact_64_bit_code(table, root)
    if not table.is_ascii:
        return (
            [exact] if exact else ["J", "K"] if root.type == "int" else [_BINARY_CODES[root.type]]
        )
    if root.type == "bool":
        raise Error("An ASCII table has no logical columns. Use (int) to store 0 and 1.")
    if root.type in ("string", "bits"):
        return ["A"]
    return ["I11", "I20"] if root.type == "int" else ["D23.15"]


def format_keywords(tform: str, root: Term, width: int, *, is_ascii: bool) -> dict[str, object]:
    """The keywords of a column of that TFORM for a result. A missing count is the result's own."""
    text = "".join(tform.upper().split())
    if len(text) > _LONGEST_TFORM:
        raise Error(f"{shortened(text)} is not a format: it is too long.")
    keywords: dict[str, object] = dict.fromkeys(
        ("TFORM", "TDIM", "TSCAL", "TZERO", "TNULL", "TDISP")
    )
    if is_ascii:
        if root.shape:
            raise Error("An ASCII table cannot hold vectors.")
        widths = {"A": max(width, 1), "I": "11", "F": "23.6", "E": "15.7", "D": "23.15"}
        return keywords | {"TFORM": _standard_ascii_format(f"{text}{widths.get(text, '')}")}
    match = _GIVEN_TFORM.fullmatch(text)
    if match is None:
        raise Error(f"{tform!r} is not a format for a result. Give one such as J, E, 3D or 20A.")
    natural = max(width, 1) if root.type in ("string", "bits") else root.size
    if root.type == "bits" and match[2] in "BS":
        natural = math.ceil(natural / 8)
    count = int(match[1] or natural)
    if len(root.shape) > 1 and count == root.size and match[2] != "X":
        keywords["TDIM"] = tdim_for(root.shape[::-1])
    return keywords | new_format(f"{count}{match[2]}", is_ascii=False)


def _standard_ascii_format(text: str) -> str:
    """Fortran's I8.3 and 1I8 are taken, and written as the I8 that FITS allows."""
    form = parse_tform(text, is_ascii=True)
    if max(form.count, form.width // 16) > MAX_CELLS:
        raise Error(f"A cell is limited to {MAX_CELLS:,} elements.")
    if form.kind != "float":
        return f"{form.code}{form.width}"
    if not re.fullmatch(r"[FED]\d+\.\d+", text):
        raise Error(f"{text!r} needs a number of decimals, as in F8.3 or E15.7.")
    return f"{form.code}{form.width}.{min(form.decimals, form.width - 1)}"


def _exact_64_bit_code(table: TableUnit, root: Term) -> str | None:
    if root.whole is None:
        return None
    layout = layout_of(table.columns[columns_read(root)[0]])
    if layout.format.code != "K":
        return None
    return "W" if layout.zero == 2**63 else "K"
