"""A region as read, and its conversion to the pixels of some data."""

from dataclasses import dataclass

from fvengine.errors import Error
from fvengine.regions import placing
from fvengine.regions.areas import area_of
from fvengine.regions.faults import located
from fvengine.regions.model import Entry, Figure, Property
from fvengine.regions.pixel_region import PixelRegion, Step
from fvengine.regions.shapes.plane import Area
from fvengine.regions.wcs import ColumnWcs


@dataclass(frozen=True)
class Region:
    """Shapes and annotations in the order of their file.

    `defaults` are the properties of DS9's `global` lines. `wcs` is that of a REGION table's own
    position columns.
    """

    entries: tuple[Entry, ...]
    defaults: tuple[Property, ...] = ()
    wcs: ColumnWcs | None = None

    @property
    def needs_wcs(self) -> bool:
        """Whether any shape has a position or a size on the sky."""
        shapes = (entry for entry in self.entries if entry.selects)
        return any(figure.needs_wcs for entry in shapes for figure in entry.figures())

    def in_pixels(self, wcs: ColumnWcs | None) -> PixelRegion:
        """The region in the pixels of the columns that have this WCS."""
        return self._combine(self.entries, wcs)

    def _combine(self, entries: tuple[Entry, ...], wcs: ColumnWcs | None) -> PixelRegion:
        shapes = (entry for entry in entries if entry.selects)
        return PixelRegion(tuple(Step(entry.operator, self._area(entry, wcs)) for entry in shapes))

    def _area(self, entry: Entry, wcs: ColumnWcs | None) -> Area:
        if not isinstance(entry.content, Figure):
            return self._combine(entry.content, wcs)
        with located(entry.content.place):
            return area_of(entry.content.kind, self._place(entry.content, wcs))

    def _place(self, figure: Figure, wcs: ColumnWcs | None) -> placing.Placed:
        if figure.needs_wcs:
            if wcs is None:
                raise Error(
                    f"the {figure.kind.value} is given on the sky, "
                    "but the x and y columns have no sky coordinates (WCS)"
                )
            return placing.from_sky(figure, wcs)
        if self.wcs is None or wcs is None:
            return placing.as_written(figure)
        frame = self.wcs.frame
        # REGION tables seldom repeat the frame of the observation that they were made for.
        if not self.wcs.states_frame and frame == self.wcs.equatorial_frame:
            frame = wcs.equatorial_frame
        if frame == wcs.frame and self.wcs.has_grid_of(wcs):
            return placing.as_written(figure)
        return placing.from_other_pixels(figure, self.wcs, frame, wcs)
