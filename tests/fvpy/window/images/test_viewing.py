"""Looking at an image."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage

from fvpy.widgets.figure.scene import Label
from tests.fvpy.window.images.pictures import SKY, X, Y


def test_the_first_pixel_is_at_the_lower_left_and_blanks_are_distinct(pictures):
    pictures.open_image(np.array([[9, 0, 0], [0, 0, np.nan]], np.float32))
    assert pictures.at((1, 1)).y() > pictures.at((1, 2)).y()
    assert [pictures.colour(at).name() for at in ((1, 1), (1, 2))] == ["#ffffff", "#000000"]
    assert pictures.colour((3, 2)).saturation() > 0
    assert pictures.read((1, 1)).endswith("value = 9.0")
    assert pictures.read((3, 2)).endswith("blank")
    for command in ("Flip X", "Flip Y"):
        pictures.app.run(command)
    first, last = pictures.at((1, 1)), pictures.at((3, 2))
    assert first.x() > last.x()
    assert first.y() < last.y()
    assert pictures.colour((1, 1)).name() == "#ffffff"


def test_stretches_limits_and_contrast(pictures):
    pictures.open_image(np.array([[0, 25, 50, 100]] * 4, np.int16))

    def greys():
        return [pictures.colour((x, 2)).red() for x in (1, 2, 3, 4)]

    pictures.set_option("Limits", "min–max")
    for stretch, expected in {
        "linear": [0, 64, 128, 255],
        "square root": [0, 128, 180, 255],
        "log": [0, 204, 229, 255],
        "asinh": [0, 140, 197, 255],
        "histogram": [0, 64, 191, 255],
    }.items():
        pictures.set_option("Stretch", stretch)
        assert greys() == pytest.approx(expected, abs=1), stretch
    pictures.set_option("Stretch", "linear")
    pictures.set_option("Upper limit", "50")
    pictures.set_option("Lower limit", "60")
    assert "must be below" in pictures.app.window.status.message.text()
    assert greys() == [0, 128, 255, 255]
    pictures.drag((2, 2), (3, 2), button=Qt.MouseButton.RightButton)
    assert greys()[1] < 100
    pictures.app.run("Reset the Contrast")
    pictures.set_option("Inverted")
    assert greys() == [255, 127, 0, 0]
    pictures.set_option("Colours", "viridis")
    assert pictures.colour((4, 2)).name() == "#440154"


def test_one_hot_pixel_does_not_black_out_the_rest(pictures):
    pixels = np.random.default_rng(1).normal(100, 5, (100, 100))
    pixels[50, 50] = 1e9
    pictures.open_image(pixels)
    assert np.ptp([pictures.colour((x, 20)).red() for x in range(40, 60)]) > 50


def test_a_large_image_is_thinned_until_it_is_zoomed(pictures):
    view = pictures.open_image(np.arange(4000 * 400, dtype=np.int32).reshape(400, 4000))
    assert view.made.raster.cell[0] > 1
    assert not view.framing.overview.isVisible()
    pictures.zoom((1010, 207), 16)
    (left, right), (bottom, top) = view.figure.ranges
    x, y = round((left + right) / 2), round((bottom + top) / 2)
    assert view.made.raster.cell == (1, 1)
    assert pictures.read((x, y)).endswith(f"value = {(y - 1) * 4000 + x - 1}")
    overview = view.framing.overview
    pictures.app.click(overview, QPoint(overview.width() * 3 // 4, overview.height() // 2))
    assert np.mean(view.figure.ranges[0]) == pytest.approx(3000, abs=50)
    view.setFocus()
    pictures.app.press("Home")
    assert view.figure.ranges[0] == pytest.approx((0.5, 4000.5))


def test_a_drag_pans(pictures):
    view = pictures.open_image(X)
    before = np.mean(view.figure.ranges, axis=1)
    start, end = pictures.at((50, 50)), pictures.at((70, 40))
    pictures.app.drag(pictures.canvas, start, end)
    assert np.mean(view.figure.ranges, axis=1) - before == pytest.approx([-20, 10], abs=0.5)


def test_the_readout_has_physical_and_sky_positions(pictures):
    binned = {"LTM1_1": 0.25, "LTM2_2": 0.25, "LTV1": -100.0, "LTV2": 0.0, "BUNIT": "Jy"}
    view = pictures.open_image(X, SKY | binned)
    x, y, physical, sky, value = pictures.read((35, 70)).split("    ")
    assert [float(text[4:]) for text in (x, y)] == pytest.approx([35, 70], abs=0.3)
    assert [float(n) for n in physical[9:].split(",")] == pytest.approx([540, 280], abs=1.2)
    assert sky.startswith(("10:00:01.0", "10:00:00.9"))
    assert sky.endswith("J2000")
    assert value == "value = 35.0 Jy"
    bottom, left = view.figure.scene.rulings
    assert dict(map(reversed, bottom.ticks))["10h00m00s"] == pytest.approx(50)
    assert dict(map(reversed, left.ticks))["+00°00′20″"] == pytest.approx(70)
    pictures.set_option("Frame", "galactic")
    assert pictures.read((50, 50)).split("    ")[3].startswith("239.10")


def test_a_broken_wcs_costs_only_the_sky(pictures):
    view = pictures.open_image(X, SKY | {"CDELT2": 0.0})
    assert "No sky coordinates" in view.status.text()
    assert pictures.read((35, 70)).endswith("value = 35.0")
    pictures.draw("circle", (50, 50), (60, 50))
    assert pictures.listed() == ["circle 1"]


def test_an_all_sky_map_gets_a_labelled_grid(pictures):
    keywords = {"CTYPE1": "GLON-AIT", "CTYPE2": "GLAT-AIT", "CRVAL1": 0.0, "CRVAL2": 0.0}
    keywords |= {"CRPIX1": 90.5, "CRPIX2": 45.5, "CDELT1": -2.0, "CDELT2": 2.0}
    view = pictures.open_image(np.ones((90, 180)), keywords)
    labels = {layer.text for layer in view.figure.scene.layers if isinstance(layer, Label)}
    assert {"90°", "270°", "30°", "−30°", "N", "E"} <= labels
    assert "off the sky" in pictures.read((3, 3))


def test_a_cube_steps_plays_and_gives_spectra(pictures):
    keywords = {"CTYPE3": "FREQ", "CRVAL3": 1.4e9, "CRPIX3": 2.0, "CDELT3": 1e6}
    view = pictures.open_image(np.arange(60.0).reshape(3, 4, 5), keywords)
    assert view.player.world.text() == "FREQ 1.399e+09 Hz"
    pictures.click((2, 3))
    assert view.trace.curve.x.tolist() == [1.399e9, 1.4e9, 1.401e9]
    assert view.trace.curve.y.tolist() == [11, 31, 51]
    pictures.app.press("PgUp")
    assert view.player.world.text() == "FREQ 1.4e+09 Hz"
    assert view.made.raster.values[0, 0] == 20
    pictures.app.click(view.player.button)
    pictures.app.until(lambda: view.made.raster.values[0, 0] == 0)


def test_smoothing_and_contours(pictures):
    view = pictures.open_image(np.where((X == 50) & (Y == 50), 1000.0, 0))
    pictures.set_option("Smoothing", "4")
    peak = 1000 / (2 * np.pi * 16)
    assert view.made.raster.values.max() == pytest.approx(peak, rel=1e-3)
    pictures.set_option("Contour levels", f"{peak * np.exp(-2)}")
    line = view.figure.scene.layers[-1].points
    assert np.hypot(*(line[np.isfinite(line[:, 0])] - 50).T) == pytest.approx(8, abs=0.1)


def test_values_too_close_to_tell_apart_show_as_one(pictures):
    view = pictures.open_image(np.diag([5e-324] * 20))
    view.change(has_contours=True)
    pictures.app.settle()
    assert (view.made.scale.low, view.made.scale.high, view.made.levels) == (0, 1, ())


def test_the_ruler_and_the_profile(pictures):
    view = pictures.open_image(X + 1000 * Y, SKY)
    pictures.draw("ruler", (70, 20), (40, 60))
    pixels, arc, bearing = view.probes.ruler.split("   ")
    assert float(pixels.split()[0]) == pytest.approx(50, abs=0.4)
    assert float(arc.rstrip("″")) == pytest.approx(50, abs=0.4)
    assert float(bearing[3:-1]) == pytest.approx(36.9, abs=0.5)
    pictures.draw("profile", (10, 20), (20.3, 20))
    assert view.trace.curve.y.tolist() == list(range(20_010, 20_021))


def test_a_blink_aligns_the_other_image_on_the_sky(pictures):
    star = np.where((abs(X - 70) < 3) & (abs(Y - 50) < 3), 9.0, 0)
    pictures.open_image(star, SKY, "star.fits")
    view = pictures.open_image(np.zeros((100, 100)), SKY | {"CROTA2": 90.0})
    pictures.app.run("Blink")
    pictures.app.press("Return")
    pictures.app.until(lambda: "star.fits" in view.status.text())
    assert [pictures.colour(at).red() for at in ((50, 70), (70, 50))] == [255, 0]
    view.setFocus()
    pictures.app.press("Escape")
    assert pictures.colour((50, 70)).red() == 0


def test_an_export_has_the_image_and_its_regions(pictures, tmp_path):
    pictures.open_image(X, SKY)
    pictures.load("image;circle(50,50,20) # color=magenta text={NGC 1}")
    for name in ("out.png", "out.svg"):
        pictures.app.run("Export the Image")
        pictures.app.choose_file(tmp_path / name)
    image = QImage(str(tmp_path / "out.png")).convertToFormat(QImage.Format.Format_RGB32)
    assert np.count_nonzero(np.frombuffer(image.constBits(), np.uint32) == 0xFFFF00FF) > 500
    drawing = (tmp_path / "out.svg").read_text()
    assert all(words in drawing for words in ("NGC 1", "Right ascension (J2000)", "<image"))
