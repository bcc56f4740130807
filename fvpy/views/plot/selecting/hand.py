"""What the mouse does with each tool."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, Signal

from fvengine.tasks.gestures.combining import Combination
from fvengine.tasks.gestures.shapes import Kind, Point, Shape, around, simplified
from fvpy.state.tools import Tool, Tools
from fvpy.views.plot.selecting.brush import Brush, Writer
from fvpy.views.plot.selecting.overlay import Overlay
from fvpy.widgets.figure.drawing_box import DrawingBox
from fvpy.widgets.figure.plane_item import to_pixels, to_plot

_GRIP_PIXELS, _LASSO_TOLERANCE_PIXELS = 7, 1.5
_Modifier = Qt.KeyboardModifier
_COMBINATIONS: dict[_Modifier, Combination] = {
    _Modifier.ShiftModifier: "add",
    _Modifier.ControlModifier: "subtract",
    _Modifier.ShiftModifier | _Modifier.ControlModifier: "intersect",
}
# A drag inside a shape moves it under the tools that draw such shapes; others draw inside it.
_MOVES: dict[Tool, tuple[Kind, ...]] = {
    "range": ("x range", "y range"),
    "box": ("box",),
    "circle": ("circle", "ellipse"),
    "ellipse": ("circle", "ellipse"),
    "polygon": ("polygon",),
    "lasso": ("polygon",),
}

# Is given each place that a drag reaches, and whether that is its last.
Drag = Callable[[Point, bool], None]


class Hand(QObject):
    picked = Signal(float, float)

    def __init__(self, view: DrawingBox, brush: Brush, overlay: Overlay, tools: Tools) -> None:
        super().__init__(view)
        self._view, self._brush, self._overlay, self._tools = view, brush, overlay, tools
        self._drag: Drag | None = None
        self.is_idle = False  # something else has the mouse
        self._corners: list[Point] = []
        self._polygon_combination: Combination = "replace"
        view.dragged.connect(self._dragged)
        view.clicked.connect(self._clicked)

    @property
    def tool(self) -> Tool:
        """On a histogram of one expression, every shape is a range."""
        is_flat = self._brush.axes is not None and self._brush.axes[1] is None
        return "range" if is_flat and self._tools.tool != "pan" else self._tools.tool

    def hover(self, point: Point) -> None:
        if self._corners:
            self._sketch([*self._corners, point])

    def close_polygon(self) -> None:
        if len(self._corners) >= 3 and self._brush.axes is not None:
            self._brush.new_shape(self._polygon_combination)(Shape("polygon", tuple(self._corners)))
        self.abandon()

    def cancel(self) -> None:
        if self._drag is not None and not self._corners and self.tool != "polygon":
            self._brush.take_back()
        self.abandon()

    def abandon(self) -> None:
        self._corners, self._drag = [], None
        self._sketch([])

    def _point(self, in_scene: QPointF) -> Point:
        return to_plot(self._view, self._view.mapFromScene(in_scene))

    def _distances(self, points: list[Point], to: Point) -> Any:
        return np.hypot(
            *(to_pixels(self._view, np.array(points)) - to_pixels(self._view, np.array(to))).T
        )

    def _combination(self, event: Any) -> Combination:
        return _COMBINATIONS.get(event.modifiers(), self._tools.combination)

    def _sketch(self, points: list[Point]) -> None:
        self._overlay.sketch = points
        self._overlay.update()

    def _clicked(self, event: Any) -> None:
        point = self._point(event.scenePos())
        if self.tool != "polygon":
            self.picked.emit(*point)
        elif event.double():
            self.close_polygon()
        else:
            self._add_corner(point, self._combination(event))

    def _add_corner(self, point: Point, how: Combination) -> None:
        if not self._corners:
            self._polygon_combination = how
        elif (
            len(self._corners) >= 3 and self._distances(self._corners[:1], point)[0] <= _GRIP_PIXELS
        ):
            self.close_polygon()
            return
        if not self._corners or self._distances(self._corners[-1:], point)[0] > 1:
            self._corners.append(point)
        self._sketch(list(self._corners))

    def _dragged(self, event: Any) -> None:
        if event.isStart() and self._brush.axes is not None and not self.is_idle:
            start, how = self._point(event.buttonDownScenePos()), self._combination(event)
            is_free = not (self._corners or event.modifiers())
            self._drag = (self._grip(start, how) if is_free else None) or self._draw(start, how)
        if self._drag is not None:
            self._drag(self._point(event.scenePos()), event.isFinish())
        if event.isFinish():
            self._drag = None

    def _grip(self, start: Point, how: Combination) -> Drag | None:
        """The drag that resizes or moves a shape which lies under the mouse."""
        ranges, shapes = self._view.viewRange(), self._brush.shapes()[::-1]
        for span, shape in shapes:
            distances = self._distances(shape.handles(ranges), start)
            if distances.min() <= _GRIP_PIXELS:
                return _resizing(
                    self._brush.changed_shape(span), shape, int(distances.argmin()), ranges
                )
        for span, shape in shapes if how == "replace" else ():
            if shape.kind in _MOVES[self.tool] and shape.contains(start, ranges):
                return _moving(self._brush.changed_shape(span), shape, start)
        return None

    def _draw(self, start: Point, how: Combination) -> Drag:
        if self.tool == "polygon":
            # A click in which the mouse slipped is still a click.
            return lambda point, is_last: self._add_corner(point, how) if is_last else None
        write = self._brush.new_shape(how)
        if self.tool == "lasso":
            return self._lasso(write, start)
        return lambda point, is_last: write(self._shape(start, point))

    def _lasso(self, write: Writer, start: Point) -> Drag:
        path = [start]

        def extend(point: Point, is_last: bool) -> None:
            path.append(point)
            kept = simplified(to_pixels(self._view, np.array(path)), _LASSO_TOLERANCE_PIXELS)
            if len(kept) >= 3:
                write(Shape("polygon", tuple(path[number] for number in kept)))
            self._sketch([] if is_last or len(kept) >= 3 else path)

        return extend

    def _shape(self, start: Point, end: Point) -> Shape:
        if self.tool in ("range", "box"):
            return Shape("box" if self.tool == "box" else "x range", (start, end))
        if self.tool == "ellipse":
            return around("ellipse", start, abs(end[0] - start[0]), abs(end[1] - start[1]))
        radius, (x_pixel, y_pixel) = self._distances([end], start)[0], self._view.pixel
        # What is round on the screen is an ellipse in the data, unless the scales are equal.
        if math.isclose(x_pixel, y_pixel, rel_tol=0.01):
            return around("circle", start, radius * x_pixel, radius * x_pixel)
        return around("ellipse", start, radius * x_pixel, radius * y_pixel)


def _resizing(write: Writer, shape: Shape, handle: int, ranges: Any) -> Drag:
    return lambda point, is_last: write(shape.with_handle(handle, point, ranges))


def _moving(write: Writer, shape: Shape, start: Point) -> Drag:
    return lambda point, is_last: write(shape.moved((point[0] - start[0], point[1] - start[1])))
