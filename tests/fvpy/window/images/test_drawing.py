"""Drawing and changing regions with the mouse and the keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.fvpy.window.driver import HAND_MS, LEFT, NO_MODIFIER
from tests.fvpy.window.images.pictures import SKY, X, Y

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
# The numbers after a drag from (40, 40) to (64, 58); a handle, where it is dragged to, and the
# numbers then; and a point by which the figure can be moved.
SHAPES = {
    "point": ([64, 58], None, None, [64, 58], (64, 58)),
    "line": ([40, 40, 64, 58], ("vertex", (64, 58)), (80, 40), [40, 40, 80, 40], (55, 40)),
    "circle": ([40, 40, 30], ("size", (70, 40)), (60, 40), [40, 40, 20], (45, 45)),
    "annulus": ([40, 40, 15, 30], ("size", (40, 55)), (40, 50), [40, 40, 10, 30], (55, 55)),
    "ellipse": ([40, 40, 24, 18, 0], ("size", (40, 22)), (40, 30), [40, 40, 24, 10, 0], (45, 42)),
    "elliptannulus": (
        [40, 40, 12, 9, 24, 18, 0, 0],
        ("size", (64, 40)),
        (70, 40),
        [40, 40, 12, 9, 30, 18, 0, 0],
        (58, 46),
    ),
    "box": ([40, 40, 48, 36, 0], ("size", (64, 58)), (60, 50), [40, 40, 40, 20, 0], (45, 42)),
    "rectangle": ([40, 40, 64, 58, 0], ("size", (64, 58)), (70, 70), [40, 40, 70, 70, 0], (50, 50)),
    "diamond": ([40, 40, 48, 36, 0], ("size", (16, 40)), (10, 40), [40, 40, 60, 36, 0], (45, 42)),
    "sector": ([40, 40, 6.9, 66.9], ("angle", (40, 90)), (10, 70), [40, 40, 6.9, 135], (40, 40)),
}


@pytest.fixture
def blank(pictures):
    pictures.open_image(np.zeros((100, 100), np.float32), SKY)
    return pictures


def near(pictures, numbers):
    """A click is good to a screen pixel, and a width is twice a distance between two."""
    return pytest.approx(numbers, abs=4 * pictures.pixel + 0.3)


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_is_drawn_reshaped_moved_and_undone(blank, name):
    drawn, handle, target, reshaped, grip = SHAPES[name]
    blank.draw(name, (40, 40), (64, 58))
    if name == "point":
        blank.app.press("Escape")
    assert blank.sheet.layout.leaves[0].figure.kind.value == name
    assert blank.numbers() == near(blank, drawn)
    if handle is not None:
        blank.drag(blank.handle(*handle), target)
    assert blank.numbers() == near(blank, reshaped)
    before = blank.numbers()
    blank.drag(grip, np.add(grip, (10, -8)))
    count = len(blank.sheet.layout.placed(0).points)
    shift = [10, -8] * count + [0] * (len(before) - 2 * count)
    assert np.subtract(blank.numbers(), before).tolist() == near(blank, shift)
    blank.app.press("Ctrl+Z")
    assert blank.numbers() == before
    blank.app.press("Ctrl+Z", "Ctrl+Z")
    assert not blank.sheet.region.entries
    assert not blank.app.workspace.file.is_modified


@pytest.mark.parametrize(
    ("text", "centre", "turned"),
    [
        ("ellipse(50,50,20,10,0)", (50, 50), [50, 50, 20, 10, 90]),
        ("ellipse(50,50,10,5,20,10,10)", (50, 50), [50, 50, 10, 5, 20, 10, 100, 100]),
        ("box(50,50,40,20,300)", (50, 50), [50, 50, 40, 20, 30]),
        ("diamond(50,50,40,20)", (50, 50), [50, 50, 40, 20, 90]),
        ("rectangle(30,40,70,60)", (50, 50), [60, 30, 40, 70, 90]),
        ("sector(50,50,10,50)", (50, 50), [50, 50, 100, 140]),
        ("polygon(30,40,70,40,50,70)", (50, 50), [60, 30, 60, 70, 30, 50]),
        ("epanda(50,50,0,90,1,10,5,20,10,1,0)", (50, 50), [50, 50, 10, 5, 20, 10, 0, 90, 90]),
    ],
)
def test_a_quarter_turn_by_the_round_handle(blank, text, centre, turned):
    blank.load(f"image;{text}")
    blank.choose(0)
    start = blank.handle("turn", centre)
    dx, dy = np.subtract(start, centre)
    blank.drag(start, np.add(centre, (-dy, dx)))
    assert blank.numbers() == pytest.approx(turned, abs=1.5)


def test_a_polygon_is_clicked_and_gains_and_loses_vertices(blank):
    blank.take("polygon")
    for corner in (20, 20), (80, 20), (50, 80), (20, 20):
        blank.click(corner)
    assert blank.numbers() == near(blank, [20, 20, 80, 20, 50, 80])
    blank.drag(blank.handle("new vertex", (50, 20)), (50, 8))
    blank.double_click((72.5, 35))
    blank.drag(blank.handle("vertex", (50, 80)), (40, 85))
    assert blank.numbers() == near(blank, [20, 20, 50, 8, 80, 20, 72.5, 35, 40, 85])
    for corner in (80, 20), (50, 8), (20, 20):
        blank.double_click(blank.handle("vertex", corner))
    assert blank.numbers() == near(blank, [20, 20, 72.5, 35, 40, 85])
    assert "cannot have fewer" in blank.app.window.status.message.text()


def test_a_rim_stops_at_the_next(blank):
    blank.load("image;annulus(50,50,10,30)")
    blank.choose(0)
    blank.drag(blank.handle("size", (60, 50)), (95, 50))
    assert blank.numbers() == [50, 50, 30, 30]


def test_escape_takes_back_a_drag_and_leaves_no_step(blank):
    blank.load("image;circle(50,50,10)")
    window, handle = blank.app.window, blank.app.window.windowHandle()
    start, end = (blank.canvas.mapTo(window, blank.at(p)) for p in ((50, 50), (70, 70)))
    blank.app.hover(blank.canvas, blank.at((50, 50)))
    QTest.mousePress(handle, LEFT, NO_MODIFIER, start)
    QTest.qWait(HAND_MS)
    QTest.mouseMove(handle, end)
    assert blank.numbers() == near(blank, [70, 70, 10])
    blank.app.press("Ctrl+Z", "Escape")
    QTest.mouseRelease(handle, LEFT, NO_MODIFIER, end)
    assert blank.numbers() == [50, 50, 10]
    assert blank.app.history() == ["Opened", "Load drawn.reg"]


def test_nudges_follow_the_screen_and_are_one_step(blank):
    blank.load("image;circle(30,30,5);circle(70,70,5);circle(70,30,5)")
    blank.zoom((50, 50), -4)
    blank.click((30, 30))
    blank.click((70, 70), SHIFT)
    blank.app.press("Right", "Right", "Shift+Up")
    assert [blank.numbers(n) for n in range(3)] == [[32, 40, 5], [72, 80, 5], [70, 30, 5]]
    blank.app.run("Flip X")
    blank.view.setFocus()
    blank.app.press("Right")
    assert blank.numbers() == [31, 40, 5]
    assert blank.app.history()[2:] == ["Nudge 2 regions"]
    blank.app.press("Delete")
    assert blank.listed() == ["circle 1"]


def test_regions_are_pasted_through_the_sky_and_as_ds9_text(blank):
    blank.load("image;box(60,50,20,10,0) # text={core}")
    blank.click((60, 50))
    blank.app.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[1] == "fk5"
    turned = {"CROTA2": 90.0, "CDELT1": -2 / 3600, "CDELT2": 2 / 3600}
    blank.open_image(np.zeros((100, 100)), SKY | turned, "turned.fits").setFocus()
    blank.app.press("Ctrl+V")
    assert blank.numbers() == pytest.approx([50, 55, 10, 5, 90], abs=1e-4)
    assert blank.listed() == ["core"]
    QApplication.clipboard().setText("some words")
    blank.app.press("Ctrl+V")
    assert "holds no regions" in blank.app.answer("OK")


def test_shading_shows_what_an_exclusion_leaves(blank):
    blank.draw("circle", (50, 50), (85, 50))
    blank.draw("circle", (60, 50), (72, 50), modifier=CTRL)
    assert blank.listed() == ["circle 1", "− circle 2"]
    blank.app.run("Shade the Selected Area")
    inside, hole, outside = (blank.colour(at) for at in ((35, 45), (62, 44), (8, 90)))
    assert inside.green() > 50
    assert hole.name() == outside.name() == "#000000"


def test_the_centroid_is_found_above_a_bright_sky(pictures):
    star = 1000 + 50 * np.exp(-((X - 47.3) ** 2 + (Y - 52.6) ** 2) / 8)
    pictures.open_image(star)
    pictures.load("image;annulus(51,50,5,10)")
    pictures.choose(0)
    pictures.app.run("Move to the Centroid")
    assert pictures.numbers() == pytest.approx([47.3, 52.6, 5, 10], abs=0.03)
