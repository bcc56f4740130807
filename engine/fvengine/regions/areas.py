"""The area that each kind of figure covers, once its numbers are in pixels."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from fvengine.regions.model import Kind, Size
from fvengine.regions.placing import Placed
from fvengine.regions.shapes.boxes import Box, BoxAnnulus, Diamond
from fvengine.regions.shapes.circles import Annulus, Circle
from fvengine.regions.shapes.ellipses import Ellipse, EllipticalAnnulus
from fvengine.regions.shapes.marks import Line, Point
from fvengine.regions.shapes.plane import Area, Field
from fvengine.regions.shapes.polygon import Polygon
from fvengine.regions.shapes.sectors import Panda, Sector

_Oriented = TypeVar("_Oriented", Box, Diamond, Ellipse)
_Length = TypeVar("_Length", float, Size)


def area_of(kind: Kind, placed: Placed) -> Area:
    return _BUILDERS[kind](placed)


def rings_of(sizes: Sequence[_Length], per_ring: int) -> list[Sequence[_Length]]:
    """The sizes of each ring, from the innermost. Two rings stay in the order that they have."""
    rings = [sizes[at : at + per_ring] for at in range(0, len(sizes), per_ring)]
    return sorted(rings, key=lambda ring: list(map(_extent, ring))) if len(rings) > 2 else rings


def _extent(size: float | Size) -> float:
    if isinstance(size, Size):
        return size.degrees if size.unit.on_sky else size.value
    return size


def _oriented(shape: type[_Oriented], placed: Placed) -> _Oriented:
    return shape(*placed.points[0], placed.sizes[0], placed.sizes[1], placed.angles[0])


def _annulus(placed: Placed) -> Annulus:
    rings = rings_of(placed.sizes, 1)
    return Annulus(*placed.points[0], rings[0][0], rings[-1][0])


def _rims(
    shape: type[_Oriented], placed: Placed, angles: Sequence[float]
) -> tuple[_Oriented, _Oriented]:
    """The innermost and the outermost outline. The rings between them all count as inside."""
    inner, *_, outer = rings_of(placed.sizes, 2)
    centre = placed.points[0]
    return (
        shape(*centre, inner[0], inner[1], angles[0]),
        shape(*centre, outer[0], outer[1], angles[-1]),
    )


def _sector(placed: Placed) -> Sector:
    """The wedge of an epanda or a bpanda counts from the figure's turned axis."""
    start, stop, *axis = placed.angles
    return Sector(*placed.points[0], start + sum(axis), stop + sum(axis))


_BUILDERS: dict[Kind, Callable[[Placed], Area]] = {
    Kind.FIELD: lambda _: Field(),
    Kind.POINT: lambda p: Point(*p.points[0]),
    Kind.LINE: lambda p: Line(*p.points[0], *p.points[1]),
    Kind.POLYGON: lambda p: Polygon(tuple(p.points)),
    Kind.CIRCLE: lambda p: Circle(*p.points[0], p.sizes[0]),
    Kind.ANNULUS: _annulus,
    Kind.ELLIPSE: lambda p: _oriented(Ellipse, p),
    Kind.ELLIPTANNULUS: lambda p: EllipticalAnnulus(*_rims(Ellipse, p, p.angles)),
    Kind.BOX: lambda p: _oriented(Box, p),
    Kind.BOXANNULUS: lambda p: BoxAnnulus(*_rims(Box, p, p.angles)),
    Kind.RECTANGLE: lambda p: Box.from_corners(*p.points[0], *p.points[1], p.angles[0]),
    Kind.DIAMOND: lambda p: _oriented(Diamond, p),
    Kind.SECTOR: _sector,
    Kind.PANDA: lambda p: Panda(_annulus(p), _sector(p)),
    Kind.EPANDA: lambda p: Panda(EllipticalAnnulus(*_rims(Ellipse, p, p.angles[2:])), _sector(p)),
    Kind.BPANDA: lambda p: Panda(BoxAnnulus(*_rims(Box, p, p.angles[2:])), _sector(p)),
}
