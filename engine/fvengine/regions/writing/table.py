"""Regions as the rows of a FITS REGION table."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvengine.errors import Error
from fvengine.regions import placing
from fvengine.regions.grid import ColumnGrid
from fvengine.regions.limits import MAX_SHAPES
from fvengine.regions.model import Entry, Extra, Figure, Kind, Position, System
from fvengine.regions.region import Region, rebuilt
from fvengine.regions.shapes.plane import Bounds
from fvengine.regions.shapes.sectors import is_full_turn
from fvengine.regions.writing import substitutes
from fvengine.regions.writing.components import Component, components_of
from fvengine.regions.writing.conversion import Converter
from fvengine.regions.writing.text import plain_shapes

_PLAIN = ColumnGrid(None)
_RING_OF_RIM = {rim: ring for ring, rim in substitutes.RIM_OF_RING.items()}
_TURNED_NAMES = {Kind.BOX: "ROTBOX", Kind.DIAMOND: "ROTDIAMOND"}
_CLEARANCE_DEGREES = 1e-8
_ANY_POINT = Figure(Kind.POINT, "", (Position(1.0, 1.0, System.PHYSICAL),))
_MAX_CELLS = 2_000_000


class Row(NamedTuple):
    shape: str
    x: list[float]
    y: list[float]
    r: list[float]
    rotang: list[float]
    component: int
    extras: tuple[Extra, ...]


def table_rows(region: Region, converter: Converter) -> list[Row]:
    """Rows in physical pixels, in which the cells of each vector column have one length."""
    entries = rebuilt(plain_shapes(region, "fits"), lambda f: _holdable(f, converter))
    components = components_of(entries, lambda figure: _PLAIN.area(figure).bounds)
    groups = [group for component in components for group in _groups(component)]
    rows = [
        _row(figure, is_excluded, number)
        for number, group in enumerate(groups or [([_ANY_POINT], [_ANY_POINT])], 1)
        for figures, is_excluded in zip(group, (False, True), strict=True)
        for figure in figures
    ]
    vertices = max(len(row.x) for row in rows)
    if len(rows) > MAX_SHAPES or 2 * vertices * len(rows) > _MAX_CELLS:
        raise Error(
            f"A table of {len(rows):,} shapes, each with room for {vertices:,} vertices, is too "
            "large to be read again. Write the region as text."
        )
    sizes = max(1, *(len(row.r) for row in rows))
    angles = max(1, *(len(row.rotang) for row in rows))
    return [
        row._replace(
            x=_padded(row.x, vertices, row.x[0]),
            y=_padded(row.y, vertices, row.y[0]),
            r=_padded(row.r, sizes, 0.0),
            rotang=_padded(row.rotang, angles, 0.0),
        )
        for row in rows
    ]


def _holdable(figure: Figure, converter: Converter) -> Figure | tuple[Entry, ...]:
    if figure.kind is Kind.LINE:
        raise Error("the line cannot be written, because a REGION table has no such shape")
    figure = converter.converted(figure, System.PHYSICAL)
    if figure.kind in substitutes.RING_OF_PANDA:
        return substitutes.parts_of_panda(figure)
    if figure.kind is Kind.SECTOR and is_full_turn(*figure.angles):
        return Figure(Kind.FIELD, figure.place, ())
    if figure.kind is Kind.POLYGON:
        return _closed(figure)
    return substitutes.box_for_rectangle(figure) if figure.kind is Kind.RECTANGLE else figure


def _closed(polygon: Figure) -> Figure:
    """A repeat of the first vertex ends a polygon, so it starts from one that it passes once."""
    vertices = polygon.positions
    vertices = vertices[:-1] if len(vertices) > 3 and vertices[-1] == vertices[0] else vertices
    visits = Counter(vertices)
    start = next((at for at, vertex in enumerate(vertices) if visits[vertex] == 1), None)
    if start is None:
        raise Error("the polygon repeats every vertex, and in a REGION table a repeat ends it")
    return replace(polygon, positions=vertices[start:] + vertices[: start + 1])


def _groups(component: Component) -> Iterator[tuple[list[Figure], list[Figure]]]:
    """The figures to include and to exclude, for each component that the table needs.

    CFITSIO joins the included shapes of a component where it should intersect them. So all but
    the first are written, where that can be done, as the exclusion of what lies outside them.
    """
    outside = [shape.figure for shape in component.outside]
    if not (component.inside or outside):
        yield from (([_ANY_POINT], []), ([], [_ANY_POINT]))
        return
    shapes = sorted(
        component.inside,
        key=lambda s: (s.figure.kind is Kind.SECTOR, s.figure.kind in _RING_OF_RIM),
    )
    inside = [shape.figure for shape in shapes[:1]]
    apexes = []
    for figure, _, _ in shapes[1:]:
        if (rest := _all_but(figure, shapes[0].bounds)) is None:
            inside.append(figure)
            continue
        outside += rest
        if figure.kind is Kind.SECTOR and _holds(component, figure.positions[0]):
            numbers = placing.Placed([figure.positions[0][:2]], [0.0], [])
            apexes.append(substitutes.renumbered(figure, Kind.CIRCLE, numbers))
    yield inside, outside
    # An excluded wedge takes the apex with it.
    yield from (([apex], []) for apex in apexes)


def _all_but(figure: Figure, box: Bounds) -> list[Figure] | None:
    """Figures that cover all of a box that this one does not."""
    points, sizes, angles = placing.as_written(figure)

    def other(kind: Kind, sizes: list[float], angles: list[float]) -> Figure:
        return substitutes.renumbered(figure, kind, placing.Placed(points, sizes, angles))

    if figure.kind is Kind.SECTOR:
        start, stop = angles
        return [other(Kind.SECTOR, [], [stop + _CLEARANCE_DEGREES, start - _CLEARANCE_DEGREES])]
    x, y = points[0]
    reach = math.hypot(max(x - box.left, box.right - x), max(y - box.bottom, box.top - y))
    beyond = 2 * (reach + max(map(abs, sizes), default=0))
    if figure.kind is Kind.ANNULUS:
        hole = [other(Kind.CIRCLE, [sizes[0] / substitutes.CLEARANCE], [])] if sizes[0] else []
        return [*hole, other(Kind.ANNULUS, [sizes[1] * substitutes.CLEARANCE, beyond], [])]
    if figure.kind not in _RING_OF_RIM:
        return None
    inner = sizes if figure.kind is Kind.BOX else [size * substitutes.CLEARANCE for size in sizes]
    return [other(_RING_OF_RIM[figure.kind], inner + [beyond] * len(sizes), angles * 2)]


def _holds(component: Component, position: Position) -> bool:
    x, y = np.array([position.x]), np.array([position.y])
    inside, outside = (
        [_PLAIN.area(shape.figure).contains(x, y)[0] for shape in shapes]
        for shapes in (component.inside, component.outside)
    )
    return all(inside) and not any(outside)


def _row(figure: Figure, is_excluded: bool, component: int) -> Row:
    points, sizes, angles = placing.as_written(figure)
    name = figure.kind.value.upper()
    if figure.kind is Kind.SECTOR:
        # The design has a pie's angles in ROTANG, but CFITSIO looks for them in R.
        name, sizes = "PIE", angles
    elif any(angles):
        name = _TURNED_NAMES.get(figure.kind, name)
    x, y = map(list, zip(*points, strict=True))
    return Row("!" * is_excluded + name, x, y, sizes, angles, component, figure.extras)


def _padded(values: list[float], length: int, filler: float) -> list[float]:
    return values + [filler] * (length - len(values))
