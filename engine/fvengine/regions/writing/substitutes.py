"""Other figures that cover the same area, for a format that lacks one. All are in pixels."""

from dataclasses import replace

from fvengine.regions import placing
from fvengine.regions.areas import rings_of
from fvengine.regions.model import Entry, Figure, Kind, Operator
from fvengine.regions.shapes.boxes import Box
from fvengine.regions.shapes.plane import direction
from fvengine.regions.shapes.sectors import is_full_turn

RING_OF_PANDA = {
    Kind.PANDA: Kind.ANNULUS,
    Kind.EPANDA: Kind.ELLIPTANNULUS,
    Kind.BPANDA: Kind.BOXANNULUS,
}
RIM_OF_RING = {
    Kind.ANNULUS: Kind.CIRCLE,
    Kind.ELLIPTANNULUS: Kind.ELLIPSE,
    Kind.BOXANNULUS: Kind.BOX,
}
# An excluded shape takes its boundary with it. One that must not is moved off it by this factor.
CLEARANCE = 1 + 1e-12


def renumbered(figure: Figure, kind: Kind, numbers: placing.Placed) -> Figure:
    other = replace(figure, kind=kind, divisions=())
    return placing.with_numbers(other, numbers, figure.positions[0].system)


def box_for_rectangle(figure: Figure) -> Figure:
    (first, second), _, angles = placing.as_written(figure)
    box = Box.from_corners(*first, *second, angles[0])
    numbers = placing.Placed([(box.x, box.y)], [box.width, box.height], angles)
    return renumbered(figure, Kind.BOX, numbers)


def polygon_for_diamond(figure: Figure) -> Figure:
    ((x, y),), (width, height), (angle,) = placing.as_written(figure)
    cosine, sine = map(float, direction(angle))
    tips = (width / 2, 0), (0, height / 2), (-width / 2, 0), (0, -height / 2)
    corners = [(x + u * cosine - v * sine, y + u * sine + v * cosine) for u, v in tips]
    return renumbered(figure, Kind.POLYGON, placing.Placed(corners, [], []))


def without_middle_rings(figure: Figure) -> Figure:
    """The innermost and the outermost rim of a ring, in any system."""
    if figure.kind not in RIM_OF_RING:
        return figure
    rings = rings_of(figure.sizes, 1 if figure.kind is Kind.ANNULUS else 2)
    return replace(figure, sizes=(*rings[0], *rings[-1]), divisions=())


def parts_of_panda(figure: Figure) -> tuple[Entry, ...]:
    points, sizes, (start, stop, *axis) = placing.as_written(figure)
    ring = renumbered(figure, RING_OF_PANDA[figure.kind], placing.Placed(points, sizes, axis * 2))
    wedge = placing.Placed(points, [], [start + sum(axis), stop + sum(axis)])
    parts = [ring] if is_full_turn(start, stop) else [ring, renumbered(figure, Kind.SECTOR, wedge)]
    return tuple(Entry(Operator.INTERSECT, part) for part in parts)


def parts_of_ring(figure: Figure) -> tuple[Entry, ...]:
    """An elliptical or box annulus as its outer rim without its inner one."""
    points, sizes, angles = placing.as_written(without_middle_rings(figure))
    kind = RIM_OF_RING[figure.kind]
    hole = [size / CLEARANCE for size in sizes[:2]] if kind is Kind.ELLIPSE else sizes[:2]
    outer = renumbered(figure, kind, placing.Placed(points, sizes[2:], angles[1:]))
    inner = renumbered(figure, kind, placing.Placed(points, hole, angles[:1]))
    return Entry(Operator.INTERSECT, outer), Entry(Operator.REMOVE, inner)
