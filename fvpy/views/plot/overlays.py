"""The shapes of the filter, drawn on a plot with handles."""

from collections.abc import Callable, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSignalBlocker
from PySide6.QtGui import QPainter

from fvengine.tasks.gestures import Shape, ShapeKind
from fvpy.widgets.theme import colours

_ROI: Any = pg.ROI
_CORNERS = ((0, 0), (0, 1), (1, 0), (1, 1))
_CENTRE = (0.5, 0.5)
# pyqtgraph keeps a circle round only if its handle lies on a diagonal.
_HANDLES = {"circle": ((0.5 + 0.5**1.5,) * 2,), "ellipse": ((1, 0.5), (0.5, 1))}


class Outline(_ROI):  # type: ignore[misc]
    def __init__(self, kind: ShapeKind) -> None:
        shades = colours()
        pen, hover = (pg.mkPen(shades.text, width=width) for width in (1.5, 2.5))
        super().__init__(
            (0, 0),
            pen=pen,
            hoverPen=hover,
            handlePen=pen,
            handleHoverPen=hover,
            rotatable=False,
            resizable=True,
            aspectLocked=kind == "circle",
        )
        self.kind = kind
        self.handleSize = 6
        self.setZValue(10)
        if kind == "box":
            for x, y in _CORNERS:
                self.addScaleHandle((x, y), (1 - x, 1 - y))
        else:
            for handle in _HANDLES[kind]:
                self.addScaleHandle(handle, _CENTRE)

    @property
    def geometry(self) -> Shape:
        (x, y), (width, height) = self.pos(), self.size()
        return Shape(self.kind, x, x + width, y, y + height)

    def place(self, shape: Shape) -> None:
        with QSignalBlocker(self):
            self.setPos((shape.left, shape.bottom), update=False)
            self.setSize((shape.right - shape.left, shape.top - shape.bottom))

    def hoverEvent(self, event: Any) -> None:
        # With a modifier held, a drag draws another shape instead of moving this one.
        if event.isExit() or not event.modifiers():
            super().hoverEvent(event)

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart() and (event.modifiers() or not self.translatable):
            event.ignore()
        else:
            super().mouseDragEvent(event)

    def paint(self, painter: QPainter, *ignored: object) -> None:
        # Qt draws a huge or tiny outline badly, so draw a unit one and scale it.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.currentPen)
        painter.scale(*self.size())
        (painter.drawRect if self.kind == "box" else painter.drawEllipse)(QRectF(0, 0, 1, 1))


class Overlays:
    """`moved` is given the number of the shape that the user is dragging, and its new geometry."""

    def __init__(self, view: Any, moved: Callable[[int, Shape], None]) -> None:
        self._view, self._moved = view, moved
        self._tool = ""
        self.outlines: list[Outline] = []

    def show(self, shapes: Sequence[Shape]) -> None:
        if [shape.kind for shape in shapes] != [outline.kind for outline in self.outlines]:
            for outline in self.outlines:
                self._view.removeItem(outline)
            self.outlines = [self._add(shape) for shape in shapes]
            self.set_tool(self._tool)
        for outline, shape in zip(self.outlines, shapes, strict=True):
            if not outline.isMoving:
                outline.place(shape)

    def set_tool(self, tool: str) -> None:
        """A shape moves under its own tool, so that the other can draw inside it."""
        self._tool = tool
        for outline in self.outlines:
            outline.translatable = tool != "pan" and (tool == "box") == (outline.kind == "box")

    def _add(self, shape: Shape) -> Outline:
        outline = Outline(shape.kind)
        self._view.addItem(outline, ignoreBounds=True)
        outline.sigRegionChanged.connect(self._report)
        outline.sigRegionChangeFinished.connect(self._report)
        return outline

    def _report(self, outline: Outline) -> None:
        if outline in self.outlines:
            self._moved(self.outlines.index(outline), outline.geometry)
