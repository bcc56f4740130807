"""Shapes in pixels as region files, in the forms that CFITSIO reads without fault."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from fvengine.regions.model import Entry, Figure, Kind, Operator, System
from fvengine.regions.placing import Placed, new_figure
from fvengine.regions.region import rebuilt
from fvengine.regions.shapes.sectors import is_full_turn
from fvengine.regions.writing import substitutes
from fvengine.regions.writing.spelling import PLAIN, figure_text

_HEADING = "# Region file format: DS9 version 4.1\nphysical\n"
_JOINS = {Operator.ADD: " || ", Operator.REMOVE: " && !", Operator.INTERSECT: " && "}
# CFITSIO has no field(), and squares the radius of a circle.
_EVERYWHERE = new_figure(Kind.CIRCLE, Placed([(0, 0)], [1e150], []), System.PHYSICAL)


def condition(shapes: tuple[Entry, ...], test: Callable[[str], str]) -> str:
    """An expression for the shapes. `test` gives the call of regfilter for the text of a file."""
    return _joined(rebuilt(shapes, _readable), test)


def is_flat_polygon(content: Figure | tuple[Entry, ...]) -> bool:
    """CFITSIO never returns from a polygon without height."""
    if not isinstance(content, Figure) or content.kind is not Kind.POLYGON:
        return False
    return len({position.y for position in content.positions}) == 1


def _readable(figure: Figure) -> Figure | tuple[Entry, ...]:
    kind = figure.kind
    if kind is Kind.FIELD or (kind is Kind.SECTOR and is_full_turn(*figure.angles)):
        return _EVERYWHERE
    if kind is Kind.PANDA and not is_full_turn(*figure.angles):
        return replace(figure, divisions=())
    if kind in substitutes.RING_OF_PANDA:
        return substitutes.parts_of_panda(figure)
    if is_flat_polygon(figure):
        ends = [min(figure.positions)[:2], max(figure.positions)[:2]]
        figure = new_figure(Kind.RECTANGLE, Placed(ends, [], [0.0]), System.PHYSICAL)
    if figure.kind is Kind.RECTANGLE:
        return substitutes.box_for_rectangle(figure)
    return substitutes.without_middle_rings(figure)


def _joined(entries: Sequence[Entry], test: Callable[[str], str]) -> str:
    """A file can add and remove shapes. Intersections and groups take several, and operators."""

    def tests(run: Sequence[Entry]) -> list[str]:
        if _fits_a_file(run[0]):
            return [test(_HEADING + "".join(map(_line, run)))]
        groups = (e.content if isinstance(e.content, tuple) else [e] for e in run)
        return [_joined(group, test) for group in groups]

    entries = _adding_first(entries)
    leading = list(takewhile(_fits_a_file, entries)) or entries[:1]
    (text,) = tests(leading)
    for (operator, _), run in groupby(entries[len(leading) :], _manner):
        parts = tests([_added(e) if _fits_a_file(e) else e for e in run])
        text = f"({_JOINS[operator].join([text, *parts])})"
    return text


def _adding_first(entries: Sequence[Entry]) -> list[Entry]:
    everywhere = Entry(Operator.ADD, _EVERYWHERE)
    if not entries:
        return [everywhere, Entry(Operator.REMOVE, _EVERYWHERE)]
    if entries[0].operator is Operator.REMOVE:
        return [everywhere, *entries]
    return [_added(entries[0]), *entries[1:]]


def _added(entry: Entry) -> Entry:
    return Entry(Operator.ADD, entry.content)


def _manner(entry: Entry) -> tuple[Operator, bool]:
    return entry.operator, _fits_a_file(entry)


def _fits_a_file(entry: Entry) -> bool:
    return entry.operator is not Operator.INTERSECT and isinstance(entry.content, Figure)


def _line(entry: Entry) -> str:
    assert isinstance(entry.content, Figure)
    return f"{'-' * (entry.operator is Operator.REMOVE)}{figure_text(entry.content, PLAIN)}\n"
