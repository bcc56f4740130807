"""An immutable header, which keeps the bytes of every card that was not changed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from fvengine.errors import Error, NotFoundError
from fvengine.fits.cards import (
    CARD_BYTES,
    Card,
    Value,
    keyword_of,
    make_card,
    make_commentary,
    parse_number,
    with_value,
)
from fvengine.fits.hierarchy import Hierarchy
from fvengine.spelling import closest, did_you_mean

BLOCK_BYTES = 2880
MAX_CARDS = 1_000_000


class Header(Mapping[str, Value]):
    """Keywords to values, ignoring case. Of a repeated keyword, the first counts."""

    def __init__(self, cards: Iterable[Card] = ()) -> None:
        self._cards = tuple(cards)
        if sum([len(card.image) for card in self._cards]) > MAX_CARDS * CARD_BYTES:
            raise Error(f"A header is limited to {MAX_CARDS:,} cards.")

    @property
    def cards(self) -> tuple[Card, ...]:
        """Every card in order, COMMENT and HISTORY included."""
        return self._cards

    @cached_property
    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for position, card in enumerate(self._cards):
            if card.has_value:
                positions.setdefault(card.keyword, position)
        return positions

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        return Hierarchy(self._cards)

    def __getitem__(self, name: str) -> Value:
        card = card_of(self, name)
        if card is None:
            hint = did_you_mean(closest(str(name), self))
            raise NotFoundError(f"There is no keyword {name}.{hint}")
        return card.value

    def get(self, name: str, default: Value = None) -> Value:  # type: ignore[override]
        card = card_of(self, name)
        return default if card is None else card.value

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and keyword_of(name) in self._positions

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def __repr__(self) -> str:
        return f"<Header of {len(self._cards)} cards>"

    def __str__(self) -> str:
        return "\n".join(line.rstrip() for card in self._cards for line in card.lines)


def hierarchy_of(header: Header) -> Hierarchy:
    return header._hierarchy


def position_of(header: Header, name: str) -> int | None:
    return header._positions.get(keyword_of(str(name)))


def card_of(header: Header, name: str) -> Card | None:
    position = position_of(header, name)
    return None if position is None else header.cards[position]


def text_of(header: Header, name: str) -> str:
    value = header.get(name)
    return "" if value is None else str(value).strip()


def number_of(header: Header, name: str) -> int | float | None:
    """A finite number, even one that was written as quoted text. Whole reals become integers."""
    value = header.get(name)
    if isinstance(value, str):
        value = parse_number(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return None
    return int(value) if value == int(value) and abs(value) <= 2**64 else value


def integer_of(header: Header, name: str) -> int | None:
    number = number_of(header, name)
    return number if isinstance(number, int) else None


def with_keyword(header: Header, name: str, value: object, comment: str | None = None) -> Header:
    """Set a keyword in place, or else add it at the end."""
    position = position_of(header, name)
    if position is None:
        card = make_card(name, value, comment or "")
        start = stop = _end(header)
    else:
        old = header.cards[position]
        if comment in (None, old.comment) and type(old.value) is type(value) and old.value == value:
            return header
        card = with_value(old, value, comment)
        start, stop = position, position + 1
    cards = (*header.cards[:start], card, *header.cards[stop:])
    return announcing_long_strings(Header(cards), [card])


def with_count(header: Header, name: str, count: int) -> Header:
    """Set a whole number, unless the card gives it already in some spelling."""
    return header if integer_of(header, name) == count else with_keyword(header, name, count)


def announcing_long_strings(header: Header, new: Iterable[Card]) -> Header:
    """The header with LONGSTRN, if one of its new cards is continued."""
    if any(len(card.image) > CARD_BYTES for card in new) and "LONGSTRN" not in header:
        return with_keyword(header, "LONGSTRN", "OGIP 1.0", "long strings are continued")
    return header


def mandatory_keywords(header: Header) -> list[str]:
    """The keywords that the header must begin with, in their order."""
    axes = [f"NAXIS{axis + 1}" for axis in range(integer_of(header, "NAXIS") or 0)]
    if header.cards[0].keyword != "XTENSION":
        return ["SIMPLE", "BITPIX", "NAXIS", *axes]
    fields = ["TFIELDS"] if text_of(header, "XTENSION").upper().endswith("TABLE") else []
    return ["XTENSION", "BITPIX", "NAXIS", *axes, "PCOUNT", "GCOUNT", *fields]


def mandatory_count(header: Header) -> int:
    """How many mandatory cards the header does begin with."""
    names = set(mandatory_keywords(header))
    others = (at for at, card in enumerate(header.cards) if card.keyword not in names)
    return next(others, len(header.cards))


def without_keywords(header: Header, names: Iterable[str]) -> Header:
    unwanted = {keyword_of(name) for name in names}
    return Header(c for c in header.cards if not (c.has_value and c.keyword in unwanted))


def with_commentary(header: Header, keyword: str, text: str) -> Header:
    end = _end(header)
    return Header((*header.cards[:end], *make_commentary(keyword, text), *header.cards[end:]))


def header_bytes(header: Header) -> bytes:
    """The cards, END and the padding, as they are stored."""
    block = b"".join(card.image for card in header.cards) + b"END".ljust(CARD_BYTES)
    return block.ljust(padded_size(len(block)))


def padded_size(size: int) -> int:
    return size + -size % BLOCK_BYTES


def _end(header: Header) -> int:
    """Where new cards go: before the blank cards that some programs leave as spare room."""
    end = len(header.cards)
    while end and header.cards[end - 1].image.isspace():
        end -= 1
    return end
