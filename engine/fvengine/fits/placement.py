"""Making a list of HDUs into a file: one primary HDU, and then extensions."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fvengine.errors import Error
from fvengine.fits.cards import Card, make_card
from fvengine.fits.create import empty_primary
from fvengine.fits.header import Header, card_of, mandatory_keywords
from fvengine.fits.restructure import with_sizes
from fvengine.fits.units import TableUnit, Unit

_OF_ITS_PLACE = re.compile(r"SIMPLE|XTENSION|EXTEND|BLOCKED|INHERIT|GROUPS|PCOUNT|GCOUNT")


def arranged(units: Sequence[Unit]) -> list[Unit]:
    """The same HDUs, each in the form that its place requires."""
    if not units or not can_be_primary(units[0]):
        units = [empty_primary(), *units]
    placed = [_as_primary(units[0]), *map(_as_extension, units[1:])]
    return [*map(whole, placed[:-1]), placed[-1]]


def can_be_primary(unit: Unit) -> bool:
    return unit.is_primary or (unit.kind in ("image", "empty") and not unit.header.get("PCOUNT"))


def whole(unit: Unit) -> Unit:
    """An HDU whose header promises no more than it has, so that it can be edited or followed."""
    if not unit.missing:
        return unit
    if isinstance(unit, TableUnit) and unit.kind != "random groups":
        return with_sizes(unit)
    raise Error(
        f"The HDU {unit.name or 'without a name'} was cut short, so it cannot be edited, copied or"
        " followed by another."
    )


def _as_primary(unit: Unit) -> Unit:
    if unit.is_primary:
        return unit
    return _reheaded(unit, make_card("SIMPLE", True), [make_card("EXTEND", True)])


def _as_extension(unit: Unit) -> Unit:
    if not unit.is_primary:
        return unit
    if unit.kind not in ("image", "empty"):
        raise Error("Random groups can only be the first HDU of a file.")
    counts = [make_card("PCOUNT", 0), make_card("GCOUNT", 1)]
    return _reheaded(unit, make_card("XTENSION", "IMAGE"), counts)


def _reheaded(unit: Unit, first: Card, after_axes: list[Card]) -> Unit:
    shape = [name for name in mandatory_keywords(unit.header) if not _OF_ITS_PLACE.fullmatch(name)]
    leading = [card for name in shape if (card := card_of(unit.header, name))]
    others = (
        card
        for card in unit.header.cards
        if not (card.has_value and (card.keyword in shape or _OF_ITS_PLACE.fullmatch(card.keyword)))
    )
    return replace(whole(unit), header=Header((first, *leading, *after_axes, *others)), stored=None)
