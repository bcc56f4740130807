"""Editing a header without letting it disagree with the data."""

import re
from dataclasses import replace

from fvengine.errors import Error
from fvengine.fits.cards import COMMENTARY, keyword_of, require_ascii
from fvengine.fits.columns import table_columns
from fvengine.fits.header import Header, with_commentary, with_keyword
from fvengine.fits.restructure import kept_columns, with_columns
from fvengine.fits.scan import axes_of
from fvengine.fits.tables import as_table
from fvengine.fits.units import TableUnit, Unit

_STRUCTURAL = re.compile(
    r"SIMPLE|XTENSION|BITPIX|NAXIS\d*|PCOUNT|GCOUNT|GROUPS|TFIELDS|THEAP|TFORM\d+|TBCOL\d+|END"
    r"|ZIMAGE|ZCMPTYPE|ZBITPIX|ZNAXIS\d*|ZTILE\d+|ZNAME\d+|ZVAL\d+|ZQUANTIZ|ZDITHER0"
)


def is_structural(name: str) -> bool:
    return _STRUCTURAL.fullmatch(keyword_of(name)) is not None


def with_user_keyword(unit: Unit, name: str, value: object, comment: str | None = None) -> Unit:
    keyword = keyword_of(name)
    if is_structural(keyword):
        raise Error(f"{keyword} describes how the data are stored, and changes only with them.")
    if keyword and keyword in COMMENTARY:
        require_ascii(str(value), f"A {keyword} card")
        return with_header(unit, with_commentary(unit.header, keyword, str(value)))
    return with_header(unit, with_keyword(unit.header, name, value, comment))


def with_history(unit: TableUnit, text: str) -> TableUnit:
    return replace(unit, header=with_commentary(unit.header, "HISTORY", f"fvpy: {text}"))


def with_header(unit: Unit, header: Header) -> Unit:
    """The same data under a header with the same structure."""
    if header is unit.header:
        return unit
    edited = replace(unit, header=header, stored=None)
    if unit.missing and (not isinstance(edited, TableUnit) or unit.kind == "random groups"):
        raise Error("This HDU was cut short, so it cannot be edited.")
    if not isinstance(edited, TableUnit):
        return edited
    if unit.kind == "random groups":
        return as_table(edited, axes_of(header))
    edited = replace(edited, columns=table_columns(header, is_ascii=edited.is_ascii))
    return with_columns(edited, kept_columns(edited)) if unit.missing else edited
