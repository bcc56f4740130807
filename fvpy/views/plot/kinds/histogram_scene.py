"""The scene of a histogram in one or two dimensions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fvengine.arrays import Array
from fvengine.spelling import counted, shortened
from fvengine.tasks.binning import Bins, Histogram
from fvengine.tasks.plotting.axes import Range, Viewport
from fvengine.tasks.plotting.resampling import in_pixels, steps
from fvpy.views.plot.kinds.content import not_drawn
from fvpy.views.plot.rows import Rows
from fvpy.widgets.figure import shading
from fvpy.widgets.figure.scene import ColourScale, Hit, Picture, Scene, Stroke
from fvpy.widgets.theme import Colours


@dataclass(frozen=True, eq=False)
class Binned:
    """A histogram with a layer for the rows shown, and then one for each highlight."""

    bins: tuple[Bins, ...]
    histogram: Histogram
    rows: Rows
    quantity: tuple[str, str]
    is_mean: bool
    is_vector: bool

    def edges(self, along: int) -> Array:
        """In plot coordinates."""
        bins = self.bins[along]
        return np.log10(bins.edges) if bins.log else bins.edges

    def extent(self, along: int) -> Range:
        edges = self.edges(along)
        return float(edges[0]), float(edges[-1])

    def heights(self, layer: int, *, is_log: bool) -> Array:
        """NaN where there is nothing to draw."""
        values = self.histogram.values[layer].astype(float)
        if is_log or (len(self.bins) == 2 and not self.is_mean):
            values[(values <= 0) if is_log else (values == 0)] = np.nan
        return np.log10(values) if is_log else values

    def span(self, *, is_log: bool) -> Range | None:
        heights = self.heights(0, is_log=is_log)
        heights = heights[np.isfinite(heights)]
        return (float(heights.min()), float(heights.max())) if len(heights) else None


def compose(binned: Binned, is_log: bool, view: Viewport, shades: Colours) -> Scene:
    """`is_log` is for the height of a bin, or in two dimensions for its colour."""
    rows, histogram = binned.rows, binned.histogram
    palette = rows.layer_colours(shades.accent, shades)
    is_plain = rows.shown is None and len(binned.bins) == 1 and bool(rows.highlights)
    scene = Scene(
        legend=rows.legend("all rows", shades)[not is_plain :],
        probes=[partial(_probe, binned)],
    )
    scene.notes = not_drawn(
        histogram.undrawable,
        is_vector=binned.is_vector,
        is_log=any(bins.log for bins in binned.bins),
    )
    if histogram.outside:
        scene.notes.append(f"{counted(histogram.outside, 'value')} outside the bins.")
    if len(binned.bins) == 1:
        scene.layers += (
            _steps(binned, layer, is_log, view, colour) for layer, colour in enumerate(palette)
        )
    elif (span := binned.span(is_log=is_log)) is not None:
        scene.colour_scale = ColourScale(*binned.quantity, span, is_log)
        scene.layers.append(
            Picture(_picture(binned, scene.colour_scale, view, palette, shades), view)
        )
    return scene


def _steps(binned: Binned, layer: int, is_log: bool, view: Viewport, colour: str) -> Stroke:
    edges, heights = steps(
        binned.heights(layer, is_log=is_log), binned.edges(0), view.x, view.width
    )
    corners = np.column_stack((np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)))
    if binned.is_mean or not len(heights):
        return Stroke(corners, colour)
    floor = 2 * view.y[0] - view.y[1] if is_log else 0.0
    corners[:, 1] = np.where(np.isnan(corners[:, 1]), floor, corners[:, 1])
    return Stroke(np.vstack(((edges[0], floor), corners, (edges[-1], floor))), colour, "area")


def _picture(
    binned: Binned, scale: ColourScale, view: Viewport, palette: list[str], shades: Colours
) -> Array:
    tables = shading.ramps(palette, shades)
    tables[0] = shading.scale_colours()
    pixels = np.zeros((view.height, view.width, 4), np.uint8)
    for layer, table in enumerate(tables):
        across = in_pixels(
            binned.heights(layer, is_log=scale.is_log), binned.edges(0), view.x, view.width, 1
        )
        heights = in_pixels(across, binned.edges(1), view.y, view.height, 0)
        filled = ~np.isnan(heights)
        levels = shading.level_of(heights[filled], scale.span)
        pixels[filled] = table[np.maximum(levels, shading.LEVELS // 2) if layer else levels]
    return pixels


def _probe(binned: Binned, x: float, y: float) -> Hit | None:
    lines: list[str] = []
    index: list[int] = []
    for along, (bins, coordinate) in enumerate(zip(binned.bins, (x, y), strict=False)):
        number = int(np.searchsorted(binned.edges(along), coordinate, "right")) - 1
        if not 0 <= number < bins.count:
            return None
        index.insert(0, number)
        lines.append(
            f"{shortened(bins.expr)} = {bins.edges[number]:.12g} to {bins.edges[number + 1]:.12g}"
        )
    value = binned.histogram.values[0][tuple(index)]
    return Hit(
        "\n".join(
            [*lines, f"{binned.quantity[0]}: {'none' if np.isnan(value) else f'{value:,.10g}'}"]
        )
    )
