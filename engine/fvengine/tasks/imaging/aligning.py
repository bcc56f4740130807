"""One picture in the coordinates of another, for blinking between them."""

import numpy as np

from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.imaging.source import Source
from fvengine.tasks.imaging.surface import Surface
from fvengine.tasks.plotting.axes import Viewport

_LONGEST_SIDE = 700


def aligned(source: Source, surface: Surface, view: Viewport, smoothing: float) -> Raster:
    """What a source has in a view of the surface: through the sky, or else pixel on pixel."""
    coarsening = max(view.width / _LONGEST_SIDE, view.height / _LONGEST_SIDE, 1)
    shape = [max(round(count / coarsening), 1) for count in (view.height, view.width)]
    blank = Raster(np.full(shape, np.nan), view.x, view.y)
    points = np.stack(np.meshgrid(*blank.centres()), axis=-1).reshape(-1, 2)
    carried = surface.carried(points, source.surface)
    x, y = (points if carried is None else carried).T
    inside = source.bounds.contains(x, y)
    if np.count_nonzero(inside) < 2:
        return blank
    spans = [(float(own[inside].min()) - 1e-9, float(own[inside].max()) + 1e-9) for own in (x, y)]
    side = round(np.sqrt(2 * np.count_nonzero(inside)))
    raster = source.raster(Viewport(spans[0], spans[1], side, side), smoothing)
    return blank if raster is None else Raster(raster.at(x, y).reshape(shape), view.x, view.y)
