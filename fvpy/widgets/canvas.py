"""The pyqtgraph canvas that plots and images are drawn on. Importing this takes a while."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from fvpy.widgets.controls import stack
from fvpy.widgets.theme import Colours, colours, themes
from fvpy.widgets.ticks import TickAxis

# Untyped, so that mypy lets a class derive from it.
ViewBox: Any = pg.ViewBox

TOP_MARGIN = 8


class Canvas(QWidget):
    """Axes round a view box. Call `dispose` before dropping it."""

    def __init__(self, name: str, view: Any = None, shades: Colours | None = None) -> None:
        super().__init__()
        self.shades = shades or colours()
        self.view = view or pg.ViewBox(enableMenu=False)
        self.x_axis, self.y_axis = (
            TickAxis(side, self.shades.text, self.shades.muted) for side in ("bottom", "left")
        )
        axes = {"bottom": self.x_axis, "left": self.y_axis}
        self.plot = pg.PlotWidget(
            background=self.shades.base, viewBox=self.view, axisItems=axes, enableMenu=False
        )
        self.plot.setAccessibleName(name)
        self.plot.hideButtons()
        self.set_top_margin(TOP_MARGIN)
        self.setLayout(stack(self.plot))
        self.setMinimumSize(200, 110)
        self._follows_theme = shades is None
        themes().changed.connect(self._follow_theme)

    @property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        (left, right), (bottom, top) = self.view.viewRange()
        return (left, right), (bottom, top)

    @property
    def pixels(self) -> tuple[int, int]:
        return max(int(self.view.width()), 1), max(int(self.view.height()), 1)

    def set_top_margin(self, pixels: int) -> None:
        self.plot.getPlotItem().layout.setContentsMargins(4, pixels, 12, 4)

    def set_labels(self, x: str, y: str) -> None:
        self.x_axis.describe(x)
        self.y_axis.describe(y)

    def add_picture(self) -> Any:
        picture = pg.ImageItem(axisOrder="row-major")
        self.view.addItem(picture, ignoreBounds=True)
        return picture

    def dispose(self) -> None:
        self._follows_theme = False
        self.plot.close()

    def _follow_theme(self) -> None:
        if not self._follows_theme:
            return
        self.shades = colours()
        self.plot.setBackground(self.shades.base)
        for item in self.plot.scene().items():
            if isinstance(item, TickAxis):
                item.set_colours(self.shades.text, self.shades.muted)
            item.update()
        # Whoever composes a scene does so again when its size changes.
        self.view.sigResized.emit(self.view)
