"""The plane that a picture and its regions lie in, and its relation to the sky."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.image import Image
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import unreported
from fvengine.fits.header import text_of
from fvengine.regions import PixelRegion, Region, column_wcs, frames
from fvengine.regions.frames import Frame
from fvengine.regions.grid import ColumnGrid, Grid
from fvengine.regions.image_grid import ImageGrid
from fvengine.regions.image_wcs import DISTORTION_TABLES, ImageWcs
from fvengine.regions.model import ANNOTATIONS, Figure, System
from fvengine.regions.placing import Placed, as_written, with_numbers
from fvengine.regions.shapes.plane import Area
from fvengine.regions.wcs_keywords import stated_frame
from fvengine.regions.writing.wcs_cards import copied_keywords, wcs_keywords
from fvengine.tasks.imaging.sky import PlainSky, Sky

_DECIMALS = 7
_PHYSICAL = ("X", "Y")
_ENDING = r"(_?(OBJ|DEG|ICRS|J?2000|SRC))?"
_NOT_DEGREES = re.compile(r"rad|arc|mas|h(r|ours?|ourangle)?$", re.IGNORECASE)
_SKY_COLUMNS = (
    (rf"_?RA{_ENDING}|ALPHA_(J2000|SKY)", rf"_?DEC?{_ENDING}|DELTA_(J2000|SKY)", None),
    (r"RA_?B?1950", r"DEC?_?B?1950", frames.B1950),
    (r"_?GLON|L|LII", r"_?GLAT|B|BII", frames.GALACTIC),
)


@dataclass(frozen=True, eq=False)
class Surface:
    """`system` is that of the plane's own coordinates, and `trouble` says why a WCS is of no use.

    `axes` tell whether two planes without a sky have the same coordinates: they are the names of
    two columns, or the size of an image. `keywords` gives the WCS cards of a REGION table.
    """

    grid: Grid
    system: System
    axes: tuple[object, object]
    sky: Sky | None = None
    trouble: str = ""
    keywords: Callable[[], Iterable[tuple[str, object]]] = tuple
    made_by: tuple[str, str] | None = None  # for a plane that no other program knows
    # A drag changes one figure, and must not take all the others through the WCS again.
    _figures: dict[Figure, Figure | str] = field(default_factory=dict)
    _areas: dict[Figure, Area] = field(default_factory=dict)

    @property
    def has_wcs(self) -> bool:
        """Whether a region can be given on the sky."""
        return self.sky is not None and not isinstance(self.sky, PlainSky)

    def converted(self, figure: Figure) -> Figure:
        """The figure in the plane's own coordinates. Raises `Error` if it has no such form."""
        if figure.is_in(self.system):
            return figure
        if (known := self._figures.get(figure)) is None:
            try:
                known = self.grid.converted(figure, self.system)
                known = _tidied(known, self.system) if figure.needs_wcs else known
            except Error as refusal:
                known = str(refusal)
            self._figures[figure] = known
        if isinstance(known, str):
            raise Error(known)
        return known

    def require_place_for(self, figure: Figure) -> None:
        try:
            self.converted(figure)
        except Error:
            if figure.kind in ANNOTATIONS:
                raise
            # A shape that loses its kind on an unequally binned image still has an area.
            self.grid.area(figure)

    def area(self, figure: Figure) -> Area:
        """Nothing, for a figure that cannot be placed."""
        if figure.is_in(self.system):
            return self.grid.area(figure)
        if figure not in self._areas:
            try:
                with suppress(Error):
                    self.converted(figure)
                known = self._figures.get(figure)
                self._areas[figure] = self.grid.area(known if isinstance(known, Figure) else figure)
            except Error:
                self._areas[figure] = PixelRegion(())
        return self._areas[figure]

    def carried(self, points: Array, target: "Surface") -> Array | None:
        """Where points lie on another surface, or None if the two have nothing in common."""
        if self.sky is None or target.sky is None:
            if self.sky is None and self.axes == _PHYSICAL and isinstance(target.grid, ImageGrid):
                return np.column_stack(target.grid.to_image(*points.T))
            return points if self.axes == target.axes else None
        if self.sky == target.sky:
            return points
        lon, lat = frames.convert(*self.sky.to_sky(*points.T), self.sky.frame, target.sky.frame)
        return np.column_stack(target.sky.to_pixels(lon, lat))


