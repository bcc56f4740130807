"""The pixels that a region is laid on, and those of two table columns."""

from dataclasses import dataclass
from typing import Protocol

from fvengine.errors import Error
from fvengine.regions import placing
from fvengine.regions.areas import area_of
from fvengine.regions.frames import Frame
from fvengine.regions.model import Figure, System
from fvengine.regions.shapes.plane import Area
from fvengine.regions.wcs import ColumnWcs


class Grid(Protocol):
    """Pixels, whose own system is IMAGE, and their relation to the other systems."""

    @property
    def equatorial_frame(self) -> Frame:
        """The data's own frame for right ascension and declination."""

    @property
    def image_is_physical(self) -> bool: ...

    def adopted(self, figure: Figure, source: ColumnWcs) -> Figure:
        """A figure of a REGION table that has its own WCS, in one of this grid's pixel systems."""

    def converted(self, figure: Figure, system: System) -> Figure:
        """The same figure, with all its numbers in one system."""

    def area(self, figure: Figure) -> Area: ...


@dataclass(frozen=True)
class ColumnGrid:
    """The values of two columns, which all the pixel systems mean alike."""

    wcs: ColumnWcs | None

    @property
    def equatorial_frame(self) -> Frame:
        return self._sky("the region is wanted on the sky").equatorial_frame

    @property
    def image_is_physical(self) -> bool:
        return True

    def adopted(self, figure: Figure, source: ColumnWcs) -> Figure:
        if self.wcs is None:
            return figure
        frame = source.frame_beside(self.wcs.equatorial_frame)
        if frame == self.wcs.frame and source.has_grid_of(self.wcs):
            return figure
        placed = placing.from_other_pixels(figure, source, frame, self.wcs)
        return placing.with_numbers(figure, placed, System.PHYSICAL)

    def converted(self, figure: Figure, system: System) -> Figure:
        placed = self._placed(figure)
        if system.on_sky:
            wcs = self._sky(f"the {figure.kind.value} is wanted on the sky")
            placed = placing.onto_sky(figure, placed, system, wcs)
        return placing.with_numbers(figure, placed, system)

    def area(self, figure: Figure) -> Area:
        return area_of(figure.kind, self._placed(figure))

    def _placed(self, figure: Figure) -> placing.Placed:
        if not figure.needs_wcs:
            return placing.as_written(figure)
        return placing.from_sky(figure, self._sky(f"the {figure.kind.value} is given on the sky"))

    def _sky(self, need: str) -> ColumnWcs:
        if self.wcs is None:
            raise Error(f"{need}, but the x and y columns have no sky coordinates (WCS)")
        return self.wcs
