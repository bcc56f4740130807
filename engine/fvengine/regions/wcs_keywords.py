"""Reading the WCS of two table columns from a header."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.regions.faults import quoted
from fvengine.regions.frames import GALACTIC, J2000, Frame
from fvengine.regions.wcs import Celestial, ColumnWcs

_AXIS_TYPE = re.compile(r"(RA|DEC|[GE]LON|[GE]LAT)-+([A-Z0-9]{3})")
LATITUDES = {"RA": "DEC", "GLON": "GLAT", "ELON": "ELAT"}
_DEGREES_IN_UNIT = {"arcmin": 1 / 60, "arcsec": 1 / 3600, "mas": 1 / 3.6e6, "rad": 180 / math.pi}
_PROJECTION_PARAMETERS = range(30)
_FIRST_FK5_EQUINOX = 1984


class SkyAxes(NamedTuple):
    """`longitude` is RA, GLON or ELON, and `code` names the projection."""

    longitude: str
    swapped: bool
    code: str


def sky_axes(x_type: str, y_type: str) -> SkyAxes | None:
    """What two axis types describe, or None unless they are a pair of sky axes."""
    x, y = _AXIS_TYPE.match(x_type), _AXIS_TYPE.match(y_type)
    if x and y:
        for lon, lat in (x, y), (y, x):
            if LATITUDES.get(lon[1]) == lat[1]:
                return SkyAxes(lon[1], lon is y, lon[2])
    return None


def axes_frame(axes: SkyAxes, equatorial: Frame) -> Frame:
    frames = {"GLON": GALACTIC, "ELON": Frame("ecliptic", equatorial.equinox)}
    return frames.get(axes.longitude, equatorial)


def column_wcs(header: Mapping[str, object], x_number: int, y_number: int) -> ColumnWcs | None:
    """The WCS of two columns, numbered from 1, or None unless they are a pair of sky axes."""
    x_type, y_type = (_text(header, f"TCTYP{n}", f"TCTY{n}") for n in (x_number, y_number))
    axes = sky_axes(x_type, y_type)
    if axes is None:
        return None
    swapped = axes.swapped
    if not all(f"-{axes.code}" in name for name in (x_type, y_type)):
        raise Error(f"TCTYP{x_number} and TCTYP{y_number} name different projections.")
    lon, lat = (y_number, x_number) if swapped else (x_number, y_number)

    stated = stated_frame(header, lon)
    equatorial = stated or J2000
    (a, b), (c, d), rotation = _linear_part(header, x_number, y_number, swapped)
    return ColumnWcs(
        frame=axes_frame(axes, equatorial),
        equatorial_frame=equatorial,
        states_frame=stated is not None,
        reference_pixel=(
            _required(header, "TCRPX", x_number),
            _required(header, "TCRPX", y_number),
        ),
        matrix=((a, b), (c, d)),
        swapped=swapped,
        rotation=rotation,
        celestial=_celestial(header, axes.code, lon, lat),
    )


@np.errstate(all="ignore")
def _linear_part(
    header: Mapping[str, object], x: int, y: int, swapped: bool
) -> tuple[list[float], list[float], float]:
    """The rows that give degrees east and north, and the rotation of the sky in the pixels."""
    rotation = None
    units = np.array([_unit(header, x), _unit(header, y)])
    matrix = _matrix(header, ("TCD", "TC"), x, y, default=np.zeros((2, 2)))
    if matrix is not None:
        matrix = matrix * units[:, None]
    else:
        steps = units * [_required(header, "TCDLT", x), _required(header, "TCDLT", y)]
        matrix = _matrix(header, ("TPC", "TP"), x, y, default=np.eye(2))
        if matrix is None:
            rotation = _tcrot(header, x, y, swapped)
            cosine, sine = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
            matrix = np.array([[cosine, -sine], [sine, cosine]]) * steps
        else:
            matrix = matrix * steps[:, None]
    east, north = (matrix[::-1] if swapped else matrix).tolist()
    area = east[0] * north[1] - east[1] * north[0]
    if not 0 < abs(area) < math.inf:
        raise Error(f"The WCS of columns {x} and {y} gives their pixels no size on the sky.")
    if rotation is not None:
        return east, north, -rotation if swapped else rotation
    return east, north, rotation_of(east, north, swapped)


def rotation_of(east: list[float], north: list[float], swapped: bool) -> float:
    """The rotation of the sky in pixels whose offsets these rows take east and north."""
    area = east[0] * north[1] - east[1] * north[0]
    # North runs along the line on which the distance east stays zero.
    along, across = (
        (-east[1] / area, -east[0] / area) if swapped else (east[0] / area, east[1] / area)
    )
    return math.degrees(math.atan2(across, along))


def _tcrot(header: Mapping[str, object], x: int, y: int, swapped: bool) -> float:
    # The standard puts it on the latitude axis, and counts it from the longitude axis.
    if swapped and (of_latitude := _number(header, f"TCROT{x}")):
        return -of_latitude
    return _number(header, f"TCROT{y}") or 0.0


def _matrix(
    header: Mapping[str, object], roots: tuple[str, str], x: int, y: int, *, default: Array
) -> Array | None:
    elements = [
        _number(header, *(f"{root}{row}_{column}" for root in roots))
        for row in (x, y)
        for column in (x, y)
    ]
    if all(element is None for element in elements):
        return None
    given = np.array(elements, float).reshape(2, 2)
    return np.where(np.isnan(given), default, given)


def _celestial(header: Mapping[str, object], code: str, lon: int, lat: int) -> Celestial:
    longitude, latitude = (_required(header, "TCRVL", n) * _unit(header, n) for n in (lon, lat))
    if abs(latitude) > 90:
        raise Error(f"TCRVL{lat} is {latitude:g} degrees, which lies beyond the pole.")
    parameters = tuple(
        (axis, index, value)
        for axis, column in ((1, lon), (2, lat))
        for index in _PROJECTION_PARAMETERS
        if (value := _number(header, f"TPV{column}_{index}", f"TV{column}_{index}")) is not None
    )
    return Celestial(
        code,
        (longitude, latitude),
        parameters,
        lonpole=_number(header, f"LONP{lon}", f"LONP{lat}"),
        latpole=_number(header, f"LATP{lon}", f"LATP{lat}"),
    )


def stated_frame(header: Mapping[str, object], column: int = 0) -> Frame | None:
    """The equatorial frame of a column, or of the whole HDU, if the header names one."""
    name = _text(header, f"RADE{column}", "RADESYS", "RADECSYS")
    if name == "ICRS":
        return J2000
    equinox = _equinox(header, column)
    if name == "FK4-NO-E":
        return Frame("fk4-no-e", equinox or 1950.0)
    if name == "FK4" or (name != "FK5" and equinox and equinox < _FIRST_FK5_EQUINOX):
        return Frame("fk4", equinox or 1950.0)
    return Frame("fk5", equinox or 2000.0) if name == "FK5" or equinox else None


def _equinox(header: Mapping[str, object], column: int) -> float | None:
    """The first plausible year. Headers have 'J2000', and 0 or 'UNKNOWN' for none."""
    for keyword in (f"EQUI{column}", "EQUINOX", "EPOCH"):
        year = _as_number(_text(header, keyword).lstrip("JB"))
        if 1000 <= year <= 3000:
            return year
    return None


def unit_name(text: str) -> str:
    """The unit of a sky axis. Headers spell degrees in many ways, and some say 'pixel'."""
    return next((unit for unit in _DEGREES_IN_UNIT if text.lower().startswith(unit)), "deg")


def _unit(header: Mapping[str, object], column: int) -> float:
    """Degrees in the column's unit."""
    return _DEGREES_IN_UNIT.get(unit_name(_text(header, f"TCUNI{column}")), 1.0)


def _required(header: Mapping[str, object], root: str, column: int) -> float:
    value = _number(header, f"{root}{column}")
    if value is None:
        raise Error(f"Column {column} is a sky axis, but its keyword {root}{column} is missing.")
    return value


def _number(header: Mapping[str, object], *keywords: str) -> float | None:
    """The value of the first keyword that has one. Some missions write numbers in quotes."""
    for keyword in keywords:
        if text := _text(header, keyword):
            value = _as_number(text)
            if not math.isfinite(value):
                raise Error(f"The keyword {keyword} should be a number, but is {quoted(text)}.")
            return value
    return None


def _as_number(text: str) -> float:
    try:
        return float(text.replace("D", "E"))
    except ValueError:
        return math.nan


def _text(header: Mapping[str, object], *keywords: str) -> str:
    for keyword in keywords:
        value = header.get(keyword)
        if isinstance(value, str | int | float | np.number) and (text := str(value).strip()):
            return text.upper()
    return ""
