"""A curve under a picture: a profile, a radial profile or the spectrum at a pixel."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from PySide6.QtCore import QPointF, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from fvengine import Error
from fvengine.arrays import Array
from fvengine.tasks.gestures.shape_text import rounded
from fvengine.tasks.imaging.source import Curve
from fvengine.tasks.plotting.axes import Range, Viewport
from fvengine.tasks.text_tables.guard import guarded
from fvpy.widgets.controls import ElidedLabel, row, stack, tool_button
from fvpy.widgets.figure import exporting
from fvpy.widgets.figure.drawing_box import DrawingBox
from fvpy.widgets.figure.figure import AxisLook, Figure, Look
from fvpy.widgets.figure.plane_item import to_plot
from fvpy.widgets.figure.scene import Composer, Layer, Markers, Scene, Stroke
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import Colours, themes

# Is asked on the GUI thread for work to run in the background, each time that the picture changes.
Recipe = Callable[[], Callable[[], Curve | None] | None]


class Trace(QWidget):
    closed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._jobs = shell, shell.workspace.jobs
        self._recipe: Recipe | None = None
        self.curve: Curve | None = None
        self.heading = ElidedLabel("muted")
        themes().changed.connect(self.refresh)
        self.more = tool_button("more", "Export or copy this curve", self._show_menu)
        self.close_button = tool_button("clear", "Close this curve", self.dismiss)
        top = row((self.heading, 1), self.more, self.close_button)
        top.setContentsMargins(8, 0, 4, 0)
        self._parts = stack(top, spacing=0)
        self.setLayout(self._parts)
        self.hide()

    @cached_property
    def figure(self) -> Figure:
        """Made for the first curve, since that takes a while and most pictures never have one."""
        figure = Figure(DrawingBox())
        figure.view.is_panning = True
        figure.plot.scene().sigMouseMoved.connect(self._hover)
        self._parts.addWidget(figure, 1)
        return figure

    @property
    def title(self) -> str:
        return self.curve.title if self.curve else ""

    @property
    def look(self) -> Look:
        labels = (self.curve.x_label, self.curve.y_label) if self.curve else (("", ""),) * 2
        return Look(AxisLook(*labels[0]), AxisLook(*labels[1]), False, False, False)

    def composer(self) -> Composer | None:
        return partial(_scene, self.curve) if self.curve else None

    def follow(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.refresh()

    def refresh(self) -> None:
        if (work := self._recipe and self._recipe()) is not None:
            self._jobs.submit(self, "Measuring", work, self._show, self._failed, patient=True)

    def dismiss(self) -> None:
        self.dispose()
        self.hide()
        self.closed.emit()

    def dispose(self) -> None:
        self._recipe = self.curve = None
        self._jobs.discard(self)

    def copy_numbers(self) -> None:
        if (curve := self.curve) is None:
            return
        names = [
            f"{name} [{unit}]" if unit else name for name, unit in (curve.x_label, curve.y_label)
        ]
        columns = [curve.x, curve.y] + ([] if curve.error is None else [curve.error])
        lines = [map(guarded, [*names, "Error"][: len(columns)])]
        lines += (map(repr, numbers) for numbers in np.column_stack(columns).tolist())
        QGuiApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))

    def _show(self, curve: Curve | None) -> None:
        if curve is None:
            return
        self.curve = curve
        self.heading.show_text(curve.title)
        self.figure.set_look(self.look)
        error = 0 if curve.error is None else np.nan_to_num(curve.error)
        ys = np.concatenate([curve.y - error, curve.y + error])
        self.figure.view.setRange(xRange=_span(curve.x), yRange=_span(ys), padding=0.04)
        self.figure.show_scene(_scene(curve, self.figure.viewport(), self.figure.shades))
        self.show()

    def _failed(self, error: Error) -> None:
        self.dismiss()
        self._shell.workspace.reports.said.emit(str(error))

    def _show_menu(self) -> None:
        menu = QMenu(self)
        menu.addAction("&Export the Curve…", partial(exporting.ask_to_export, self._shell, self))
        menu.addAction("&Copy Its Numbers", self.copy_numbers)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.more.mapToGlobal(self.more.rect().bottomLeft()))

    def _hover(self, in_scene: QPointF) -> None:
        view, curve = self.figure.view, self.curve
        if curve is not None and len(curve.x):
            at = np.abs(curve.x - to_plot(view, view.mapFromScene(in_scene))[0]).argmin()
            where = f"{curve.x_label[0]} = {rounded(curve.x[at], view.pixel[0])}"
            self._shell.workspace.reports.pointed.emit(f"{where}    {curve.y[at]:.7g}")


def _span(values: Array) -> Range:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    return (low, high) if low < high else (low - 1, high + 1)


def _scene(curve: Curve, view: Viewport, shades: Colours) -> Scene:
    points = np.column_stack([curve.x, curve.y])
    layers: list[Layer] = [Stroke(points, shades.accent)]
    if curve.error is not None:
        known = np.isfinite(curve.y + curve.error)
        ends = np.repeat(points[known], 2, axis=0)
        ends[:, 1] += np.outer(curve.error[known], (-1, 1)).ravel()
        layers += [Stroke(ends, shades.accent, "bars"), Markers(points[known], shades.accent, 4)]
    return Scene(layers)
