"""The pyqtgraph canvas that plots and images are drawn on. Importing this takes a while."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from fvengine.arrays import Array
from fvengine.tasks.display import BLANK_LEVEL
from fvpy.widgets.controls import stack
from fvpy.widgets.theme import colours

_BLANK_COLOUR = (38, 66, 102)

# Untyped, so that mypy lets classes derive from them.
AxisItem: Any = pg.AxisItem
ViewBox: Any = pg.ViewBox


class _Axis(AxisItem):  # type: ignore[misc]
    """Ticks with as many digits as tell them apart, which mission times need."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        largest = max(map(abs, values), default=0)
        step = math.floor(math.log10(spacing))
        if largest == 0 or 1e-4 <= largest < 1e10:
            return [f"{value + 0.0:.{max(-step, 0)}f}" for value in values]
        digits = min(max(math.floor(math.log10(largest)) - step + 1, 1), 16)
        return [f"{value:.{digits}g}" for value in values]


class Canvas(QWidget):
    """Axes round a view box. Call `dispose` before dropping it."""

    def __init__(self, name: str, view: Any = None) -> None:
        super().__init__()
        shades = colours()
        self.view = view or pg.ViewBox(enableMenu=False)
        axes = {side: _Axis(side) for side in ("left", "bottom")}
        self.plot = pg.PlotWidget(
            background=shades.base, viewBox=self.view, axisItems=axes, enableMenu=False
        )
        self.plot.setAccessibleName(name)
        self.plot.hideButtons()
        self.plot.getPlotItem().layout.setContentsMargins(4, 8, 12, 4)
        for axis in axes.values():
            axis.setPen(shades.muted)
            axis.setTextPen(shades.text)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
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
        self.plot.setLabel("bottom", html.escape(x), color=colours().text)
        self.plot.setLabel("left", html.escape(y), color=colours().text)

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
