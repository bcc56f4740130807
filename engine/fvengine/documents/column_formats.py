"""The keywords of a column, from a TFORM as a person gives it."""

import re
from collections.abc import Mapping

from fvengine.errors import Error
from fvengine.fits.columns import (
    MAX_CELLS,
    SHORTHAND,
    Layout,
    layout_of,
    parse_tform,
    stored_bytes,
    table_columns,
    tdim_for,
)
from fvengine.fits.create import header_of
from fvengine.fits.display import suits
from fvengine.fits.encode import elements_per_cell

_FIXED = re.compile(r"(\d{0,18})([LXBIJKAEDCMSUVW])", re.ASCII)
_VARIABLE = re.compile(r"1?([PQ])([LXBIJKAEDCMSUVW])(?:\(\d{1,18}\))?", re.ASCII)
_ASCII = re.compile(r"[AI][1-9]\d{0,8}|[FED]([1-9]\d{0,2})\.(\d{1,3})", re.ASCII)


def new_format(tform: str, *, is_ascii: bool, count: int = 1) -> dict[str, object]:
    """TFORM, and TZERO for an unsigned type. A binary format without a count gets `count`."""
    text = "".join(str(tform).upper().split())
    zero = None
    if is_ascii:
        match = _ASCII.fullmatch(text)
        if match is None or (match[1] and int(match[2]) >= int(match[1])):
            raise Error(f"{tform!r} is not a format for an ASCII table, such as I8, E15.7 or A20.")
    elif match := _FIXED.fullmatch(text):
        code, zero = SHORTHAND.get(match[2], (match[2], None))
        text = f"{match[1] or ('' if count == 1 else count)}{code}"
    elif match := _VARIABLE.fullmatch(text):
        code, zero = SHORTHAND.get(match[2], (match[2], None))
        text = text[: match.start(2)] + code + text[match.end(2) :]
    else:
        raise Error(f"{tform!r} is not a format for a binary table, such as J, 3E, 20A or PD.")
    form = parse_tform(text, is_ascii=is_ascii)
    if max(form.count, form.width // stored_bytes("M", 1)) > MAX_CELLS:
        raise Error(f"A cell is limited to {MAX_CELLS:,} elements.")
    return {"TFORM": text, "TZERO": zero}


def layout_for(keywords: Mapping[str, object], *, is_ascii: bool) -> Layout:
    """How a column with those unnumbered keywords is stored."""
    cards = [(f"{stem}1", value) for stem, value in keywords.items() if value is not None]
    header = header_of([("TFIELDS", 1), ("TBCOL1", 1), *cards])
    return layout_of(table_columns(header, is_ascii=is_ascii)[0])


def changed_format(old: Layout, display: str, tform: str) -> dict[str, object]:
    """The keywords that change with the format of a column. None removes one."""
    was, is_ascii = old.format, old.format.is_ascii
    to_text = str(tform).strip().upper() == "A"
    count = was.count if to_text == (was.kind == "string") and not was.descriptor else 1
    keywords = new_format(tform, is_ascii=is_ascii, count=count)
    form = parse_tform(str(keywords["TFORM"]), is_ascii=is_ascii)
    changes_sign = old.scale == 1 and (was.code, old.zero) in SHORTHAND.values()
    keeps_scaling = (
        form.kind == was.kind == "int"
        and keywords["TZERO"] is None
        and (form.code == was.code or not changes_sign)
    )
    if keeps_scaling:
        del keywords["TZERO"]
    else:
        keywords["TSCAL"] = None
    if not (is_ascii or (form.kind == was.kind and form.kind in ("int", "string"))):
        keywords["TNULL"] = None
    length, strings = form.count, elements_per_cell(old)
    if form.kind == was.kind == "string" and old.shape and not form.descriptor:
        if form.count % strings:
            raise Error(f"A cell has {strings} strings, so its count must be a multiple of that.")
        length = form.count // strings
        keywords["TDIM"] = tdim_for((length, *old.shape[::-1]))
    elif form.count != was.count or form.descriptor or {form.code, was.code} & {"A", "X"}:
        keywords["TDIM"] = None
    if display and not suits(display, form.kind):
        keywords["TDISP"] = None
    elif display == f"A{old.length}" and length and not form.descriptor:
        keywords["TDISP"] = f"A{length}"
    return keywords
