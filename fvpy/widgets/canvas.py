"""The pyqtgraph canvas that plots and images are drawn on. Importing this takes a while."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from fvengine.arrays import Array
from fvengine.tasks.display import BLANK_LEVEL
from fvpy.widgets.controls import stack
from fvpy.widgets.theme import Colours, colours
from fvpy.widgets.ticks import TickAxis

# Untyped, so that mypy lets a class derive from it.
ViewBox: Any = pg.ViewBox

_BLANK_COLOUR = (38, 66, 102)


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
        self.plot.getPlotItem().layout.setContentsMargins(4, 8, 12, 4)
        self.setLayout(stack(self.plot))
        self.setMinimumSize(200, 160)

    @property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        (left, right), (bottom, top) = self.view.viewRange()
        return (left, right), (bottom, top)

    @property
    def pixels(self) -> tuple[int, int]:
        return max(int(self.view.width()), 1), max(int(self.view.height()), 1)

    def set_labels(self, x: str, y: str) -> None:
        self.x_axis.describe(x)
        self.y_axis.describe(y)

    def add_picture(self) -> Any:
        picture = pg.ImageItem(axisOrder="row-major")
        self.view.addItem(picture, ignoreBounds=True)
        return picture

    def dispose(self) -> None:
        self.plot.close()


def grey_levels() -> Array:
    """Black to white, with a colour that no value has for blank pixels."""
    table = np.repeat(np.linspace(-1, 255, 256).clip(0).astype(np.uint8)[:, np.newaxis], 3, axis=1)
    table[BLANK_LEVEL] = _BLANK_COLOUR
    return table
