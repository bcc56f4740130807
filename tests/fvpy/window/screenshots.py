"""Remakes the pictures of the manual by following the tutorial: `make screenshots`.

It runs under pytest for the sake of the window's fixtures, but only when it is named.
"""

from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from scipy.spatial import KDTree

from tests.fvpy.window import tutorial

FOLDER = Path(__file__).parents[3] / "docs" / "images"


def with_a_palette(image):
    """256 colours make a file a third of the size. Qt's own choice would dither the flat areas."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    colours, counts = np.unique(pixels, return_counts=True)
    points = colours.view(np.uint8).reshape(-1, 4).astype(float)
    misses, chosen = np.full(len(colours), 1e9), []
    for _ in range(256):
        chosen.append(np.argmax(misses * np.sqrt(counts)))
        misses = np.minimum(misses, np.square(points - points[chosen[-1]]).sum(axis=1))
    nearest = KDTree(points[chosen]).query(points)[1].astype(np.uint8)
    indices = nearest[np.searchsorted(colours, pixels)].tobytes()
    width, height = image.size().toTuple()
    indexed = QImage(indices, width, height, width, QImage.Format.Format_Indexed8)
    indexed.setColorTable(colours[chosen].tolist())
    return indexed.copy()


def photograph(app, name, widget=None):
    app.settle()
    assert with_a_palette((widget or app.window).grab().toImage()).save(
        str(FOLDER / name), quality=0
    )


def test_remake_the_pictures(app):
    app.window.resize(1400, 860)
    pictures = tutorial.open_demo(app)
    tutorial.type_the_energy(app)
    photograph(app, "calculator.png", app.calculator)
    app.press("Return")
    tutorial.keep_the_band(app)
    tutorial.draw_source_and_background(pictures)
    pictures.zoom((4300, 3950), 2)
    photograph(app, "window.png")

    tutorial.lasso_the_outliers(app)
    photograph(app, "lasso.png", app.window.dock("plots"))
    tutorial.describe_good_time(app)
    photograph(app, "good-time.png", app.dialog())
    app.press("Escape")

    tutorial.average_the_calibrated_spectra(app)
    photograph(app, "spectrum.png", app.window.dock("spectrum"))
