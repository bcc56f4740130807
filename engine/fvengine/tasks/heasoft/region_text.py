"""Areas as region files in pixels, in the forms that CFITSIO reads without fault."""

from collections.abc import Callable, Sequence
from dataclasses import astuple
from itertools import chain, groupby, takewhile

from fvengine.regions import PixelRegion, Polygon
from fvengine.regions.model import Operator
from fvengine.regions.pixel_region import Step
from fvengine.regions.shapes.boxes import Box, BoxAnnulus, Diamond
from fvengine.regions.shapes.circles import Annulus, Circle
from fvengine.regions.shapes.ellipses import Ellipse, EllipticalAnnulus
from fvengine.regions.shapes.marks import Line, Point
from fvengine.regions.shapes.plane import Area, Field
from fvengine.regions.shapes.sectors import Panda, Sector, is_full_turn

_HEADING = "# Region file format: DS9 version 4.1\nphysical\n"
# CFITSIO has no field(), and squares the radius of a circle.
_EVERYWHERE = "circle(0,0,1e150)"
_JOINS = {Operator.ADD: " || ", Operator.REMOVE: " && !", Operator.INTERSECT: " && "}


def condition(area: Area, test: Callable[[str], str]) -> str:
    """An expression for an area. `test` gives the call of regfilter for the text of a file.

    A file can add and remove shapes. Intersections and groups take several, joined by operators.
    """
    steps = _steps(area)
    leading = list(takewhile(_fits_a_file, steps))
    text = test(_file(leading)) if leading else condition(steps[0].area, test)
    rest = steps[max(len(leading), 1) :]
    for (operator, is_plain), run in groupby(rest, lambda s: (s.operator, _fits_a_file(s))):
        if is_plain:
            parts = [test(_file([Step(Operator.ADD, step.area) for step in run]))]
        else:
            parts = [condition(step.area, test) for step in run]
        text = f"({_JOINS[operator].join([text, *parts])})"
    return text


def _steps(area: Area) -> Sequence[Step]:
    """Steps of which the first adds."""
    if isinstance(area, Panda) and _shape(area) is None:
        return Step(Operator.ADD, area.ring), Step(Operator.INTERSECT, area.sector)
    if not isinstance(area, PixelRegion):
        return (Step(Operator.ADD, area),)
    if not area.steps:
        return Step(Operator.ADD, Field()), Step(Operator.REMOVE, Field())
    if area.steps[0].operator is Operator.ADD:
        return area.steps
    return Step(Operator.ADD, Field()), *area.steps


def _fits_a_file(step: Step) -> bool:
    return step.operator is not Operator.INTERSECT and _shape(step.area) is not None


def _file(steps: Sequence[Step]) -> str:
    lines = (f"{'-' * (step.operator is Operator.REMOVE)}{_shape(step.area)}\n" for step in steps)
    return _HEADING + "".join(lines)


def _shape(area: Area) -> str | None:
    """The line for an area, if one line can hold it."""
    match area:
        case Field():
            return _EVERYWHERE
        case Sector() if is_full_turn(area.start, area.stop):
            return _EVERYWHERE
        case Panda(ring, sector) if is_full_turn(sector.start, sector.stop):
            return _shape(ring)
        case Panda(Annulus(x, y, inner, outer), Sector(_, _, start, stop)):
            return _line("panda", x, y, start, stop, 1, inner, outer, 1)
        case Polygon(vertices):
            box = area.bounds
            if box.bottom == box.top:
                # CFITSIO never returns from a polygon without height.
                return _shape(Box.from_corners(box.left, box.bottom, box.right, box.top, 0))
            return _line("polygon", *chain.from_iterable(vertices))
        case EllipticalAnnulus(hole, rim):
            sizes = hole.a, hole.b, rim.a, rim.b
            return _line("elliptannulus", rim.x, rim.y, *sizes, hole.angle, rim.angle)
        case BoxAnnulus(gap, frame):
            sizes = gap.width, gap.height, frame.width, frame.height
            return _line("box", frame.x, frame.y, *sizes, gap.angle, frame.angle)
        case Circle() | Annulus() | Ellipse() | Box() | Diamond() | Sector() | Point() | Line():
            return _line(type(area).__name__.lower(), *astuple(area))
    return None


def _line(name: str, *numbers: float) -> str:
    return f"{name}({','.join(repr(float(number)).removesuffix('.0') for number in numbers)})"
