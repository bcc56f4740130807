"""A plane that has nothing on it but the shapes of a REGION table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fvengine.errors import Error
from fvengine.regions import Region
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.imaging.source import Curve, Point, PointWork, Result, Source
from fvengine.tasks.imaging.surface import region_surface
from fvengine.tasks.plotting.axes import Viewport

_MARGIN = 0.08


@dataclass(frozen=True, eq=False)
class BareSource(Source):
    @classmethod
    def of(cls, region: Region) -> "BareSource":
        surface = region_surface(region)
        figures = [figure for entry in region.entries for figure in entry.figures()]
        corners = [position[:2] for figure in figures for position in figure.positions]
        for figure in figures:
            box = surface.area(figure).bounds
            corners += [(box.left, box.bottom), (box.right, box.top)] * math.isfinite(box.left)
        low, high = (end(corners or [(0, 0)], axis=0) for end in (np.min, np.max))
        margin = max(_MARGIN * (high - low).max(), 1)
        x, y = np.array([low - margin, high + margin]).T.tolist()
        return cls(surface, (tuple(x), tuple(y)), ("X", "Y"), "", True)

    def raster(self, view: Viewport, smoothing: float = 0) -> None:
        return None

    def map_inside(self, area: Area, work: PointWork[Result]) -> Iterator[Result]:
        return iter(())

    def profile(self, start: Point, end: Point) -> Curve:
        raise Error("A table of regions has no values to make a profile of.")
