"""The figure that a drag draws."""

import math

from fvengine.regions.drawing.handles import Grain, Point, bearing
from fvengine.regions.model import Kind
from fvengine.regions.placing import Placed

NAMES = {
    Kind.ELLIPTANNULUS: "elliptical annulus",
    Kind.BOXANNULUS: "box annulus",
    Kind.EPANDA: "elliptical panda",
    Kind.BPANDA: "box panda",
}

_FIRST_SWEEP = 60.0


def name_of(kind: Kind) -> str:
    return NAMES.get(kind, kind.value)


def sketched(kind: Kind, start: Point, end: Point, grain: Grain) -> Placed:
    """A line or a rectangle goes from end to end, and the others grow from their centre."""
    first, last = grain.point(start), grain.point(end)
    radius = grain.length(math.dist(start, end))
    a, b = (grain.length(end[axis] - start[axis]) for axis in (0, 1))
    match kind:
        case Kind.POINT:
            return Placed([last], [], [])
        case Kind.LINE:
            return Placed([first, last], [], [])
        case Kind.RECTANGLE:
            return Placed([first, last], [], [0.0])
        case Kind.CIRCLE:
            return Placed([first], [radius], [])
        case Kind.ANNULUS:
            return Placed([first], [radius / 2, radius], [])
        case Kind.ELLIPSE:
            return Placed([first], [a, b], [0.0])
        case Kind.ELLIPTANNULUS:
            return Placed([first], [a / 2, b / 2, a, b], [0.0, 0.0])
        case Kind.SECTOR:
            middle = bearing(start, end)
            edges = (middle - _FIRST_SWEEP / 2, middle + _FIRST_SWEEP / 2)
            return Placed([first], [], [round(edge % 360, 1) for edge in edges])
    return Placed([first], [2 * a, 2 * b], [0.0])
