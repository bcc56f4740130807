"""Spectra and waterfalls as scenes, and the ranges that suit them."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine import Table
from fvengine.arrays import Array
from fvengine.tasks.plotting.axes import LARGEST, Range, Viewport
from fvengine.tasks.spectra.drawing import Waterfall, waterfall
from fvengine.tasks.spectra.reading import Spectra
from fvpy.views.spectrum.loading import Content
from fvpy.views.spectrum.request import Mode, Request
from fvpy.widgets.figure.figure import AxisLook, Look
from fvpy.widgets.figure.scene import ColourScale, Hit, Picture, Scene, Stroke
from fvpy.widgets.figure.shading import level_of, scale_colours
from fvpy.widgets.theme import MORE_SERIES, Colours

_MARGIN = 0.06
_PERCENTILES = (0.2, 99.8)
_STRIP_PIXELS = 5


@dataclass(frozen=True, eq=False)
class Frame:
    """A scene with its axes, so that they reach the screen together."""

    content: Content
    view: Viewport
    scene: Scene


def look_of(content: Content) -> Look:
    is_waterfall = content.request.mode is Mode.WATERFALL
    down = "Row" if content.request.order is None else "Rows, as the table shows them"
    y = AxisLook(down, is_reversed=True) if is_waterfall else content.quantity
    return Look(content.x, y, has_equal_scales=False, has_grid=False, has_legend=True)


def frame(
    content: Content,
    row: int | None,
    zoom: tuple[Range | None, Range | None],
    pixels: tuple[int, int],
    shades: Colours,
) -> Frame:
    """Along an axis that has no `zoom`, all that there is comes into view."""
    if content.request.mode is Mode.WATERFALL:
        x = zoom[0] or (0.5, max(content.channels, 1) + 0.5)
        y = zoom[1] or (0.5, max(content.request.places, 1) + 0.5)
    else:
        curves = [line.curve for line in content.lines]
        x = zoom[0] or _span([curve.edges for curve in curves], 0)
        y = zoom[1] or _span([curve.values[curve.within(x)] for curve in curves], _MARGIN)
    view = Viewport(x, y, *pixels)
    return Frame(content, view, compose(content, row, view, shades))


def compose(content: Content, row: int | None, view: Viewport, shades: Colours) -> Scene:
    if content.request.mode is Mode.WATERFALL:
        return _waterfall(content, view, shades)
    lines, main = content.lines, content.line_of(row)
    palette = (shades.accent, shades.selection, *MORE_SERIES)
    scene = Scene(notes=list(content.notes))
    if len(lines) <= len(palette):
        inks = dict(zip(lines, palette, strict=False))
    else:
        inks = {main: shades.accent}
        # As one stroke, and a coarser one, the crowd is painted many times faster.
        coarse, gap = replace(view, width=max(view.width // 2, 1)), np.full((1, 2), np.nan)
        parts = (part for line in lines for part in (line.curve.outline(coarse), gap))
        scene.layers.append(Stroke(np.concatenate(list(parts)), shades.selection))
    if len(lines) > 1:
        scene.legend = [(f"Row {(line.row or 0) + 1:,}", ink) for line, ink in inks.items()]
    for line in sorted(inks, key=lambda line: line is main):
        scene.layers.append(Stroke(line.curve.outline(view), inks[line]))
    if all(np.isnan(line.curve.values).all() for line in lines):
        scene.notes.append("Every channel is blank.")
    return scene


def _span(arrays: list[Array], margin: float) -> Range:
    ends = [
        float(end.reduce(each, initial=np.nan)) for each in arrays for end in (np.fmin, np.fmax)
    ]
    known = [min(max(end, -LARGEST), LARGEST) for end in ends if not np.isnan(end)] or [0.0]
    low, high = min(known), max(known)
    spare = margin * (high - low) if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
    return low - spare, high + spare


def _waterfall(content: Content, view: Viewport, shades: Colours) -> Scene:
    request, quantity = content.request, content.quantity
    assert isinstance(request.hdu, Table)
    spectra = Spectra(request.hdu, request.column)
    found = waterfall(
        spectra, request.order, request.plane, request.smoothing, view, content.channels
    )
    if found is None or (is_blank := np.isnan(found.means)).all():
        return Scene(notes=["There is no channel with a value in view."])
    low, high = np.percentile(found.means[~is_blank], _PERCENTILES)
    pixels = scale_colours()[level_of(found.means, (low, high))]
    pixels[is_blank] = 0
    scene = Scene([Picture(pixels, found.view)])
    scene.colour_scale = ColourScale(quantity.name, quantity.unit, (float(low), float(high)))
    scene.probes = [lambda x, y: _probe(request, found, x, y)]
    if request.selected is not None:
        selected = request.selected if request.order is None else request.selected[request.order]
        scene.layers.append(_strip(selected, found.view, view, shades))
    if found.is_sampled:
        scene.notes.append("Evenly spaced rows stand for the others. Zoom in to see every row.")
    return scene


def _strip(selected: Array, bins: Viewport, view: Viewport, shades: Colours) -> Picture:
    """A mark down the left edge, beside the bins that hold a selected row."""
    first, stop = (round(edge - 0.5) for edge in bins.y)
    starts = np.arange(0, stop - first, (stop - first) // bins.height)
    colour = np.frombuffer(bytes.fromhex(f"{shades.selection[1:]}ff"), np.uint8)
    pixels = np.logical_or.reduceat(selected[first:stop], starts)[:, None, None] * colour
    right = view.x[0] + _STRIP_PIXELS * (view.x[1] - view.x[0]) / view.width
    return Picture(pixels, Viewport((view.x[0], right), bins.y, 1, bins.height))


def _probe(request: Request, found: Waterfall, x: float, y: float) -> Hit | None:
    (left, right), (top, bottom) = found.view.x, found.view.y
    row = request.row_at(round(y) - 1)
    if row is None or not (left <= x < right and top <= y < bottom):
        return None
    line = int((y - top) / (bottom - top) * found.view.height)
    value = found.means[line, int((x - left) / (right - left) * found.view.width)]
    words = "blank" if np.isnan(value) else f"{value:.6g}"
    return Hit(f"row {row + 1:,}   channel {round(x):,}   {words}")
