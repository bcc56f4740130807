"""The keywords that are numbered by column, and so must follow it."""

import re
from collections.abc import Collection, Mapping

from fvengine.executor import checkpoint
from fvengine.fits.cards import Card, make_card, renamed, with_value
from fvengine.fits.header import Header, mandatory_count, number_of, position_of

_DESCRIBING = "TTYPE|TFORM|TUNIT|TNULL|TSCAL|TZERO|TDISP|TDIM|TBCOL"
_OTHERS = (
    "TLMIN|TLMAX|TDMIN|TDMAX|TDBIN|TCOMM|TUCD|TBUCD|TUTYP|TXTYP|TALEN|TDESC|TDDES|TEVTB|TMATX"
    "|TRPOS|TRDIR|TCTYP|TCUNI|TCRVL|TCDLT|TCRPX|TCROT|TCNAM|TCRDE|TCSYE|TCZPH|TCPER|TCTY|TCUN"
    "|TCRV|TCDE|TCRP|TCNA|TCRD|TCSY|TCZP|TCPR|TWCS|WCAX|WCSN|WCST|WCSX|LONP|LATP|EQUI|RADE|RFRQ"
    "|RWAV|SPEC|SOBS|SSRC|VSYS|ZSOU|VANG|OBSGX|OBSGY|OBSGZ|MJDOB|MJDA|DOBS|DAVG|OPTIC|COORD"
    "|TDRPX|TDRVL|TDDLT|TPACK"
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
_ANY_PATTERN = re.compile("|".join(pattern.pattern for pattern in _PATTERNS))


def column_numbers(card: Card) -> tuple[int, ...]:
    """The columns that a card belongs to: none, one, or the two of a WCS matrix element."""
    match = _match(card)
    return tuple(map(int, match.groups())) if match else ()


def renumbered(header: Header, numbers: Mapping[int, int | None]) -> Header:
    """Give the cards of each column its new number, and drop those of a column that gets None."""
    cards = []
    for card in header.cards:
        checkpoint()
        match = _match(card)
        old = [int(number) for number in match.groups()] if match else []
        new = [numbers.get(number, number) for number in old]
        if match is None or new == old:
            cards.append(card)
        elif None not in new:
            keyword = card.keyword
            for group in range(len(new), 0, -1):
                keyword = (
                    f"{keyword[: match.start(group)]}{new[group - 1]}{keyword[match.end(group) :]}"
                )
            cards.append(renamed(card, keyword))
    return Header(cards)


def with_column_keywords(header: Header, wanted: Mapping[int, Mapping[str, object]]) -> Header:
    """Set the keywords of columns, given by number and stem, in one pass. None removes one."""
    replaced: dict[int, Card] = {}
    added: dict[int, list[Card]] = {}
    removed = set()
    for number, keywords in wanted.items():
        for stem, value in keywords.items():
            keyword = f"{stem}{number}"
            position = position_of(header, keyword)
            if position is None:
                if value is not None:
                    added.setdefault(number, []).append(make_card(keyword, value))
            elif value is None:
                removed.add(keyword)
            elif not _says(header, keyword, value):
                replaced[position] = with_value(header.cards[position], value)
    if not (replaced or added or removed):
        return header
    after: dict[int, list[Card]] = {}
    for number, position in _last_cards(header, added).items():
        after.setdefault(position, []).extend(added[number])
    cards = []
    for position, card in enumerate(header.cards):
        if not (card.has_value and card.keyword in removed):
            cards.append(replaced.get(position, card))
        cards += after.get(position, ())
    return Header(cards)


def _says(header: Header, keyword: str, value: object) -> bool:
    return value == (header[keyword] if isinstance(value, str) else number_of(header, keyword))


def _last_cards(header: Header, numbers: Collection[int]) -> dict[int, int]:
    """For each column, the last of the cards that describe it or the columns before it."""
    if not numbers:
        return {}
    own = {}
    for position, card in enumerate(header.cards):
        if card.has_value and (match := _PATTERNS[0].fullmatch(card.keyword)):
            own[int(match[1])] = position
    last, found = max(mandatory_count(header) - 1, position_of(header, "TFIELDS") or 0), {}
    for number in range(1, max(numbers) + 1):
        last = max(last, own.get(number, 0))
        if number in numbers:
            found[number] = last
    return found


def _match(card: Card) -> re.Match[str] | None:
    if not card.has_value or len(card.keyword) > 12 or not _ANY_PATTERN.fullmatch(card.keyword):
        return None
    return next(filter(None, (pattern.fullmatch(card.keyword) for pattern in _PATTERNS)))
