"""The points in view, counted in each screen pixel. None is left out, so a lone outlier shows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.executor import map_chunks
from fvengine.tasks.plotting.axes import Viewport, cells_of
from fvengine.tasks.plotting.series import Series

MOST_MARKERS = 20_000
NO_POINT = -1

_BYTES_PER_POINT = 64


@dataclass(frozen=True, eq=False)
class Density:
    """A point's class is 0, or one more than the place of the last of the masks that has its row.

    `counts` has a plane of pixels for each class. `points` lists those in view if they are few,
    with their `classes`. `point_in` gives one point of each pixel, and `colour` their mean colour.
    """

    counts: Array
    point_in: Array
    colour: Array | None
    points: Array | None
    classes: Array
    undrawable: int


def density(series: Series, view: Viewport, masks: Sequence[Mask], shown: Mask | None) -> Density:
    """Of the rows in `shown`, or of all."""
    pixels, size = view.width * view.height, series.size

    def locate(rows: slice) -> tuple[Array, Array, Array, int]:
        if shown is not None and not shown[rows].any():
            nothing = np.zeros(0, np.int64)
            return nothing, nothing, nothing, 0
        x, y = series.chunk(series.x, rows), series.chunk(series.y, rows)
        wanted = None if shown is None else series.per_point(shown, rows)
        gaps = np.isnan(x + y) if series.x.has_gaps or series.y.has_gaps else np.zeros(1, bool)
        found, cells = cells_of(x, y, view, wanted)
        classes = np.zeros(len(x), np.min_scalar_type(len(masks)))
        for number, mask in enumerate(masks, 1):
            marked = series.per_point(mask, rows) * classes.dtype.type(number)
            np.maximum(classes, marked, out=classes)
        first = rows.start * size
        points = np.arange(first, first + len(x)) if found is None else found + first
        classes = classes if found is None else classes.take(found)
        gaps = gaps if wanted is None else gaps & wanted
        return points, cells, classes, int(np.count_nonzero(gaps))

    counts = np.zeros((len(masks) + 1) * pixels, np.int64)
    point_in = np.full(pixels, NO_POINT)
    colours = None if series.colour is None else np.zeros((2, pixels))
    few, in_view, undrawable = [np.zeros((2, 0), np.int64)], 0, 0
    for points, cells, classes, gaps in map_chunks(
        series.nrows, locate, row_bytes=_BYTES_PER_POINT * size
    ):
        np.add.at(counts, classes * np.intp(pixels) + cells if masks else cells, 1)
        point_in[cells] = points
        if series.colour is not None and colours is not None:
            _add_colours(colours, cells, series.at(series.colour, points))
        in_view, undrawable = in_view + len(points), undrawable + gaps
        if in_view <= MOST_MARKERS:
            few.append(np.array([points, classes]))
    points, classes = np.concatenate(few, axis=1)
    plane = (view.height, view.width)
    with np.errstate(invalid="ignore"):
        mean_colour = None if colours is None else (colours[0] / colours[1]).reshape(plane)
    listed = points if in_view <= MOST_MARKERS else None
    return Density(
        counts.reshape(-1, *plane),
        point_in.reshape(plane),
        mean_colour,
        listed,
        classes,
        undrawable,
    )


def nearest_point(point_in: Array, column: int, row: int, reach: int) -> int | None:
    """The point nearest to a pixel, within `reach` pixels."""
    left, bottom = max(column - reach, 0), max(row - reach, 0)
    around = point_in[bottom : max(row + reach + 1, 0), left : max(column + reach + 1, 0)]
    rows, columns = np.nonzero(around != NO_POINT)
    if not len(rows):
        return None
    best = np.argmin((rows + bottom - row) ** 2 + (columns + left - column) ** 2)
    return int(around[rows[best], columns[best]])


def _add_colours(colours: Array, cells: Array, values: Array) -> None:
    is_known = ~np.isnan(values)
    np.add.at(colours[0], cells[is_known], values[is_known])
    np.add.at(colours[1], cells[is_known], 1.0)
