"""Giving figures in the system that a file wants."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine.errors import Error
from fvengine.regions import frames, placing
from fvengine.regions.angles import shifted
from fvengine.regions.grid import ColumnGrid, Grid
from fvengine.regions.model import Figure, System
from fvengine.regions.placing import FRAMES
from fvengine.regions.shapes.plane import EVERYWHERE, Bounds


@dataclass(frozen=True)
class Converter:
    """Without a grid, it can pass only from one named sky frame to another."""

    grid: Grid | None

    def converted(self, figure: Figure, system: System) -> Figure:
        own = system_of(figure)
        if figure.is_in(system):
            return figure
        if figure.is_in(own) and self._are_one_frame(own, system):
            positions = tuple(p._replace(system=system) for p in figure.positions)
            return replace(figure, positions=positions)
        if self.grid is not None:
            return self.grid.converted(figure, system)
        if figure.is_in(own) and own in FRAMES and system in FRAMES:
            return _in_other_frame(figure, system)
        raise Error(
            f"the {figure.kind.value} must be converted, which needs the image or the event table "
            "that it belongs to; give that as `on`"
        )

    def in_pixels(self, figure: Figure) -> Figure:
        """The figure in one pixel system, which is its own if it has one."""
        own = system_of(figure)
        is_ready = not own.on_sky and figure.is_in(own)
        return figure if is_ready else self.converted(figure, System.IMAGE)

    def bounds(self, figure: Figure) -> Bounds:
        """The figure's bounds, or the whole plane where they cannot be told."""
        if self.grid is None and not figure.is_in(System.PHYSICAL):
            return EVERYWHERE
        try:
            return (self.grid or ColumnGrid(None)).area(figure).bounds
        except Error:
            return EVERYWHERE

    def _are_one_frame(self, own: System, other: System) -> bool:
        if {own, other} == {System.LINEAR, System.PHYSICAL}:
            return True
        if not (own.on_sky and other.on_sky):
            return False
        known = dict(FRAMES)
        if self.grid is not None and System.DATA_EQUATORIAL in (own, other):
            known[System.DATA_EQUATORIAL] = self.grid.equatorial_frame
        return own in known and known[own] == known.get(other)


def system_of(figure: Figure) -> System:
    return figure.positions[0].system if figure.positions else System.PHYSICAL


def _in_other_frame(figure: Figure, system: System) -> Figure:
    source, target = FRAMES[system_of(figure)], FRAMES[system]
    lon, lat = np.array(placing.as_written(figure).points).T
    lon, lat = frames.convert(lon, lat, source, target)
    angles = shifted(list(figure.angles), frames.north_angle(lon[0], lat[0], source, target))
    sizes = [size.degrees for size in figure.sizes]
    return placing.with_numbers(figure, placing.placed(lon, lat, sizes, angles), system)
