"""Positions and directions on the sky, for reading off a picture."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from fvengine.arrays import Array
from fvengine.regions import frames
from fvengine.regions.frames import Frame
from fvengine.regions.placing import FRAMES
from fvengine.regions.sexagesimal import position_texts

FRAME_NAMES = {system.name.lower(): frame for system, frame in FRAMES.items()}

_LONGEST_DECIMALS = 6


class Sky(Protocol):
    """A map between a plane and the sky. What it cannot map becomes NaN."""

    @property
    def frame(self) -> Frame: ...

    def to_sky(self, x: Array, y: Array) -> tuple[Array, Array]: ...

    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]: ...


@dataclass(frozen=True)
class PlainSky:
    """A plane whose x and y are the longitude and latitude themselves."""

    frame: Frame

    def to_sky(self, x: Array, y: Array) -> tuple[Array, Array]:
        return x % 360, np.where(np.abs(y) <= 90, y, np.nan)

    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return lon % 360, lat


class Separation(NamedTuple):
    """In degrees. The position angle counts from north through east."""

    angle: float
    position_angle: float


@dataclass(frozen=True)
class SkyView:
    """A sky as the user wants to read it."""

    sky: Sky
    frame: Frame
    prefers_sexagesimal: bool = True

    @property
    def is_equatorial(self) -> bool:
        return self.frame.name.startswith("fk")

    @property
    def is_sexagesimal(self) -> bool:
        return self.is_equatorial and self.prefers_sexagesimal

    @property
    def epoch(self) -> str:
        return f"{'B' if self.frame.name.startswith('fk4') else 'J'}{self.frame.equinox:g}"

    @property
    def axis_names(self) -> tuple[str, str]:
        if self.is_equatorial:
            return f"Right ascension ({self.epoch})", f"Declination ({self.epoch})"
        return f"{self.frame.name.title()} longitude", f"{self.frame.name.title()} latitude"

    def at(self, x: Array, y: Array) -> tuple[Array, Array]:
        return frames.convert(*self.sky.to_sky(x, y), self.sky.frame, self.frame)

    def text(self, x: float, y: float, pixel: float) -> str:
        """The position, with the digits that tell apart points which are `pixel` apart."""
        (lon,), (lat,) = self.at(np.array([x]), np.array([y]))
        if not math.isfinite(lon + lat):
            return "off the sky"
        step = self.separation((x, y), (x, y + pixel)).angle * 3600
        decimals = min(math.ceil(-math.log10(step)), _LONGEST_DECIMALS) if step > 0 else 0
        texts = position_texts(lon, lat, decimals, sexagesimal=self.is_sexagesimal)
        return f"{' '.join(texts)} {self.epoch if self.is_equatorial else self.frame.name}"

    def separation(self, start: tuple[float, float], end: tuple[float, float]) -> Separation:
        lon, lat = self.at(*np.array([start, end]).T)
        (east,), (north,) = np.radians(frames.offsets(lon[1:], lat[1:], lon[0], lat[0]))
        (first, second), turn = np.radians(lat), np.radians(lon[1] - lon[0])
        ahead = np.sin(first) * np.sin(second) + np.cos(first) * np.cos(second) * np.cos(turn)
        angle = math.atan2(math.hypot(east, north), ahead)
        return Separation(math.degrees(angle), math.degrees(math.atan2(east, north)) % 360)

    def local_matrix(self, x: float, y: float, step: float) -> Array | None:
        """Takes a small offset from a point to degrees east and north."""
        lon, lat = self.at(
            x + step * np.array([0, 1, -1, 0, 0]), y + step * np.array([0, 0, 0, 1, -1])
        )
        if not np.isfinite(lon + lat).all():
            return None
        offsets = np.array(frames.offsets(lon[1:], lat[1:], lon[0], lat[0]))
        matrix = (offsets[:, ::2] - offsets[:, 1::2]) / (2 * step)
        return matrix if abs(np.linalg.det(matrix)) > 0 else None


def angle_text(degrees: float) -> str:
    """A small or a large angle, in the unit that suits it."""
    if degrees >= 2:
        return f"{degrees:.4g}°"
    return f"{degrees * 60:.4g}′" if degrees >= 2 / 60 else f"{degrees * 3600:.4g}″"
