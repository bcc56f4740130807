"""Editing the good time with the mouse."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen

from fvengine.tasks.gestures.shape_text import Scale
from fvengine.tasks.gestures.shapes import Point
from fvengine.tasks.timing.draft import Draft
from fvpy.state.good_time import GoodTime
from fvpy.state.tools import Tools
from fvpy.views.plot.light_curve.content import LightCurveContent
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.plane_item import PlaneItem, to_plot
from fvpy.widgets.theme import colours

_MARGIN = 5
_LABELS = {
    "cut": "Cut an interval",
    "add": "Add an interval",
    "threshold": "Threshold the rate",
}


class Guides(PlaneItem):
    """The threshold, as a height and words for it, and the ends of a drag."""

    def __init__(self, view: Any) -> None:
        super().__init__(view, 3)
        self.threshold: tuple[float, str] | None = None
        self.ends: tuple[float, ...] = ()

    def paint(self, painter: QPainter, *ignored: object) -> None:
        self.begin(painter)
        area = self.boundingRect()
        painter.setPen(QPen(QColor(colours().text), 1.2, Qt.PenStyle.DashLine))
        for end in self.ends:
            x = self.to_pixels(np.array([end, 0]))[0]
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        if self.threshold is not None:
            height, words = self.threshold
            y = self.to_pixels(np.array([0, height]))[1]
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.drawText(QPointF(area.left() + _MARGIN, y - _MARGIN), words)


class Editing(QObject):
    """However often one drag changes the good time, it is one step of undo."""

    def __init__(
        self, figure: Figure, content: LightCurveContent, good_time: GoodTime, tools: Tools
    ) -> None:
        super().__init__(figure)
        self._view, self._content = figure.view, content
        self._good_time, self._tools = good_time, tools
        self.guides = Guides(figure.view)
        self._before: Draft | None = None  # while a drag is under way
        figure.view.dragged.connect(self._dragged)
        figure.view.clicked.connect(self._clicked)
        figure.plot.installEventFilter(self)
        for signal in (good_time.changed, content.changed):
            signal.connect(self._show_threshold)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if is_escape and self._before is not None:
            self._good_time.drop()
            self._finish()
        return False

    def _clicked(self, event: Any) -> None:
        if self._tools.gti_tool == "threshold" and self._content.curves is not None:
            point = self._point(event.scenePos())
            draft = self._edited(self._good_time.draft, point, point)
            self._good_time.edit(_LABELS["threshold"], draft)

    def _dragged(self, event: Any) -> None:
        if event.isStart() and self._tools.gti_tool and self._content.curves is not None:
            self._before = self._good_time.draft
        if self._before is None:
            return
        start, end = self._point(event.buttonDownScenePos()), self._point(event.scenePos())
        draft = self._edited(self._before, start, end)
        if event.isFinish():
            self._good_time.edit(_LABELS[self._tools.gti_tool or "cut"], draft)
        else:
            self._good_time.drag(draft)
        self.guides.ends = () if self._tools.gti_tool == "threshold" else (start[0], end[0])
        self._show_threshold()
        if event.isFinish():
            self._finish()

    def _finish(self) -> None:
        self._before, self.guides.ends = None, ()
        self.guides.update()

    def _point(self, in_scene: QPointF) -> Point:
        """A time and a rate, with just the digits that tell one pixel from the next."""
        x, y = to_plot(self._view, self._view.mapFromScene(in_scene))
        across, up = self._view.pixel
        rate = Scale("", self._content.is_log, up).value(y)
        return float(Scale("", pixel=across).value(x)), float(rate)

    def _edited(self, draft: Draft, start: Point, end: Point) -> Draft:
        tool, curve = self._tools.gti_tool, self._content.front_curve
        if tool != "threshold":
            return draft.with_stretch(start[0], end[0], is_good=tool == "add")
        return draft if curve is None else draft.with_threshold(curve, max(end[1], 0))

    def _show_threshold(self) -> None:
        """The line is drawn only on the curve that it was set on."""
        threshold, curve = self._good_time.draft.threshold, self._content.front_curve
        self.guides.threshold = None
        if threshold and curve and threshold.curve.is_same(curve):
            rate = threshold.rate
            height = math.log10(max(rate, 1e-300)) if self._content.is_log else rate
            is_selection = self._content.curves and curve is not self._content.curves.layers[0]
            self.guides.threshold = (height, f"{'selected ' if is_selection else ''}≤ {rate:g}")
        self.guides.update()
