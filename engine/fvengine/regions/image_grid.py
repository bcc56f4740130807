"""The pixels of an image, with its physical and sky coordinates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Cancelled, Error
from fvengine.fits.header import Header, number_of, text_of
from fvengine.regions import angles, frames, placing
from fvengine.regions.areas import area_of
from fvengine.regions.faults import located
from fvengine.regions.frames import Frame
from fvengine.regions.image_wcs import ImageWcs
from fvengine.regions.model import Figure, Kind, Size, System, Unit
from fvengine.regions.placing import Placed
from fvengine.regions.shapes.plane import EVERYWHERE, Area, Bounds
from fvengine.regions.wcs import ColumnWcs
from fvengine.regions.wcs_keywords import rotation_of

# What comes from the sky is rounded, so that an edge that was on pixel centres is on them again.
_DECIMALS = 6
_SAME_PIXEL = 1e-6
_CROSS = np.array([[0.5, -0.5, 0.0, 0.0], [0.0, 0.0, 0.5, -0.5]])


class _Linear(NamedTuple):
    """The map from p to `matrix` @ p + `offset`."""

    matrix: Array
    offset: Array

    @classmethod
    def from_cross(cls, x: Array, y: Array) -> "_Linear":
        """The local map that takes the points of `_CROSS` to these."""
        return cls(np.array([x[::2] - x[1::2], y[::2] - y[1::2]]), np.zeros(2))

    @property
    def scale(self) -> float:
        return math.sqrt(abs(self._determinant))

    @property
    def is_mirrored(self) -> bool:
        return self._determinant < 0

    @property
    def keeps_shapes(self) -> bool:
        longest, shortest = np.linalg.svd(self.matrix, compute_uv=False)
        return math.isclose(longest, shortest, rel_tol=1e-6)

    @property
    def inverse(self) -> "_Linear":
        matrix = np.linalg.inv(self.matrix)
        return _Linear(matrix, -matrix @ self.offset)

    def apply(self, x: Array, y: Array) -> tuple[Array, Array]:
        (a, b), (c, d) = self.matrix
        return a * x + b * y + self.offset[0], c * x + d * y + self.offset[1]

    def angles(self, kind: Kind, given: list[float]) -> list[float]:
        (a, b), (c, d) = self.matrix
        if self.is_mirrored:
            return angles.mirrored(kind, given, math.degrees(math.atan2(b + c, a - d)) / 2)
        return angles.turned(kind, given, math.degrees(math.atan2(c - b, a + d)))

    @property
    def _determinant(self) -> float:
        (a, b), (c, d) = self.matrix.tolist()
        return float(a * d - b * c)


@dataclass(frozen=True, eq=False)
class _Stretched:
    """An area in physical pixels, on an image that is binned unequally along its axes."""

    area: Area
    to_physical: _Linear

    @property
    def bounds(self) -> Bounds:
        return EVERYWHERE

    def contains(self, x: Array, y: Array) -> Mask:
        return self.area.contains(*self.to_physical.apply(x, y))


class _Bearing(NamedTuple):
    """How one frame lies at the centre of the image. DS9 takes it to hold all over."""

    degrees_in_pixel: float
    rotation: float
    mirrored: bool
    swapped: bool

    def to_pixels(self, kind: Kind, given: list[float]) -> list[float]:
        given = angles.mirrored(kind, given, angles.UPRIGHT) if self.mirrored else given
        given = angles.shifted(given, self.rotation)
        return angles.mirrored(kind, given, angles.DIAGONAL) if self.swapped else given

    def to_sky(self, kind: Kind, given: list[float]) -> list[float]:
        given = angles.mirrored(kind, given, angles.DIAGONAL) if self.swapped else given
        given = angles.shifted(given, -self.rotation)
        return angles.mirrored(kind, given, angles.UPRIGHT) if self.mirrored else given


class ImageGrid:
    """A `Grid` for an image. Its keywords are read only when a figure needs them."""

    def __init__(
        self, header: Header, width: int, height: int, read_wcs: Callable[[], ImageWcs]
    ) -> None:
        self._header = header
        self._width, self._height = width, height
        self._read_wcs = read_wcs
        self._bearings: dict[Frame, _Bearing] = {}
        self._in_physical: dict[ColumnWcs, bool] = {}

    @property
    def equatorial_frame(self) -> Frame:
        return self._sky.equatorial_frame

    @property
    def image_is_physical(self) -> bool:
        with located("The frame"):
            matrix, offset = self._from_physical
        return np.array_equal(matrix, np.eye(2)) and not offset.any()

    def to_physical(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self._from_physical.inverse.apply(x, y)

    def to_image(self, x: Array, y: Array) -> tuple[Array, Array]:
        return self._from_physical.apply(x, y)

    def physical_wcs(self) -> ColumnWcs | None:
        """The WCS of the physical pixels, if there is one that two columns can carry."""
        if isinstance(self.wcs, Error):
            return None
        with located("The frame"):
            physical = self._from_physical
        plain = self.wcs.without_distortion()
        (a, b), (c, d) = (plain.matrix @ physical.matrix).tolist()
        x, y = physical.inverse.apply(*np.array(plain.reference_pixel))
        rotation = rotation_of([a, b], [c, d], plain.swapped)
        pixel = float(x), float(y)
        wcs = replace(plain, matrix=((a, b), (c, d)), rotation=rotation, reference_pixel=pixel)
        return wcs if self._is_physical(wcs) else None

    def adopted(self, figure: Figure, source: ColumnWcs) -> Figure:
        if isinstance(self.wcs, Error) or not figure.positions or self._is_physical(source):
            return figure
        points, sizes, given = placing.as_written(figure)
        both = np.hstack([_CROSS + np.array(points[:1]).T, np.array(points).T])
        x, y = placing.reached(figure, *self._through_sky(source, *both))
        local = _Linear.from_cross(x[:4], y[:4])
        sizes = [size * local.scale for size in sizes]
        placed = placing.placed(x[4:], y[4:], sizes, local.angles(figure.kind, given))
        return placing.with_numbers(figure, placed, System.IMAGE)

    def converted(self, figure: Figure, system: System) -> Figure:
        placed = self._placed(figure)
        if placed.points and system is not System.IMAGE:
            x, y = np.array(placed.points).T
            if system.on_sky:
                frame = placing.frame_of(system, self._sky)
                bearing = self._bearing(frame)
                x, y = placing.reached(figure, *self._sky.to_sky(x, y))
                x, y = frames.convert(x, y, self._sky.frame, frame)
                scale, given = bearing.degrees_in_pixel, bearing.to_sky(figure.kind, placed.angles)
            else:
                back = self._undistorting(figure).inverse
                x, y = back.apply(x, y)
                scale, given = back.scale, back.angles(figure.kind, placed.angles)
            placed = placing.placed(x, y, [size * scale for size in placed.sizes], given)
        return placing.with_numbers(figure, placed, system)

    def area(self, figure: Figure) -> Area:
        is_physical = figure.is_in(System.PHYSICAL) or figure.is_in(System.LINEAR)
        if is_physical and (figure.sizes or figure.angles) and not self._keeps_shapes:
            area = area_of(figure.kind, placing.as_written(figure))
            return _Stretched(area, self._from_physical.inverse)
        return area_of(figure.kind, self._placed(figure))

    def _placed(self, figure: Figure) -> Placed:
        points, _, given = placing.as_written(figure)
        if figure.is_in(System.IMAGE):
            return placing.as_written(figure)
        x, y = np.array(points).T
        systems = [position.system for position in figure.positions]
        for system in dict.fromkeys(systems):
            chosen = np.array([own is system for own in systems])
            x[chosen], y[chosen] = self._positions(figure, system, x[chosen], y[chosen])
        if systems[0].on_sky:
            bearing = self._bearing(placing.frame_of(systems[0], self._sky))
            given = [round(angle, _DECIMALS) for angle in bearing.to_pixels(figure.kind, given)]
        elif systems[0] is not System.IMAGE:
            given = self._undistorting(figure).angles(figure.kind, given)
        return placing.placed(x, y, [self._size(size) for size in figure.sizes], given)

    def _positions(self, figure: Figure, system: System, x: Array, y: Array) -> tuple[Array, Array]:
        if not system.on_sky:
            return (x, y) if system is System.IMAGE else self._from_physical.apply(x, y)
        lon, lat = frames.convert(x, y, placing.frame_of(system, self._sky), self._sky.frame)
        x, y = placing.reached(figure, *self._sky.to_pixels(lon, lat))
        return x.round(_DECIMALS), y.round(_DECIMALS)

    def _size(self, size: Size) -> float:
        if size.unit.on_sky:
            return round(size.degrees / self._bearing(self._sky.frame).degrees_in_pixel, _DECIMALS)
        return size.value * (1 if size.unit is Unit.IMAGE_PIXEL else self._from_physical.scale)

    def _undistorting(self, figure: Figure) -> _Linear:
        """The map from physical pixels, provided that it leaves the figure one of its kind."""
        if (figure.sizes or figure.angles) and not self._keeps_shapes:
            raise Error(
                f"the {figure.kind.value} would change its shape, because the image is binned "
                "unequally along its axes"
            )
        return self._from_physical

    @cached_property
    def _keeps_shapes(self) -> bool:
        return self._from_physical.keeps_shapes

    @cached_property
    def _from_physical(self) -> _Linear:
        def number(keyword: str, default: float) -> float:
            value = number_of(self._header, keyword)
            if value is None and text_of(self._header, keyword):
                raise Error(f"the image's keyword {keyword} is not a number")
            return default if value is None else float(value)

        # IRAF leaves out the zeros of a matrix, which for a transposed image are its diagonal.
        diagonal = 0.0 if number("LTM1_2", 0.0) and number("LTM2_1", 0.0) else 1.0
        rows = [[number(f"LTM{i}_{j}", diagonal * (i == j)) for j in (1, 2)] for i in (1, 2)]
        linear = _Linear(np.array(rows), np.array([number("LTV1", 0.0), number("LTV2", 0.0)]))
        if not 0 < linear.scale < math.inf:
            raise Error("the image's LTM keywords give its physical pixels no size")
        return linear

    @cached_property
    def wcs(self) -> ImageWcs | Error:
        """The sky coordinates, or the reason why there are none."""
        try:
            return self._read_wcs()
        except Cancelled:
            raise
        except Error as fault:
            return fault

    @property
    def _sky(self) -> ImageWcs:
        if isinstance(self.wcs, Error):
            raise Error(f"the image has no sky coordinates (WCS), because {self.wcs}")
        return self.wcs

    def _bearing(self, frame: Frame) -> _Bearing:
        if frame not in self._bearings:
            self._bearings[frame] = self._measured_bearing(frame)
        return self._bearings[frame]

    def _measured_bearing(self, frame: Frame) -> _Bearing:
        sky = self._sky
        for centre in ((self._width + 1) / 2, (self._height + 1) / 2), sky.reference_pixel:
            points = np.column_stack([centre, _CROSS + np.array([centre]).T])
            lon, lat = frames.convert(*sky.to_sky(*points), sky.frame, frame)
            east, north = frames.offsets(lon[1:], lat[1:], lon[0], lat[0])
            to_plane = _Linear.from_cross(-east, north)
            if to_plane.scale > 0:
                size = float(np.hypot(*to_plane.matrix[:, 1]))
                if sky.swapped:
                    to_plane = to_plane._replace(matrix=to_plane.matrix[:, ::-1])
                x, y = to_plane.inverse.matrix[:, 1]
                rotation = math.degrees(math.atan2(-x, y))
                return _Bearing(size, rotation, to_plane.is_mirrored, sky.swapped)
        raise Error("the image's WCS gives its pixels no size on the sky")

    def _through_sky(self, source: ColumnWcs, x: Array, y: Array) -> tuple[Array, Array]:
        frame = source.frame_beside(self._sky.equatorial_frame)
        return self._sky.to_pixels(*frames.convert(*source.to_sky(x, y), frame, self._sky.frame))

    def _is_physical(self, wcs: ColumnWcs) -> bool:
        """Whether the pixels of that WCS are the physical pixels of this image."""
        if wcs not in self._in_physical:
            steps = np.linspace(0.1, 0.9, 5)
            x, y = (a.ravel() for a in np.meshgrid(steps * self._width, steps * self._height))
            new_x, new_y = self._through_sky(wcs, *self._from_physical.inverse.apply(x, y))
            misses = np.hypot(new_x - x, new_y - y)
            misses = misses[np.isfinite(misses)]
            self._in_physical[wcs] = bool(misses.size and misses.max() < _SAME_PIXEL)
        return self._in_physical[wcs]
