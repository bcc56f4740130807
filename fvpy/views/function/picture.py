"""The figure of a function, and which part of the plane it shows."""

from PySide6.QtCore import QPointF, Signal

from fvengine.tasks.embedded.sampling import ranges_in
from fvengine.tasks.plotting.axes import NARROWEST, Range
from fvpy.views.function.drawing import Drawing
from fvpy.widgets.figure.drawing_box import DrawingBox
from fvpy.widgets.figure.figure import AxisLook, Figure, Look
from fvpy.widgets.figure.plane_item import to_plot
from fvpy.widgets.figure.scene import Scene

_MARGIN = 0.03
_LEAST_FILLED = 0.3
_MOST_OBLONG = 4


class FunctionFigure(Figure):
    """It keeps the whole drawing in view, until the user pans or zooms."""

    pointed = Signal(str)

    def __init__(self) -> None:
        super().__init__(DrawingBox())
        self.drawing: Drawing | None = None
        self.look = Look(AxisLook(), AxisLook(), False, True, False)
        self._is_fitted = True
        self._heights: Range | None = None
        self.view.is_panning = True
        self.view.sigResized.connect(self._frame)
        self.view.sigRangeChangedManually.connect(self._let_go)
        self.plot.scene().sigMouseMoved.connect(self._hover)

    def fit_the_next(self) -> None:
        self._is_fitted, self._heights = True, None

    def show_drawing(self, drawing: Drawing | None, scene: Scene) -> None:
        self.drawing = drawing
        self.show_scene(scene)
        if drawing is None or not drawing.points:
            return
        look = _look_of(drawing)
        if (look.x, look.y) != (self.look.x, self.look.y):
            self.fit_the_next()
        if self._is_fitted:
            self.look = look
            self.set_look(look)
        # While the axis stands still, a slider is seen to move the curve.
        if drawing.span is not None and not _suits(self._heights, drawing.span):
            self._heights = _roomy(drawing.span)
        self._frame()

    def _frame(self) -> None:
        if self._is_fitted and self.drawing is not None and self.drawing.points:
            extents = self.drawing.extents
            # The marks at the ends need room, which a plain image does not.
            if len(extents) == 1 or any(map(len, self.drawing.nodes)):
                extents = list(map(_roomy, extents))
            x, y, *_ = (*extents, self._heights or (0, 1))
            self.view.setRange(xRange=x, yRange=y, padding=0)

    def _let_go(self) -> None:
        self._is_fitted = False

    def _hover(self, in_scene: QPointF) -> None:
        if self.drawing is not None and self.view.sceneBoundingRect().contains(in_scene):
            place = to_plot(self.view, self.view.mapFromScene(in_scene))
            self.pointed.emit(self.drawing.reading(*place))


def _look_of(drawing: Drawing) -> Look:
    definition = drawing.function.definition
    variables = [definition.variables[at] for at in ranges_in(drawing.settings)]
    x, *others = (AxisLook(variable.name, variable.unit) for variable in variables)
    if not others:
        y = AxisLook(definition.name, definition.unit, drawing.is_log)
        return Look(x, y, has_equal_scales=False, has_grid=True, has_legend=False)
    narrow, wide = sorted(high - low for low, high in drawing.extents)
    is_plane = x.unit == others[0].unit and wide <= _MOST_OBLONG * narrow
    return Look(x, others[0], has_equal_scales=is_plane, has_grid=False, has_legend=False)


def _suits(shown: Range | None, span: Range) -> bool:
    if shown is None or span[0] < shown[0] or span[1] > shown[1]:
        return False
    return span[1] - span[0] >= _LEAST_FILLED * (shown[1] - shown[0])


def _roomy(span: Range) -> Range:
    low, high = span
    is_flat = high - low <= max(1e-12 * abs(low), NARROWEST)
    margin = max(0.1 * abs(low), NARROWEST) if is_flat and low else _MARGIN * (high - low) or 1
    return low - margin, high + margin
