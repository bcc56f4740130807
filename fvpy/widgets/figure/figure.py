"""Axes with a scene inside them, and a colour bar beside them if the scene needs one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QImage, QPainter, QPen

from fvengine.tasks.plotting.axes import LARGEST, NARROWEST, Viewport
from fvpy.widgets.canvas import TOP_MARGIN, Canvas
from fvpy.widgets.figure.legend_row import LegendRow
from fvpy.widgets.figure.scene import ColourScale, Ruling, Scene, Ticks
from fvpy.widgets.figure.scene_item import SceneItem
from fvpy.widgets.figure.shading import scale_colours
from fvpy.widgets.figure.zooming_box import ZoomingBox
from fvpy.widgets.theme import Colours
from fvpy.widgets.ticks import Ruler, TickAxis

_GraphicsWidget: Any = pg.GraphicsWidget

_BAR_WIDTH, _BAR_GAP = 12, 10
_GRID_OPACITY = 50
_LARGEST_LOG = 300
_SHORT = 300


@dataclass(frozen=True)
class AxisLook:
    name: str = ""
    unit: str = ""
    is_log: bool = False
    is_reversed: bool = False
    ruler: Ruler | None = None


@dataclass(frozen=True)
class Look:
    x: AxisLook
    y: AxisLook
    has_equal_scales: bool
    has_grid: bool
    has_legend: bool


class _ColourBar(_GraphicsWidget):  # type: ignore[misc]
    colours = b""

    def paint(self, painter: QPainter, *ignored: object) -> None:
        levels = np.frombuffer(self.colours, np.uint8) if self.colours else scale_colours()
        pixels = np.ascontiguousarray(levels.reshape(-1, 4)[::-1])
        image = QImage(pixels.data, 1, len(pixels), 4, QImage.Format.Format_RGBA8888)
        painter.drawImage(self.rect().adjusted(_BAR_GAP, 0, 0, 0), image)


class Figure(Canvas):
    def __init__(self, view: Any = None, paper: Colours | None = None) -> None:
        super().__init__("Plot", view or ZoomingBox(), paper)
        self.view.disableAutoRange()
        self.item = SceneItem(self.view, self.shades, is_for_paper=paper is not None)
        self._look: Look | None = None
        self._far_axes: list[TickAxis] = []
        self._bar = _ColourBar()
        self.colour_axis = TickAxis("right", self.shades.text, self.shades.muted)
        for column, part in enumerate((self._bar, self.colour_axis), 3):
            self.plot.getPlotItem().layout.addItem(part, 2, column)
        self._show_colour_scale(None)
        self.legend_row: LegendRow | None = None
        if paper is None:
            self.view.sigResized.connect(self._follow_size)
        self._is_on_screen, self._has_room_above = paper is None, False

    @property
    def scene(self) -> Scene:
        return self.item.content

    def viewport(self, sharpness: float = 1) -> Viewport:
        width, height = (round(sharpness * length) for length in self.pixels)
        return Viewport(*self.ranges, width, height, sharpness)

    def set_look(self, look: Look) -> None:
        if look == self._look:
            return
        self._look = look
        for axis, wanted in ((self.x_axis, look.x), (self.y_axis, look.y)):
            axis.describe(wanted.name, wanted.unit, is_log=wanted.is_log, ruler=wanted.ruler)
            axis.setGrid(_GRID_OPACITY if look.has_grid else False)
        for axis, wanted in zip(self._far_axes, (look.x, look.y), strict=False):
            axis.describe("", is_log=wanted.is_log, ruler=wanted.ruler)
        x, y = (_LARGEST_LOG if axis.is_log else 10 * LARGEST for axis in (look.x, look.y))
        self.view.setLimits(
            xMin=-x, xMax=x, yMin=-y, yMax=y, minXRange=NARROWEST, minYRange=NARROWEST
        )
        self.view.invertX(look.x.is_reversed)
        self.view.invertY(look.y.is_reversed)
        self.view.setAspectLocked(look.has_equal_scales)
        if self.scene.rulings is not None:
            self._show_rulings(self.scene.rulings)
        self._place_legend()
        self.item.update()

    def show_axes(self, is_wanted: bool) -> None:
        for side in ("bottom", "left"):
            self.plot.getPlotItem().showAxis(side, is_wanted)

    def close_frame(self, pen: QPen) -> None:
        """Axes on all four sides, as journals print them. Call it before `set_look`."""
        self._far_axes = [
            TickAxis(side, self.shades.text, self.shades.muted) for side in ("top", "right")
        ]
        self.plot.getPlotItem().setAxisItems({axis.orientation: axis for axis in self._far_axes})
        for axis in self._far_axes:
            axis.setStyle(showValues=False)
        for axis in (self.x_axis, self.y_axis, self.colour_axis, *self._far_axes):
            axis.setPen(pen)

    def show_scene(self, scene: Scene) -> None:
        if scene.colour_scale != self.scene.colour_scale:
            self._show_colour_scale(scene.colour_scale)
        if scene.rulings != self.scene.rulings:
            self._show_rulings(scene.rulings)
        self.item.show_scene(scene)
        self._place_legend()

    def _follow_size(self) -> None:
        self._place_legend()
        # The colour bar moves after the repaint of a resize, and would leave a trace behind.
        self.plot.viewport().update()

    def _place_legend(self) -> None:
        """The room above is kept with or without entries, or the plot would move under a drag."""
        is_wanted = self._look is None or self._look.has_legend
        is_short = self._is_on_screen and is_wanted and self.height() < _SHORT
        if is_short != self._has_room_above:
            self._has_room_above = is_short
            self.set_top_margin(self.fontMetrics().height() + 2 if is_short else TOP_MARGIN)
        entries = self.scene.legend if is_short else []
        if entries and self.legend_row is None:
            self.legend_row = LegendRow(self.plot.getPlotItem())
        is_above = self.legend_row is not None and self.legend_row.show_above(
            self.view.geometry(), entries
        )
        if self.item.has_legend != (is_wanted and not is_above):
            self.item.has_legend = not self.item.has_legend
            self.item.update()

    def _show_rulings(self, rulings: tuple[Ruling, Ruling] | None) -> None:
        looks = (self._look.x, self._look.y) if self._look else (AxisLook(), AxisLook())
        for along, (axis, look) in enumerate(zip((self.x_axis, self.y_axis), looks, strict=True)):
            if rulings is None:
                axis.describe(look.name, look.unit, is_log=look.is_log)
            else:
                axis.describe(rulings[along].name)
            _set_ticks(axis, rulings[along].ticks if rulings else None)
        # Lines of the sky seldom meet the far edges opposite the near ones.
        for axis in self._far_axes:
            _set_ticks(axis, () if rulings else None)

    def _show_colour_scale(self, scale: ColourScale | None) -> None:
        self._bar.setFixedWidth(0 if scale is None else _BAR_WIDTH + _BAR_GAP)
        if scale is not None:
            low, high = scale.span
            self.colour_axis.setRange(*((low, high) if low < high else (low - 1, low + 1)))
            self.colour_axis.describe(scale.name, scale.unit, is_log=scale.is_log)
            _set_ticks(self.colour_axis, scale.ticks)
            self._bar.colours = scale.colours
            self._bar.update()
        self._bar.setVisible(scale is not None)
        (self.colour_axis.hide if scale is None else self.colour_axis.show)()


def _set_ticks(axis: TickAxis, ticks: Ticks | None) -> None:
    axis.setTicks(None if ticks is None else [list(ticks)])
