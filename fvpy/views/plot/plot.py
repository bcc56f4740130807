"""One plot: its axes, its tools and its canvas."""

from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from fvengine.spelling import counted, shortened
from fvengine.tasks.gestures import rounded
from fvengine.tasks.scatter import Axis, Range
from fvpy.state.open_hdu import OpenTable
from fvpy.views.plot.axis_field import AxisField
from fvpy.views.plot.brush import Brush
from fvpy.views.plot.defaults import are_one_plane
from fvpy.views.plot.points_layer import Drawing, PointsLayer, prepare
from fvpy.widgets.canvas import Canvas
from fvpy.widgets.controls import ElidedLabel, action_button, panel, row, stack
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import colours

_MARGIN = 0.04
_LARGEST = 1e300
_HINTS = {
    "box": "Drag a box to select. Shift adds, Ctrl subtracts.",
    "circle": "Drag from the centre. Shift adds, Ctrl subtracts.",
    "pan": "Drag to move. The wheel zooms.",
}


class Plot(QWidget):
    title_changed = Signal()

    def __init__(self, table: OpenTable, shell: Shell, x: str, y: str) -> None:
        super().__init__()
        self._table, self._workspace = table, shell.workspace
        self.x_field = AxisField("X", x, table, shell.workspace)
        self.y_field = AxisField("Y", y, table, shell.workspace)
        self.brush = Brush(table, shell.workspace.settings.note_expression)
        self.canvas = Canvas("Plot", self.brush.view)
        self.layer = PointsLayer(self.canvas)
        self.status = ElidedLabel("muted")
        self.title = f"{y} vs {x}"
        self.has_equal_scales = False
        self.drawing: Drawing | None = None
        self._plotted: tuple[str, str] | None = None
        self._is_fitted = True
        self._is_drawing = self._is_stale = False
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._lay_out(shell)
        self._soon.timeout.connect(self._draw)
        for field in (self.x_field, self.y_field):
            field.changed.connect(self._axes_changed)
        self.canvas.view.sigRangeChanged.connect(self._redraw)
        self.canvas.view.sigResized.connect(self._resized)
        self.canvas.view.sigRangeChangedManually.connect(self._moved_by_hand)
        self.canvas.plot.scene().sigMouseMoved.connect(self._pointed)
        table.selection.changed.connect(self._redraw)
        table.selection.text_changed.connect(self._show_shapes)
        self.set_tool("box")

    @property
    def tool(self) -> str:
        return str(self.brush.view.tool)

    def start_typing(self) -> None:
        for field in (self.y_field, self.x_field):
            field.field.editor.selectAll()
            field.field.editor.setFocus()

    def set_tool(self, tool: str) -> None:
        self.brush.set_tool(tool)
        cursor = Qt.CursorShape.OpenHandCursor if tool == "pan" else Qt.CursorShape.CrossCursor
        self.canvas.view.setCursor(cursor)
        self._show_status()

    def set_equal_scales(self, is_wanted: bool) -> None:
        self.has_equal_scales = is_wanted
        self.canvas.view.setAspectLocked(is_wanted)
        if self._is_fitted:
            self.fit()
        self._workspace.changed.emit()

    def fit(self) -> None:
        self._is_fitted = True
        if (axes := self._axes()) is not None:
            self.canvas.view.setRange(xRange=_roomy(axes[0]), yRange=_roomy(axes[1]), padding=0)

    def dispose(self) -> None:
        self._soon.stop()
        self._is_drawing = True
        self._table.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()

    def _lay_out(self, shell: Shell) -> None:
        tools = (
            action_button(shell.command(f"plot.{name}"))
            for name in ("box", "circle", "pan", "fit", "aspect")
        )
        messages = (field.field.message for field in (self.x_field, self.y_field))
        top = stack(
            row(self.x_field, self.y_field),
            *messages,
            row(*tools, (self.status, 1)),
            margin=6,
            spacing=2,
        )
        self.setLayout(stack(panel(top), (self.canvas, 1), spacing=0))
        self.setTabOrder(self.x_field.field.editor, self.y_field.field.editor)

    def _axes(self) -> tuple[Axis, Axis] | None:
        x, y = self.x_field.values, self.y_field.values
        is_current = x and y and len(x.values) == len(y.values) == self._table.hdu.nrows
        return (x, y) if x and y and is_current else None

    def _axes_changed(self) -> None:
        axes = self._axes()
        self.brush.set_axes(None if axes is None else (axes[0].text, axes[1].text))
        if axes is not None:
            x, y = axes
            self.canvas.set_labels(_label(x), _label(y))
            if (x.text, y.text) != self._plotted:
                self._plotted, self._is_fitted = (x.text, y.text), True
                self.title = f"{shortened(y.text, 16)} vs {shortened(x.text, 16)}"
                self.title_changed.emit()
                self.set_equal_scales(are_one_plane(x.text, y.text))
        self._resized()

    def _resized(self) -> None:
        if self._is_fitted:
            self.fit()
        self._redraw()

    def _moved_by_hand(self) -> None:
        self._is_fitted = False

    def _show_shapes(self) -> None:
        self.brush.show_shapes()

    def _redraw(self) -> None:
        self._is_stale = True
        self._soon.start()

    def _draw(self) -> None:
        # A frame that is under way is left to finish, so that a long drag still shows some.
        if self._is_drawing or not self.isVisible():
            return
        self._is_stale = False
        axes, mask = self._axes(), self._table.selection.mask
        if axes is None:
            self._show(None)
            return
        request = (*axes, mask, self.canvas.ranges, self.canvas.pixels, colours())
        self._is_drawing = True
        self._table.jobs.submit(
            self, "Drawing", lambda: prepare(*request), self._show, lambda error: self._show(None)
        )

    def _show(self, drawing: Drawing | None) -> None:
        self._is_drawing, self.drawing = False, drawing
        self.layer.show(drawing)
        self._show_status()
        if self._is_stale:
            self._draw()

    def _show_status(self) -> None:
        missing = 0 if self.drawing is None else self.drawing.frame.undrawable
        note = f"{counted(missing, 'row')} not drawn (NULL). " if missing else ""
        self.status.show_text(note + _HINTS[self.tool])

    def _pointed(self, point: QPointF) -> None:
        view = self.canvas.view
        if self._plotted is not None and view.sceneBoundingRect().contains(point):
            place = view.mapSceneToView(point)
            numbers = map(rounded, (place.x(), place.y()), view.pixel)
            pairs = zip(self._plotted, numbers, strict=True)
            self._workspace.reports.pointed.emit(
                "    ".join(f"{shortened(n)} = {v}" for n, v in pairs)
            )


def _label(axis: Axis) -> str:
    return f"{shortened(axis.text, 60)} [{axis.unit}]" if axis.unit else shortened(axis.text, 60)


def _roomy(axis: Axis) -> Range:
    low, high = (max(min(end, _LARGEST), -_LARGEST) for end in axis.extent or (0, 1))
    margin = _MARGIN * (high - low) or 0.1 * abs(low) or 1
    return low - margin, high + margin
