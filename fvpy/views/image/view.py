"""A coarse picture of the whole plane, under a sharp one of the part in view."""

import math
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, QTimer
from PySide6.QtWidgets import QWidget

from fvengine import Error
from fvengine.arrays import Array
from fvengine.tasks import display
from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.canvas import Canvas, grey_levels
from fvpy.widgets.controls import ElidedLabel, choice, label, row, stack, tool_button
from fvpy.widgets.formatting import Formatter
from fvpy.widgets.plane_chooser import PlaneChooser
from fvpy.widgets.shell import Shell

_LONGEST_SIDE = 1400
_PAUSE_BEFORE_SHARPENING_MS = 60


@dataclass(frozen=True, eq=False)
class Picture:
    patch: display.Patch
    limits: tuple[float, float]
    levels: Array


class ImageView(QWidget):
    def __init__(self, image: OpenImage, shell: Shell) -> None:
        super().__init__()
        self._image, self._reports = image, shell.workspace.reports
        self._width, self._height = display.plane_size(image.hdu)
        self.whole: Picture | None = None
        self.detail: Picture | None = None
        self.stretch = choice("Stretch", display.STRETCHES)
        self.limits = choice("Limits", display.LIMITS)
        self.planes = PlaneChooser(image)
        self.status = ElidedLabel("muted")
        self.canvas = Canvas("Image")
        self.canvas.view.setAspectLocked(self._height > 1)
        self.canvas.view.disableAutoRange()
        self._whole_item, self._detail_item = self.canvas.add_picture(), self.canvas.add_picture()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_BEFORE_SHARPENING_MS)
        self._is_fitted = True
        tools = row(
            tool_button("fit", "Show the whole image", self.fit),
            label("Stretch", "muted"),
            self.stretch,
            label("Limits", "muted"),
            self.limits,
            self.planes,
            (self.status, 1),
            margin=4,
        )
        self.setLayout(stack(tools, (self.canvas, 1), spacing=0))
        for signal in (
            self.stretch.activated,
            self.limits.activated,
            image.changed,
            image.plane_changed,
        ):
            signal.connect(self._load)
        self._pause.timeout.connect(self._sharpen)
        self.canvas.view.sigRangeChanged.connect(lambda: self._pause.start())
        self.canvas.view.sigRangeChangedManually.connect(self._moved_by_hand)
        self.canvas.view.sigResized.connect(self._resized)
        self.canvas.plot.scene().sigMouseMoved.connect(self._pointed)
        self._load()

    def fit(self) -> None:
        self._is_fitted = True
        self.canvas.view.setRange(QRectF(0.5, 0.5, self._width, self._height), padding=0.01)

    def dispose(self) -> None:
        self._pause.stop()
        self._image.jobs.discard(self)

    def _resized(self) -> None:
        if self._is_fitted:
            self.fit()

    def _moved_by_hand(self) -> None:
        self._is_fitted = False

    def _load(self) -> None:
        self._image.jobs.discard(self)
        self._request("whole", range(self._width), range(self._height), None, self._show_whole)

    def _sharpen(self) -> None:
        if self.whole is None or self.whole.patch.step == 1:
            return
        xs, ys = (
            range(max(math.floor(low - 0.5), 0), min(math.ceil(high), size))
            for (low, high), size in zip(
                self.canvas.ranges, (self._width, self._height), strict=True
            )
        )
        if xs and ys and max(len(xs), len(ys)) <= _LONGEST_SIDE * (self.whole.patch.step - 1):
            self._request("detail", xs, ys, self.whole.limits, self._show_detail)

    def _request(
        self, part: str, xs: range, ys: range, limits: tuple[float, float] | None, show: Any
    ) -> None:
        hdu, plane = self._image.hdu, self._image.plane
        stretch, rule = self.stretch.currentText(), self.limits.currentText()

        def work() -> Picture:
            patch = display.read_patch(hdu, plane, xs, ys, _LONGEST_SIDE)
            low, high = limits or display.limits(patch.pixels, rule)
            return Picture(patch, (low, high), display.levels(patch.pixels, low, high, stretch))

        self._image.jobs.submit((self, part), "Reading the image", work, show, self._failed)

    def _failed(self, error: Error) -> None:
        self.status.show_text(str(error))

    def _show_whole(self, picture: Picture) -> None:
        self.whole, self.detail = picture, None
        self._detail_item.clear()
        _paint(self._whole_item, picture)
        low, high = picture.limits
        self.status.show_text(f"{low:.6g} to {high:.6g} {self._unit}")
        self._resized()
        self._sharpen()

    def _show_detail(self, picture: Picture) -> None:
        self.detail = picture
        _paint(self._detail_item, picture)

    @property
    def _unit(self) -> str:
        return str(self._image.hdu.header.get("BUNIT") or "")

    def _pointed(self, point: QPointF) -> None:
        place = self.canvas.view.mapSceneToView(point)
        x, y = math.floor(place.x() - 0.5), math.floor(place.y() - 0.5)
        if not (0 <= x < self._width and 0 <= y < self._height):
            self._reports.pointed.emit("")
            return
        text = f"x = {x + 1}    y = {y + 1}"
        for picture in filter(None, (self.detail, self.whole)):
            if (value := picture.patch.at(x, y)) is not None:
                text += f"    value = {Formatter().cells(value)[0]} {self._unit}"
                break
        self._reports.pointed.emit(text)


def _paint(item: Any, picture: Picture) -> None:
    patch = picture.patch
    height, width = (patch.step * length for length in picture.levels.shape)
    area = QRectF(patch.x + 0.5, patch.y + 0.5, width, height)
    item.setImage(picture.levels, autoLevels=False, levels=None, lut=grey_levels(), rect=area)
