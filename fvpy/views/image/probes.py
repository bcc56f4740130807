"""Measuring on a picture: the read-out, the ruler, and the curves that show under it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPointF

from fvengine.tasks.drawing.radial import radial_profile
from fvengine.tasks.imaging.cube import depth_axis, spectrum
from fvengine.tasks.imaging.pixels import PixelSource, index_of
from fvengine.tasks.imaging.source import Curve, Point
from fvpy.state.workspace import Workspace
from fvpy.views.image.readout import reading, ruler_text
from fvpy.widgets.figure.scene import Label, Layer, Markers, Stroke

if TYPE_CHECKING:
    from fvpy.views.image.view import ImageView

_COLOUR = "#ffe066"

_Work = Callable[[], Curve | None] | None


class Probes(QObject):
    def __init__(self, view: "ImageView", workspace: Workspace) -> None:
        super().__init__(view)
        self._view, self._workspace = view, workspace
        self.ruler = ""
        view.figure.plot.scene().sigMouseMoved.connect(self._hover)
        view.hand.measured.connect(self._measure)
        view.hand.picked.connect(self._show_spectrum)
        view.trace.closed.connect(self.clear)

    def show_radial_profile(self) -> None:
        """Of whichever region is chosen, from now on."""

        def recipe() -> _Work:
            sheet = self._view.sheet
            if sheet.source is None or sheet.layout is None or len(sheet.chosen) != 1:
                return None
            return partial(radial_profile, sheet.source, sheet.layout, sheet.chosen[0])

        self.clear()
        self._view.trace.follow(recipe)

    def clear(self) -> None:
        self.ruler = ""
        self._draw([])

    def _draw(self, layers: list[Layer]) -> None:
        self._view.items.sketch = layers
        self._view.items.refresh_handles()

    def _hover(self, in_scene: QPointF) -> None:
        view, pointed = self._view, self._workspace.reports.pointed
        source, box = view.sheet.source, view.figure.view
        if source is None or not box.sceneBoundingRect().contains(in_scene):
            return
        point, shown = view.hand.point(in_scene), view.made.raster if view.made else None
        view.hand.hover(point)
        work = partial(reading, source, view.display, shown, point, box.pixel)
        self._workspace.jobs.submit(
            (view, "reading"), "", work, pointed.emit, lambda e: pointed.emit(str(e)), patient=True
        )

    def _measure(self, tool: str, start: Point, end: Point, is_done: bool) -> None:
        view, line = self._view, np.array([start, end])
        if (source := view.sheet.source) is None:
            return
        layers: list[Layer] = [
            Stroke(line, _COLOUR, has_halo=True),
            Markers(line[:1], _COLOUR, 7, "circle"),
        ]
        if tool == "ruler":
            self.ruler = ruler_text(source, view.display, start, end, view.figure.view.pixel[0])
            x, y = line.mean(axis=0).tolist()
            layers.append(Label((x, y), self.ruler, _COLOUR, lift=1))
        elif is_done or view.trace.isVisible():
            # A curve that appeared during the drag would push the picture from under the mouse.
            view.trace.follow(partial(self._profile, start, end))
        self._draw(layers)

    def _profile(self, start: Point, end: Point) -> _Work:
        source = self._view.sheet.source
        return partial(source.profile, start, end) if source else None

    def _show_spectrum(self, point: Point) -> None:
        def recipe() -> _Work:
            source = self._view.sheet.source
            return partial(spectrum, source, point) if isinstance(source, PixelSource) else None

        source = self._view.sheet.source
        is_cube = isinstance(source, PixelSource) and depth_axis(source.image) is not None
        if source and is_cube and source.bounds.contains(*np.array(point)):
            self._draw([Markers(np.array([index_of(point)]) + 1.0, _COLOUR, 13, "cross")])
            self._view.trace.follow(recipe)
