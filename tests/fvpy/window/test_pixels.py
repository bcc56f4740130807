"""The pixels of an image as a table."""

from threading import Event

import numpy as np
from astropy.io import fits
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSpinBox


def test_the_pixels_of_a_plane_can_be_edited_and_pasted(stars_app, stars):
    app = stars_app
    app.choose_hdu(3)
    app.view.player.planes.boxes[0].setFocus()
    app.press("Up")
    assert app.view.made.raster.values[0, 0] == 12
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


def test_an_edit_goes_to_the_plane_that_it_was_typed_in(stars_app):
    app, go_on = stars_app, Event()
    app.choose_hdu(3)
    view = app.show_tab("Pixels")
    app.type("-5")
    app.workspace.current.edit("Slow", lambda hdu: go_on.wait(20) and hdu, rearranges=False)
    QTest.keyClick(app.focused(), Qt.Key.Key_Return)
    QTest.keyClick(view.findChild(QSpinBox), Qt.Key.Key_Up)
    go_on.set()
    app.settle()
    assert app.workspace.current.plane == (1,)
    assert app.hdu.read()[:, 2, 0].tolist() == [-5, 20]
