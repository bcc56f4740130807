"""Everything that the mouse and keys do on a figure."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QToolTip

from fvengine.spelling import shortened
from fvengine.tasks.plotting.axes import Axis
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.views.plot.selecting.brush import Brush
from fvpy.views.plot.selecting.hand import Hand
from fvpy.views.plot.selecting.overlay import Overlay
from fvpy.widgets.controls import tooltip
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.plane_item import to_plot
from fvpy.widgets.figure.scene import Hit


class Pointer(QObject):
    """The figure's view must be a `DrawingBox`."""

    def __init__(self, figure: Figure, table: OpenTable, workspace: Workspace) -> None:
        super().__init__(figure)
        self._figure, self._table, self._workspace = figure, table, workspace
        self.brush, self.overlay = Brush(table, figure.view), Overlay(figure.view)
        self.hand = Hand(figure.view, self.brush, self.overlay, workspace.tools)
        self.hand.picked.connect(self._pick)
        figure.plot.scene().sigMouseMoved.connect(self._hover)
        for part in (figure.plot, figure.plot.viewport()):
            part.installEventFilter(self)
        table.selection.text_changed.connect(self._show_shapes)
        workspace.tools.changed.connect(self._tool_changed)
        self._tool_changed()

    def set_axes(self, axes: tuple[Axis, Axis | None] | None) -> None:
        if axes != self.brush.axes:
            self.brush.axes = axes
            self.hand.abandon()
            self._show_shapes()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self.hand.close_polygon()
            elif event.key() == Qt.Key.Key_Escape:
                self.hand.cancel()
        # When the mouse rests, Qt would put the scene's own empty tip in the place of ours.
        return event.type() == QEvent.Type.ToolTip

    def _tool_changed(self) -> None:
        is_panning = self._figure.view.is_panning = self._workspace.tools.tool == "pan"
        self._figure.view.setCursor(
            Qt.CursorShape.OpenHandCursor if is_panning else Qt.CursorShape.CrossCursor
        )
        self.hand.abandon()

    def _show_shapes(self) -> None:
        self.overlay.shapes = [shape for _, shape in self.brush.shapes()]
        self.overlay.update()

    def _hit(self, x: float, y: float) -> Hit | None:
        return next(filter(None, (probe(x, y) for probe in self._figure.scene.probes)), None)

    def _pick(self, x: float, y: float) -> None:
        hit = self._hit(x, y)
        if hit is not None and hit.row is not None and hit.row < self._table.hdu.nrows:
            self._table.show_row(hit.row)

    def _hover(self, in_scene: QPointF) -> None:
        view, plot, scales = self._figure.view, self._figure.plot, self.brush.scales
        if scales is None or not view.sceneBoundingRect().contains(in_scene):
            QToolTip.hideText()
            return
        point = to_plot(view, view.mapFromScene(in_scene))
        self.hand.hover(point)
        readings = (
            f"{shortened(s.text)} = {s.value(at)}" for s, at in zip(scales, point, strict=True) if s
        )
        self._workspace.reports.pointed.emit("    ".join(readings))
        is_busy = (
            bool(self.overlay.sketch) or QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        )
        hit = None if is_busy else self._hit(*point)
        if hit is None:
            QToolTip.hideText()
        else:
            QToolTip.showText(
                plot.mapToGlobal(plot.mapFromScene(in_scene)), tooltip(hit.text), plot
            )