def _tidied(figure: Figure, system: System) -> Figure:
    """What was saved on the sky comes back as the round numbers that it was drawn with."""
    points, sizes, angles = as_written(figure)
    sizes, angles = ([round(number, _DECIMALS) + 0.0 for number in own] for own in (sizes, angles))
    rounded = [(round(x, _DECIMALS), round(y, _DECIMALS)) for x, y in points]
    return with_numbers(figure, Placed(rounded, sizes, angles), system)


def image_surface(image: Image) -> Surface:
    grid = image_grid(image)
    sky, trouble = (None, grid.wcs) if isinstance(grid.wcs, Error) else (grid.wcs, None)
    is_meant = any(
        re.match(r"RA-|DEC-|[GE]L(ON|AT)", text_of(image.header, f"CTYPE{axis}").upper())
        for axis in (1, 2)
    )
    return Surface(
        grid,
        System.IMAGE,
        plane_size(image),
        sky,
        f"No sky coordinates, because {trouble}." if trouble and is_meant else "",
        lambda: wcs_keywords(wcs) if (wcs := grid.physical_wcs()) else (),
    )


def image_grid(image: Image) -> ImageGrid:
    def read_wcs() -> ImageWcs:
        tables = (hdu for hdu in image.document if hdu.name.upper() in DISTORTION_TABLES)
        with unreported():
            pixels = [
                (hdu.header, hdu.read().filled(0)) for hdu in tables if isinstance(hdu, Image)
            ]
        return ImageWcs(image.header, pixels)

    return ImageGrid(image.header, *plane_size(image), read_wcs)


def plane_size(image: Image) -> tuple[int, int]:
    """The width and height. An image with one axis is a single row."""
    height, width = (1, *image.shape)[-2:]
    return width, height


def table_surface(table: Table, x: str, y: str) -> Surface:
    """The plane of two expressions. Only bare columns have a WCS."""
    names = [column.name.upper() for column in table.columns]
    axes = x.strip().strip("$").upper(), y.strip().strip("$").upper()
    plain = partial(Surface, ColumnGrid(None), System.PHYSICAL, axes)
    if not set(axes) <= set(names):
        return plain()
    if (frame := sky_frame_of(table, *axes)) is not None:
        return plain(PlainSky(frame))
    header, across, up = table.header, names.index(axes[0]) + 1, names.index(axes[1]) + 1
    try:
        if (wcs := column_wcs(header, across, up)) is None:
            return plain()
        # An unknown projection shows only when it is used.
        wcs.to_sky(np.zeros(1), np.zeros(1))
    except Error as fault:
        return plain(trouble=f"No sky coordinates: {fault}")
    keywords = partial(copied_keywords, header, across, up, wcs)
    return Surface(ColumnGrid(wcs), System.PHYSICAL, axes, wcs, keywords=keywords)


def region_surface(region: Region) -> Surface:
    """The plane of a REGION table's own columns."""
    wcs = region.wcs
    keywords = partial(wcs_keywords, wcs) if wcs else tuple
    return Surface(ColumnGrid(wcs), System.PHYSICAL, _PHYSICAL, wcs, keywords=keywords)


def could_be_on_sky(name: str) -> bool:
    return any(re.fullmatch(f"{lon}|{lat}", name.upper()) for lon, lat, _ in _SKY_COLUMNS)


def sky_frame_of(table: Table, x: str, y: str) -> Frame | None:
    """The frame of two columns whose names say that they are a longitude and a latitude."""
    for longitude, latitude, frame in _SKY_COLUMNS:
        if re.fullmatch(longitude, x.upper()) and re.fullmatch(latitude, y.upper()):
            if not (_may_be_degrees(table, x) and _may_be_degrees(table, y)):
                return None
            stated = None if "2000" in x or "ICRS" in x.upper() else stated_frame(table.header)
            return frame or stated or frames.J2000
    return None


def _may_be_degrees(table: Table, name: str) -> bool:
    units = (table.columns[at].unit for at in scope_of(table).table.matching(name))
    return not any(map(_NOT_DEGREES.match, units))
