"""The keywords that are numbered by column, and so must follow it."""

import re
from collections.abc import Mapping

from fvengine.fits.cards import Card, renamed
from fvengine.fits.header import Header, position_of

_DESCRIBING = "TTYPE|TFORM|TUNIT|TNULL|TSCAL|TZERO|TDISP|TDIM|TBCOL"
_OTHERS = (
    "TLMIN|TLMAX|TDMIN|TDMAX|TDBIN|TCOMM|TUCD|TBUCD|TUTYP|TXTYP|TALEN|TDESC|TDDES|TEVTB|TMATX"
    "|TRPOS|TRDIR|TCTYP|TCUNI|TCRVL|TCDLT|TCRPX|TCROT|TCNAM|TCRDE|TCSYE|TCZPH|TCPER|TCTY|TCUN"
    "|TCRV|TCDE|TCRP|TCNA|TCRD|TCSY|TCZP|TCPR|TWCS|WCAX|WCSN|WCST|WCSX|LONP|LATP|EQUI|RADE|RFRQ"
    "|RWAV|SPEC|SOBS|SSRC|VSYS|ZSOU|VANG|OBSGX|OBSGY|OBSGZ|MJDOB|MJDA|DOBS|DAVG|OPTIC|COORD"
)
_BY_AXIS = (
    "CTYP|CUNI|CRVL|CDLT|CRPX|CROT|CNAM|CRDE|CSYE|CZPH|CPER|CTY|CUN|CRV|CDE|CRP|CNA|CRD|CSY|CZP|CPR"
)
_NUMBER = r"([1-9]\d{0,2})"
# Every group is a column number. A final letter names an alternate WCS.
_PATTERNS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?:{_DESCRIBING}){_NUMBER}",
        rf"(?:{_OTHERS}|[1-9](?:{_BY_AXIS})|[1-9][1-9](?:PC|CD)){_NUMBER}[A-Z]?",
        rf"(?:T|[1-9])P?[VS]{_NUMBER}_(?:\d+|X)[A-Z]?",
        rf"T(?:P|PC|C|CD){_NUMBER}_{_NUMBER}[A-Z]?",
    )
)


def column_numbers(card: Card) -> tuple[int, ...]:
    """The columns that a card belongs to: none, one, or the two of a WCS matrix element."""
    match = _match(card)
    return tuple(map(int, match.groups())) if match else ()


def renumbered(header: Header, numbers: Mapping[int, int | None]) -> Header:
    """Give the cards of each column its new number, and drop those of a column that gets None."""
    cards = []
    for card in header.cards:
        match = _match(card)
        new = [numbers.get(old, old) for old in column_numbers(card)]
        if match is None or tuple(new) == column_numbers(card):
            cards.append(card)
        elif None not in new:
            keyword = card.keyword
            for group in range(len(new), 0, -1):
                keyword = (
                    f"{keyword[: match.start(group)]}{new[group - 1]}{keyword[match.end(group) :]}"
                )
            cards.append(renamed(card, keyword))
    return Header(cards)


def place_for(header: Header, number: int) -> int:
    """Where a new card of a column goes: after those that describe it, or the columns before it."""
    place = (position_of(header, "TFIELDS") or 0) + 1
    for position, card in enumerate(header.cards):
        match = _PATTERNS[0].fullmatch(card.keyword)
        if match and card.has_value and int(match[1]) <= number:
            place = max(place, position + 1)
    return place


def _match(card: Card) -> re.Match[str] | None:
    if not card.has_value or len(card.keyword) > 12:
        return None
    return next(filter(None, (pattern.fullmatch(card.keyword) for pattern in _PATTERNS)), None)
