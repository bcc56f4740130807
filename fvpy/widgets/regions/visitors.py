"""The regions of other sheets, on a picture or plot that shares their coordinates or sky."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from fvengine.arrays import Array
from fvengine.regions.drawing.outlines import densified
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.surface import Surface
from fvengine.tasks.plotting.axes import Viewport
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.scene import Layer, Scene
from fvpy.widgets.figure.scene_item import SceneItem
from fvpy.widgets.regions.painting import region_layers

_POINTS_ON_A_LINE, _PIXELS_ACROSS = 64, 200
# How far a lone sector reaches.
_LEAST_ROOM = 500.0
# A step that is stretched this much more than the others has crossed the seam of an all-sky map.
_TORN = 10


@dataclass(frozen=True)
class Host:
    """`surface` is called in the background. `logs` says which axes are logarithms."""

    surface: Callable[[], Surface]
    logs: tuple[bool, bool] = (False, False)


class Visitors(QObject):
    def __init__(self, figure: Figure, workspace: Workspace) -> None:
        super().__init__(figure)
        self._sheets, self._jobs = workspace.sheets, workspace.jobs
        self.own: Sheet | None = None  # the picture draws its regions itself
        self._figure = figure
        self._host: Host | None = None
        self.item = SceneItem(figure.view, figure.shades, is_for_paper=False, depth=2)
        self._sheets.regions_changed.connect(self._follow_sheet)
        self._sheets.options_changed.connect(self.refresh)

    def set_host(self, host: Host | None) -> None:
        self._host = host
        self.refresh()

    def composer(self) -> Callable[[], list[Layer]] | None:
        """Frozen, so that it can run in the background. None if there is nothing to show."""
        sheets = (sheet for sheet in self._sheets.all if sheet is not self.own)
        layouts = [sheet.layout for sheet in sheets if sheet.layout and sheet.region.entries]
        if not (layouts and self._sheets.shows_others and self._host):
            return None
        return partial(_layers, layouts, self._host)

    def refresh(self) -> None:
        if (compose := self.composer()) is None:
            self._jobs.discard(self)
            self._show([])
        elif self._figure.isVisible():
            self._jobs.submit(self, "", compose, self._show, lambda _: self._show([]), patient=True)

    def dispose(self) -> None:
        self._host = None
        self._jobs.discard(self)

    def _follow_sheet(self, sheet: Sheet) -> None:
        if sheet is not self.own:
            self.refresh()

    def _show(self, layers: list[Layer]) -> None:
        self.item.setVisible(bool(layers))
        self.item.show_scene(Scene(layers))


def _layers(layouts: list[Layout], host: Host) -> list[Layer]:
    target = host.surface()
    return [
        layer
        for layout in layouts
        if layout.surface.carried(np.ones((1, 2)), target) is not None
        for layer in region_layers(
            layout, _around(layout), partial(_carried, layout.surface, target, host)
        )
    ]


def _around(layout: Layout) -> Viewport:
    """A view of all the figures with room to spare, fine enough for the smallest to be smooth."""
    shapes = (number for number, leaf in enumerate(layout.leaves) if leaf.entry.selects)
    boxes = [box for n in shapes if np.isfinite(box := layout.figure_area(n).bounds).all()]
    placed = filter(None, map(layout.placed, range(len(layout.leaves))))
    points = [point for numbers in placed for point in numbers.points] or [(0.0, 0.0)]
    points += [corner for box in boxes for corner in (box[::2], box[1::2])]
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    room = np.ptp(points, axis=0).max() or _LEAST_ROOM
    (left, bottom), (right, top) = (low - room).tolist(), (high + room).tolist()
    pixel = np.median([box.right - box.left for box in boxes] or [room]) / _PIXELS_ACROSS or room
    width, height = (max(round(side / pixel), 1) for side in (right - left, top - bottom))
    return Viewport((left, right), (bottom, top), width, height)


@np.errstate(all="ignore")
def _carried(source: Surface, target: Surface, host: Host, line: Array) -> Array:
    line = densified(line, _POINTS_ON_A_LINE) if len(line) > 1 else line
    carried = source.carried(line, target)
    assert carried is not None
    stretch = np.hypot(*np.diff(carried, axis=0).T) / np.hypot(*np.diff(line, axis=0).T)
    if len(known := stretch[np.isfinite(stretch)]):
        tears = np.flatnonzero(stretch > _TORN * np.median(known))
        carried = np.insert(carried, tears + 1, np.nan, 0)
    return np.where(host.logs, np.log10(np.where(carried > 0, carried, np.nan)), carried)
