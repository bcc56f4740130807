"""The statistics of all the figures of a layout."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvengine.errors import Error
from fvengine.executor import checkpoint, unreported
from fvengine.regions.drawing.handles import centre_of
from fvengine.regions.model import Kind, System
from fvengine.regions.placing import Placed, new_figure
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.drawing.measuring import Estimate, Measurement, measure
from fvengine.tasks.drawing.radial import square_arcseconds
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.imaging.source import Point, Source
from fvengine.tasks.imaging.surface import Surface

_STEP, _MOST_STRETCH = 0.01, 0.02


class Statistics(NamedTuple):
    """Only a source has a `net`, and only where there is a background. `sky_area` is in arcsec².

    A figure `is_stretched` where its sizes on the sky are not those that it is given there.
    """

    measured: Measurement
    net: Estimate | None
    sky_area: float | None
    is_stretched: bool


@dataclass(frozen=True, eq=False)
class Survey:
    """`figures` are by number. `areas` spare the next survey of the source what is unchanged."""

    source: Source
    layout: Layout
    figures: Mapping[int, Statistics]
    areas: Mapping[Area, Measurement]


def survey(
    source: Source, layout: Layout, numbers: Iterable[int], earlier: Survey | None
) -> Survey:
    known = earlier.areas if earlier is not None and earlier.source is source else {}
    areas: dict[Area, Measurement] = {}

    def measured(area: Area) -> Measurement:
        if area not in areas:
            with unreported():
                areas[area] = known.get(area) or measure(source, area)
        return areas[area]

    around = layout.area("background")
    background = measured(around) if around.steps else None
    figures, shapes = {}, [number for number in numbers if layout.leaves[number].entry.selects]
    for done, number in enumerate(shapes):
        checkpoint(done / len(shapes))
        leaf, placed = layout.leaves[number], layout.placed(number)
        own = measured(layout.own_area(number))
        is_source = not (leaf.is_background or leaf.is_excluded)
        centre = centre_of(placed) if placed and placed.points else None
        pixel = square_arcseconds(source, centre) if centre else None
        figures[number] = Statistics(
            own,
            own.net(background) if background and is_source else None,
            pixel and pixel * own.area,
            centre is not None and _is_stretched(source.surface, centre),
        )
    return Survey(source, layout, figures, areas)


def _is_stretched(surface: Surface, point: Point) -> bool:
    sky = surface.sky
    matrix = SkyView(sky, sky.frame).local_matrix(*point, _STEP) if sky else None
    if matrix is None:
        return False
    scales = np.linalg.svd(matrix, compute_uv=False)
    usual = scales[0]
    if surface.has_wcs:
        circle = new_figure(Kind.CIRCLE, Placed([point], [1.0], []), surface.system)
        with suppress(Error):
            usual = surface.grid.converted(circle, System.DATA_AXES).sizes[0].degrees
    return bool(np.abs(scales / usual - 1).max() > _MOST_STRETCH)
