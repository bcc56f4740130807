"""Celestial frames, and the conversion of positions and directions between them."""

import math
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from fvengine.arrays import Array


class Frame(NamedTuple):
    name: Literal["fk5", "fk4", "fk4-no-e", "galactic", "ecliptic"]
    equinox: float


# ICRS counts as this frame: the two differ by about 0.02 arcseconds.
J2000 = Frame("fk5", 2000.0)
B1950 = Frame("fk4", 1950.0)
GALACTIC = Frame("galactic", 2000.0)
ECLIPTIC = Frame("ecliptic", 2000.0)

# FK4 positions include the elliptic terms of aberration, up to 0.34 arcseconds. Without them
# every conversion is a rotation, which spares a slow call to astropy for each shape.
_E_TERMS = np.array([-1.62557e-6, -0.31919e-6, -0.13843e-6])


def convert(lon: Array, lat: Array, source: Frame, target: Frame) -> tuple[Array, Array]:
    """Positions in the target frame. Everything is in degrees."""
    if source == target:
        return lon, lat
    lon, lat = np.radians(lon), np.radians(lat)
    vectors = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)
    if source.name == "fk4":
        vectors = vectors - _E_TERMS
    vectors = vectors @ _rotation(source, target).T
    if target.name == "fk4":
        vectors = vectors + _E_TERMS
    x, y, z = vectors.T
    return np.degrees(np.arctan2(y, x)) % 360, np.degrees(np.arctan2(z, np.hypot(x, y)))


def north_angle(lon: float, lat: float, source: Frame, target: Frame) -> float:
    """How far the source's north lies east of the target's, at a position in the target frame."""
    if source == target:
        return 0.0
    x, y, z = _rotation(source, target)[:, 2]
    lon, lat = math.radians(lon), math.radians(lat)
    east = y * math.cos(lon) - x * math.sin(lon)
    north = z * math.cos(lat) - (x * math.cos(lon) + y * math.sin(lon)) * math.sin(lat)
    return math.degrees(math.atan2(east, north))


def offsets(lon: Array, lat: Array, centre_lon: float, centre_lat: float) -> tuple[Array, Array]:
    """The degrees east and north from a position to others close by, even at a pole."""
    turn, lat, centre = np.radians(lon - centre_lon), np.radians(lat), math.radians(centre_lat)
    north = np.sin(lat - centre) + 2 * np.cos(lat) * math.sin(centre) * np.sin(turn / 2) ** 2
    return np.degrees(np.cos(lat) * np.sin(turn)), np.degrees(north)


@lru_cache(maxsize=64)
def _rotation(source: Frame, target: Frame) -> Array:
    from astropy.coordinates import CartesianRepresentation

    axes = _astropy_frame(source).realize_frame(CartesianRepresentation(np.eye(3)))
    return np.asarray(axes.transform_to(_astropy_frame(target)).cartesian.xyz.value)


def _astropy_frame(frame: Frame) -> Any:
    from astropy import coordinates
    from astropy.time import Time

    match frame.name:
        case "fk5":
            return coordinates.FK5(equinox=Time(frame.equinox, format="jyear"))
        case "fk4" | "fk4-no-e":
            return coordinates.FK4NoETerms(equinox=Time(frame.equinox, format="byear"))
        case "ecliptic":
            return coordinates.BarycentricMeanEcliptic(equinox=Time(frame.equinox, format="jyear"))
        case "galactic":
            return coordinates.Galactic()
