"""Each gesture, made with the mouse, against the same shape worked out with numpy."""

import re
import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from tests.fvpy.window.plots.events import (
    FLUX,
    PI,
    TIME,
    X,
    Y,
    between,
    in_circle,
    in_polygon,
    numbers_in,
    write_table,
)

SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
LOOP = [(50 + 30 * np.cos(a), 50 + 20 * np.sin(a)) for a in np.linspace(0, 6, 20)]


def assert_selects(app, expected):
    assert 0 < expected.sum() < len(expected)
    assert app.filter_bar.field.text == app.selection.text
    assert np.array_equal(app.selection.mask, expected)


def test_a_box_writes_two_short_ranges(plotted):
    plotted.drag_on_plot((60, 20), (30, 70))
    text = plotted.selection.text
    assert re.fullmatch(r"X = [\d.]{2,4}:[\d.]{2,4} && Y = [\d.]{2,4}:[\d.]{2,4}", text)
    left, right, bottom, top = numbers_in(text)
    assert (left, right, bottom, top) == pytest.approx((30, 60, 20, 70), abs=0.5)
    assert_selects(plotted, between(X, left, right) & between(Y, bottom, top))
    plotted.drag_on_plot((right, top), (80, 90))
    assert numbers_in(plotted.selection.text) == pytest.approx([30, 80, 20, 90], abs=0.5)
    plotted.press("Alt+Left")
    assert plotted.selection.text == text


def test_a_range_at_mission_times(plotted):
    plotted.set_plot_option("X axis", "TIME")
    plotted.run("Select a Range")
    plotted.drag_on_plot((6e8 + 200, 50), (6e8 + 450, 60))
    assert re.fullmatch(r"TIME = 600000\d{3}:600000\d{3}", plotted.selection.text)
    assert_selects(plotted, between(TIME, *numbers_in(plotted.selection.text)))


def test_a_circle_stays_and_can_be_moved_and_resized(plotted):
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((30, 30), (45, 30))
    plotted.drag_on_plot((30, 30), (60, 50))
    x, y, radius = numbers_in(plotted.selection.text)
    assert (x, y, radius) == pytest.approx((60, 50, 15), abs=1)
    plotted.drag_on_plot((x + radius, y), (x + 25, y))
    circle = numbers_in(plotted.selection.text)
    assert circle == pytest.approx([60, 50, 25], abs=1)
    assert_selects(plotted, in_circle(*circle))


def test_a_circle_on_unequal_scales_is_an_ellipse_in_the_data(plotted):
    plotted.set_plot_option("X axis", "TIME")
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((6e8 + 500, 50), (6e8 + 700, 50))
    assert plotted.selection.text.startswith("ellipse(6000")
    t, y, a, b, _ = numbers_in(plotted.selection.text)
    assert_selects(plotted, ((TIME - t) / a) ** 2 + ((Y - y) / b) ** 2 <= 1)


def test_a_polygon_by_clicks_whose_corners_can_be_dragged(plotted):
    corners = [(10, 10), (90, 20), (50, 40), (40, 90)]
    plotted.run("Draw a Polygon")
    plotted.click_on_plot((70, 70))
    plotted.press("Escape")
    for corner in [*corners, corners[0]]:
        plotted.click_on_plot(corner)
    assert numbers_in(plotted.selection.text) == pytest.approx(np.ravel(corners), abs=0.5)
    plotted.drag_on_plot((50, 40), (70, 70))
    numbers = numbers_in(plotted.selection.text)
    assert numbers[4:6] == pytest.approx([70, 70], abs=0.5)
    assert_selects(plotted, in_polygon(numbers, X, Y))


def test_a_lasso_leaves_out_the_points_of_a_straight_stretch(plotted):
    plotted.run("Draw a Lasso")
    plotted.drag_on_plot(*((x, 20) for x in range(10, 91, 10)), (90, 80), (50, 50))
    numbers = numbers_in(plotted.selection.text)
    assert numbers == pytest.approx([10, 20, 90, 20, 90, 80, 50, 50], abs=0.5)
    assert_selects(plotted, in_polygon(numbers, X, Y))


