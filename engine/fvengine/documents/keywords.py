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
    with_value,
)
from fvengine.fits.columns import table_columns
from fvengine.fits.header import (
    Header,
    announcing_long_strings,
    hierarchy_of,
    mandatory_count,
    position_of,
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
    if positions := _cards_at(unit.header, keyword):
        old = unit.header.cards[positions[0]]
        _require_free_card(unit, old)
        return _spliced(unit, positions[0], positions[0] + 1, [with_value(old, value, comment)])
    return with_header(unit, with_keyword(unit.header, name, value, comment))


def without_user_keyword(unit: Unit, name: str) -> Unit:
    """Delete every card of that keyword."""
    keyword = _keyword(name)
    _require_free(unit, keyword)
    if keyword in COMMENTARY:
        return with_header(unit, Header(c for c in unit.header.cards if c.keyword != keyword))
    if keyword not in unit.header and (positions := _cards_at(unit.header, keyword)):
        return without_cards(unit, positions)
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
    return _spliced(unit, at, at, _new_cards(unit, at, None, keyword, value, comment))


def with_card_replaced(unit: Unit, at: int, keyword: str, value: object, comment: str) -> Unit:
    old = unit.header.cards[at]
    is_same = _keyword(keyword) == old.keyword and type(value) is type(old.value)
    if is_same and value == old.value and comment == old.comment:
        return unit
    if is_same and value == old.value and old.has_value:
        return _spliced(unit, at, at + 1, [whole_card(keyword, value, comment, like=old)])
    _require_free_card(unit, old)
    return _spliced(unit, at, at + 1, _new_cards(unit, at, old, keyword, value, comment))


def with_card_moved(unit: Unit, at: int, to: int) -> Unit:
    cards = list(unit.header.cards)
    _require_free_card(unit, cards[at])
    _require_after_mandatory(unit.header, to)
    cards.insert(to, cards.pop(at))
    return unit if at == to else with_header(unit, Header(cards))


def without_cards(unit: Unit, positions: Sequence[int]) -> Unit:
    cards, unwanted = unit.header.cards, set(positions)
    for position in positions:
        _require_free_card(unit, cards[position])
    return with_header(unit, Header(card for at, card in enumerate(cards) if at not in unwanted))


def whole_card(name: str, value: object, comment: str, *, like: Card | None = None) -> Card:
    """A card that has the whole of its comment."""
    card = make_card(name, value, comment, like=like)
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


def _cards_at(header: Header, path: str) -> list[int]:
    """The cards with that path, where KHBEGIN blocks make those others than the name's first."""
    node = hierarchy_of(header).at(path.split())
    return [] if node is None or node.positions[0] == position_of(header, path) else node.positions


def _may_repeat(header: Header, at: int, keyword: str) -> bool:
    """Whether blocks keep another card of a keyword from being a mere duplicate."""
    before = [card.keyword for card in header.cards[:at]]
    is_in_block = before.count("KHBEGIN") > before.count("KHEND")
    return is_in_block or hierarchy_of(header).at(keyword.split()) is None


def _new_cards(
    unit: Unit, at: int, old: Card | None, name: str, value: object, comment: str
) -> list[Card]:
    keyword = _keyword(name)
    keeps_keyword = old is not None and old.keyword == keyword
    if keyword in COMMENTARY or (keeps_keyword and old and not old.has_value):
        return make_commentary(keyword, f"{_remark(keyword, value)} {_remark(keyword, comment)}")
    _require_settable(unit, keyword, value)
    if keyword in unit.header and not (keeps_keyword or _may_repeat(unit.header, at, keyword)):
        raise Error(f"The header has a keyword {keyword} already.")
    return [whole_card(name, value, comment, like=old)]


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
