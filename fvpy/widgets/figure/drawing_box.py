"""The view box of a plot, which hands the left button to the tools."""

from typing import Any

from PySide6.QtCore import Qt, Signal

from fvpy.widgets.figure.plane_item import to_plot
from fvpy.widgets.figure.zooming_box import ZoomingBox


class DrawingBox(ZoomingBox):
    """The other buttons pan, and the wheel zooms."""

    dragged = Signal(object)
    clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.is_panning = False

    @property
    def pixel(self) -> tuple[float, float]:
        """The size of a screen pixel along each axis."""
        (left, right), (bottom, top) = self.viewRange()
        return (right - left) / max(self.width(), 1), (top - bottom) / max(self.height(), 1)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if not self.is_panning and axis is None and event.button() == Qt.MouseButton.LeftButton:
            self.dragged.emit(event)
        else:
            self.pan_with(event, axis)

    def pan_with(self, event: Any, axis: int | None = None) -> None:
        before, now = (
            to_plot(self, self.mapFromScene(p)) for p in (event.lastScenePos(), event.scenePos())
        )
        self.translateBy(
            x=None if axis == 1 else before[0] - now[0], y=None if axis == 0 else before[1] - now[1]
        )
        self.sigRangeChangedManually.emit([True, True])

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(event)