@pytest.mark.parametrize("is_reversed", [False, True])
def test_every_shape_on_a_log_axis(plotted, is_reversed):
    app, height = plotted, np.log10(FLUX)
    app.set_plot_option("Y axis", "FLUX")
    app.set_plot_option("Y log")
    for name in ("X reversed", "Y reversed") * is_reversed:
        app.set_plot_option(name)
    app.run("Plot Options")

    app.drag_on_plot((20, -14), (70, -12))
    left, right, bottom, top = numbers_in(app.selection.text)
    assert np.log10([bottom, top]) == pytest.approx([-14, -12], abs=0.03)
    assert len(app.selection.text) < 52
    assert_selects(app, between(X, left, right) & between(FLUX, bottom, top))
    (drawn,) = app.plot.pointer.overlay.shapes
    assert np.ravel(drawn.bounds) == pytest.approx([20, 70, -14, -12], abs=0.5)

    app.run("Draw an Ellipse")
    app.drag_on_plot((50, -13), (80, -12.5))
    x, y, a, b, _ = numbers_in(app.selection.text)
    assert (y, b) == pytest.approx((-13, 0.5), abs=0.03)
    assert_selects(app, ((X - x) / a) ** 2 + ((height - y) / b) ** 2 <= 1)

    app.run("Draw a Lasso")
    app.drag_on_plot((10, -14.5), (90, -14), (50, -11.5))
    assert_selects(app, in_polygon(numbers_in(app.selection.text), X, height))


def test_modifier_keys_add_subtract_and_intersect(plotted):
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((30, 30), (55, 30))
    plotted.drag_on_plot((70, 70), (95, 70), modifier=SHIFT)
    plotted.drag_on_plot((30, 30), (40, 30), modifier=CTRL)
    plotted.drag_on_plot((50, 50), (85, 50), modifier=SHIFT | CTRL)
    a, b, hole, limit = (
        in_circle(*c) for c in np.reshape(numbers_in(plotted.selection.text), (4, 3))
    )
    assert_selects(plotted, (a | b) & ~hole & limit)
    assert len(plotted.plot.pointer.overlay.shapes) == 4


def test_subtracting_by_toolbar_keeps_rows_that_are_not_on_the_plot(plotted):
    plotted.filter("PI > 5")
    plotted.set_plot_option("Y axis", "Y > 50 ? Y - X : #null")
    assert f"{(Y <= 50).sum()} rows not drawn" in plotted.plot.status.text
    plotted.run("New Shapes Subtract")
    plotted.drag_on_plot((10, -20), (90, 40))
    _, left, right, _, bottom, top = numbers_in(plotted.selection.text)
    box = (Y > 50) & between(X, left, right) & between(Y - X, bottom, top)
    assert_selects(plotted, (PI > 5) & ~box)
    assert [shape.kind for shape in plotted.plot.pointer.overlay.shapes] == ["box"]


def test_a_typed_shape_is_drawn_and_moving_it_keeps_the_rest_of_the_text(plotted):
    plotted.filter("TIME > 6e8 && circle(50, 50, 10, x, y) // source")
    (drawn,) = plotted.plot.pointer.overlay.shapes
    assert drawn.bounds == ((40, 60), (40, 60))
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((50, 50), (20, 50))
    assert re.fullmatch(r"TIME > 6e8 && circle\([\d.,]+,X,Y\) // source", plotted.selection.text)
    plotted.press("Ctrl+Shift+A")
    assert not plotted.plot.pointer.overlay.shapes


def test_any_tool_selects_a_range_on_a_histogram(plotted):
    plotted.press("Ctrl+H")
    plotted.drag_on_plot((4.5, 10), (9.5, 20))
    assert plotted.selection.text == "PI = 5:9"
    assert_selects(plotted, between(PI, 5, 9))


def test_a_shape_on_vectors_selects_the_rows_with_an_element_inside(app, tmp_path):
    app.open(write_table(tmp_path / "v.fits", V=np.array([[1.0, 2, 3], [1, 9, 3], [9, 2, 3]])))
    app.run("Plot the Column")
    app.drag_on_plot((1.5, 7), (2.5, 9.2))
    assert app.selection.mask.tolist() == [False, True, False]


