"""A plot for a paper: dark on white, at a fixed size, and without handles or cursors."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import (
    QBuffer,
    QCoreApplication,
    QEvent,
    QMarginsF,
    QRect,
    QRectF,
    QSize,
    QSizeF,
    Qt,
)
from PySide6.QtGui import (
    QColor,
    QImage,
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
    QPen,
)
from PySide6.QtSvg import QSvgGenerator

from fvengine.fits.atomic import replacing
from fvengine.tasks.plotting.axes import Range
from fvpy.widgets.figure.figure import Figure, Look
from fvpy.widgets.figure.scene import Scene
from fvpy.widgets.theme import LIGHT

KINDS = {"PNG image (*.png)": "png", "PDF document (*.pdf)": "pdf", "SVG drawing (*.svg)": "svg"}
SHARPNESS = 3

_WIDTH, _HEIGHT = 640, 480
_METRES_PER_INCH = 0.0254
_LAYOUT_PASSES = 3
_LINE_WIDTH = 0.8


class Paper:
    """A figure that is never on the screen. Call `dispose` when done."""

    def __init__(self, look: Look, ranges: tuple[Range, Range], shown: Scene, shape: float) -> None:
        """`shape` is the height of the plot on the screen over its width."""
        self.figure = Figure(paper=LIGHT)
        self.figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        # With equal scales, only the same shape can show the same ranges.
        height = round(_HEIGHT * min(max(shape, 0.5), 1.6)) if look.has_equal_scales else _HEIGHT
        self.size = QSize(_WIDTH - (_WIDTH - _HEIGHT) // 2 * look.has_equal_scales, height)
        self.figure.resize(self.size)
        # Unlike pyqtgraph's own, this pen grows with the resolution.
        ink = QPen(QColor(LIGHT.text), _LINE_WIDTH)
        self.figure.close_frame(ink)
        self.figure.set_look(look)
        self.figure.show_scene(Scene(colour_scale=shown.colour_scale, rulings=shown.rulings))
        self.figure.show()
        # An axis learns its width only by painting its ticks.
        for _ in range(_LAYOUT_PASSES):
            self.figure.view.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
            self.figure.grab()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.figure.plot.getPlotItem().layout.activate()

    @property
    def dots_per_inch(self) -> int:
        return self.figure.logicalDpiX()

    def paint_on(self, device: QPaintDevice, area: QRectF | None = None) -> None:
        with QPainter(device) as painter:
            whole = QRect(0, 0, self.size.width(), self.size.height())
            self.figure.plot.scene().prepareForPaint()
            painter.setRenderHint(QPainter.RenderHint.TextAntialiasing)
            self.figure.plot.render(painter, area or QRectF(whole), whole)

    def image(self) -> QImage:
        image = QImage(self.size * SHARPNESS, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(SHARPNESS)
        image.fill(Qt.GlobalColor.white)
        self.paint_on(image)
        image.setDevicePixelRatio(1)
        dots_per_metre = round(SHARPNESS * self.dots_per_inch / _METRES_PER_INCH)
        image.setDotsPerMeterX(dots_per_metre)
        image.setDotsPerMeterY(dots_per_metre)
        return image

    def encoded(self, suffix: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writers: dict[str, Callable[[QBuffer], object]] = {
            "png": self._png,
            "pdf": self._pdf,
            "svg": self._svg,
        }
        writers[suffix](buffer)
        return bytes(buffer.data().data())

    def dispose(self) -> None:
        self.figure.dispose()
        self.figure.close()
        self.figure.deleteLater()

    def _png(self, buffer: QBuffer) -> None:
        QImageWriter(buffer, b"png").write(self.image())

    def _pdf(self, buffer: QBuffer) -> None:
        writer = QPdfWriter(buffer)
        writer.setCreator("fvpy")
        writer.setResolution(self.dots_per_inch)
        inches = QSizeF(self.size) / self.dots_per_inch
        writer.setPageSize(
            QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
        )
        writer.setPageMargins(QMarginsF())
        self.paint_on(writer)

    def _svg(self, buffer: QBuffer) -> None:
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(self.dots_per_inch)
        generator.setSize(self.size)
        generator.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
        generator.setTitle("")
        generator.setDescription("Made by fvpy")
        self.paint_on(generator)


def write(path: Path, content: bytes) -> None:
    with replacing(path, overwrite=True) as stream:
        stream.write(content)
