"""The Regions dock: properties, exact parameters and statistics."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.fvpy.window.images.pictures import SKY, X, Y


@pytest.fixture
def flat(pictures):
    """Two counts in each pixel, and a hundred more at (30, 30)."""
    pictures.open_image((2 + 100 * ((X == 30) & (Y == 30))).astype(np.int16), SKY)
    return pictures


def test_parameters_are_typed_in_pixels_or_on_the_sky(flat):
    flat.load("image;circle(50,60,5)")
    flat.choose(0)
    assert flat.parameters() == {"x": "50", "y": "60", "Radius": "5"}
    flat.retype("Radius", "7.25")
    flat.pick(flat.dock.details.frame, "fk5")
    assert flat.parameters() == {"RA": "10:00:00.0000", "Dec": "+00:00:10.000", "Radius": '7.25"'}
    flat.retype("RA", "10:00:01")
    flat.retype("Dec", "-00 00 20")
    flat.retype("Radius", "0.5'")
    assert flat.numbers() == pytest.approx([35, 30, 30], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("Radius", "-1", "negative"), ("x", "abc", "‘abc’"), ("x", "10:00:00", "not in image")],
)
def test_a_mistyped_parameter_changes_nothing(flat, name, text, cause):
    flat.load("image;circle(50,60,5)")
    flat.choose(0)
    flat.retype(name, text)
    assert cause in flat.dock.details.trouble.text()
    assert flat.parameters() == {"x": "50", "y": "60", "Radius": "5"}


def test_pandas_and_box_annuli_are_edited_by_number(flat):
    flat.load("image;panda(50,50,0,90,2,10,20,1);box(50,50,10,6,30,20,15)")
    flat.choose(0)
    flat.retype("To angle", "180")
    flat.choose(1)
    flat.retype("Outer height", "24")
    assert flat.numbers(0) == [50, 50, 10, 20, 0, 180]
    assert flat.numbers(1) == [50, 50, 10, 6, 30, 24, 15, 15]


def test_label_colour_and_role_reach_the_file(flat, tmp_path):
    flat.load("image;circle(50,60,5);circle(20,20,3)")
    flat.choose(0)
    flat.app.click(flat.dock.details.label)
    flat.app.type("<b>M1</b> {a}")
    flat.choose(1)
    flat.pick(flat.dock.details.colour, "red")
    for box in (flat.dock.details.excluded, flat.dock.details.background):
        flat.app.click(box)
    assert flat.listed() == ["<b>M1</b> {a}", "− circle 2 (bkg)"]
    flat.save(tmp_path / "out.reg")
    assert (tmp_path / "out.reg").read_text().splitlines()[1:] == [
        "image",
        'circle(50,60,5) # text="<b>M1</b> {a}"',
        "-circle(20,20,3) # color=red background",
    ]


def test_statistics_against_the_background(flat):
    flat.load("image;box(30,30,5,5);box(70.5,70.5,10,10) # background")
    flat.choose(0)
    # The error is the root of 150 + 200 × (25 / 100)².
    assert flat.statistics() == {
        "Sum": "150",
        "Net": "100 ± 13",
        "Area": "25 pixels",
        "": "25 arcsec²",
        "Mean": "6 a pixel",
        "Centroid": "30.00, 30.00",
    }
    flat.drag((31, 31), (31, 61))
    assert flat.listed(1) == ["50", "200"]
    assert flat.listed(2) == ["0.0 ± 7.9", ""]
    flat.app.run("Copy the Statistics")
    heading, source, background = QApplication.clipboard().text().splitlines()
    assert heading.startswith("region\trole\tsum\tnet\tnet_error\tarea")
    assert source.startswith("box 1\tsource\t50.0\t0.0\t")
    assert background.startswith("box 2\tbackground\t200.0\t\t\t100.0")


def test_the_order_decides_what_an_exclusion_cuts(flat):
    flat.load("image;box(70,70,5,5);-point(70,70);box(70,70,3,3)")
    assert flat.listed(1) == ["48", "2", "18"]
    flat.choose(1)
    flat.app.run("Move Down the List")
    assert flat.listed(1) == ["48", "16", "2"]


def test_the_radial_profile_follows_its_region(pictures):
    pictures.open_image(np.where(np.hypot(X - 50, Y - 50) < 10, 7.5, 1.5), SKY)
    pictures.load("image;annulus(50,50,0,5,10,15);box(85,85,9,9) # background")
    pictures.choose(0)
    pictures.app.run("Radial Profile")
    curve = pictures.view.trace.curve
    assert curve.x == pytest.approx([2.5, 7.5, 12.5])
    assert curve.y.tolist() == [6, 6, 0]
    pictures.retype("x", "20")
    assert pictures.view.trace.curve.y.tolist() == [0, 0, 0]


def test_a_shape_on_pixels_that_are_not_square_comes_with_a_caution(pictures):
    for name, step, is_stretched in ("square.fits", 1, False), ("tall.fits", 2, True):
        pictures.open_image(X, SKY | {"CDELT2": step / 3600}, name)
        pictures.load("image;circle(30,30,5)")
        pictures.choose(0)
        assert ("stretched" in pictures.dock.caution.text()) == is_stretched


def test_typing_survives_a_change_of_plane(pictures):
    view = pictures.open_image(np.ones((3, 100, 100)))
    pictures.load("image;circle(30,30,5)")
    pictures.choose(0)
    table = pictures.dock.details.numbers
    pictures.app.click_index(table, table.model().index(2, 1))
    pictures.app.retype("1")
    view.player.step(1)
    pictures.app.type("2")
    pictures.app.press("Return")
    assert pictures.numbers() == [30, 30, 12]