def test_the_right_button_pans_without_selecting(plotted):
    left = plotted.plot.figure.ranges[0][0]
    plotted.drag_on_plot((60, 50), (30, 50), button=Qt.MouseButton.RightButton)
    assert plotted.plot.figure.ranges[0][0] == pytest.approx(left + 30, abs=1)
    assert plotted.selection.text == ""
    plotted.run("Show All the Data")
    assert plotted.plot.figure.ranges[0][0] == pytest.approx(left)


def test_hovering_names_a_row_and_a_click_scrolls_the_table_to_it(plotted):
    gaps = np.hypot(X - X[:, None], Y - Y[:, None]) + 100 * np.eye(len(X))
    row = 100 + int(gaps.min(axis=1)[100:].argmax())
    plotted.hover(plotted.plot.figure.plot.viewport(), plotted.on_plot((X[row], Y[row])))
    assert f"Row {row + 1}\nX = {X[row]:.12g} pix" in QToolTip.text()
    QToolTip.hideText()
    plotted.click_on_plot((X[row], Y[row]))
    assert plotted.view.grid.at.cell.row == row
    assert str(row + 1) in plotted.row_numbers()
    assert plotted.selection.text == ""


def test_the_current_row_is_marked_in_every_plot(plotted):
    scatter = plotted.plot
    plotted.press("Ctrl+H")
    plotted.click_cell(3, 0)
    assert scatter.pointer.overlay.current_row.tolist() == [[X[3], Y[3]]]
    assert plotted.plot.pointer.overlay.current_row[0, 0] == PI[3]


@pytest.mark.skipif(not shutil.which("fitscopy"), reason="needs CFITSIO's fitscopy")
@pytest.mark.parametrize(
    ("tool", "path"),
    [
        ("Select a Box", [(20, 30), (70, 60)]),
        ("Draw an Ellipse", [(50, 50), (80, 65)]),
        ("Draw a Lasso", LOOP),
    ],
)
def test_cfitsio_selects_the_same_rows_from_the_copied_filter(plotted, tmp_path, tool, path):
    plotted.run(tool)
    plotted.drag_on_plot(*path)
    plotted.run("Copy for HEASoft")
    if tool == "Draw a Lasso":
        plotted.choose_file(tmp_path / "lasso.reg")
    source = f"{tmp_path / 'events.fits'}[EVENTS][{QApplication.clipboard().text()}]"
    subprocess.run(["fitscopy", source, tmp_path / "kept.fits"], check=True)
    assert_selects(
        plotted, np.isin(TIME, fits.getdata(tmp_path / "kept.fits", memmap=False)["TIME"])
    )


def test_the_plot_stays_put_while_a_long_lasso_is_written(plotted):
    plotted.run("Draw a Lasso")
    before = plotted.on_plot((0, 0)), plotted.plot.geometry()
    star = [
        (50 + r * np.cos(a), 50 + r * np.sin(a))
        for a, r in zip(np.linspace(0, 6, 50), [45, 35] * 25, strict=True)
    ]
    plotted.drag_on_plot(*star)
    assert numbers_in(plotted.selection.text) == pytest.approx(np.ravel(star), abs=0.5)
    assert (plotted.on_plot((0, 0)), plotted.plot.geometry()) == before


def test_esc_gives_up_a_drag(plotted):
    plotted.filter("PI > 5")
    viewport, handle = plotted.plot.figure.plot.viewport(), plotted.window.windowHandle()
    start, end = plotted.on_plot((10, 10)), plotted.on_plot((60, 60))
    plotted.hover(viewport, start)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=viewport.mapTo(plotted.window, start))
    plotted.hover(viewport, end)
    assert plotted.selection.text.startswith("X = ")
    plotted.press("Escape")
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=viewport.mapTo(plotted.window, end))
    assert plotted.selection.text == "PI > 5"


def test_a_boolean_axis_counts_as_0_and_1(plotted):
    plotted.set_plot_option("X axis", "PI > 10")
    plotted.run("Select a Range")
    plotted.drag_on_plot((0.6, 50), (1.02, 50))
    assert_selects(plotted, PI > 10)
