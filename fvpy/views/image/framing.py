"""Which part of a picture is in view, and the overview that shows it."""

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from fvengine.tasks.imaging.source import Source
from fvengine.tasks.plotting.axes import Range
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.scene import Picture

_OVERVIEW_SIDE, _INSET = 130, 6
# How far one may zoom in, as the width of the view over that of the whole.
_NARROWEST = 1e-9


class Framing(QObject):
    """All of the picture stays in view, until the user pans or zooms."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._figure, self._box = figure, figure.view
        self._extent: tuple[Range, Range] | None = None
        self._is_fitted = True
        self.overview = Overview(figure, self)
        self._box.sigResized.connect(self._follow)
        self._box.sigRangeChangedManually.connect(self._let_go)

    def show_source(self, source: Source) -> None:
        self._extent = source.extent
        across, up = (max(high - low, 1e-3 * abs(low)) for low, high in source.extent)
        self._box.setLimits(minXRange=across * _NARROWEST, minYRange=up * _NARROWEST)
        self._follow()

    def fit(self) -> None:
        self._is_fitted = True
        self._follow()

    def zoom(self, factor: float) -> None:
        self._let_go()
        self._box.scaleBy((1 / factor, 1 / factor))

    def show_full_size(self) -> None:
        """A pixel of the picture on each of the screen's."""
        self.zoom(self._box.pixel[0])

    def pan(self, dx: float, dy: float) -> None:
        self._let_go()
        self._box.translateBy(x=dx, y=dy)

    def centre_on(self, x: float, y: float) -> None:
        xs, ys = self._figure.ranges
        self.pan(x - sum(xs) / 2, y - sum(ys) / 2)

    def _let_go(self) -> None:
        self._is_fitted = False

    def _follow(self) -> None:
        if self._is_fitted and self._extent is not None:
            self._box.setRange(xRange=self._extent[0], yRange=self._extent[1], padding=0)


class Overview(QWidget):
    """It appears in a corner once part of the picture is out of sight. A click or a drag pans."""

    def __init__(self, figure: Figure, framing: Framing) -> None:
        super().__init__(figure.plot)
        self._figure, self._framing = figure, framing
        self._picture: Picture | None = None
        self.setAccessibleName("Overview")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()
        figure.view.sigRangeChanged.connect(self._place)
        figure.view.sigResized.connect(self._place)

    def show_picture(self, picture: Picture | None) -> None:
        self._picture = picture
        self._place()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._picture is not None and event.buttons() & Qt.MouseButton.LeftButton:
            (left, right), (top, bottom) = self._edges(self._picture)
            across = min(max(event.position().x() / self.width(), 0), 1)
            down = min(max(event.position().y() / self.height(), 0), 1)
            self._framing.centre_on(left + across * (right - left), top + down * (bottom - top))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None:
            return
        (left, right), (top, bottom) = self._edges(self._picture)
        pixels = self._picture.pixels[:: 1 if top < bottom else -1, :: 1 if left < right else -1]
        pixels = np.ascontiguousarray(pixels)
        height, width, _ = pixels.shape
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
        corners = (
            QPointF(
                (x - left) / (right - left) * self.width(),
                (y - top) / (bottom - top) * self.height(),
            )
            for x, y in zip(*self._figure.ranges, strict=True)
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(self.rect(), image)
            painter.setPen(QColor("#dddddd"))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setPen(QPen(QColor("#35e0e8"), 1.5))
            painter.drawRect(QRectF(next(corners), next(corners)).normalized())

    def _edges(self, picture: Picture) -> tuple[Range, Range]:
        """The coordinates of the left and right edges, and of the top and bottom."""
        box, (left, right), (bottom, top) = self._figure.view, picture.view.x, picture.view.y
        across = (right, left) if box.xInverted() else (left, right)
        down = (bottom, top) if box.yInverted() else (top, bottom)
        return across, down

    def _place(self) -> None:
        picture, box = self._picture, self._figure.view
        if picture is None:
            self.hide()
            return
        whole, seen = np.array([picture.view.x, picture.view.y]), np.array(self._figure.ranges)
        sides = np.diff(whole)[:, 0]
        hidden = np.maximum(seen[:, 0] - whole[:, 0], whole[:, 1] - seen[:, 1]) / sides
        shape = sides / box.pixel
        side = min(_OVERVIEW_SIDE, min(self._figure.pixels) / 4)
        width, height = np.maximum(shape / shape.max() * side, 12).astype(int).tolist()
        corner = self._figure.plot.mapFromScene(box.sceneBoundingRect().topRight())
        self.setGeometry(corner.x() - width - _INSET, corner.y() + _INSET, width, height)
        self.setVisible(bool(hidden.max() > 0.06))
        self.update()
