"""The link between the shapes on a plot and the text of the selection, in both directions."""

from collections.abc import Callable
from typing import Any

from fvengine.expressions.tokens import Span
from fvengine.tasks.gestures.combining import Combination, in_any_element
from fvengine.tasks.gestures.shape_text import Scale, Scales, shape_text, shapes_in
from fvengine.tasks.gestures.shapes import Shape
from fvengine.tasks.plotting.axes import Axis
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import Gesture

_LONGEST_SEARCHED = 20_000

Writer = Callable[[Shape], None]


class Brush:
    """A gesture only ever writes text, and the shapes on show are only ever read from the text."""

    def __init__(self, table: OpenTable, view: Any) -> None:
        self._table, self._view = table, view
        self.axes: tuple[Axis, Axis | None] | None = None
        self._gesture: Gesture | None = None

    @property
    def scales(self) -> Scales | None:
        if self.axes is None:
            return None
        (x, y), pixel = self.axes, self._view.pixel
        return Scales(
            Scale(x.text, x.is_log, pixel[0], x.is_whole),
            Scale(y.text, y.is_log, pixel[1], y.is_whole) if y else None,
        )

    def shapes(self) -> list[tuple[Span, Shape]]:
        text, scales = self._table.selection.text, self.scales
        return [] if scales is None or len(text) > _LONGEST_SEARCHED else shapes_in(text, scales)

    def take_back(self) -> None:
        """Undo what the latest gesture has written."""
        if self._gesture is not None:
            self._gesture.take_back()

    def _begin(self, how: Combination) -> Gesture:
        self._gesture = Gesture(self._table, how)
        return self._gesture

    def new_shape(self, how: Combination) -> Writer:
        """Begin a gesture that draws a shape."""
        gesture, scales = self._begin(how), self.scales
        assert self.axes is not None
        assert scales is not None
        x, y = self.axes

        def write(shape: Shape) -> None:
            used = [x] if y is None or shape.kind == "x range" else [x, y]
            condition = shape_text(shape, scales)
            if any(axis.size > 1 for axis in used):
                condition = in_any_element(condition)
            gesture.select(condition, can_be_null=any(axis.has_gaps for axis in used))

        return write

    def changed_shape(self, span: Span) -> Writer:
        """Begin a gesture that moves or resizes the shape which is written there."""
        gesture = self._begin("replace")
        text = self._table.selection.text
        scales = self.scales
        assert scales is not None
        return lambda shape: gesture.write(
            text[: span.start] + shape_text(shape, scales) + text[span.end :]
        )
