"""One plot: the fields of its kind, its tools and options, and its figure."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QSignalBlocker, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from fvengine.arrays import Mask
from fvengine.tasks.imaging.events import are_one_plane
from fvengine.tasks.imaging.surface import table_surface
from fvengine.tasks.plotting.axes import Viewport
from fvengine.tasks.timing.clock import is_time
from fvpy.state.good_time import good_time_of
from fvpy.state.open_hdu import OpenTable
from fvpy.views.plot.axes_options import AxesOptions
from fvpy.views.plot.framing import Framing
from fvpy.views.plot.kinds.content import Content
from fvpy.views.plot.rows import CURRENT_ROW, Rows, rows_of
from fvpy.views.plot.selecting.pointer import Pointer
from fvpy.views.plot.toolbar import HINTS, PlotToolbar, shape_buttons
from fvpy.widgets.controls import panel, stack
from fvpy.widgets.expression.message import Message
from fvpy.widgets.figure.drawing_box import DrawingBox
from fvpy.widgets.figure.figure import Figure, Look
from fvpy.widgets.figure.frames import Frames
from fvpy.widgets.figure.scene import Composer, Layer, Scene
from fvpy.widgets.gti.bands import with_bands
from fvpy.widgets.regions.visitors import Host, Visitors
from fvpy.widgets.scrolling import Scrolling
from fvpy.widgets.shell import Shell, dispose_of
from fvpy.widgets.theme import Colours, colours


class Plot(QWidget):
    title_changed = Signal()
    used = Signal()  # it should be the one that the Plot menu applies to
    closed = Signal()

    def __init__(self, table: OpenTable, shell: Shell, content: Content) -> None:
        super().__init__()
        self.table, self.content, self._workspace = table, content, shell.workspace
        content.setParent(self)
        self.good_time = good_time_of(table)
        self.figure = Figure(DrawingBox())
        self.options = AxesOptions()
        self.pointer = Pointer(self.figure, table, shell.workspace)
        self.framing = Framing(self.figure, content, self.options, shell.workspace.reports)
        self.visitors = Visitors(self.figure, shell.workspace)
        self.status = Message()
        self.pages = QTabWidget(documentMode=True)
        self.pages.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.pages.hide()
        self.toolbar = PlotToolbar(
            shell,
            self._tool_buttons(shell),
            self.used.emit,
            self.framing.fit,
            self._show_options,
        )
        top = stack(content.fields, self.toolbar, self.pages, margin=6, spacing=3)
        self.setLayout(stack(top, (self.figure, 1), stack(self.status, margin=4), spacing=0))
        self._frames = Frames(table.jobs, self._show, lambda e: self._show(Scene(notes=[str(e)])))
        self._plotted: object = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._connect()
        self._rows_changed()

    @property
    def title(self) -> str:
        return self.content.title

    @property
    def look(self) -> Look:
        options, (x, y) = self.options, self.content.labels()
        switches = (box.isChecked() for box in (options.equal, options.grid, options.legend))
        across = replace(options.x_options.look(*x), ruler=self.content.ruler())
        return Look(across, options.y_options.look(*y), *switches)

    @property
    def is_against_time(self) -> bool:
        axes = self.content.axes()
        return axes is not None and is_time(self.table.hdu, axes[0].text)

    def composer(self) -> Composer | None:
        """For paper. On the screen, regions are painted apart, so that a drag redraws no points."""
        compose, regions = self._banded(self.content.composer()), self.visitors.composer()
        return partial(_with_layers, compose, regions) if compose and regions else compose

    def _banded(self, compose: Composer | None) -> Composer | None:
        good = self.good_time.intervals
        if compose is None or good is None or not self.is_against_time:
            return compose
        return partial(with_bands, compose, good, self.options.x_options.log.isChecked())

    def dispose(self) -> None:
        self._soon.timeout.disconnect()
        self.good_time.changed.disconnect(self._redraw)
        self.table.selection.dragged.disconnect(self._ask_for_draft)
        self.table.selection.drafted.disconnect(self._follow_draft)
        self._frames.stop()
        self.visitors.dispose()
        self.content.dispose()
        for page in (self.content.options, self.options):
            if page.parent() is None:
                dispose_of(page)

    def showEvent(self, event: QShowEvent) -> None:
        self.visitors.refresh()
        self._rows_changed()

    def changeEvent(self, event: QEvent) -> None:
        if (
            event.type() == QEvent.Type.ActivationChange
            and self.isActiveWindow()
            and self.isWindow()
        ):
            self.used.emit()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _show_options(self, is_wanted: bool) -> None:
        self._take_options()
        self.pages.setVisible(is_wanted)

    def _take_options(self) -> None:
        """Not before they are needed, since Qt styles a widget anew for each new parent."""
        for page, title in (self.content.options, "Data"), (self.options, "Axes"):
            if page.parent() is None:
                self.pages.addTab(Scrolling(panel(stack(page, None, margin=4))), title)

    def _tool_buttons(self, shell: Shell) -> list[QWidget]:
        return shape_buttons(shell)

    def _connect(self) -> None:
        table, view = self.table, self.figure.view
        self._soon.timeout.connect(self._draw)
        self.content.changed.connect(self._content_changed)
        self.options.changed.connect(self._options_changed)
        for signal in (
            view.sigRangeChanged,
            view.sigResized,
            self.content.recoloured,
            self.good_time.changed,
        ):
            signal.connect(self._redraw)
        for signal in (
            table.selection.changed,
            table.subsets.changed,
            table.changed,
            self.options.rows.currentIndexChanged,
        ):
            signal.connect(self._rows_changed)
        table.selection.dragged.connect(self._ask_for_draft)
        table.selection.drafted.connect(self._follow_draft)
        table.row_changed.connect(self._row_changed)
        self._workspace.tools.changed.connect(self._show_status)

    def _rows(self, selected: Mask | None, step: int = 1) -> Rows:
        return rows_of(self.table, self.options.rows.currentText(), selected, step)

    def _rows_changed(self) -> None:
        self.content.set_rows(self._rows(self.table.selection.mask), is_wanted_now=self.isVisible())

    def _ask_for_draft(self) -> None:
        if self.isVisible() and self.content.coarse_composer() is not None:
            self.table.selection.make_draft()

    def _follow_draft(self) -> None:
        if self.content.coarse_composer() is not None:
            self._redraw()

    def _row_changed(self) -> None:
        if self.options.rows.currentText() == CURRENT_ROW:
            self._rows_changed()
        self._mark_row()

    def _mark_row(self) -> None:
        row, overlay = self.table.row, self.pointer.overlay
        is_marked = row is not None and self.options.rows.currentText() != CURRENT_ROW
        overlay.current_row = self.content.points_of(row or 0) if is_marked else np.zeros((0, 2))
        overlay.update()

    def _options_changed(self) -> None:
        self.content.set_logs(
            *(axis.log.isChecked() for axis in (self.options.x_options, self.options.y_options))
        )
        self._content_changed()

    def _content_changed(self) -> None:
        axes, look = self.content.axes(), self.look
        plotted = (look.x.is_log, look.y.is_log, *(axis and axis.text for axis in axes or ()))
        is_new = axes is not None and plotted != self._plotted
        if axes is not None and is_new:
            self._plotted = plotted
            is_plane = axes[1] is not None and are_one_plane(axes[0].text, axes[1].text)
            with QSignalBlocker(self.options.equal):
                self.options.equal.setChecked(is_plane and look.x.is_log == look.y.is_log)
        self.figure.set_look(self.look)
        self.pointer.set_axes(axes)
        self.visitors.set_host(self._host())
        (self.framing.fit if is_new else self.framing.follow)()
        self._mark_row()
        self.title_changed.emit()
        self._redraw()

    def _host(self) -> Host | None:
        x, y = self.content.axes() or (None, None)
        if x is None or y is None:
            return None
        return Host(partial(table_surface, self.table.hdu, x.text, y.text), (x.is_log, y.is_log))

    def _redraw(self) -> None:
        self._soon.start()

    def _draw(self) -> None:
        if not self.isVisible():
            return
        compose, view = self._banded(self.content.composer()), self.figure.viewport()
        if compose is None:
            self._frames.stop()
            self._show(Scene(notes=[self.content.trouble] if self.content.trouble else []))
            return
        if (sketch := self._banded(self._draft_composer())) is not None:
            self._frames.sketch(partial(sketch, view, colours()))
            return
        coarse = self._banded(self.content.coarse_composer())
        self._frames.request(
            partial(compose, view, colours()), partial(coarse, view, colours()) if coarse else None
        )

    def _draft_composer(self) -> Composer | None:
        if (draft := self.table.selection.draft) is None:
            return None
        return self.content.draft_composer(self._rows(draft.mask, draft.step), draft.step)

    def _show(self, scene: Scene) -> None:
        self.figure.show_scene(scene)
        self._show_status()

    def _show_status(self) -> None:
        notes = " ".join(self.figure.scene.notes)
        role = "error" if self.content.trouble else "warning" if notes else "muted"
        self.status.say(notes or HINTS[self.pointer.hand.tool], role)


def _with_layers(
    compose: Composer, more: Callable[[], list[Layer]], view: Viewport, shades: Colours
) -> Scene:
    scene = compose(view, shades)
    scene.layers += more()
    return scene
