"""A grid on the sky that just covers some positions."""

import math
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.executor import each_chunk, map_chunks, stage
from fvengine.scratch import allocate

MAX_CELLS = 1 << 24

_WIDEST_TANGENT = np.radians(30)
_MOST_COMPARED = 50_000
_MOST_CELLS_A_SIDE_UNASKED = 1024
_LONE_CELL = 1 / 60
_POSITION_BYTES = 100


@dataclass(frozen=True, eq=False)
class SkyGrid:
    """`cells` has the number, in storage order, of the cell that each position lies in."""

    centre: tuple[float, float]
    projection: str
    cell: float
    size: tuple[int, int]
    reference_pixel: tuple[float, float]
    cells: Array


def sky_grid(longitudes: Array, latitudes: Array, cell: float | None) -> SkyGrid:
    """All in degrees. The grid is centred on the positions, and so has no seam among them."""
    with stage(0, 0.4):
        centre = _centre(longitudes, latitudes)
    with stage(0.4, 1):
        projection, plane = _projected(longitudes, latitudes, centre)
    lows, highs = plane.min(axis=1), plane.max(axis=1)
    cell = cell or _natural_cell(plane, highs - lows)
    with np.errstate(over="ignore"):
        counts = np.floor((highs - lows) / cell + 0.5) + 1
        if counts.prod() > MAX_CELLS:
            raise Error(
                f"With cells of {3600 * cell:.4g}″ the map would be {counts[0]:,.0f} ×"
                f" {counts[1]:,.0f}, and the limit is {MAX_CELLS:,} cells. Make them larger."
            )
    width, height = map(int, counts)
    x_pixel, y_pixel = reference = (counts + 1) / 2 - (lows + highs) / 2 / cell
    cells = allocate(longitudes.shape, np.int64)

    def number(rows: slice) -> None:
        x, y = np.floor(plane[:, rows] / cell + reference[:, None] - 0.5).astype(np.int64)
        cells[rows] = y.clip(0, height - 1) * width + x.clip(0, width - 1)

    with stage(1, 1):
        each_chunk(len(cells), number)
    return SkyGrid(centre, projection, cell, (width, height), (x_pixel, y_pixel), cells)


def _directions(longitudes: Array, latitudes: Array) -> Array:
    across, up = np.radians(longitudes), np.radians(latitudes)
    radius = np.cos(up)
    return np.array([radius * np.cos(across), radius * np.sin(across), np.sin(up)])


def _centre(longitudes: Array, latitudes: Array) -> tuple[float, float]:
    def total(rows: slice) -> Array:
        return np.asarray(_directions(longitudes[rows], latitudes[rows]).sum(axis=1))

    x, y, z = np.sum(list(map_chunks(len(longitudes), total, row_bytes=_POSITION_BYTES)), axis=0)
    longitude, latitude = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
    return round(math.degrees(longitude) % 360, 7) % 360, round(math.degrees(latitude), 7) + 0.0


def _projected(
    longitudes: Array, latitudes: Array, centre: tuple[float, float]
) -> tuple[str, Array]:
    """The name of a projection, and degrees to the west and north in it.

    A field too wide for the tangent plane gets the equal-area projection, which holds any.
    """
    sine, cosine = np.sin(np.radians(centre[1])), np.cos(np.radians(centre[1]))
    plane, depths = allocate((2, len(longitudes)), float), allocate(longitudes.shape, float)

    def turn(rows: slice) -> None:
        x, y, z = _directions(longitudes[rows] - centre[0], latitudes[rows])
        plane[:, rows], depths[rows] = (-y, z * cosine - x * sine), x * cosine + z * sine

    each_chunk(len(depths), turn, row_bytes=_POSITION_BYTES)
    is_narrow = depths.min() > np.cos(_WIDEST_TANGENT)

    def scale(rows: slice) -> None:
        depth = depths[rows]
        if is_narrow:
            plane[:, rows] *= np.degrees(1 / depth)
            return
        angle = np.arctan2(plane[1, rows], plane[0, rows])
        radius = np.degrees(np.sqrt(2 - 2 * depth.clip(-1, 1)))
        plane[:, rows] = radius * np.cos(angle), radius * np.sin(angle)

    with stage(1, 1):
        each_chunk(len(depths), scale)
    return "TAN" if is_narrow else "ZEA", plane


def _natural_cell(plane: Array, spans: Array) -> float:
    """The step of a raster, or else a size at which few cells among the samples are empty."""
    from scipy.spatial import KDTree

    count, spacing = plane.shape[1], 0.0
    if count <= _MOST_COMPARED:
        points = np.unique(plane.round(6).T, axis=0)
        if (count := len(points)) == 1:
            return _LONE_CELL
        distances, _ = KDTree(points).query(points, k=[2])
        spacing = float(np.median(distances))
    if_even = max(np.sqrt(spans.prod() / count), spans.max() / count)
    cell = spacing if spacing > 0.9 * if_even else 1.5 * if_even
    cell = max(cell, spans.max() / _MOST_CELLS_A_SIDE_UNASKED)
    return float(f"{3600 * cell:.3g}") / 3600 or _LONE_CELL
