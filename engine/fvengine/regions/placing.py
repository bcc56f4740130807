"""Carrying the numbers of a figure into the pixels of the data."""

from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.regions import frames
from fvengine.regions.frames import Frame
from fvengine.regions.limits import MAX_MAGNITUDE
from fvengine.regions.model import Figure, Kind, System
from fvengine.regions.projection import Projection

_FRAMES = {
    System.ICRS: frames.J2000,
    System.FK5: frames.J2000,
    System.FK4: frames.B1950,
    System.GALACTIC: frames.GALACTIC,
    System.ECLIPTIC: frames.ECLIPTIC,
}
_FAR_POSITION = "lies in a part of the sky that the data's projection does not reach"
_FAR_EDGE = "is too large for the data's projection; a size in arcseconds ends in \""


class Placed(NamedTuple):
    """The numbers of a figure, in pixels."""

    points: list[tuple[float, float]]
    sizes: list[float]
    angles: list[float]


def as_written(figure: Figure) -> Placed:
    points = [(position.x, position.y) for position in figure.positions]
    return Placed(points, [size.value for size in figure.sizes], list(figure.angles))


def from_sky(figure: Figure, projection: Projection) -> Placed:
    """Project whichever of the figure's positions and sizes are on the sky."""
    x, y = np.array(as_written(figure).points).T
    systems = [position.system for position in figure.positions]
    angles = list(figure.angles)
    if system := next((system for system in systems if system.on_sky), None):
        on_sky = np.array([system.on_sky for system in systems])
        frame = _frame_of(system, projection)
        lon, lat = frames.convert(x[on_sky], y[on_sky], frame, projection.frame)
        x[on_sky], y[on_sky] = _checked(figure, *projection.to_pixels(lon, lat), _FAR_POSITION)
        turn = _frame_turn(lon[0], lat[0], frame, projection)
        angles = _angles_in_pixels(figure.kind, [angle + turn for angle in angles], projection)
    return _placed(x, y, _sizes_in_pixels(figure, x[0], y[0], projection), angles)


def from_other_pixels(
    figure: Figure, source: Projection, frame: Frame, target: Projection
) -> Placed:
    """Carry a figure through the sky from the pixels of `source`, whose axes are in `frame`."""
    points, sizes, angles = as_written(figure)
    if not points:
        return as_written(figure)
    # Each size travels as a point that far above the centre.
    count = len(points)
    points += [(points[0][0], points[0][1] + size) for size in sizes]
    lon, lat = _checked(figure, *source.to_sky(*np.array(points).T), _FAR_POSITION)
    lon, lat = frames.convert(lon, lat, frame, target.frame)
    x, y = _checked(figure, *target.to_pixels(lon, lat), _FAR_POSITION)
    sizes = np.hypot(x[count:] - x[0], y[count:] - y[0]).tolist()
    if source.swapped:
        angles = _across_diagonal(figure.kind, angles)
    turn = _frame_turn(lon[0], lat[0], frame, target) - source.rotation
    angles = _angles_in_pixels(figure.kind, [angle + turn for angle in angles], target)
    return _placed(x[:count], y[:count], sizes, angles)


def _angles_in_pixels(kind: Kind, angles: list[float], projection: Projection) -> list[float]:
    angles = [angle + projection.rotation for angle in angles]
    return _across_diagonal(kind, angles) if projection.swapped else angles


def _across_diagonal(kind: Kind, angles: list[float]) -> list[float]:
    """The angles of the same figure once x and y are exchanged, which also reverses a wedge."""
    if kind in (Kind.EPANDA, Kind.BPANDA):
        start, stop, axis = angles
        return [-stop, -start, 90 - axis]
    reflected = [90 - angle for angle in angles]
    return reflected[::-1] if kind in (Kind.SECTOR, Kind.PANDA) else reflected


def _sizes_in_pixels(figure: Figure, x: float, y: float, projection: Projection) -> list[float]:
    """An angular size reaches from the centre along its meridian, toward the equator."""
    degrees = np.array([size.degrees for size in figure.sizes if size.unit.on_sky])
    if not degrees.size:
        return [size.value for size in figure.sizes]
    lon, lat = _checked(figure, *projection.to_sky(np.array([x]), np.array([y])), _FAR_POSITION)
    # The centre is projected again with the edges, so that a size of zero stays exactly zero.
    lats = lat + np.append(0.0, degrees) * (1 if lat[0] < 0 else -1)
    lats[np.abs(lats) > 90] = np.nan
    xs, ys = _checked(figure, *projection.to_pixels(lon.repeat(lats.size), lats), _FAR_EDGE)
    lengths = iter(np.hypot(xs[1:] - xs[0], ys[1:] - ys[0]).tolist())
    return [next(lengths) if size.unit.on_sky else size.value for size in figure.sizes]


def _frame_of(system: System, projection: Projection) -> Frame:
    if system is System.DATA_EQUATORIAL:
        return projection.equatorial_frame
    return projection.frame if system is System.DATA_AXES else _FRAMES[system]


def _frame_turn(lon: float, lat: float, frame: Frame, projection: Projection) -> float:
    angle = frames.north_angle(lon, lat, frame, projection.frame)
    return -angle if projection.mirrored else angle


def _checked(figure: Figure, x: Array, y: Array, complaint: str) -> tuple[Array, Array]:
    if not np.all((np.abs(x) <= MAX_MAGNITUDE) & (np.abs(y) <= MAX_MAGNITUDE)):
        raise Error(f"the {figure.kind.value} {complaint}")
    return x, y


def _placed(x: Array, y: Array, sizes: list[float], angles: list[float]) -> Placed:
    return Placed(list(zip(x.tolist(), y.tolist(), strict=True)), sizes, angles)
