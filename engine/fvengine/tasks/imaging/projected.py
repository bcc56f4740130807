"""A plane for events that have only a longitude and a latitude, as Fermi's do."""

import math
from functools import partial

import numpy as np

from fvengine.regions import column_wcs
from fvengine.regions.grid import ColumnGrid
from fvengine.regions.model import System
from fvengine.regions.writing.wcs_cards import wcs_keywords
from fvengine.tasks.imaging.sky import Sky
from fvengine.tasks.imaging.source import Point
from fvengine.tasks.imaging.surface import Surface
from fvengine.tasks.plotting.axes import Axis

_WIDEST_DEGREES, _SAMPLED = 45, 200_000
_PIXELS_IN_A_DEGREE = 60


def centre_of_field(lon: Axis, lat: Axis) -> Point | None:
    """To a tenth of a degree. None if the points are spread too widely for one plane."""
    step = len(lon.values) // _SAMPLED + 1
    east, north = np.radians(lon.values[::step, 0]), np.radians(lat.values[::step, 0])
    rays = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    rays = rays[:, np.isfinite(east + north)]
    middle = rays.sum(axis=1)
    reach = np.linalg.norm(middle) * math.cos(math.radians(_WIDEST_DEGREES))
    if not rays.size or (middle @ rays).min() <= reach:
        return None
    x, y, z = middle.tolist()
    angles = math.atan2(y, x) % math.tau, math.atan2(z, math.hypot(x, y))
    return round(math.degrees(angles[0]), 1), round(math.degrees(angles[1]), 1)


def projected_surface(lon: str, lat: str, sky: Sky, centre: Point) -> Surface:
    """An orthographic projection, in arcminutes, since an expression can spell that one briefly."""
    names = ("GLON", "GLAT") if sky.frame.name == "galactic" else ("RA--", "DEC-")
    header: dict[str, object] = {"RADESYS": sky.frame.name.upper(), "EQUINOX": sky.frame.equinox}
    for number, (name, middle, way) in enumerate(zip(names, centre, (-1, 1), strict=True), 1):
        header |= {f"TCTYP{number}": f"{name}-SIN", f"TCRVL{number}": middle}
        header |= {f"TCRPX{number}": 0.0, f"TCDLT{number}": way / _PIXELS_IN_A_DEGREE}
    # At a pole the standard would turn the plane round.
    wcs = column_wcs(header | {"LONP1": 180.0}, 1, 2)
    assert wcs is not None
    turn, height, own = f"({lon}-{centre[0]})*#deg", f"{lat}*#deg", f"{centre[1]}*#deg"
    scale = f"*{_PIXELS_IN_A_DEGREE}/#deg"
    expressions = (
        f"-cos({height})*sin({turn}){scale}",
        f"(sin({height})*cos({own})-cos({height})*sin({own})*cos({turn})){scale}",
    )
    keywords = partial(wcs_keywords, wcs)
    return Surface(
        ColumnGrid(wcs), System.PHYSICAL, expressions, wcs, keywords=keywords, made_by=expressions
    )
