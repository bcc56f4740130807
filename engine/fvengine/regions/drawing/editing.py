"""Edits of a region. Its figures are numbered in the order of its file, across any groups."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count, dropwhile
from typing import Literal, NamedTuple, TypeAlias

from fvengine.errors import Error
from fvengine.regions.limits import check_totals
from fvengine.regions.model import Entry, Figure, Operator, Property
from fvengine.regions.region import Region
from fvengine.regions.text.cursor import Cursor
from fvengine.regions.text.properties import read_properties
from fvengine.regions.writing.spelling import properties_text
from fvengine.regions.writing.text import JOINING_PROPERTIES, without_joins

Part: TypeAlias = Literal["source", "background", "all"]

EMPTY = Region(())

_BACKGROUND = Property("background", None)
_LOOKS = ("color", "width", "dash")


class Leaf(NamedTuple):
    """A figure, and `top`, the place among the region's entries of the one that holds it."""

    figure: Figure
    entry: Entry
    top: int
    is_excluded: bool
    is_background: bool
    properties: Mapping[str | None, str | None]

    @property
    def label(self) -> str:
        return self.properties.get("text") or ""


def leaves(region: Region) -> list[Leaf]:
    def walk(entry: Entry, top: int, excluded: bool, inherited: tuple[Property, ...]) -> None:
        excluded ^= entry.operator is Operator.REMOVE
        properties = inherited + entry.properties
        if isinstance(entry.content, Figure):
            found.append(Leaf(entry.content, entry, top, excluded, background, dict(properties)))
        else:
            for part in entry.content:
                walk(part, top, excluded, properties)

    found: list[Leaf] = []
    leader: tuple[Property, ...] = ()
    for top, entry in enumerate(region.entries):
        background = is_background(entry)
        # DS9 gives only the first of several joined pandas their looks.
        is_joined = any(Property(name, "ignore") in entry.properties for name in JOINING_PROPERTIES)
        usual = region.defaults + (leader if is_joined else ())
        leader = leader if is_joined else entry.properties
        walk(entry, top, False, tuple(p for p in usual if p.name in _LOOKS))
    return found


def is_background(entry: Entry) -> bool:
    if _BACKGROUND in entry.properties or Property("source", "0") in entry.properties:
        return True
    return not isinstance(entry.content, Figure) and any(map(is_background, entry.content))


def part_of(region: Region, part: Part) -> Region:
    """The source or the background. An exclusion that is not marked background serves both."""
    if part == "all":
        return region
    shapes = region.shapes
    if part == "source":
        kept = [entry for entry in shapes if not is_background(entry)]
    else:
        kept = [e for e in shapes if is_background(e) or e.operator is Operator.REMOVE]
    # An exclusion that merely ends up in front must not bring the whole plane with it.
    if kept and (kept[0] is not shapes[0] or is_background(kept[0]) != (part == "background")):
        kept = list(dropwhile(lambda entry: entry.operator is Operator.REMOVE, kept))
    return replace(region, entries=tuple(kept))


def appended(region: Region, other: Region) -> Region:
    """Both, each with the looks that its own `global` lines gave it."""
    if not region.entries:
        return other
    own = [p for p in other.defaults if p.name in _LOOKS and p not in region.defaults]

    def with_looks(entry: Entry) -> Entry:
        lacking = (look for look in own if look.name not in dict(entry.properties))
        return replace(entry, properties=(*lacking, *entry.properties))

    result = replace(region, entries=(*region.entries, *map(with_looks, other.entries)))
    check_totals(len(leaves(result)), 0)
    return result


def with_figures(region: Region, figures: Mapping[int, Figure]) -> Region:
    return _changed(region, figures, lambda n, entry, _: replace(entry, content=figures[n]))


def without(region: Region, numbers: Collection[int]) -> Region:
    return _changed(region, numbers, lambda *_: None)


def only(region: Region, numbers: Collection[int]) -> Region:
    return without(region, set(range(len(leaves(region)))).difference(numbers))


def with_exclusion(region: Region, numbers: Collection[int], is_excluded: bool) -> Region:
    """In a component an included shape narrows the others, and elsewhere it adds to them."""

    def toggled(number: int, entry: Entry, inclusion: Operator) -> Entry:
        operator = inclusion if entry.operator is Operator.REMOVE else Operator.REMOVE
        return Entry(operator, entry.content, _without(entry.properties, "include"))

    known = leaves(region)
    wrong = {n for n in numbers if known[n].entry.selects and known[n].is_excluded != is_excluded}
    return _changed(region, wrong, toggled)


def with_background(region: Region, numbers: Collection[int], is_wanted: bool) -> Region:
    """A component is source or background as a whole."""

    def cleared(entry: Entry) -> Entry:
        content = entry.content
        return Entry(
            entry.operator,
            content if isinstance(content, Figure) else tuple(map(cleared, content)),
            _without(entry.properties, "background", "source"),
        )

    known, entries = leaves(region), list(region.entries)
    for top in {known[number].top for number in numbers if known[number].entry.selects}:
        entry = cleared(entries[top])
        entries[top] = replace(entry, properties=entry.properties + (_BACKGROUND,) * is_wanted)
    return replace(region, entries=tuple(entries))


def with_property(region: Region, numbers: Collection[int], name: str, value: str) -> Region:
    """An empty value removes the property."""
    given = (Property(name, value),) if value else ()
    if not value.isprintable() or read_properties(Cursor(properties_text(given))) != given:
        raise Error("A region file cannot hold that text. Leave out its braces or its quotes.")

    def changed(number: int, entry: Entry, inclusion: Operator) -> Entry:
        return replace(entry, properties=_without(entry.properties, name) + given)

    return _changed(region, numbers, changed)


def swapped(region: Region, top: int, other: int) -> Region:
    entries = list(region.entries)
    entries[top], entries[other] = entries[other], entries[top]
    return replace(region, entries=tuple(entries))


def _without(properties: tuple[Property, ...], *names: str) -> tuple[Property, ...]:
    return tuple(own for own in properties if own.name not in names)


def _changed(
    region: Region,
    numbers: Collection[int],
    change: Callable[[int, Entry, Operator], Entry | None],
) -> Region:
    """`change` is given a figure's number, its entry, and the operator that would include it."""
    numbering = count()
    joined: list[Property] = []

    def walk(entries: tuple[Entry, ...], inclusion: Operator) -> Iterator[Entry]:
        for entry in entries:
            if not isinstance(entry.content, Figure):
                is_union = any(part.operator is Operator.ADD for part in entry.content)
                parts = tuple(walk(entry.content, Operator.ADD if is_union else Operator.INTERSECT))
                yield from [replace(entry, content=parts)] if parts else []
            elif (number := next(numbering)) not in numbers:
                yield entry
            else:
                new = change(number, entry, inclusion)
                if new is None or (new.content, new.operator) != (entry.content, entry.operator):
                    joined.extend(p for p in entry.properties if p.name in JOINING_PROPERTIES)
                yield from filter(None, [new])

    entries = tuple(walk(region.entries, Operator.ADD))
    # DS9 would draw joined pandas from the numbers that they had before.
    return replace(region, entries=tuple(map(without_joins, entries)) if joined else entries)
