"""The pixels of an image as a table."""

import numpy as np
from astropy.io import fits
from PySide6.QtWidgets import QApplication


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
