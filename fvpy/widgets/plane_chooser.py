"""Stepping through the planes of a cube."""

from PySide6.QtWidgets import QSpinBox, QWidget

from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.controls import label, row


class PlaneChooser(QWidget):
    """A box for each axis beyond the second that is longer than 1."""

    def __init__(self, image: OpenImage) -> None:
        super().__init__()
        self._image = image
        shape = image.hdu.shape
        self.boxes: dict[int, QSpinBox] = {}
        layout = row()
        for axis in reversed(range(len(shape) - 2)):
            if shape[axis] > 1:
                box = self.boxes[axis] = QSpinBox()
                box.setRange(1, min(shape[axis], 2**31 - 1))
                box.setSuffix(f" of {shape[axis]}")
                box.setAccessibleName(f"Plane along axis {len(shape) - axis}")
                box.setValue(image.plane[axis] + 1)
                box.valueChanged.connect(self._choose)
                layout.addWidget(label(f"Axis {len(shape) - axis}", "muted"))
                layout.addWidget(box)
        self.setLayout(layout)
        image.plane_changed.connect(self._follow)

    def _choose(self) -> None:
        axes = range(len(self._image.plane))
        self._image.set_plane(
            tuple(self.boxes[a].value() - 1 if a in self.boxes else 0 for a in axes)
        )

    def _follow(self) -> None:
        for axis, box in self.boxes.items():
            box.setValue(self._image.plane[axis] + 1)
