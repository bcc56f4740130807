"""Images, and their pixels as a table."""

import numpy as np
from astropy.io import fits
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def open_image(app, tmp_path, pixels):
    fits.PrimaryHDU(pixels).writeto(tmp_path / "image.fits")
    app.open(tmp_path / "image.fits")
    return app.view


def on_screen(view, x, y):
    return view.canvas.plot.mapFromScene(view.canvas.view.mapViewToScene(QPointF(x, y)))


def test_the_first_pixel_is_at_the_lower_left_and_blanks_are_distinct(app, tmp_path):
    view = open_image(app, tmp_path, np.array([[9, 0, 0], [0, 0, np.nan]], np.float32))
    picture = view.canvas.plot.viewport().grab().toImage()
    first, dark, blank = (on_screen(view, *at) for at in ((1, 1), (1, 2), (3, 2)))
    assert first.y() > dark.y()
    assert [picture.pixelColor(at).name() for at in (first, dark)] == ["#ffffff", "#000000"]
    assert picture.pixelColor(blank).saturation() > 0
    QTest.qWait(15)
    QTest.mouseMove(app.window.windowHandle(), view.canvas.plot.viewport().mapTo(app.window, first))
    assert app.window.status.readout.text().strip() == "x = 1    y = 1    value = 9.0"


def test_one_hot_pixel_does_not_black_out_the_rest(app, tmp_path):
    pixels = np.random.default_rng(1).normal(100, 5, (100, 100))
    pixels[50, 50] = 1e9
    levels = open_image(app, tmp_path, pixels).whole.levels
    assert np.ptp(np.percentile(levels, (10, 90))) > 50


def test_a_large_image_is_thinned_until_it_is_zoomed(app, tmp_path):
    view = open_image(app, tmp_path, np.arange(3000 * 20, dtype=np.int32).reshape(20, 3000))
    assert view.whole.patch.step > 1
    point = view.canvas.plot.viewport().mapTo(app.window, on_screen(view, 1010, 7))
    QTest.wheelEvent(app.window.windowHandle(), point, QPoint(0, 1200))
    app.until(lambda: view.detail)
    assert view.detail.patch.at(1010, 7).tolist() == [7 * 3000 + 1010]


def test_the_pixels_of_a_plane_can_be_edited_and_pasted(stars_app, stars):
    app = stars_app
    app.choose_hdu(3)
    app.view.planes.boxes[0].setFocus()
    app.press("Up")
    assert app.view.whole.patch.pixels[0, 0] == 12
    app.show_tab("Pixels")
    assert app.shown()[1] == ["16", "17", "18", "19"]
    app.press("Ctrl+F")
    app.type("3")
    app.press("Tab")
    app.type("2")
    app.press("Return")
    app.type("-5")
    QApplication.clipboard().setText("70\t71\n")
    app.press("Return", "Ctrl+V", "Ctrl+S")
    expected = np.arange(24).reshape(2, 3, 4)
    expected[1, 1, 2], expected[1, 0, 2:] = -5, (70, 71)
    assert np.array_equal(fits.getdata(stars, "CUBE", memmap=False), expected)
