"""The statistics of all the figures of a layout."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from fvengine.executor import checkpoint, unreported
from fvengine.regions.drawing.handles import centre_of
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.drawing.measuring import Estimate, Measurement, measure
from fvengine.tasks.drawing.radial import square_arcseconds
from fvengine.tasks.imaging.source import Source


class Statistics(NamedTuple):
    """Only a source has a `net`, and only where there is a background. `sky_area` is in arcsec²."""

    measured: Measurement
    net: Estimate | None
    sky_area: float | None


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
        pixel = square_arcseconds(source, centre_of(placed)) if placed and placed.points else None
        figures[number] = Statistics(
            own,
            own.net(background) if background and is_source else None,
            pixel and pixel * own.area,
        )
    return Survey(source, layout, figures, areas)
