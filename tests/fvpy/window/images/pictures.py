"""Uses a picture and the Regions dock as a person does."""

import numpy as np
from astropy.io import fits
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from fvengine.regions.model import Kind
from fvpy.views.image.panel import is_picture
from tests.fvpy.window.driver import LEFT, NO_MODIFIER

# North is up, and the middle of 100 by 100 pixels of one arcsecond lies at (150, 0).
SKY = {
    "CTYPE1": "RA---TAN",
    "CTYPE2": "DEC--TAN",
    "CRVAL1": 150.0,
    "CRVAL2": 0.0,
    "CRPIX1": 50.0,
    "CRPIX2": 50.0,
    "CDELT1": -1 / 3600,
    "CDELT2": 1 / 3600,
}
X, Y = np.meshgrid(np.arange(1.0, 101), np.arange(1.0, 101))


def write_events(path, x, y):
    """Their PI is 1 in even rows and 2 in odd ones."""
    count = len(x)
    columns = {"TIME": np.arange(count), "X": x, "Y": y, "PI": 1 + np.arange(count) % 2}
    made = [fits.Column(name, "D", array=values) for name, values in columns.items()]
    hdu = fits.BinTableHDU.from_columns(made, name="EVENTS")
    stems = {"CTYPE": "TCTYP", "CRVAL": "TCRVL", "CRPIX": "TCRPX", "CDELT": "TCDLT"}
    hdu.header.update({f"{stems[name[:5]]}{int(name[5]) + 1}": v for name, v in SKY.items()})
    hdu.writeto(path)


class Pictures:
    def __init__(self, app, folder):
        self.app, self.folder = app, folder

    @property
    def view(self):
        return self.app.view if is_picture(self.app.view) else self.app.window.dock("picture").view

    @property
    def sheet(self):
        return self.app.workspace.sheets.current

    @property
    def dock(self):
        return self.app.window.dock("regions")

    @property
    def canvas(self):
        return self.view.figure.plot.viewport()

    @property
    def pixel(self):
        """The size of a screen pixel in the picture."""
        return self.view.figure.view.pixel[0]

    def open_image(self, pixels, keywords=None, name="image.fits"):
        fits.PrimaryHDU(pixels, fits.Header(keywords or {})).writeto(self.folder / name)
        self.app.open(self.folder / name)
        return self.view

    def open_events(self, x=None, y=None, name="events.fits"):
        """By default there is one on each whole pixel."""
        write_events(self.folder / name, *((X.ravel(), Y.ravel()) if x is None else (x, y)))
        self.app.open(self.folder / name)
        return self.view

    def at(self, point):
        figure = self.view.figure
        return figure.plot.mapFromScene(figure.view.mapViewToScene(QPointF(*point)))

    def colour(self, point):
        return self.canvas.grab().toImage().pixelColor(self.at(point))

    def take(self, tool):
        self.app.click(
            self.view.toolbar.tools[tool if tool in ("ruler", "profile") else Kind(tool)]
        )

    def drag(self, *points, **how):
        self.app.drag(self.canvas, *map(self.at, points), **how)

    def draw(self, tool, *points, **how):
        self.take(tool)
        self.drag(*points, **how)

    def click(self, point, modifier=NO_MODIFIER):
        self.app.hover(self.canvas, self.at(point))
        self.app.click(self.canvas, self.at(point), modifier)

    def double_click(self, point):
        self.app.hover(self.canvas, self.at(point))
        window = self.app.window
        QTest.mouseDClick(
            window.windowHandle(), LEFT, pos=self.canvas.mapTo(window, self.at(point))
        )
        self.app.settle()

    def read(self, point):
        self.app.hover(self.canvas, self.at(point))
        self.app.settle()
        return self.app.window.status.readout.text()

    def zoom(self, point, notches):
        place = self.canvas.mapTo(self.app.window, self.at(point))
        QTest.wheelEvent(self.app.window.windowHandle(), place, QPoint(0, 120 * notches))
        self.app.settle()

    def handle(self, role, near):
        points = [h.point for h in self.view.items.handles_shown() if h.role == role]
        return min(points, key=lambda point: np.hypot(*np.subtract(point, near)))

    def numbers(self, number=0):
        placed = self.sheet.layout.placed(number)
        return [*np.ravel(placed.points), *placed.sizes, *placed.angles]

    def load(self, text, name="drawn.reg"):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.load_file(self.folder / name)

    def load_file(self, path):
        self.app.run("Load Regions")
        self.app.choose_file(path)

    def choose(self, number, modifier=NO_MODIFIER):
        self.app.click_index(self.dock.list, self.dock.model.index(number, 0), modifier)

    def listed(self, column=0):
        return self.app.shown(column, self.dock.list)

    def parameters(self):
        return dict(self.app.shown(view=self.dock.details.numbers))

    def retype(self, name, text):
        table = self.dock.details.numbers
        self.dock.ensureWidgetVisible(table)
        self.app.click_index(table, table.model().index(list(self.parameters()).index(name), 1))
        self.app.retype(text)
        self.app.press("Return")

    def statistics(self):
        names, values = (own.text().split("\n") for own in (self.dock.names, self.dock.values))
        return dict(zip(names, map(str.strip, values), strict=True))

    def pick(self, box, text):
        box.window().activateWindow()
        box.setFocus()
        steps = box.findText(text) - box.currentIndex()
        assert box.findText(text) >= 0
        for _ in range(abs(steps)):
            QTest.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        self.app.settle()

    def set_option(self, name, text=None):
        if not self.view.options.isVisible():
            self.app.click(self.view.toolbar.options)
        control = next(
            part
            for part in self.view.findChildren(QWidget)
            if name in (part.accessibleName(), isinstance(part, QCheckBox) and part.text())
        )
        if isinstance(control, QComboBox):
            self.pick(control, text)
        elif text is None:
            self.app.click(control)
        else:
            control.selectAll()
            QTest.keyClicks(control, text + "\r")
            self.app.settle()

    def save(self, path, format_title="DS9", frame=None, shapes=None):
        """Gives what the form had to say."""
        self.app.run("Save Regions")
        for name, text in {"Format": format_title, "Coordinates": frame, "Shapes": shapes}.items():
            if text is not None:
                self.pick(self.app.field(name), text)
        said = self.app.dialog().message.text()
        self.app.press("Return")
        if path is not None:
            self.app.choose_file(path)
        return said
