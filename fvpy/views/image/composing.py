"""Everything of a picture but its regions, as a scene."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Array
from fvengine.tasks.imaging.aligning import aligned
from fvengine.tasks.imaging.bare import BareSource
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.imaging.source import Source
from fvengine.tasks.imaging.stretch import Scale
from fvengine.tasks.plotting.axes import Viewport
from fvpy.views.image.rendering import Renderer
from fvpy.views.image.sky_layers import add_sky
from fvpy.widgets.figure.scene import Layer, Markers, Picture, Scene, Stroke

_CONTOUR_COLOUR, _MARK_COLOUR = "#35e0e8", "#ffa040"
_MOST_CONTOUR_POINTS, _MOST_MARKS, _MOST_LARGE_MARKS = 400_000, 20_000, 2_000


@dataclass(frozen=True, eq=False)
class Composition:
    """`alternate` is the scene with the other image of a blink in its place."""

    scene: Scene
    alternate: Scene | None
    raster: Raster | None
    scale: Scale
    whole: Picture | None
    levels: tuple[float, ...]
    summary: str


def compose(
    renderer: Renderer, view: Viewport, other: Renderer | None, marks: Array | None
) -> Composition:
    source, display, scene = renderer.source, renderer.display, Scene()
    raster = renderer.raster("shown", view, display.smoothing)
    scale = renderer.scale(raster)
    whole = renderer.whole(scale)
    pictures: list[Layer] = [whole] if whole else []
    pictures += [renderer.picture(raster, scale)] if raster else []
    scene.colour_scale = renderer.colour_scale(scale) if whole else None
    scene.notes += filter(None, [source.surface.trouble])
    levels: tuple[float, ...] = ()
    if display.has_contours and whole:
        lines, levels = renderer.contours(view)
        if len(lines) > _MOST_CONTOUR_POINTS:
            scene.notes.append("There are too many contours to draw. Smooth them more.")
        else:
            scene.layers.append(Stroke(lines, _CONTOUR_COLOUR))
    if marks is not None:
        _add_marks(scene, marks, view)
    if (sky := display.sky_of(source.surface)) is not None:
        add_sky(scene, sky, view, display)
    alternate = None
    if other is not None:
        # Its own colour bar would be of another width, and shake the picture at each blink.
        alternate = replace(scene, layers=[_blinked(other, renderer, view), *scene.layers])
    scene.layers[:0] = pictures
    return Composition(
        scene, alternate, raster, scale, whole, levels, _summary(source, raster, scale)
    )


def _blinked(other: Renderer, own: Renderer, view: Viewport) -> Picture:
    source, smoothing = other.source, other.display.smoothing
    key = source, own.source.surface, view, smoothing
    raster = other.memo.get(
        "shown", key, lambda: aligned(source, own.source.surface, view, smoothing)
    )
    picture = other.picture(raster, other.scale(raster))
    picture.pixels[np.isnan(raster.values)] = 0
    return picture


def _add_marks(scene: Scene, marks: Array, view: Viewport) -> None:
    x, y = marks.T
    seen = marks[(x >= view.x[0]) & (x <= view.x[1]) & (y >= view.y[0]) & (y <= view.y[1])]
    if len(seen) > _MOST_MARKS:
        step = len(seen) // _MOST_MARKS + 1
        scene.notes.append(f"One in {step} of the {len(seen):,} rows in view is marked.")
        seen = seen[::step]
    elif not len(seen):
        scene.notes.append("None of the marked rows lies in view.")
    is_crowded = len(seen) > _MOST_LARGE_MARKS
    scene.layers.append(
        Markers(seen, _MARK_COLOUR, *((2.5, "dot") if is_crowded else (11, "circle")))
    )


def _summary(source: Source, raster: Raster | None, scale: Scale) -> str:
    if isinstance(source, BareSource):
        return "The shapes follow the table's rows, and its selection."
    if not isinstance(source, EventSource) or raster is None:
        return f"{scale.low:.6g} to {scale.high:.6g} {source.unit}".strip()
    count = len(source.x.values) if source.rows is None else np.count_nonzero(source.rows)
    rows = f"{'about ' * (source.step > 1)}{count * source.step:,} rows"
    (across, up), unit = raster.cell, " arcmin" * bool(source.surface.made_by)
    return f"{', '.join(source.names)} of {rows}, in bins of {across:.4g} × {up:.4g}{unit}"
