"""Which columns of a table are positions, and where its rows lie on a picture."""

from itertools import product

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import each_chunk
from fvengine.expressions.tokens import quote_name
from fvengine.fits.columns import layout_of
from fvengine.regions.grid import ColumnGrid
from fvengine.regions.image_grid import ImageGrid
from fvengine.regions.model import System
from fvengine.scratch import allocate
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.sky import FRAME_NAMES, PlainSky
from fvengine.tasks.imaging.surface import Surface, could_be_on_sky, sky_frame_of
from fvengine.tasks.timing.clock import is_event_list

OWN_FRAME = "as the table says"
POSITION_FRAMES = (OWN_FRAME, "image", "physical", *FRAME_NAMES)

_PIXEL_PAIRS = (("X", "Y"), ("DETX", "DETY"), ("X_IMAGE", "Y_IMAGE"), ("XCENTROID", "YCENTROID"))


def numeric_columns(table: Table) -> list[str]:
    """The names of the columns that have one number in each row."""
    return [
        column.name
        for column in table.columns
        if column.name
        and not column.shape
        and (form := layout_of(column).format).kind in ("int", "float")
        and form.width
        and not form.descriptor
    ]


def position_columns(table: Table, *, prefers_sky: bool = False) -> tuple[str, str] | None:
    """The obvious pair, as expressions."""
    names = {name.upper(): quote_name(name) for name in numeric_columns(table)}
    in_pixels = [pair for pair in _PIXEL_PAIRS if set(pair) <= set(names)]
    likely = [name for name in names if could_be_on_sky(name)]
    on_sky = [pair for pair in product(likely, repeat=2) if sky_frame_of(table, *pair)]
    pairs = on_sky + in_pixels if prefers_sky else in_pixels + on_sky
    return (names[pairs[0][0]], names[pairs[0][1]]) if pairs else None


def opens_as_image(table: Table) -> bool:
    """An event list that has positions."""
    return is_event_list(table) and position_columns(table) is not None


def positions_on(target: Surface, table: Table, x: str, y: str, frame: str) -> Array:
    """The point of each row, or NaN. `frame` is one of `POSITION_FRAMES`."""
    source = EventSource.of(table, x, y)
    own = source.surface
    if frame in FRAME_NAMES:
        own = Surface(ColumnGrid(None), System.PHYSICAL, own.axes, PlainSky(FRAME_NAMES[frame]))
    is_on_sky = own.sky is not None and frame not in ("image", "physical")
    if is_on_sky and target.sky is None and not own.has_wcs:
        raise Error("These positions are on the sky, but the picture has no sky coordinates (WCS).")
    is_physical = frame == "physical" or (frame == OWN_FRAME and own.has_wcs)
    points = allocate((table.nrows, 2), np.float64)

    def place(rows: slice) -> None:
        given = np.hstack([source.x.values[rows], source.y.values[rows]])
        known = np.isfinite(given).all(axis=1)
        carried = own.carried(given[known], target) if is_on_sky and known.any() else None
        if carried is not None:
            given[known] = carried
        elif is_physical and isinstance(target.grid, ImageGrid):
            given = np.column_stack(target.grid.to_image(*given.T))
        points[rows] = given

    each_chunk(table.nrows, place)
    return points
