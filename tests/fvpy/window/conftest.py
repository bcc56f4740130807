import gc

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import QCoreApplication, QEvent, QSize
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QApplication

from fvpy.state.settings import Settings
from fvpy.widgets.theme import apply_theme
from fvpy.window.main_window import MainWindow
from tests.fvpy.window.driver import Driver
from tests.fvpy.window.fitting import SMALL_WINDOW


@pytest.fixture(scope="session")
def themed(qapp):
    apply_theme(qapp)


@pytest.fixture
def start_app(qtbot, themed, tmp_path, monkeypatch):
    """Starts windows that share one settings file, and checks that they leave nothing behind."""
    monkeypatch.chdir(tmp_path)
    windows = []

    def start(size=(1280, 720)):
        window = MainWindow(Settings(tmp_path / "config" / "settings.json"))
        windows.append(window)
        window.resize(*size)
        with qtbot.waitActive(window):
            window.show()
        return Driver(window, qtbot)

    gc.disable()
    yield start
    for window in windows:
        for file in list(window.workspace.files):
            window.workspace.close_file(file)
        window.close()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()
    gc.collect(1)
    gc.enable()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def app(start_app):
    return start_app()


@pytest.fixture
def small_app(start_app, monkeypatch):
    """On 1920 × 1080 pixels at 200%."""
    monkeypatch.setattr(QScreen, "availableSize", lambda screen: QSize(960, 540))
    return start_app(SMALL_WINDOW)


@pytest.fixture
def stars(tmp_path):
    """A small catalogue, with a GTI table and an image after it."""
    columns = [
        fits.Column("NAME", "6A", array=["Vega", "Deneb", "Altair", "Mira", "Algol"]),
        fits.Column("MAG", "E", "mag", disp="F6.2", array=[0.03, 1.25, 0.76, np.nan, 2.12]),
        fits.Column("HITS", "J", null=-1, array=[7, 0, 7, -1, 3]),
        fits.Column("TIME", "D", "s", array=[10, 20, 30, 40, 1 / 3]),
        fits.Column("FLUX", "3E", array=np.arange(15).reshape(5, 3)),
    ]
    catalogue = fits.BinTableHDU.from_columns(columns, name="STARS")
    catalogue.header["EXPOSURE"] = (100.0, "on source")
    catalogue.header["OBSERVER"] = "night crew"
    times = [fits.Column("START", "D", array=[15]), fits.Column("STOP", "D", array=[35])]
    image = fits.ImageHDU(np.arange(24, dtype=np.int16).reshape(2, 3, 4), name="CUBE")
    gti = fits.BinTableHDU.from_columns(times, name="GTI")
    fits.HDUList([fits.PrimaryHDU(), catalogue, gti, image]).writeto(tmp_path / "stars.fits")
    return tmp_path / "stars.fits"


@pytest.fixture
def stars_app(app, stars):
    app.open(stars)
    return app
