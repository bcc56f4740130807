"""The view box of any figure, which the wheel zooms."""

from typing import Any

from fvpy.widgets.canvas import ViewBox
from fvpy.widgets.figure.plane_item import to_plot

_NOTCH, _ZOOM_PER_NOTCH = 120, 0.743


class ZoomingBox(ViewBox):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(enableMenu=False)

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        """pyqtgraph's own inverts a matrix, which overflows when both axes are very short."""
        moving = [is_free and axis in (None, at) for at, is_free in enumerate(self.mouseEnabled())]
        event.setAccepted(any(moving))
        if any(moving):
            factor = _ZOOM_PER_NOTCH ** (event.delta() / _NOTCH)
            centre = to_plot(self, self.mapFromScene(event.scenePos()))
            self._resetTarget()
            self.scaleBy([factor if moves else None for moves in moving], centre)
            self.sigRangeChangedManually.emit(moving)
