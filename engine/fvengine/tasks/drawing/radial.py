"""The brightness of a region in rings about its centre."""

import math

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.regions import PixelRegion
from fvengine.regions.drawing.handles import centre_of
from fvengine.regions.drawing.outlines import ROUND, half_sizes
from fvengine.regions.model import Operator
from fvengine.regions.pixel_region import Step
from fvengine.regions.shapes.circles import Circle
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.drawing.measuring import Measurement, lattice_in, measure, probes
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.imaging.source import Curve, Point, Source

_RINGS = 25
_PROBES_PER_RING = 8192


@np.errstate(all="ignore")
def radial_profile(source: Source, layout: Layout, number: int) -> Curve:
    """Of the area that a figure selects. The level of the background regions is taken off."""
    leaf, placed = layout.leaves[number], layout.placed(number)
    if placed is None or not (placed.points and leaf.entry.selects):
        raise Error("Only a shape that has a centre and an area has a radial profile.")
    centre, edges = centre_of(placed), _edges(source, layout, number)
    disc = Step(Operator.INTERSECT, Circle(*centre, float(edges[-1])))
    area = PixelRegion((Step(Operator.ADD, layout.own_area(number)), disc))

    @np.errstate(all="ignore")
    def tally(x: Array, y: Array, values: Array) -> Array:
        rings = _rings(x, y, centre, edges)
        uncounted = (values < 0) | (values != np.floor(values))
        weights = (None, values, values**2, uncounted)
        return np.array([np.bincount(rings, own, len(edges) - 1) for own in weights])

    sizes, totals, squares, uncounted = sum(
        source.map_inside(area, tally), np.zeros((4, len(edges) - 1))
    )
    with np.errstate(all="ignore"):
        scatters = np.sqrt((squares - totals**2 / sizes).clip(0) / (sizes - 1))
        if is_binned := isinstance(source, EventSource):
            sizes = _sizes(area, centre, edges, source)
        errors = scatters / np.sqrt(sizes) if uncounted.any() else np.sqrt(totals) / sizes
        levels = np.where(sizes > 0, totals / sizes, np.nan)
    background = None if leaf.is_background else measure(source, layout.area("background"))
    name = "Mean"
    if background is not None and background.area:
        name, levels = "Net", levels - background.mean
        errors = np.hypot(errors, _error_of_mean(background))
    radii, unit = _on_sky((edges[1:] + edges[:-1]) / 2, centre, source)
    per_area = source.unit + ("/pixel" if source.surface.has_wcs else "/area") * is_binned
    title = f"Radial profile of {leaf.label or f'region {number + 1}'}"
    return Curve(title, radii, levels, ("Radius", unit), (name, per_area), errors)


def _edges(source: Source, layout: Layout, number: int) -> Array:
    """An annulus of several rings brings its own."""
    figure, placed = layout.leaves[number].figure, layout.placed(number)
    assert placed is not None
    inner = 0.0
    if figure.kind in ROUND:
        rims = half_sizes(figure.kind, placed.sizes, (figure.divisions or (1,))[-1])[:, 0]
        if len(rims) > 2:
            return rims
        inner, outer = rims[0] if len(rims) == 2 else 0.0, rims[-1]
    elif math.isfinite(layout.figure_area(number).bounds.left):
        lines = np.vstack(layout.outlines(number, math.inf, 0))
        outer = np.hypot(*(lines - centre_of(placed)).T).max()
    else:
        corners = np.array(np.meshgrid(*source.extent)).reshape(2, -1).T
        outer = np.hypot(*(corners - centre_of(placed)).T).max()
    if not outer > inner:
        raise Error("This region has no area, and so no radial profile.")
    is_continuous = isinstance(source, EventSource) and not source.x.is_whole
    count = _RINGS if is_continuous else int(np.clip(outer - inner, 1, _RINGS))
    return np.linspace(inner, outer, count + 1)


def _rings(x: Array, y: Array, centre: Point, edges: Array) -> Array:
    return np.searchsorted(edges[1:-1], np.hypot(x - centre[0], y - centre[1]), "right")


def _sizes(area: Area, centre: Point, edges: Array, source: EventSource) -> Array:
    if (lattice := lattice_in(area.bounds, source)) is not None:
        x, y = (along[area.contains(*lattice)] for along in lattice)
        return np.bincount(_rings(x, y, centre, edges), minlength=len(edges) - 1).astype(float)
    outward, around = probes(_PROBES_PER_RING)
    radii = np.sqrt(edges[:-1, None] ** 2 + outward * np.diff(edges**2)[:, None])
    angles = 2 * np.pi * around
    inside = area.contains(centre[0] + radii * np.cos(angles), centre[1] + radii * np.sin(angles))
    return np.asarray(np.pi * np.diff(edges**2) * inside.mean(axis=1))


def _error_of_mean(measured: Measurement) -> float:
    if measured.is_counted:
        return math.sqrt(measured.total) / measured.area
    return measured.scatter / math.sqrt(measured.area)


def _on_sky(radii: Array, centre: Point, source: Source) -> tuple[Array, str]:
    if (pixel := square_arcseconds(source, centre)) is not None:
        return radii * math.sqrt(pixel), "arcsec"
    return radii, source.x.unit if isinstance(source, EventSource) else "pixel"


def square_arcseconds(source: Source, point: Point) -> float | None:
    """The sky that a unit of area covers at a point."""
    sky = source.surface.sky
    if sky is None or not source.surface.has_wcs:
        return None
    matrix = SkyView(sky, sky.frame).local_matrix(*point, 0.5)
    return None if matrix is None else float(abs(np.linalg.det(matrix)) * 3600**2)
