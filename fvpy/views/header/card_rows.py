"""Cards as the rows of a table, made only when they are asked for."""

from collections.abc import Sequence
from typing import Any

from fvengine import Header
from fvengine.fits.cards import CARD_BYTES, Card, Value
from fvengine.fits.header import hierarchy_of
from fvpy.widgets.formatting import Formatter, printable

# A position in the header's cards, and which of that card's 80-character lines.
Place = tuple[int, int]


def written(value: Value) -> str:
    """A value as a person would type it, so that its type is plain."""
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return "" if value is None else Formatter(is_exact=True).scalar(value)


def places(header: Header, search: str, *, is_raw: bool) -> list[Place]:
    """The cards whose text or path holds all the words, and in raw text each of their lines."""
    words = search.upper().split()
    keywords = hierarchy_of(header).keywords if words else []
    paths = {at: node.path for node in keywords if node.is_in_block for at in node.positions}
    return [
        (position, line)
        for position, card in enumerate(header.cards)
        if not words or holds(card, words, paths.get(position, ""))
        for line in range(len(card.image) // CARD_BYTES if is_raw else 1)
    ]


def keyword_sought(header: Header, search: str) -> int | None:
    """The position of the keyword that a search names, or else of the first that it begins."""
    wanted = " ".join(search.upper().split())
    if not wanted:
        return None
    names = [(card.keyword.upper(), at) for at, card in enumerate(header.cards)]
    names += [(node.path.upper(), node.start) for node in hierarchy_of(header).keywords]
    begun = ((name != wanted, at) for name, at in names if name.startswith(wanted))
    return min(begun, default=(True, None))[1]


class CardRows(Sequence[Sequence[str]]):
    def __init__(self, header: Header, shown: Sequence[Place], *, is_raw: bool) -> None:
        self.header, self.places, self.is_raw = header, shown, is_raw

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, row: Any) -> Any:
        position, line = self.places[row]
        card = self.header.cards[position]
        if self.is_raw:
            return [card.lines[line].rstrip()]
        if not card.has_value:
            return [card.keyword, "", printable(str(card.value))]
        return [printable(text) for text in (card.keyword, written(card.value), card.comment)]


def holds(card: Card, words: Sequence[str], path: str = "") -> bool:
    text = f"{path} {card.image.decode('latin-1')} {card.value}".upper()
    return all(word in text for word in words)
