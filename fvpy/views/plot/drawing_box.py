"""The view box of a plot, which turns a drag into a shape."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, Qt

from fvengine.tasks.gestures import Combination, Shape
from fvpy.widgets.canvas import ViewBox

_SMALLEST_PIXELS = 3
_Modifier = Qt.KeyboardModifier
_COMBINATIONS: dict[_Modifier, Combination] = {
    _Modifier.ShiftModifier: "add",
    _Modifier.ControlModifier: "subtract",
    _Modifier.ShiftModifier | _Modifier.ControlModifier: "intersect",
}


class DrawingBox(ViewBox):  # type: ignore[misc]
    """The left button uses the tool. The others pan, and the wheel zooms.

    `began` is told how the new shape combines with the selection. `drawn` is given the shape as
    it grows.
    """

    def __init__(
        self, began: Callable[[Combination], None], drawn: Callable[[Shape], None]
    ) -> None:
        super().__init__(enableMenu=False)
        self.tool = "box"
        self._began, self._drawn = began, drawn
        self.disableAutoRange()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if self.tool == "pan" or axis is not None or event.button() != Qt.MouseButton.LeftButton:
            moved = self.mapSceneToView(event.lastScenePos()) - self.mapSceneToView(
                event.scenePos()
            )
            self.translateBy(x=None if axis == 1 else moved.x(), y=None if axis == 0 else moved.y())
            self.sigRangeChangedManually.emit([True, True])
            return
        if event.isStart():
            self._began(_COMBINATIONS.get(event.modifiers(), "replace"))
        self._drawn(self._shape(event.buttonDownScenePos(), event.scenePos()))

    @property
    def pixel(self) -> tuple[float, float]:
        """The size of a screen pixel along each axis."""
        (left, right), (bottom, top) = self.viewRange()
        return (right - left) / max(self.width(), 1), (top - bottom) / max(self.height(), 1)

    def _shape(self, pressed: QPointF, now: QPointF) -> Shape:
        start, end = self.mapSceneToView(pressed), self.mapSceneToView(now)
        x_pixel, y_pixel = self.pixel
        if self.tool == "box":
            left, right = sorted((start.x(), end.x()))
            bottom, top = sorted((start.y(), end.y()))
            return Shape(
                "box",
                left,
                max(right, left + _SMALLEST_PIXELS * x_pixel),
                bottom,
                max(top, bottom + _SMALLEST_PIXELS * y_pixel),
            )
        radius = max(math.hypot(now.x() - pressed.x(), now.y() - pressed.y()), _SMALLEST_PIXELS)
        # What is round on the screen is an ellipse in the data, unless the scales are equal.
        is_round = math.isclose(x_pixel, y_pixel, rel_tol=0.01)
        a, b = radius * x_pixel, radius * (x_pixel if is_round else y_pixel)
        return Shape(
            "circle" if is_round else "ellipse",
            start.x() - a,
            start.x() + a,
            start.y() - b,
            start.y() + b,
        )
