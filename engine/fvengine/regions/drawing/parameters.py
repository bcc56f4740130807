"""The numbers of a figure, as named texts that can be typed over."""

from dataclasses import replace
from typing import NamedTuple

from fvengine.errors import Error
from fvengine.regions.drawing.outlines import BOXED, PANDAS, ROUND
from fvengine.regions.faults import quoted
from fvengine.regions.model import Figure, Kind, Position, Size, System, Unit, size_unit
from fvengine.regions.sexagesimal import position_texts
from fvengine.regions.text import quantities
from fvengine.regions.text.quantities import Mode

_AXES = {System.GALACTIC: ("l", "b"), System.ECLIPTIC: ("λ", "β")}
_SIZES: dict[Kind, tuple[str, ...]] = {
    **dict.fromkeys(ROUND, ("Radius",)),
    **dict.fromkeys((*BOXED, Kind.DIAMOND), ("Width", "Height")),
    **dict.fromkeys((Kind.VECTOR, Kind.COMPASS), ("Length",)),
    Kind.PROJECTION: ("Width",),
}
_DIGITS = 10
# Of a second of arc.
_DECIMALS = 3


class Parameter(NamedTuple):
    name: str
    text: str


def parameters(figure: Figure, *, sexagesimal: bool = True) -> list[Parameter]:
    """Its positions, then its sizes, then its angles. It must be in one system."""
    texts = [text for position in figure.positions for text in _position(position, sexagesimal)]
    texts += map(_size, figure.sizes)
    texts += (f"{angle + 0.0:.{_DIGITS}g}" for angle in figure.angles)
    names = [*_position_names(figure), *_size_names(figure), *_angle_names(figure)]
    return list(map(Parameter, names, texts))


def with_parameter(figure: Figure, place: int, text: str) -> Figure:
    """The figure with one number retyped. A bare size on the sky is in arcseconds."""
    system = figure.positions[0].system
    mode = Mode(system, Unit.ARCSECOND if system.on_sky else size_unit(system))
    positions, sizes, angles = list(figure.positions), list(figure.sizes), list(figure.angles)
    text, size = ":".join(text.split()), place - 2 * len(positions)
    try:
        if size < 0:
            positions[place // 2] = _retyped(positions[place // 2], place % 2, text, mode)
        elif size < len(sizes):
            sizes[size] = quantities.size(text, mode)
            if sizes[size].value < 0:
                raise Error("a size cannot be negative")
        else:
            angles[size - len(sizes)] = quantities.angle(text)
    except Error as fault:
        raise Error(f"{parameters(figure)[place].name}: {fault}.") from None
    return replace(figure, positions=tuple(positions), sizes=tuple(sizes), angles=tuple(angles))


def _retyped(position: Position, axis: int, text: str, mode: Mode) -> Position:
    texts = [repr(position.x), repr(position.y)]
    texts[axis] = text
    new = quantities.position(texts[0], texts[1], mode)
    if new.system is not position.system:
        raise Error(f"{quoted(text)} is not in {position.system.name.lower()} coordinates")
    return new


def _position(position: Position, sexagesimal: bool) -> tuple[str, str]:
    x, y, system = position
    if not system.on_sky:
        return f"{round(x, 9) + 0.0:.15g}", f"{round(y, 9) + 0.0:.15g}"
    return position_texts(x, y, _DECIMALS, sexagesimal=sexagesimal and system not in _AXES)


def _size(size: Size) -> str:
    if size.unit.on_sky:
        return f'{size.degrees * 3600:.{_DIGITS - 2}g}"'
    return f"{size.value:.{_DIGITS}g}"


def _position_names(figure: Figure) -> list[str]:
    names: list[str] = []
    for number, (_, _, system) in enumerate(figure.positions, 1):
        axes = _AXES.get(system, ("RA", "Dec") if system.on_sky else ("x", "y"))
        names += (f"{axis} {number}" if len(figure.positions) > 1 else axis for axis in axes)
    return names


def _size_names(figure: Figure) -> list[str]:
    names = _SIZES.get(figure.kind, ("Radius a", "Radius b"))
    rims = len(figure.sizes) // len(names)
    if rims == 2:
        return [f"{rim} {name.lower()}" for rim in ("Inner", "Outer") for name in names]
    return [f"{name} {rim + 1}" if rims > 1 else name for rim in range(rims) for name in names]


def _angle_names(figure: Figure) -> list[str]:
    if figure.kind in PANDAS or figure.kind is Kind.SECTOR:
        return ["From angle", "To angle", "Angle"][: len(figure.angles)]
    return [[], ["Angle"], ["Inner angle", "Outer angle"]][len(figure.angles)]
