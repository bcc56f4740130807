"""The text of a figure's numbers, and of DS9's properties."""

import re
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from fvengine.regions.model import Figure, Kind, Position, Property, Size, Unit
from fvengine.regions.sexagesimal import position_texts
from fvengine.regions.shapes.sectors import is_full_turn
from fvengine.regions.text.cursor import Cursor
from fvengine.regions.text.properties import read_properties

_SKY_MARKS = {Unit.ARCSECOND: ('"', 3600), Unit.ARCMINUTE: ("'", 60)}
_SECOND_DECIMALS = 9
# CFITSIO takes a wedge of exactly one turn for a ray.
_NEARLY_A_TURN = 360 - 1e-10
_WEDGES = (Kind.SECTOR, Kind.PANDA, Kind.EPANDA, Kind.BPANDA)
_NAMES = {Kind.ELLIPTANNULUS: "ellipse", Kind.BOXANNULUS: "box"}
_WRAPPINGS = ("{{{}}}", '"{}"', "'{}'", "“{}”", "{}")
_USUAL_WRAPPING = {"text": "{{{}}}", "tag": "{{{}}}", "font": '"{}"'}


class Style(NamedTuple):
    """`sky_unit` is for sizes. With `has_pies`, a panda is written as CIAO's pie."""

    sexagesimal: bool
    sky_unit: Unit
    has_pies: bool
    sector: str


PLAIN = Style(sexagesimal=False, sky_unit=Unit.ARCSECOND, has_pies=False, sector="sector")


def figure_text(figure: Figure, style: Style) -> str:
    name = {**_NAMES, Kind.SECTOR: style.sector}.get(figure.kind, figure.kind.value)
    sizes = [_size(size, style) for size in figure.sizes]
    angles = [_number(angle) for angle in spelt_angles(figure)]
    if figure.kind is Kind.PANDA and style.has_pies:
        name, rest = "pie", [*sizes, *angles]
    elif figure.kind in _WEDGES[1:]:
        wedges, rings = map(_number, figure.divisions or (1, 1))
        rest = [*angles[:2], wedges, *sizes, rings, *angles[2:]]
    else:
        if figure.kind in _NAMES and angles[0] == angles[1]:
            angles = angles[:1]
        elif figure.kind is Kind.ELLIPTANNULUS:
            name = "elliptannulus"
        rest = [*sizes, *(f"n={_number(count)}" for count in figure.divisions), *angles]
    positions = chain.from_iterable(_position(position, style) for position in figure.positions)
    return f"{name}({','.join([*positions, *rest])})"


def spelt_angles(figure: Figure) -> tuple[float, ...]:
    if figure.kind in _WEDGES and is_full_turn(*figure.angles[:2]):
        start = figure.angles[0] % 360
        return start, start + _NEARLY_A_TURN, *figure.angles[2:]
    return figure.angles


def properties_text(properties: Iterable[Property]) -> str:
    """Free text goes last, because it takes the rest of the line."""
    return " ".join(map(_property, sorted(properties, key=lambda p: p.name is None)))


def _property(given: Property) -> str:
    name, value = given
    if name is None or value is None:
        return name or value or ""
    texts = [f"{name}={w.format(value)}" for w in (_USUAL_WRAPPING.get(name, "{}"), *_WRAPPINGS)]
    return next((t for t in texts if read_properties(Cursor(f"{t} x=1"))[0] == given), texts[0])


def _position(position: Position, style: Style) -> tuple[str, str]:
    x, y, system = position
    if not (system.on_sky and style.sexagesimal):
        return _number(x), _number(y)
    texts = position_texts(x, y, _SECOND_DECIMALS, sexagesimal=True)
    x_text, y_text = (re.sub(r"(?<=\d)0+$", "", text) for text in texts)
    return x_text, y_text


def _size(size: Size, style: Style) -> str:
    if not size.unit.on_sky:
        return _number(size.value)
    mark, in_a_degree = _SKY_MARKS[style.sky_unit]
    return _number(size.value if size.unit is style.sky_unit else size.degrees * in_a_degree) + mark


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")
