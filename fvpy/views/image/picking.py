"""Which handle or region lies under the mouse."""

import math
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.regions.drawing.handles import Handle, Point
from fvengine.regions.drawing.outlines import distance_to
from fvengine.regions.model import Kind
from fvengine.regions.shapes.plane import Bounds
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.plotting.axes import Viewport
from fvpy.widgets.regions.painting import grain_of, lines_of

GRIP_PIXELS = 7

_MARK_PIXELS = 9
_MARKS = (Kind.POINT, Kind.TEXT, Kind.COMPASS, Kind.SECTOR)


class Pick(NamedTuple):
    """`is_firm` unless the mouse is merely inside a figure that fills much of the view."""

    number: int
    is_firm: bool


def screen_distance(a: Point, b: Point, view: Viewport) -> float:
    grain = grain_of(view)
    return math.hypot((a[0] - b[0]) / grain.x, (a[1] - b[1]) / grain.y)


def handle_at(handles: list[Handle], point: Point, view: Viewport) -> Handle | None:
    nearest = min(handles, key=lambda h: screen_distance(h.point, point, view), default=None)
    return (
        nearest if nearest and screen_distance(nearest.point, point, view) <= GRIP_PIXELS else None
    )


def figure_at(layout: Layout, point: Point, view: Viewport) -> Pick | None:
    """The one whose outline is nearest, or else the smallest that holds the point."""
    grain, (x, y) = grain_of(view), np.array(point)[:, None]
    near = Bounds.around(*point, _MARK_PIXELS * grain.x, _MARK_PIXELS * grain.y)
    touched, holding = [], []
    for number, leaf in enumerate(layout.leaves):
        area = layout.figure_area(number) if leaf.entry.selects else None
        if leaf.figure.kind is Kind.FIELD or (area and not area.bounds.meets(near)):
            continue
        if (distance := _distance(layout, number, point, view)) <= GRIP_PIXELS - 2:
            touched.append((distance, -number))
        elif area and area.contains(x, y)[0]:
            left, right, bottom, top = area.bounds
            holding.append(((right - left) / grain.x * (top - bottom) / grain.y, -number))
    if touched:
        return Pick(-min(touched)[1], True)
    return (
        Pick(-min(holding)[1], min(holding)[0] < view.width * view.height / 2) if holding else None
    )


def edge_at(vertices: list[Point], point: Point, view: Viewport) -> int | None:
    """The vertex that ends the polygon's edge under the mouse."""
    corners = _on_screen(np.array([*vertices, vertices[0]]), point, view)
    distances = [distance_to(corners[at : at + 2], np.zeros(2)) for at in range(len(vertices))]
    return int(np.argmin(distances)) + 1 if min(distances) <= GRIP_PIXELS else None


def _distance(layout: Layout, number: int, point: Point, view: Viewport) -> float:
    lines = (_on_screen(line, point, view) for line in lines_of(layout, number, view))
    distances = [distance_to(line, np.zeros(2)) for line in lines]
    if layout.leaves[number].figure.kind in _MARKS and (placed := layout.placed(number)):
        distances.append(screen_distance(placed.points[0], point, view) - _MARK_PIXELS / 2)
    return min(distances, default=math.inf)


def _on_screen(points: Array, origin: Point, view: Viewport) -> Array:
    grain = grain_of(view)
    return np.asarray((points - origin) / (grain.x, grain.y))
