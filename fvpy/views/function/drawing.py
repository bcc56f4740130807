"""A function as a curve or an image, with its tabulated points marked."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Array
from fvengine.embedded.function import EmbeddedFunction
from fvengine.tasks.embedded.sampling import Settings, Steps, ranges_in, sample, value_text
from fvengine.tasks.plotting.axes import LARGEST, Range, Viewport
from fvpy.widgets.figure import shading
from fvpy.widgets.figure.scene import ColourScale, Markers, Picture, Scene, Stroke
from fvpy.widgets.theme import LIGHT, Colours

_MOST_PIXELS_ACROSS = 1025
_MOST_RUNS = 2000
_MOST_MARKED, _MOST_RULED = 2500, 100
# A Gaussian falls through hundreds of decades, which would leave no room for its peak.
_DECADES_SHOWN = 8
_MARK_SIZE, _RIM = 6, 2


@dataclass(frozen=True, eq=False)
class Drawing:
    """`heights` are the values in plot coordinates, with NaN for those that cannot be drawn.

    `points` are the coordinates along each axis, and `nodes` the tabulated ones among them.
    """

    function: EmbeddedFunction
    settings: Settings
    is_log: bool
    points: tuple[Array, ...]
    nodes: tuple[Array, ...]
    heights: Array
    span: Range | None
    note: str

    @property
    def extents(self) -> list[Range]:
        """An image reaches half a pixel beyond its outermost points."""
        margins = [(each[1] - each[0]) / 2 * (len(self.points) - 1) for each in self.points]
        return [
            (float(each[0] - margin), float(each[-1] + margin))
            for each, margin in zip(self.points, margins, strict=True)
        ]

    def compose(self, view: Viewport, shades: Colours) -> Scene:
        if self.span is None:
            return Scene()
        return self._curve(shades) if len(self.points) == 1 else self._image(self.span)

    def reading(self, *place: float) -> str:
        """The point that is nearest to a place in the plot, and the value there."""
        inside = zip(self.extents, place, strict=False)
        if not self.points or not all(low <= at <= high for (low, high), at in inside):
            return ""
        nearest = [np.abs(each - at).argmin() for each, at in zip(self.points, place, strict=False)]
        height, definition = self.heights[tuple(nearest[::-1])], self.function.definition
        value = "not drawn" if np.isnan(height) else f"{10**height if self.is_log else height:.7g}"
        axes = (self.function.axes[at] for at in ranges_in(self.settings))
        where = (
            f"{axis.variable.name} = {axis.as_typed(points[index]):.12g}"
            for axis, points, index in zip(axes, self.points, nearest, strict=True)
        )
        return "    ".join((*where, f"{definition.name} = {value}"))

    def _curve(self, shades: Colours) -> Scene:
        curve = np.column_stack((self.points[0], self.heights))
        marked = curve[np.isin(self.points[0], self.nodes[0]) & ~np.isnan(self.heights)]
        scene = Scene([Stroke(_thinned(curve), shades.accent)])
        if 0 < len(marked) <= _MOST_MARKED:
            scene.layers.append(Markers(marked, shades.accent, _MARK_SIZE))
        return scene

    def _image(self, span: Range) -> Scene:
        definition, (height, width) = self.function.definition, self.heights.shape
        pixels = shading.scale_colours()[shading.level_of(self.heights, span)]
        pixels[np.isnan(self.heights)] = 0
        x, y = self.extents
        return Scene(
            [Picture(pixels, Viewport(x, y, width, height)), *self._image_marks()],
            colour_scale=ColourScale(definition.name, definition.unit, span, self.is_log),
        )

    def _image_marks(self) -> list[Markers | Stroke]:
        """Dots where both variables are tabulated, and lines where one is."""
        tabulated = [bool(len(self.function.axes[at].nodes)) for at in ranges_in(self.settings)]
        x, y = self.nodes
        if all(tabulated) and len(x) * len(y) <= _MOST_MARKED:
            dots = np.stack(np.meshgrid(x, y), -1).reshape(-1, 2)
            rim = Markers(dots, LIGHT.text, _MARK_SIZE + _RIM)
            return [rim, Markers(dots, LIGHT.base, _MARK_SIZE)]
        if sum(tabulated) != 1 or len(x) + len(y) > _MOST_RULED:
            return []
        (left, right), (bottom, top) = self.extents
        ends = [((at, bottom), (at, top)) for at in x] + [((left, at), (right, at)) for at in y]
        return [Stroke(np.array(ends).reshape(-1, 2), LIGHT.base, "bars")]


def draw(function: EmbeddedFunction, settings: Settings, *, is_log: bool) -> Drawing:
    ranges = ranges_in(settings)
    nodes = tuple(_nodes_within(function, at, steps) for at, steps in ranges.items())
    if len(ranges) == 1:
        # The nodes are among the points of a curve, so that none of its corners is cut.
        ((at, steps),) = ranges.items()
        points: tuple[Array, ...] = (np.union1d(steps.points(), nodes[0]),)
        arguments = (points[0] if n == at else np.array(settings[n]) for n in sorted(settings))
        values = function.evaluate(list(arguments))
    else:
        ranges = {
            at: replace(steps, count=min(steps.count, _MOST_PIXELS_ACROSS))
            for at, steps in ranges.items()
        }
        points = tuple(steps.points() for steps in ranges.values())
        values = sample(function, {**settings, **ranges})
    with np.errstate(all="ignore"):
        heights = np.log10(values) if is_log else values
    heights = np.where(np.abs(heights) < LARGEST, heights, np.nan)
    note = _note(values, heights, is_log)
    if not ranges:
        note = f"No variable can vary. The value is {value_text(float(values))}."
    span = _span(heights, is_log) if ranges else None
    return Drawing(function, settings, is_log, points, nodes, heights, span, note)


def _thinned(curve: Array) -> Array:
    """Of each run of neighbouring points, the ends and the extremes, which look the same."""
    length = len(curve) // _MOST_RUNS
    if length <= 4:
        return curve
    starts = np.arange(0, len(curve) - length + 1, length)
    runs = curve[: starts[-1] + length, 1].reshape(-1, length)
    picked = (
        starts,
        starts + runs.argmin(axis=1),
        starts + runs.argmax(axis=1),
        starts + length - 1,
    )
    return curve.take(np.unique(np.r_[*picked, starts[-1] + length : len(curve)]), axis=0)


def _nodes_within(function: EmbeddedFunction, at: int, steps: Steps) -> Array:
    axis = function.axes[at]
    within = replace(axis, variable=replace(axis.variable, limits=(steps.first, steps.last)))
    return axis.nodes[within.allows(axis.nodes)]


def _span(heights: Array, is_log: bool) -> Range | None:
    low, high = float(np.fmin.reduce(heights, None)), float(np.fmax.reduce(heights, None))
    if np.isnan(low):
        return None
    return max(low, high - _DECADES_SHOWN) if is_log else low, high


def _note(values: Array, heights: Array, is_log: bool) -> str:
    if np.isnan(values).all():
        return "The function is NULL everywhere here."
    if undrawn := np.count_nonzero(np.isnan(heights)):
        cause = "NULL, infinite or not positive" if is_log else "NULL or infinite"
        return f"Not drawn, as {cause}: {undrawn:,} of {values.size:,} points."
    return ""
