"""The grid, the axes and the compass of a picture."""

import numpy as np

from fvengine.tasks.imaging.graticule import GridLine, graticule
from fvengine.tasks.imaging.sky import SkyView
from fvengine.tasks.plotting.axes import Viewport
from fvpy.views.image.display import Display
from fvpy.widgets.figure.scene import Label, Layer, Ruling, Scene, Stroke
from fvpy.widgets.regions.painting import arrow_head, grain_of

_GRID_COLOUR, _LABEL_COLOUR = "#c080d0ff", "#bfe0ff"
_COMPASS_COLOUR = "#ffe066"
# In screen pixels.
_NEEDLE, _LETTER, _CORNER = 26, 35, 12


def add_sky(scene: Scene, sky: SkyView, view: Viewport, display: Display) -> None:
    has_rulings = display.has_axes and display.has_sky_axes
    if display.has_grid or has_rulings:
        grid = graticule(sky, view, (display.is_x_flipped, display.is_y_flipped))
        edges = grid.bottom, grid.left
        if has_rulings:
            scene.rulings = Ruling(*grid.bottom), Ruling(*grid.left)
        # Round an all-sky map there is no edge for ticks, so the grid has to stand in.
        if display.has_grid or (grid.has_rim and min(len(edge.ticks) for edge in edges) < 2):
            ticked = {text for edge in edges for _, text in edge.ticks} if has_rulings else set()
            scene.layers += (Stroke(line.points, _GRID_COLOUR) for line in grid.lines)
            scene.layers += (_name(line) for line in grid.lines if line.label not in ticked)
    if display.has_compass:
        scene.layers += _compass(sky, view, display)


def _name(line: GridLine) -> Label:
    """A longitude is named near the middle of its line, and a latitude near one end."""
    points = line.points[np.isfinite(line.points[:, 0])]
    ordered = points[np.argsort(points[:, 1 - line.axis])]
    x, y = ordered[round((len(ordered) - 1) * (0.45 if line.axis == 0 else 0.08))].tolist()
    return Label((x, y), line.label, _LABEL_COLOUR)


def _compass(sky: SkyView, view: Viewport, display: Display) -> list[Layer]:
    """North and east as they lie in the middle of the view."""
    grain = grain_of(view)
    matrix = sky.local_matrix(sum(view.x) / 2, sum(view.y) / 2, grain.size)
    if matrix is None:
        return []
    flips = np.where([display.is_x_flipped, display.is_y_flipped], -1, 1)
    ways = np.linalg.inv(matrix).T / (grain.x, grain.y) * flips
    ways /= np.hypot(*ways.T)[:, None]
    origin = _CORNER - np.minimum(ways * _LETTER, 0).min(axis=0)
    layers: list[Layer] = []
    for way, letter in zip(ways, "EN", strict=True):
        tip = origin + way * _NEEDLE
        for line in (np.array([origin, tip]), arrow_head(origin, tip, 0.7)):
            layers.append(Stroke(line, _COMPASS_COLOUR, has_halo=True, is_pinned=True))
        x, y = (origin + way * _LETTER).tolist()
        layers.append(Label((x, y), letter, _COMPASS_COLOUR, is_pinned=True))
    return layers
