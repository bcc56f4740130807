"""The figure of a spectrum view: its zoom, the range that is marked, and the mouse."""

from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter

from fvengine.tasks.plotting.axes import Range
from fvengine.tasks.spectra.drawing import Curve
from fvpy.views.spectrum.loading import Content, Line
from fvpy.views.spectrum.request import Mode
from fvpy.views.spectrum.scenes import Frame, look_of
from fvpy.widgets.figure.drawing_box import DrawingBox
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.plane_item import PlaneItem, to_plot
from fvpy.widgets.figure.scene import Scene
from fvpy.widgets.theme import colours

_BAND_ALPHA = 45
_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_PageUp: -10, Qt.Key.Key_PageDown: 10}


class _Box(DrawingBox):
    """Over a curve the mouse moves only the x axis, and the y axis follows what is in view."""

    moves_both = False

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event, 0 if axis is None and not self.moves_both else axis)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        is_free = self.moves_both or event.button() == Qt.MouseButton.LeftButton
        super().mouseDragEvent(event, 0 if axis is None and not is_free else axis)


class _Marks(PlaneItem):
    """The `band` of channels that is measured, and the `place` of a waterfall's current row."""

    def __init__(self, view: Any) -> None:
        super().__init__(view, 2)
        self.band: Range | None = None
        self.place: int | None = None

    def paint(self, painter: QPainter, *ignored: object) -> None:
        self.begin(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        area, ink = self.boundingRect(), QColor(colours().selection)
        if self.place is not None:
            painter.setPen(Qt.GlobalColor.white)
            top, bottom = self.to_pixels(np.array([[0, self.place + 0.5], [0, self.place + 1.5]]))[
                :, 1
            ]
            painter.drawRect(QRectF(-1, top - 1, area.width() + 2, bottom - top + 1))
        if self.band is not None:
            left, right = sorted(self.to_pixels(np.column_stack((self.band, (0, 0))))[:, 0])
            painter.setPen(ink)
            ink.setAlpha(_BAND_ALPHA)
            painter.setBrush(ink)
            painter.drawRect(QRectF(left, -1, right - left, area.height() + 2))


class Chart(QObject):
    """`zoom` has the ranges that the user chose, and `marked` the first and last channel."""

    moved = Signal()
    marked_changed = Signal()
    row_picked = Signal(int)
    stepped = Signal(int)
    pointed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.figure = Figure(_Box())
        self.figure.plot.setAccessibleName("Spectrum")
        self.zoom: tuple[Range | None, Range | None] = (None, None)
        self.marked: tuple[int, int] | None = None
        self._content: Content | None = None
        self._line: Line | None = None
        self._ranges = self.figure.ranges
        view = self.figure.view
        self.marks = _Marks(view)
        view.setCursor(Qt.CursorShape.CrossCursor)
        view.sigRangeChangedManually.connect(self._zoomed)
        view.sigResized.connect(self.moved)
        view.dragged.connect(self._dragged)
        view.clicked.connect(self._clicked)
        self.figure.plot.scene().sigMouseMoved.connect(self._hover)
        self.figure.plot.installEventFilter(self)

    @property
    def _is_waterfall(self) -> bool:
        return self._content is not None and self._content.request.mode is Mode.WATERFALL

    def fit(self) -> None:
        self.zoom = (None, None)
        self.moved.emit()

    def follow(self, content: Content, line: Line) -> None:
        """The zoom stays on the same coordinates, or on the same channels along another axis."""
        (x, y), old = self.zoom, self._content
        if x is not None and old is not None and self._line is not None:
            if look_of(old).x != look_of(content).x:
                shown = self._line.curve.within(x)
                x = _between(line.curve, shown.start + 1, shown.stop)
            elif not any(each.curve.within(x).stop for each in content.lines):
                x = None
        is_alike = old is not None and look_of(old).y == look_of(content).y
        self.zoom, self._content, self._line = (x, y if is_alike else None), content, line

    def show_frame(self, frame: Frame) -> None:
        view = self.figure.view
        view.moves_both = frame.content.request.mode is Mode.WATERFALL
        self.figure.set_look(look_of(frame.content))
        # A range of the user's own may have moved on since the frame was asked for.
        x, y = self.zoom[0] or frame.view.x, self.zoom[1] or frame.view.y
        view.setRange(xRange=x, yRange=y, padding=0)
        self._ranges = self.figure.ranges
        self.figure.show_scene(frame.scene)
        self.show_marks()

    def show_marks(self) -> None:
        line = self._line
        self.marks.band = _between(line.curve, *self.marked) if line and self.marked else None
        self.marks.place = self._content.place if line and self._content else None
        self.marks.update()

    def clear(self) -> None:
        self._line = None
        self.figure.show_scene(Scene())
        self.show_marks()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        key = Qt.Key(event.key())
        if key in _STEPS:
            self.stepped.emit(_STEPS[key])
        elif key == Qt.Key.Key_Home:
            self.fit()
        elif key == Qt.Key.Key_Escape:
            self._mark(None)
        return key in (*_STEPS, Qt.Key.Key_Home, Qt.Key.Key_Escape)

    def _zoomed(self) -> None:
        before, self._ranges = self._ranges, self.figure.ranges
        x, y = (
            kept if np.abs(np.subtract(now, old)).max() < 1e-6 * (old[1] - old[0]) else now
            for kept, old, now in zip(self.zoom, before, self._ranges, strict=True)
        )
        self.zoom = (x, y)
        self.moved.emit()

    def _place(self, scene_point: QPointF) -> tuple[float, float]:
        return to_plot(self.figure.view, self.figure.view.mapFromScene(scene_point))

    def _dragged(self, event: Any) -> None:
        if self._line is not None:
            ends = (self._place(at)[0] for at in (event.buttonDownScenePos(), event.scenePos()))
            left, right = sorted(ends)
            inside = self._line.curve.within((left, right))
            self._mark((inside.start + 1, inside.stop) if inside.stop else None)

    def _clicked(self, event: Any) -> None:
        if self._content is None or not self._is_waterfall:
            self._mark(None)
            return
        row = self._content.request.row_at(round(self._place(event.scenePos())[1]) - 1)
        if row is not None:
            self.row_picked.emit(row)

    def _mark(self, channels: tuple[int, int] | None) -> None:
        if channels != self.marked:
            self.marked = channels
            self.show_marks()
            self.marked_changed.emit()

    def _hover(self, point: QPointF) -> None:
        is_inside = self.figure.view.sceneBoundingRect().contains(point)
        self.pointed.emit(self._readout(*self._place(point)) if is_inside else "")

    def _readout(self, x: float, y: float) -> str:
        if self._is_waterfall:
            hits = (probe(x, y) for probe in self.figure.scene.probes)
            return next((hit.text for hit in hits if hit), "")
        if self._line is None or self._content is None:
            return ""
        curve, content = self._line.curve, self._content
        if (at := curve.channel_at(x)) is None:
            return ""
        place = f"{curve.edges[at : at + 2].mean():.10g} {content.x.unit}"
        value = self._line.spectrum.values[at]
        words = "blank" if value is np.ma.masked else f"{value:.6g} {content.quantity.unit}"
        return "   ".join(
            (f"channel {at + 1:,}", *[place] * (content.abscissa.kind != "channel"), words)
        )


def _between(curve: Curve, first: int, last: int) -> Range | None:
    """The range that those channels cover, as far as the curve has them."""
    low, high = sorted(curve.edges[np.clip((first - 1, last), 0, len(curve.values))].tolist())
    return (low, high) if low < high else None
