"""The scene of a scatter or line plot: markers while few points are in view, else their density."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fvengine.arrays import Array
from fvengine.spelling import shortened
from fvengine.tasks.plotting.axes import Axis, Viewport, spanning
from fvengine.tasks.plotting.density import Density, density, nearest_point
from fvengine.tasks.plotting.lines import polyline
from fvengine.tasks.plotting.series import Series
from fvpy.views.plot.kinds.content import label_of, not_drawn
from fvpy.views.plot.rows import Rows
from fvpy.widgets.figure import shading
from fvpy.widgets.figure.scene import ColourScale, Hit, Markers, Picture, Scene, Stroke
from fvpy.widgets.theme import MORE_SERIES, Colours

_MARKER_SIZES = ((300, 6), (3_000, 4), (10**9, 3))
_MOST_ERROR_BARS = 6_000
_COLOUR_STEP = 8
_REACH_PIXELS = 5
_LONE_POINT_LEVEL = 110
_NO_COLOUR = (160, 160, 160, 255)


@dataclass(frozen=True, eq=False)
class Trace:
    series: Series
    has_points: bool
    has_line: bool


def compose(
    traces: Sequence[Trace], faults: Sequence[str], rows: Rows, view: Viewport, shades: Colours
) -> Scene:
    scene = Scene(notes=list(faults))
    coloured = [trace.series.colour for trace in traces if trace.series.colour is not None]
    span = spanning([axis.extent for axis in coloured if axis.extent])
    if span is not None:
        scene.colour_scale = ColourScale(*label_of(coloured[0]), span, coloured[0].is_log)
    for number, trace in enumerate(traces):
        own = MORE_SERIES[(number - 1) % len(MORE_SERIES)] if number else shades.accent
        name = shortened(trace.series.y.text, 30) if len(traces) > 1 else "other rows"
        is_plain = rows.shown is None and trace.series.colour is None
        if len(traces) > 1 or (is_plain and rows.highlights):
            scene.legend.append((name, own))
        _add_trace(scene, trace, rows, view, rows.layer_colours(own, shades), shades)
    scene.legend += rows.legend("", shades)[1:]
    scene.notes = list(dict.fromkeys(scene.notes))
    return scene


def compose_coarsely(
    traces: Sequence[Trace], rows: Rows, step: int, view: Viewport, shades: Colours
) -> Scene:
    """Of every `step`th row, as `rows` are. It gives no counts or row numbers, which would lie."""
    thinned = [replace(trace, series=trace.series.thinned(step)) for trace in traces]
    return replace(compose(thinned, (), rows, view, shades), notes=[], probes=())


def _add_trace(
    scene: Scene, trace: Trace, rows: Rows, view: Viewport, palette: list[str], shades: Colours
) -> None:
    series = trace.series
    seen = density(series, view, [highlight.mask for highlight in rows.highlights], rows.shown)
    scene.notes += not_drawn(
        seen.undrawable, is_vector=series.size > 1, is_log=series.x.is_log or series.y.is_log
    )
    scene.probes = [partial(_probe, series, seen.point_in, view), *scene.probes]
    line = polyline(series, view, rows.shown) if trace.has_line else None
    if line is not None:
        scene.layers.append(Stroke(line, palette[0]))
    elif trace.has_line:
        scene.notes.append("Too many points to join; zoom in, or sort the rows.")
    if series.x_error or series.y_error:
        if seen.points is not None and len(seen.points) <= _MOST_ERROR_BARS:
            scene.layers.append(Stroke(series.error_bars(seen.points, view), palette[0], "bars"))
        else:
            scene.notes.append("Zoom in to see the error bars.")
    # On a bare line, only the highlighted rows get points.
    first_class = int(not trace.has_points and line is not None)
    scale = scene.colour_scale if series.colour is not None else None
    if seen.points is None:
        scene.layers.append(Picture(_picture(seen, first_class, palette, scale, shades), view))
    else:
        scene.layers += _markers(series, seen.points, seen.classes, first_class, palette, scale)


def _markers(
    series: Series,
    points: Array,
    classes: Array,
    first_class: int,
    palette: list[str],
    scale: ColourScale | None,
) -> Iterator[Markers]:
    size = next(size for most, size in _MARKER_SIZES if len(points) <= most)
    places = np.column_stack((series.at(series.x, points), series.at(series.y, points)))
    for number in range(first_class, len(palette)):
        mine = classes == number
        if number or scale is None or series.colour is None:
            yield Markers(places[mine], palette[number], size)
            continue
        values = series.at(series.colour, points)
        steps = np.where(np.isnan(values), -1, shading.level_of(values, scale.span) // _COLOUR_STEP)
        for step in np.unique(steps[mine]).tolist():
            red, green, blue, _ = (
                _NO_COLOUR
                if step < 0
                else shading.scale_colours()[step * _COLOUR_STEP + _COLOUR_STEP // 2]
            )
            yield Markers(places[mine & (steps == step)], f"#{red:02x}{green:02x}{blue:02x}", size)


def _picture(
    seen: Density, first_class: int, palette: list[str], scale: ColourScale | None, shades: Colours
) -> Array:
    """Each pixel has the colour of its topmost class, deeper the more points of it there are."""
    ramps = shading.ramps(palette, shades)
    span = (0.0, float(np.log(max(seen.counts.max(), 2))))
    pixels = np.zeros((*seen.point_in.shape, 4), np.uint8)
    lone = shading.lone_pixels(seen.counts[first_class:].sum(axis=0) > 0)
    for number in range(first_class, len(palette)):
        filled = seen.counts[number] > 0
        if number == 0 and scale is not None and seen.colour is not None:
            values = seen.colour[filled]
            pixels[filled] = np.where(
                np.isnan(values)[:, None],
                _NO_COLOUR,
                shading.scale_colours()[shading.level_of(values, scale.span)],
            )
        else:
            levels = shading.level_of(np.log(seen.counts[number][filled]), span)
            pixels[filled] = ramps[number][np.maximum(levels, _LONE_POINT_LEVEL * lone[filled])]
    return shading.enlarged(pixels, lone)


def _probe(series: Series, point_in: Array, view: Viewport, x: float, y: float) -> Hit | None:
    column = int((x - view.x[0]) / (view.x[1] - view.x[0]) * view.width)
    row = int((y - view.y[0]) / (view.y[1] - view.y[0]) * view.height)
    point = nearest_point(point_in, column, row, _REACH_PIXELS)
    if point is None:
        return None
    number, element = divmod(point, series.size)
    heading = f"Row {number + 1:,}"
    if series.size > 1:
        heading += f", element {element + 1:,}"
    axes = filter(None, (series.x, series.y, series.colour))
    return Hit("\n".join([heading, *(_reading(series, axis, point) for axis in axes)]), number)


def _reading(series: Series, axis: Axis, point: int) -> str:
    value = float(series.at(axis, np.array([point]))[0])
    text = "NULL" if np.isnan(value) else f"{10**value if axis.is_log else value:.12g}"
    return f"{shortened(axis.text)} = {text} {axis.unit}".strip()
