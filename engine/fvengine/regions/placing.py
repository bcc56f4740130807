"""Carrying the numbers of a figure into the pixels of the data."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.regions import frames
from fvengine.regions.angles import DIAGONAL, mirrored, shifted
from fvengine.regions.frames import Frame
from fvengine.regions.limits import MAX_MAGNITUDE
from fvengine.regions.model import Figure, Kind, Position, Size, System, size_unit
from fvengine.regions.projection import Framed, Projection

FRAMES = {
    System.ICRS: frames.J2000,
    System.FK5: frames.J2000,
    System.FK4: frames.B1950,
    System.GALACTIC: frames.GALACTIC,
    System.ECLIPTIC: frames.ECLIPTIC,
}
_FAR_POSITION = "lies in a part of the sky that the data's projection does not reach"
_FAR_EDGE = "is too large for the data's projection; a size in arcseconds ends in \""
_SIZE_REFINEMENTS = 30


class Placed(NamedTuple):
    """The numbers of a figure, in pixels."""

    points: list[tuple[float, float]]
    sizes: list[float]
    angles: list[float]


def as_written(figure: Figure) -> Placed:
    points = [(position.x, position.y) for position in figure.positions]
    return Placed(points, [size.value for size in figure.sizes], list(figure.angles))


def with_numbers(figure: Figure, numbers: Placed, system: System) -> Figure:
    """The figure with other numbers, which are all in one system."""
    return replace(
        figure,
        positions=tuple(Position(x, y, system) for x, y in numbers.points),
        sizes=tuple(Size(size, size_unit(system)) for size in numbers.sizes),
        angles=tuple(numbers.angles),
    )


def new_figure(kind: Kind, numbers: Placed, system: System) -> Figure:
    return with_numbers(Figure(kind, "", ()), numbers, system)


def from_sky(figure: Figure, projection: Projection) -> Placed:
    """Project whichever of the figure's positions and sizes are on the sky."""
    x, y = np.array(as_written(figure).points).T
    systems = [position.system for position in figure.positions]
    angles = list(figure.angles)
    if system := next((system for system in systems if system.on_sky), None):
        on_sky = np.array([system.on_sky for system in systems])
        frame = frame_of(system, projection)
        lon, lat = frames.convert(x[on_sky], y[on_sky], frame, projection.frame)
        x[on_sky], y[on_sky] = reached(figure, *projection.to_pixels(lon, lat))
        turn = _frame_turn(lon[0], lat[0], frame, projection)
        angles = _angles_in_pixels(figure.kind, shifted(angles, turn), projection)
    return placed(x, y, _sizes_in_pixels(figure, x[0], y[0], projection), angles)


def onto_sky(figure: Figure, numbers: Placed, system: System, projection: Projection) -> Placed:
    """The numbers, all in degrees, that `from_sky` makes into these."""
    if not numbers.points:
        return numbers
    frame = frame_of(system, projection)
    lon, lat = reached(figure, *projection.to_sky(*np.array(numbers.points).T))
    angles = numbers.angles
    if projection.swapped:
        angles = mirrored(figure.kind, angles, DIAGONAL)
    angles = shifted(angles, -projection.rotation - _frame_turn(lon[0], lat[0], frame, projection))
    sizes = _sizes_in_degrees(figure, numbers, projection)
    return placed(*frames.convert(lon, lat, projection.frame, frame), sizes, angles)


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
    lon, lat = reached(figure, *source.to_sky(*np.array(points).T))
    lon, lat = frames.convert(lon, lat, frame, target.frame)
    x, y = reached(figure, *target.to_pixels(lon, lat))
    sizes = np.hypot(x[count:] - x[0], y[count:] - y[0]).tolist()
    if source.swapped:
        angles = mirrored(figure.kind, angles, DIAGONAL)
    turn = _frame_turn(lon[0], lat[0], frame, target) - source.rotation
    angles = _angles_in_pixels(figure.kind, shifted(angles, turn), target)
    return placed(x[:count], y[:count], sizes, angles)


def _angles_in_pixels(kind: Kind, angles: list[float], projection: Projection) -> list[float]:
    angles = shifted(angles, projection.rotation)
    return mirrored(kind, angles, DIAGONAL) if projection.swapped else angles


def _sizes_in_pixels(figure: Figure, x: float, y: float, projection: Projection) -> list[float]:
    """An angular size reaches from the centre along its meridian, toward the equator."""
    degrees = np.array([size.degrees for size in figure.sizes if size.unit.on_sky])
    if not degrees.size:
        return [size.value for size in figure.sizes]
    lon, lat = reached(figure, *projection.to_sky(np.array([x]), np.array([y])))
    # The centre is projected again with the edges, so that a size of zero stays exactly zero.
    lats = lat + np.append(0.0, degrees) * (1 if lat[0] < 0 else -1)
    lats[np.abs(lats) > 90] = np.nan
    xs, ys = _checked(figure, *projection.to_pixels(lon.repeat(lats.size), lats), _FAR_EDGE)
    lengths = iter(np.hypot(xs[1:] - xs[0], ys[1:] - ys[0]).tolist())
    return [next(lengths) if size.unit.on_sky else size.value for size in figure.sizes]


def _sizes_in_degrees(figure: Figure, numbers: Placed, projection: Projection) -> list[float]:
    """A length is nearly in proportion to its angle, so each guess is scaled by its miss."""
    wanted = np.abs(numbers.sizes)
    degrees = np.where(wanted > 0, 1 / 3600, 0.0)
    for _ in range(_SIZE_REFINEMENTS):
        guess = with_numbers(figure, Placed([], degrees.tolist(), []), System.DATA_AXES)
        lengths = np.array(_sizes_in_pixels(guess, *numbers.points[0], projection))
        degrees *= np.divide(wanted, lengths, out=np.ones(wanted.size), where=lengths > 0)
        if np.allclose(lengths, wanted, rtol=1e-9):
            return list(map(float, np.copysign(degrees, numbers.sizes)))
    raise Error(f"the {figure.kind.value} is too large to be given on the sky")


def frame_of(system: System, projection: Framed) -> Frame:
    if system is System.DATA_EQUATORIAL:
        return projection.equatorial_frame
    return projection.frame if system is System.DATA_AXES else FRAMES[system]


def _frame_turn(lon: float, lat: float, frame: Frame, projection: Projection) -> float:
    angle = frames.north_angle(lon, lat, frame, projection.frame)
    return -angle if projection.mirrored else angle


def reached(figure: Figure, x: Array, y: Array) -> tuple[Array, Array]:
    """Positions that have passed between pixels and the sky, unless one was lost on the way."""
    return _checked(figure, x, y, _FAR_POSITION)


def _checked(figure: Figure, x: Array, y: Array, complaint: str) -> tuple[Array, Array]:
    if not np.all((np.abs(x) <= MAX_MAGNITUDE) & (np.abs(y) <= MAX_MAGNITUDE)):
        raise Error(f"the {figure.kind.value} {complaint}")
    return x, y


def placed(x: Array, y: Array, sizes: list[float], angles: list[float]) -> Placed:
    return Placed(list(zip(x.tolist(), y.tolist(), strict=True)), sizes, angles)
