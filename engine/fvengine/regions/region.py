"""A region as read, and its conversion to the pixels of some data."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fvengine.executor import checkpoint
from fvengine.regions.faults import located
from fvengine.regions.grid import ColumnGrid, Grid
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
    def shapes(self) -> tuple[Entry, ...]:
        """The entries that are not annotations."""
        return tuple(entry for entry in self.entries if entry.selects)

    @property
    def needs_wcs(self) -> bool:
        """Whether any shape has a position or a size on the sky."""
        return any(figure.needs_wcs for entry in self.shapes for figure in entry.figures())

    def in_pixels(self, wcs: ColumnWcs | None) -> PixelRegion:
        """The region in the pixels of the columns that have this WCS."""
        return self.laid_on(ColumnGrid(wcs))

    def laid_on(self, grid: Grid) -> PixelRegion:
        def area(figure: Figure) -> Area:
            checkpoint()
            with located(figure.place):
                return grid.area(figure)

        return combined(self.adopted_by(grid).entries, area)

    def adopted_by(self, grid: Grid) -> "Region":
        """The region without a WCS of its own, so that its pixels are those of the grid."""
        if (source := self.wcs) is None:
            return self
        return Region(rebuilt(self.entries, lambda f: grid.adopted(f, source)), self.defaults)


def rebuilt(
    entries: tuple[Entry, ...], change: Callable[[Figure], Figure | tuple[Entry, ...]]
) -> tuple[Entry, ...]:
    """The entries, with another figure or a group in the place of each figure."""

    def content(entry: Entry) -> Figure | tuple[Entry, ...]:
        if not isinstance(entry.content, Figure):
            return rebuilt(entry.content, change)
        checkpoint()
        with located(entry.content.place):
            return change(entry.content)

    return tuple(replace(entry, content=content(entry)) for entry in entries)


def combined(entries: tuple[Entry, ...], area: Callable[[Figure], Area]) -> PixelRegion:
    shapes = (entry for entry in entries if entry.selects)
    return PixelRegion(tuple(Step(entry.operator, area_of_entry(entry, area)) for entry in shapes))


def area_of_entry(entry: Entry, area: Callable[[Figure], Area]) -> Area:
    content = entry.content
    return area(content) if isinstance(content, Figure) else combined(content, area)
