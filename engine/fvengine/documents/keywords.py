"""Editing a header without letting it disagree with the data."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvengine.documents.reserved import require_valid
from fvengine.errors import Error
from fvengine.fits.cards import (
    COMMENTARY,
    Card,
    keyword_of,
    make_card,
    make_commentary,
    one_card_text,
    require_ascii,
)
from fvengine.fits.columns import table_columns
from fvengine.fits.header import (
    Header,
    announcing_long_strings,
    mandatory_count,
    text_of,
    with_commentary,
    with_keyword,
    without_keywords,
)
from fvengine.fits.placement import whole
from fvengine.fits.scan import axes_of
from fvengine.fits.tables import as_table
from fvengine.fits.units import TableUnit, Unit

_STRUCTURAL = re.compile(
    r"SIMPLE|XTENSION|BITPIX|NAXIS\d*|PCOUNT|GCOUNT|GROUPS|TFIELDS|THEAP|TFORM\d+|TBCOL\d+|END"
    r"|ZIMAGE|ZCMPTYPE|ZBITPIX|ZNAXIS\d*|ZTILE\d+|ZNAME\d+|ZVAL\d+|ZQUANTIZ|ZDITHER0"
)
_STRUCTURAL_IN_TILES = re.compile(r"TTYPE\d+|ZSIMPLE|ZTENSION|ZPCOUNT|ZGCOUNT|ZSCALE|ZZERO")


def is_structural(name: str) -> bool:
    return _STRUCTURAL.fullmatch(keyword_of(name)) is not None


def with_user_keyword(unit: Unit, name: str, value: object, comment: str | None = None) -> Unit:
    keyword = _keyword(name)
    if keyword and keyword in COMMENTARY:
        return with_header(unit, with_commentary(unit.header, keyword, _remark(keyword, value)))
    _require_settable(unit, keyword, value)
    return with_header(unit, with_keyword(unit.header, name, value, comment))


def without_user_keyword(unit: Unit, name: str) -> Unit:
    """Delete every card of that keyword."""
    keyword = _keyword(name)
    _require_free(unit, keyword)
    if keyword in COMMENTARY:
        return with_header(unit, Header(c for c in unit.header.cards if c.keyword != keyword))
    unit.header[name]  # Refuses a keyword that is not there, with suggestions.
    return with_header(unit, without_keywords(unit.header, [keyword]))


def with_name(unit: Unit, name: str, version: int | None) -> Unit:
    name, header = one_card_text(name, "The name of an HDU"), unit.header
    keywords = ["EXTNAME"]
    # Left alone, an HDUNAME that repeats the old name would go on answering to it.
    if text_of(header, "HDUNAME").upper() == unit.name.upper() and "HDUNAME" in header:
        keywords.append("HDUNAME")
    for keyword in keywords:
        header = with_keyword(header, keyword, name) if name else without_keywords(header, keywords)
    renamed = with_header(unit, header)
    return renamed if version is None else with_user_keyword(renamed, "EXTVER", version)


def with_card_inserted(unit: Unit, at: int, keyword: str, value: object, comment: str) -> Unit:
    _require_after_mandatory(unit.header, at)
    return _spliced(unit, at, at, _new_cards(unit, None, keyword, value, comment))


def with_card_replaced(unit: Unit, at: int, keyword: str, value: object, comment: str) -> Unit:
    old = unit.header.cards[at]
    is_same = _keyword(keyword) == old.keyword and type(value) is type(old.value)
    if is_same and value == old.value and comment == old.comment:
        return unit
    if is_same and value == old.value and old.has_value:
        return _spliced(unit, at, at + 1, [whole_card(keyword, value, comment)])
    _require_free_card(unit, old)
    return _spliced(unit, at, at + 1, _new_cards(unit, old, keyword, value, comment))


def with_card_moved(unit: Unit, at: int, to: int) -> Unit:
    cards = list(unit.header.cards)
    _require_free_card(unit, cards[at])
    _require_after_mandatory(unit.header, to)
    cards.insert(to, cards.pop(at))
    return unit if at == to else with_header(unit, Header(cards))


def without_card(unit: Unit, at: int) -> Unit:
    _require_free_card(unit, unit.header.cards[at])
    return _spliced(unit, at, at + 1, [])


def whole_card(name: str, value: object, comment: str) -> Card:
    """A card that has the whole of its comment."""
    card = make_card(name, value, comment)
    if card.comment.split() != comment.split():
        room = len(card.comment)
        raise Error(f"There is room for only {room} characters of comment beside this value.")
    return card


def with_history(unit: TableUnit, text: str) -> TableUnit:
    edited = with_header(unit, with_commentary(unit.header, "HISTORY", f"fvpy: {text}"))
    assert isinstance(edited, TableUnit)
    return edited


def with_header(unit: Unit, header: Header) -> Unit:
    """The same data under a header with the same structure."""
    if header is unit.header:
        return unit
    edited = whole(replace(unit, header=header, stored=None))
    if not isinstance(edited, TableUnit):
        return edited
    if edited.kind == "random groups":
        return replace(as_table(edited, axes_of(header)), subsets=edited.subsets)
    return replace(edited, columns=table_columns(header, is_ascii=edited.is_ascii))


def _keyword(name: str) -> str:
    if not isinstance(name, str):
        raise Error(f"A keyword is named by text, not by {name!r}.")
    return keyword_of(name)


def _remark(keyword: str, value: object) -> str:
    text = "" if value is None else str(value)
    require_ascii(text, f"A {keyword or 'blank'} card")
    return text


def _new_cards(unit: Unit, old: Card | None, name: str, value: object, comment: str) -> list[Card]:
    keyword = _keyword(name)
    keeps_keyword = old is not None and old.keyword == keyword
    if keyword in COMMENTARY or (keeps_keyword and old and not old.has_value):
        return make_commentary(keyword, f"{_remark(keyword, value)} {_remark(keyword, comment)}")
    _require_settable(unit, keyword, value)
    if keyword in unit.header and not keeps_keyword:
        raise Error(f"The header has a keyword {keyword} already.")
    return [whole_card(name, value, comment)]


def _spliced(unit: Unit, start: int, stop: int, new: Sequence[Card]) -> Unit:
    header = Header((*unit.header.cards[:start], *new, *unit.header.cards[stop:]))
    return with_header(unit, announcing_long_strings(header, new))


def _require_settable(unit: Unit, keyword: str, value: object) -> None:
    _require_free(unit, keyword)
    require_valid(unit, keyword, value.item() if isinstance(value, np.generic) else value)


def _require_free(unit: Unit, keyword: str) -> None:
    describes_tiles = unit.kind == "compressed image" and _STRUCTURAL_IN_TILES.fullmatch(keyword)
    if is_structural(keyword) or describes_tiles:
        raise Error(f"{keyword} describes how the data are stored, and changes only with them.")


def _require_free_card(unit: Unit, card: Card) -> None:
    if card.has_value:
        _require_free(unit, card.keyword)


def _require_after_mandatory(header: Header, at: int) -> None:
    count = mandatory_count(header)
    if at < count:
        last = header.cards[count - 1].keyword
        raise Error(f"The cards up to {last} must come first, and nothing can go between them.")
