"""Stepping and playing through the planes of a cube."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSlider, QWidget

from fvengine.tasks.imaging.cube import WorldAxis
from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.controls import ElidedLabel, row, tool_button
from fvpy.widgets.plane_chooser import PlaneChooser
from fvpy.widgets.theme import icon

_FRAME_MS = 125


class Player(QWidget):
    """It runs along the numpy axis `axis`, and skips no plane: it waits while `is_drawing`."""

    def __init__(self, image: OpenImage, axis: int, is_drawing: Callable[[], bool]) -> None:
        super().__init__()
        self._image, self._axis, self._is_drawing = image, axis, is_drawing
        self.planes, self.world = PlaneChooser(image), ElidedLabel()
        self.button = tool_button("play", "Play through the planes")
        self.button.setCheckable(True)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Plane")
        self.slider.setRange(0, min(image.hdu.shape[axis], 2**31) - 1)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self.setLayout(row(self.button, (self.slider, 1), self.planes, (self.world, 1), margin=4))
        self.button.toggled.connect(self._play)
        self.slider.valueChanged.connect(self._go_to)
        self._timer.timeout.connect(self._advance)
        image.plane_changed.connect(self._follow)
        image.changed.connect(self._follow)
        self._follow()

    def step(self, planes: int) -> None:
        self._go_to((self._image.plane[self._axis] + planes) % (self.slider.maximum() + 1))

    def hideEvent(self, event: QHideEvent) -> None:
        self.button.setChecked(False)

    def _play(self, is_wanted: bool) -> None:
        self.button.setIcon(icon("pause" if is_wanted else "play"))
        (self._timer.start if is_wanted else self._timer.stop)()

    def _advance(self) -> None:
        if not self._is_drawing():
            self.step(1)

    def _go_to(self, index: int) -> None:
        plane = self._image.plane
        self._image.set_plane((*plane[: self._axis], index, *plane[self._axis + 1 :]))

    def _follow(self) -> None:
        hdu, plane = self._image.hdu, self._image.plane
        self.slider.setValue(plane[self._axis])
        axes = [
            (WorldAxis(hdu.header, len(hdu.shape) - at), index) for at, index in enumerate(plane)
        ]
        texts = (axis.text(index + 1) for axis, index in reversed(axes) if axis.exists)
        self.world.show_text("    ".join(texts))
