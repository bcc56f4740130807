"""Words for a point of a picture, and for a line across it."""

import math

import numpy as np

from fvengine import Error
from fvengine.regions.image_grid import ImageGrid
from fvengine.spelling import shortened
from fvengine.tasks.gestures.shape_text import rounded
from fvengine.tasks.imaging.cube import WorldAxis
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.pixels import PixelSource
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.imaging.sky import PlainSky, angle_text
from fvengine.tasks.imaging.source import Point, Source
from fvpy.views.image.display import Display
from fvpy.widgets.formatting import Formatter


def reading(
    source: Source, display: Display, shown: Raster | None, point: Point, pixel: Point
) -> str:
    """`pixel` is the size of one on the screen."""
    names = [shortened(name) for name in source.names]
    parts = [f"{n} = {rounded(at, size)}" for n, at, size in zip(names, point, pixel, strict=True)]
    parts = [] if source.surface.made_by else parts
    if isinstance(source, PixelSource):
        parts += _physical(source, point, pixel[0])
    if (sky := display.sky_of(source.surface)) is not None:
        parts.append(sky.text(*point, pixel[1]))
    elif isinstance(source, PixelSource):
        axes = (WorldAxis(source.image.header, number) for number in (1, 2))
        parts += (
            axis.text(at, 6)
            for axis, at in zip(axes, point, strict=True)
            if axis.exists and not source.surface.trouble
        )
    return "    ".join([*parts, *_value(source, shown, point)])


def ruler_text(source: Source, display: Display, start: Point, end: Point, pixel: float) -> str:
    sky = display.sky_of(source.surface)
    unit = source.x.unit if isinstance(source, EventSource) else "pixel"
    parts = [f"{rounded(math.dist(start, end), pixel)} {unit}".strip()]
    if sky is not None and math.isfinite((apart := sky.separation(start, end)).angle):
        parts = [] if isinstance(sky.sky, PlainSky) or source.surface.made_by else parts
        parts += [angle_text(apart.angle), f"PA {apart.position_angle:.1f}°"]
    return "   ".join(parts)


def _physical(source: PixelSource, point: Point, pixel: float) -> list[str]:
    grid = source.surface.grid
    try:
        if not isinstance(grid, ImageGrid) or grid.image_is_physical:
            return []
    except Error:
        return []
    x, y = grid.to_physical(np.array([point[0], point[0] + pixel]), np.full(2, point[1]))
    step = math.hypot(x[1] - x[0], y[1] - y[0])
    return [f"physical {rounded(x[0], step)}, {rounded(y[0], step)}"]


def _value(source: Source, shown: Raster | None, point: Point) -> list[str]:
    if isinstance(source, PixelSource):
        value = source.pixel(*point)
        if value is None:
            return []
        return [
            "blank"
            if value.mask.all()
            else f"value = {Formatter().cells(value)[0]} {source.unit}".strip()
        ]
    count = np.nan if shown is None else shown.at(*np.array(point)[:, None])[0]
    return [] if np.isnan(count) else [f"{count:.6g} in the bin"]
