"""A region laid on a surface."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.executor import checkpoint
from fvengine.regions import PixelRegion, Region, placing
from fvengine.regions.drawing.editing import Leaf, Part, leaves, part_of
from fvengine.regions.drawing.outlines import outlines
from fvengine.regions.faults import located
from fvengine.regions.image_grid import ImageGrid
from fvengine.regions.limits import MAX_SHAPES
from fvengine.regions.model import Entry, Figure, Kind, Operator, System
from fvengine.regions.pixel_region import Step
from fvengine.regions.placing import Placed
from fvengine.regions.region import area_of_entry, combined, rebuilt
from fvengine.regions.shapes.plane import Area
from fvengine.tasks.imaging.surface import Surface


@dataclass(frozen=True, eq=False)
class Layout:
    """Figures keep the system that they came in until they are changed."""

    region: Region
    surface: Surface

    @cached_property
    def leaves(self) -> list[Leaf]:
        return leaves(self.region)

    def check(self) -> None:
        """Refuse a region that has a figure which cannot be shown here, and name its place."""
        for leaf in self.leaves:
            checkpoint()
            with located(leaf.figure.place):
                self.surface.require_place_for(leaf.figure)

    def placed(self, number: int) -> Placed | None:
        """A figure's numbers in the surface's own coordinates, if it keeps its kind there."""
        try:
            return placing.as_written(self.surface.converted(self.leaves[number].figure))
        except Error:
            return None

    def figure(self, number: int, placed: Placed) -> Figure:
        """That figure with other numbers, which are in the surface's own coordinates."""
        return placing.with_numbers(self.leaves[number].figure, placed, self.surface.system)

    def outlines(self, number: int, pixel: float, reach: float) -> list[Array]:
        figure, placed, grid = self.leaves[number].figure, self.placed(number), self.surface.grid
        if placed is not None:
            return outlines(figure.kind, placed, figure.divisions, pixel, reach)
        if isinstance(grid, ImageGrid) and figure.is_in(System.PHYSICAL):
            # On an image that is binned unequally, a circle is no circle.
            with suppress(Error):
                physical = placing.as_written(figure)
                lines = outlines(figure.kind, physical, figure.divisions, pixel, reach)
                return [np.column_stack(grid.to_image(*line.T)) for line in lines]
        return []

    def in_own_system(self, part: Part) -> Region:
        """Raises `Error` if a figure cannot be converted."""
        return Region(rebuilt(part_of(self.region, part).shapes, self.surface.converted))

    def area(self, part: Part) -> PixelRegion:
        return combined(part_of(self.region, part).entries, self.surface.area)

    def figure_area(self, number: int) -> Area:
        return self.surface.area(self.leaves[number].figure)

    def own_area(self, number: int) -> Area:
        """An excluded figure's area, or else that of its component less the later exclusions."""
        leaf = self.leaves[number]
        if leaf.is_excluded:
            return self.figure_area(number)
        whole = area_of_entry(self.region.entries[leaf.top], self.surface.area)
        holes = [
            Step(Operator.REMOVE, hole)
            for top, is_background, hole in self._exclusions
            if top > leaf.top
            and (leaf.is_background or not is_background)
            and hole.bounds.meets(whole.bounds)
        ]
        return PixelRegion((Step(Operator.ADD, whole), *holes)) if holes else whole

    @cached_property
    def _exclusions(self) -> list[tuple[int, bool, Area]]:
        backgrounds = {leaf.top: leaf.is_background for leaf in self.leaves}
        return [
            (top, backgrounds[top], area_of_entry(entry, self.surface.area))
            for top, entry in enumerate(self.region.entries)
            if entry.selects and entry.operator is Operator.REMOVE
        ]


def new_entry(kind: Kind, placed: Placed, surface: Surface, *, is_excluded: bool = False) -> Entry:
    figure = placing.new_figure(kind, placed, surface.system)
    return Entry(Operator.REMOVE if is_excluded else Operator.ADD, figure)


def numbered(region: Region) -> Region:
    """Each figure with its number as its place, so that a refusal names it as the list does."""
    numbers = iter(range(1, 2 * MAX_SHAPES))
    entries = rebuilt(
        region.entries, lambda figure: replace(figure, place=f"Shape {next(numbers)}")
    )
    return replace(region, entries=entries)
