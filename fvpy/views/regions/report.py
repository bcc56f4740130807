"""The statistics of regions as text."""

import math

from fvengine.tasks.drawing.measuring import Estimate
from fvengine.tasks.drawing.statistics import Statistics, Survey
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.imaging.source import Source
from fvengine.tasks.text_tables.guard import guarded
from fvpy.widgets.regions.looks import title_of


def total_name(source: Source | None) -> str:
    return "Counts" if isinstance(source, EventSource) else "Sum"


def number_text(value: float) -> str:
    if not math.isfinite(value):
        return "–"
    return (
        f"{value:,.0f}"
        if 1e5 <= abs(value) < 1e10 or (value.is_integer() and abs(value) < 1e10)
        else f"{value:,.6g}"
    )


def estimate_text(estimate: Estimate) -> str:
    """To two digits of the error."""
    value, error = estimate
    if not (1e-6 < error < 1e9 and abs(value) < 1e12):
        return f"{number_text(value)} ± {error:.2g}"
    decimals = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:z,.{decimals}f} ± {error:,.{decimals}f}"


def lines_about(statistics: Statistics, source: Source) -> list[tuple[str, str]]:
    measured, net, sky_area, _ = statistics
    is_binned, surface = isinstance(source, EventSource), source.surface
    in_pixels = not is_binned or (surface.has_wcs and not surface.made_by)
    unit = (
        ("pixel" if measured.area == 1 else "pixels") if in_pixels else "arcmin²" * surface.has_wcs
    )
    lines = [(total_name(source), f"{number_text(measured.total)} {source.unit * (not is_binned)}")]
    lines += [("Net", estimate_text(net))] if net else []
    lines += [("Area", f"{number_text(measured.area)} {unit}")]
    lines += [("", _sky_area_text(sky_area))] if sky_area and in_pixels else []
    lines += (
        [("Mean", number_text(measured.mean) + " a pixel" * in_pixels)] if measured.area else []
    )
    if measured.centroid is not None and surface.made_by and surface.sky:
        lines.append(
            ("Centroid", SkyView(surface.sky, surface.sky.frame).text(*measured.centroid, 0.1))
        )
    elif measured.centroid is not None:
        decimals = 2 if in_pixels else max(3 - math.floor(math.log10(measured.area or 1) / 2), 0)
        lines.append(("Centroid", ", ".join(f"{at:.{decimals}f}" for at in measured.centroid)))
    return lines


def _sky_area_text(arcseconds: float) -> str:
    for unit, size in ("deg²", 3600**2), ("arcmin²", 3600):
        if arcseconds >= 10 * size:
            return f"{number_text(arcseconds / size)} {unit}"
    return f"{number_text(arcseconds)} arcsec²"


def table_text(survey: Survey) -> str:
    """For a spreadsheet, with every digit."""
    total = total_name(survey.source).lower()
    lines = [
        [
            "region",
            "role",
            total,
            "net",
            "net_error",
            "area",
            "area_arcsec2",
            "mean",
            "centroid_x",
            "centroid_y",
        ]
    ]
    for number, (measured, net, sky_area, _) in sorted(survey.figures.items()):
        leaf = survey.layout.leaves[number]
        role = "excluded" if leaf.is_excluded else "background" if leaf.is_background else "source"
        values = (measured.total, *(net or (None, None)), measured.area, sky_area, measured.mean)
        texts = (
            "" if v is None or math.isnan(v) else repr(v)
            for v in (*values, *(measured.centroid or (None, None)))
        )
        lines.append([guarded(" ".join(title_of(leaf, number).split())), role, *texts])
    return "".join("\t".join(line) + "\n" for line in lines)
