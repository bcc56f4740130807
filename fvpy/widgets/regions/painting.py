"""Regions as the layers of a scene. As in DS9, background is dashed and an exclusion struck out."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import checkpoint
from fvengine.regions.drawing.editing import Leaf
from fvengine.regions.drawing.handles import Grain
from fvengine.regions.drawing.outlines import on_axes
from fvengine.regions.model import Kind
from fvengine.regions.shapes.plane import Bounds
from fvengine.spelling import shortened
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.plotting.axes import Viewport
from fvpy.widgets.figure.glyphs import GLYPHS
from fvpy.widgets.figure.scene import Label, Layer, Markers, Stroke
from fvpy.widgets.regions.looks import colour_name, shade_of, width_of

_BREAK = np.full((1, 2), np.nan)
_DASHES, _DOTS = (7.0, 4.0), (2.0, 2.5)
_POINT_SIZE, _ARROW_HEAD = 10, np.array([[-9.0, 4], [0, 0], [-9, -4]])
_MOST_LABELS, _LONGEST_LABEL = 300, 80

# Takes a line to the coordinates of another picture.
Carry = Callable[[Array], Array]


class _Pen(NamedTuple):
    colour: str
    width: float
    dashes: tuple[float, ...]


def grain_of(view: Viewport) -> Grain:
    return Grain((view.x[1] - view.x[0]) / view.width, (view.y[1] - view.y[0]) / view.height)


def lines_of(layout: Layout, number: int, view: Viewport) -> list[Array]:
    """A figure's outlines, which reach as far as the view does."""
    placed, grain = layout.placed(number), grain_of(view)
    start = placed.points[0] if placed and placed.points else (0, 0)
    reach = max(math.dist(start, (x, y)) for x in view.x for y in view.y)
    return layout.outlines(number, min(grain.x, grain.y), reach)


def region_layers(layout: Layout, view: Viewport, carry: Carry | None = None) -> list[Layer]:
    """With `carry` they are those of another picture, and dotted."""
    strokes: dict[_Pen, list[Array]] = defaultdict(list)
    marks: dict[tuple[str, str], list[Array]] = defaultdict(list)
    labels: list[Layer] = []
    move, seen = carry or np.asarray, Bounds(*view.x, *view.y)
    for number, leaf in enumerate(layout.leaves):
        checkpoint()
        if leaf.entry.selects and not layout.figure_area(number).bounds.meets(seen):
            continue
        colour, placed = shade_of(colour_name(leaf)), layout.placed(number)
        is_dashed = leaf.is_background or leaf.properties.get("dash") == "1"
        pen = _Pen(colour, width_of(leaf), _DOTS if carry else _DASHES * is_dashed)
        outline = lines_of(layout, number, view)
        lines = [move(line) for line in (*outline, *_arrows(layout, number, view))]
        strokes[pen] += lines
        centre = move(np.array(placed.points[:1])) if placed and placed.points else _BREAK
        if leaf.figure.kind is Kind.POINT:
            marks[colour, _glyph(leaf)].append(centre)
        if leaf.is_excluded and outline:
            strokes[_Pen(shade_of("red"), 1, pen.dashes)].append(move(_slash(leaf, outline, view)))
        if leaf.label and len(labels) < _MOST_LABELS:
            labels += _label(leaf, lines, centre, colour)
    return [
        *(
            Stroke(_joined(lines), pen.colour, "line", pen.width, pen.dashes, has_halo=True)
            for pen, lines in strokes.items()
        ),
        *(
            Markers(np.vstack(at), colour, _POINT_SIZE, glyph)
            for (colour, glyph), at in marks.items()
        ),
        *labels,
    ]


def arrow_head(start: Array, end: Array, size: float) -> Array:
    dx, dy = end - start
    return on_axes(end, math.degrees(math.atan2(dy, dx)), _ARROW_HEAD * size)


def _joined(lines: list[Array]) -> Array:
    return np.vstack([part for line in lines for part in (line, _BREAK)] or [_BREAK])


def _glyph(leaf: Leaf) -> str:
    name = next(iter((leaf.properties.get("point") or "").lower().split()), "")
    return name if name in GLYPHS else "boxcircle"


def _arrows(layout: Layout, number: int, view: Viewport) -> list[Array]:
    leaf, placed, size = layout.leaves[number], layout.placed(number), grain_of(view).size
    kind, sky = leaf.figure.kind, layout.surface.sky
    if placed is None:
        return []
    if kind is Kind.COMPASS and sky is not None:
        start = np.array(placed.points[0])
        matrix = SkyView(sky, sky.frame).local_matrix(*placed.points[0], size)
        ways = np.zeros((0, 2)) if matrix is None else np.linalg.inv(matrix).T
        shafts = [np.array([start, start + way / np.hypot(*way) * placed.sizes[0]]) for way in ways]
        return [*shafts, *(arrow_head(shaft[0], shaft[1], size) for shaft in shafts)]
    tips = {
        Kind.LINE: (leaf.properties.get("line") or "").split(),
        Kind.VECTOR: ["0", leaf.properties.get("vector") or "1"],
        Kind.RULER: ["1", "1"],
    }.get(kind, [])
    ends = lines_of(layout, number, view)[0] if tips else np.zeros((2, 2))
    return [
        arrow_head(ends[1 - at], ends[at], size) for at, tip in enumerate(tips[:2]) if tip == "1"
    ]


def _slash(leaf: Leaf, outline: list[Array], view: Viewport) -> Array:
    """From the outline's lower left to its upper right, or across the apex of a sector."""
    points = np.vstack(outline)
    if leaf.figure.kind is Kind.SECTOR:
        reach = _POINT_SIZE * grain_of(view).size
        return np.array([points[1] - reach, points[1] + reach])
    rises = (points / (np.ptp(points, axis=0) + 1e-300)).sum(axis=1)
    return points[[rises.argmin(), rises.argmax()]]


def _label(leaf: Leaf, lines: list[Array], centre: Array, colour: str) -> list[Layer]:
    points = centre if not lines or leaf.figure.kind is Kind.SECTOR else np.vstack(lines)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return []
    top = (float(points[:, 0].min() + points[:, 0].max()) / 2, float(points[:, 1].max()))
    lift = 0 if leaf.figure.kind is Kind.TEXT else 0.8
    return [Label(top, shortened(leaf.label, _LONGEST_LABEL), colour, lift)]
