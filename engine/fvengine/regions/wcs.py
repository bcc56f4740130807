"""The sky projection of a pair of table columns."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.regions.frames import Frame

_AIPS_CODES = ("NCP", "GLS")
_ROUNDING = 1e-14
# wcslib keeps working state inside each projection, and projections are shared between threads.
WCSLIB_LOCK = threading.Lock()


@dataclass(frozen=True)
class Celestial:
    """The step from the plane of projection to the sphere, in wcslib's terms."""

    code: str
    reference: tuple[float, float]
    parameters: tuple[tuple[int, int, float], ...]
    lonpole: float | None
    latpole: float | None


@dataclass(frozen=True)
class ColumnWcs:
    """A `Projection` for two columns.

    `matrix` takes an offset from the reference pixel to degrees east and north in the plane of
    projection. `states_frame` is false when the header names neither a frame nor an equinox.
    """

    frame: Frame
    equatorial_frame: Frame
    states_frame: bool
    reference_pixel: tuple[float, float]
    matrix: tuple[tuple[float, float], tuple[float, float]]
    swapped: bool
    rotation: float
    celestial: Celestial

    @property
    def mirrored(self) -> bool:
        (a, b), (c, d) = self.matrix
        return (a * d - b * c > 0) != self.swapped

    def frame_beside(self, equatorial_frame: Frame) -> Frame:
        """REGION tables seldom repeat the frame of the observation that they were made for."""
        is_unstated = not self.states_frame and self.frame == self.equatorial_frame
        return equatorial_frame if is_unstated else self.frame

    def has_grid_of(self, other: "ColumnWcs") -> bool:
        """Whether each pixel has the same coordinates in both, frames aside."""
        if (self.reference_pixel, self.celestial) != (other.reference_pixel, other.celestial):
            return False
        misses = np.abs(np.subtract(self.matrix, other.matrix))
        return bool(misses.max() <= _ROUNDING * np.abs(self.matrix).max())

    @np.errstate(all="ignore")
    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        plane = _project(self.celestial, np.column_stack([lon, lat]), to_sky=False)
        (a, b), (c, d) = self.matrix
        x, y = (plane @ [[d, -c], [-b, a]] / (a * d - b * c) + self.reference_pixel).T
        return x, y

    @np.errstate(all="ignore")
    def to_sky(self, x: Array, y: Array) -> tuple[Array, Array]:
        plane = (np.column_stack([x, y]) - self.reference_pixel) @ np.transpose(self.matrix)
        lon, lat = _project(self.celestial, plane, to_sky=True).T
        return lon, lat


def _project(celestial: Celestial, points: Array, *, to_sky: bool) -> Array:
    with WCSLIB_LOCK:
        wcslib = _wcslib(celestial)
        try:
            result = wcslib.p2s(points, 1) if to_sky else wcslib.s2p(points, 1)
        except ValueError:
            return np.full(points.shape, np.nan)
    return np.where(result["stat"][:, None] == 0, result["world" if to_sky else "pixcrd"], np.nan)


@lru_cache(maxsize=64)
def _wcslib(celestial: Celestial) -> Any:
    # Unlike astropy's WCS class, Wcsprm neither mends a header nor warns about it.
    from astropy.wcs import PRJ_CODES, Wcsprm

    if celestial.code not in (*PRJ_CODES, *_AIPS_CODES):
        raise Error(f"the columns' projection {celestial.code} is unknown")
    wcslib = Wcsprm()
    try:
        wcslib.ctype = [f"RA---{celestial.code}", f"DEC--{celestial.code}"]
        wcslib.crval = celestial.reference
        wcslib.set_pv(list(celestial.parameters))
        if celestial.lonpole is not None:
            wcslib.lonpole = celestial.lonpole
        if celestial.latpole is not None:
            wcslib.latpole = celestial.latpole
        wcslib.set()
    except (ValueError, RuntimeError):
        raise Error(
            f"the columns' projection is {celestial.code}, but its parameters are invalid"
        ) from None
    return wcslib
