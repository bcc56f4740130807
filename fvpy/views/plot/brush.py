"""The link between the shapes on a plot and the text of the selection, in both directions."""

from collections.abc import Callable
from contextlib import suppress

from fvengine import Error
from fvengine.documents.table import scope_of
from fvengine.expressions.checker import check
from fvengine.expressions.tokens import Span
from fvengine.tasks.gestures import Axes, Combination, Shape, combined, shape_expression, shapes_in
from fvpy.state.open_hdu import OpenTable
from fvpy.views.plot.drawing_box import DrawingBox
from fvpy.views.plot.overlays import Overlays

_LONGEST_SEARCHED = 10_000


class Brush:
    """A gesture only ever writes text, and the overlays only ever show what the text holds."""

    def __init__(self, table: OpenTable, remember: Callable[[str], None]) -> None:
        self._table, self._selection, self._remember = table, table.selection, remember
        self.view = DrawingBox(self._begin, self._draw)
        self.overlays = Overlays(self.view, self._move)
        self._plotted: tuple[str, str] | None = None
        self._before = ""
        self._how: Combination = "replace"

    def set_axes(self, plotted: tuple[str, str] | None) -> None:
        self._plotted = plotted
        self.show_shapes()

    def set_tool(self, tool: str) -> None:
        self.view.tool = tool
        self.overlays.set_tool(tool)

    def show_shapes(self) -> None:
        self.overlays.show([shape for _, shape in self._shapes()])

    def _shapes(self) -> list[tuple[Span, Shape]]:
        text = self._selection.text
        if self._plotted is None or len(text) > _LONGEST_SEARCHED:
            return []
        return shapes_in(text, Axes(*self._plotted))

    def _written(self, shape: Shape) -> str:
        assert self._plotted is not None
        return shape_expression(shape, Axes(*self._plotted, *self.view.pixel))

    def _begin(self, how: Combination) -> None:
        self._how, self._before = how, ""
        if how != "replace" and self._selection.text:
            with suppress(Error):
                self._before = check(scope_of(self._table.hdu), self._selection.text).one_line
        # What a drag replaces may have been typed with care; Up in the filter bar brings it back.
        if how == "replace":
            self._remember(self._selection.text)

    def _draw(self, shape: Shape) -> None:
        if self._plotted is not None:
            self._selection.set_text(combined(self._before, self._written(shape), self._how))

    def _move(self, number: int, shape: Shape) -> None:
        text, shapes = self._selection.text, self._shapes()
        smallest_x, smallest_y = self.view.pixel
        has_area = (
            shape.right - shape.left > 2 * smallest_x and shape.top - shape.bottom > 2 * smallest_y
        )
        if number < len(shapes) and has_area:
            span = shapes[number][0]
            self._selection.set_text(text[: span.start] + self._written(shape) + text[span.end :])
        else:
            self.show_shapes()
