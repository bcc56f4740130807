"""The view box of a picture."""

from typing import Any

from PySide6.QtCore import Qt, Signal

from fvpy.widgets.figure.drawing_box import DrawingBox

_BEYOND_THE_EDGE = "#2b2f36"


class PictureBox(DrawingBox):
    """The right button sets the contrast, as in DS9, and the middle one pans."""

    shaded = Signal(float, float)  # a step of that drag, in widths and heights of the box
    menu_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setBackgroundColor(_BEYOND_THE_EDGE)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        step = event.scenePos() - event.lastScenePos()
        self.shaded.emit(step.x() / max(self.width(), 1), -step.y() / max(self.height(), 1))

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            event.accept()
            self.menu_wanted.emit(event)
        else:
            super().mouseClickEvent(event)
