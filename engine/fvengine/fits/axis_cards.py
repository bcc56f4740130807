"""The cards that describe the axes of an array, as it moves to another kind of HDU."""

import re
from collections.abc import Sequence

from fvengine.fits.cards import renamed
from fvengine.fits.header import Header, number_of, with_keyword

_OF_AN_AXIS = re.compile(r"(C(?:TYPE|UNIT|RVAL|RPIX|DELT|ROTA))([1-9]\d*)")


def axis_numbers(header: Header) -> set[int]:
    """The n of every CTYPEn, CRVALn and the like."""
    return {int(match[2]) for keyword in header if (match := _OF_AN_AXIS.fullmatch(keyword))}


def with_axes_from_one(header: Header) -> Header:
    """Without the first axis of random groups, which only marks them as such."""
    cards = []
    for card in header.cards:
        match = _OF_AN_AXIS.fullmatch(card.keyword) if card.has_value else None
        if match is None:
            cards.append(card)
        elif match[2] != "1":
            cards.append(renamed(card, f"{match[1]}{int(match[2]) - 1}"))
    return Header(cards)


def without_zero_steps(header: Header, lengths: Sequence[int]) -> Header:
    """Radio astronomers give an axis of one pixel a step of 0, which the standard forbids.

    With the reference on that pixel, any step gives the same position.
    """
    long = {number for number, length in enumerate(lengths, 1) if length > 1}
    for number in sorted(axis_numbers(header) - long):
        if number_of(header, f"CDELT{number}") == 0:
            for stem in ("CDELT", "CRPIX"):
                header = with_keyword(header, f"{stem}{number}", 1.0)
    return header
