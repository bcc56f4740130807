"""What a region needs to know of a WCS."""

from typing import Protocol

from fvengine.arrays import Array
from fvengine.regions.frames import Frame


class Framed(Protocol):
    @property
    def frame(self) -> Frame:
        """The frame of the sky axes."""

    @property
    def equatorial_frame(self) -> Frame:
        """The data's own frame for right ascension and declination, whatever its axes are."""


class Projection(Framed, Protocol):
    """A map between pixels and the sky. A point that it cannot map becomes NaN."""

    @property
    def swapped(self) -> bool:
        """Whether x is the latitude. `rotation` and `mirrored` then hold with x and y exchanged."""

    @property
    def rotation(self) -> float:
        """The degrees to add to an angle on the sky."""

    @property
    def mirrored(self) -> bool:
        """Whether east is clockwise from north, unlike on the sky."""

    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]: ...

    def to_sky(self, x: Array, y: Array) -> tuple[Array, Array]: ...
