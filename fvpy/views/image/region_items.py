"""What is painted over a picture: its regions with their handles, and the area that they select."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from fvengine.regions.drawing.editing import Part
from fvengine.regions.drawing.handles import Handle, handles
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.plotting.axes import Viewport
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.scene import Layer, Markers, Picture, Scene, Stroke
from fvpy.widgets.figure.scene_item import SceneItem
from fvpy.widgets.regions.painting import grain_of, lines_of, region_layers

_TINTS: dict[Part, tuple[int, ...]] = {
    "background": (79, 157, 255, 90),
    "source": (63, 224, 74, 90),
}
_HANDLE_LOOKS = {
    "size": (7, "square"),
    "vertex": (7, "square"),
    "new vertex": (7, "cross"),
    "angle": (9, "diamond"),
    "turn": (9, "circle"),
}
_CHOSEN = "#ffffff"
# More than these are worked out in the background.
_MOST_AT_ONCE = 100


class RegionItems(QObject):
    """`sketch` is a polygon or a ruler in the making."""

    def __init__(self, figure: Figure, workspace: Workspace) -> None:
        super().__init__(figure)
        self._figure, self._sheets, self._jobs = figure, workspace.sheets, workspace.jobs
        item = partial(SceneItem, figure.view, figure.shades, is_for_paper=False)
        self.shading, self.outlines, self.handles = (item(depth=depth) for depth in (2, 3, 4))
        self.sheet: Sheet | None = None
        self.sketch: list[Layer] = []

    def handles_shown(self) -> list[Handle]:
        """Those of the one figure that is chosen."""
        sheet = self.sheet
        if sheet is None or sheet.layout is None or len(sheet.chosen) != 1 or not sheet.is_editable:
            return []
        placed, kind = (
            sheet.layout.placed(sheet.chosen[0]),
            sheet.layout.leaves[sheet.chosen[0]].figure.kind,
        )
        return handles(kind, placed, grain_of(self._figure.viewport())) if placed else []

    def refresh(self) -> None:
        layout, view = self.sheet and self.sheet.layout, self._figure.viewport()
        self.refresh_handles()
        if not layout or len(layout.leaves) <= _MOST_AT_ONCE:
            self._jobs.discard((self, self.outlines))
            _show(self.outlines, region_layers(layout, view) if layout else [])
        else:
            self._request(self.outlines, partial(region_layers, layout, view))
        if layout and self._sheets.is_shaded:
            self._request(self.shading, partial(shading_layers, layout, view))
        else:
            self._jobs.discard((self, self.shading))
            _show(self.shading, [])

    def refresh_handles(self) -> None:
        layers, sheet, shown = list(self.sketch), self.sheet, self.handles_shown()
        if sheet is not None and sheet.layout is not None and not shown:
            layers += self._highlights(sheet.layout, sheet.chosen[:_MOST_AT_ONCE])
        for role, (size, glyph) in _HANDLE_LOOKS.items():
            points = [handle.point for handle in shown if handle.role == role]
            layers += [Markers(np.array(points), _CHOSEN, size, glyph)] if points else []
        _show(self.handles, layers)

    def dispose(self) -> None:
        self.sheet = None
        self._jobs.discard(self)

    def _highlights(self, layout: Layout, chosen: tuple[int, ...]) -> list[Layer]:
        view, layers = self._figure.viewport(), list[Layer]()
        for number in chosen:
            layers += (Stroke(line, _CHOSEN, width=2.2) for line in lines_of(layout, number, view))
            if (placed := layout.placed(number)) and len(placed.points) == 1 and not placed.sizes:
                layers.append(Markers(np.array(placed.points), _CHOSEN, 18, "box"))
        return layers

    def _request(self, item: SceneItem, work: "partial[list[Layer]]") -> None:
        show = partial(_show, item)
        self._jobs.submit((self, item), "", work, show, lambda _: show([]), patient=True)


def shading_layers(layout: Layout, view: Viewport) -> list[Layer]:
    """The middle of each screen pixel is put to the very test that selects."""
    pixels = np.zeros((view.height, view.width, 4), np.uint8)
    x, y = np.meshgrid(*Raster(pixels[..., 0], view.x, view.y).centres())
    for part, tint in _TINTS.items():
        pixels[layout.area(part).contains(x, y)] = tint
    return [Picture(pixels, view)]


def _show(item: SceneItem, layers: list[Layer]) -> None:
    item.setVisible(bool(layers))
    item.show_scene(Scene(layers))
