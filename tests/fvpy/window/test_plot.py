"""Plots, and selecting rows on them."""

import re

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor

from fvpy.widgets.theme import colours

RANDOM = np.random.default_rng(4)
X, Y = RANDOM.uniform(0, 100, (2, 500))
TIME = 6e8 + RANDOM.uniform(0, 1000, 500)


def write_table(path, **columns):
    described = [fits.Column(name, "D", "pix", array=values) for name, values in columns.items()]
    fits.BinTableHDU.from_columns(described, name="EVENTS").writeto(path)
    return path


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", text)]


def in_circle(x, y, radius):
    return (X - x) ** 2 + (Y - y) ** 2 <= radius**2


def set_axis(app, field, text):
    app.click(field.field.editor.viewport())
    app.retype(text)
    app.press("Return")


@pytest.fixture
def plotted(app, tmp_path):
    app.open(write_table(tmp_path / "events.fits", TIME=TIME, X=X, Y=Y))
    app.until(lambda: app.plot and app.plot.drawing)
    app.settle()
    return app


def test_a_box_writes_two_ranges_and_its_rows_take_the_second_colour(plotted):
    plotted.drag_on_plot((60, 20), (30, 70))
    text = plotted.filter_bar.field.text
    assert re.fullmatch(r"X = [\d.]{2,4}:[\d.]{2,4} && Y = [\d.]{2,4}:[\d.]{2,4}", text)
    left, right, bottom, top = numbers_in(text)
    assert (left, right, bottom, top) == pytest.approx((30, 60, 20, 70), abs=0.5)
    inside = (left <= X) & (right >= X) & (bottom <= Y) & (top >= Y)
    assert np.array_equal(plotted.selection.mask, inside)
    assert np.array_equal(plotted.plot.layer.selected.getData()[0], X[inside])
    assert np.array_equal(plotted.plot.layer.others.getData()[0], X[~inside])


def test_a_circle_stays_and_can_be_moved_and_resized(plotted):
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((30, 30), (45, 30))
    plotted.drag_on_plot((30, 30), (60, 50))
    x, y, radius = numbers_in(plotted.selection.text)
    assert (x, y, radius) == pytest.approx((60, 50, 15), abs=1)
    plotted.drag_on_plot((x + radius / 2**0.5, y + radius / 2**0.5), (x + 17.7, y + 17.7))
    circle = numbers_in(plotted.selection.text)
    assert circle == pytest.approx([60, 50, 25], abs=1)
    assert np.array_equal(plotted.selection.mask, in_circle(*circle))


def test_a_typed_circle_is_drawn_and_moving_it_keeps_the_rest_of_the_text(plotted):
    plotted.filter("TIME > 6e8 && circle(50, 50, 10, x, y) // source")
    (outline,) = plotted.plot.brush.overlays.outlines
    assert (tuple(outline.pos()), tuple(outline.size())) == ((40, 40), (20, 20))
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((50, 50), (20, 50))
    assert re.fullmatch(r"TIME > 6e8 && circle\([\d.,]+,X,Y\) // source", plotted.selection.text)
    plotted.press("Ctrl+Shift+A")
    assert not plotted.plot.brush.overlays.outlines


def test_shift_adds_and_ctrl_subtracts(plotted):
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((30, 30), (55, 30))
    plotted.drag_on_plot((70, 70), (85, 70), Qt.KeyboardModifier.ShiftModifier)
    plotted.drag_on_plot((30, 30), (40, 30), Qt.KeyboardModifier.ControlModifier)
    first, second, hole = np.reshape(numbers_in(plotted.selection.text), (3, 3))
    expected = (in_circle(*first) | in_circle(*second)) & ~in_circle(*hole)
    assert np.array_equal(plotted.selection.mask, expected)


def test_a_circle_on_unequal_scales_is_an_ellipse_in_the_data(plotted):
    set_axis(plotted, plotted.plot.x_field, "TIME")
    plotted.run("Draw a Circle")
    plotted.drag_on_plot((6e8 + 500, 50), (6e8 + 700, 50))
    assert plotted.selection.text.startswith("ellipse(6000")
    t, y, a, b, _ = numbers_in(plotted.selection.text)
    inside = ((TIME - t) / a) ** 2 + ((Y - y) / b) ** 2 <= 1
    assert inside.any()
    assert np.array_equal(plotted.selection.mask, inside)


def test_an_axis_may_be_any_expression_and_nulls_are_counted(plotted):
    set_axis(plotted, plotted.plot.y_field, "Y > 50 ? Y - X : #null")
    assert f"{(Y <= 50).sum()} rows not drawn" in plotted.plot.status.text()
    plotted.drag_on_plot((10, -20), (90, 40))
    left, right, _, bottom, top = numbers_in(plotted.selection.text)
    inside = (Y > 50) & (left <= X) & (right >= X) & (bottom <= Y - X) & (top >= Y - X)
    assert np.array_equal(plotted.selection.mask, inside)


def test_an_axis_that_is_not_a_number_is_refused_in_place(plotted):
    set_axis(plotted, plotted.plot.y_field, "Y > 50")
    assert "one number for each row" in plotted.plot.y_field.field.message.text


def test_the_plot_follows_edits_and_undo(plotted):
    plotted.calculate("Y", "Y + 1000")
    assert np.array_equal(plotted.plot.layer.others.getData()[1], Y + 1000)
    plotted.filter("X < 50")
    plotted.run("Keep the Selected Rows")
    assert len(plotted.plot.layer.others.getData()[0]) == (X < 50).sum()
    plotted.press("Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(plotted.plot.layer.others.getData()[1], Y)


def test_the_right_button_pans_without_selecting(plotted):
    left = plotted.plot.canvas.ranges[0][0]
    plotted.drag_on_plot((60, 50), (30, 50), button=Qt.MouseButton.RightButton)
    assert plotted.plot.canvas.ranges[0][0] == pytest.approx(left + 30, abs=1)
    assert plotted.selection.text == ""
    plotted.run("Show All Points")
    assert plotted.plot.canvas.ranges[0][0] == pytest.approx(left)


def test_many_rows_become_a_density_in_which_a_lone_outlier_shows(app, tmp_path):
    x, y = RANDOM.normal(0, 1, (2, 100_000))
    x[0] = y[0] = 50
    app.open(write_table(tmp_path / "many.fits", X=x, Y=y))
    app.press("Ctrl+P")
    assert app.plot.drawing.frame.counts.sum() == 100_000
    assert not len(app.plot.layer.others.getData()[0])
    canvas = app.plot.canvas
    point = canvas.plot.mapFromScene(canvas.view.mapViewToScene(QPointF(50, 50)))
    picture = canvas.plot.viewport().grab().toImage()
    around = range(-2, 3)
    near = {
        picture.pixelColor(point.x() + dx, point.y() + dy).name() for dx in around for dy in around
    }
    assert near - {QColor(colours().base).name()}


def test_plots_open_and_close(plotted):
    plotted.press("Ctrl+P")
    plotted.run("Close the Plot")
    assert plotted.plot is not None
    plotted.run("Close the Plot")
    assert not plotted.window.docks["plots"].isVisible()
