"""Scatter and line plots."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fvpy.widgets.figure.scene import Markers, Picture, Stroke
from fvpy.widgets.theme import SUBSETS, colours
from tests.fvpy.window.plots.events import FLUX, PI, TIME, X, Y, write_table


def points_in(app, colour):
    return np.concatenate([m.points for m in app.layers(Markers) if m.colour == colour])


def is_inked(app, point):
    picture, at = app.plot.figure.plot.viewport().grab().toImage(), app.on_plot(point)
    near = (at + QPoint(across - 1, up - 1) for across, up in np.ndindex(3, 3))
    return any(picture.pixelColor(place).name() != colours().base for place in near)


def tick_labels(axis):
    (step, values), *_ = axis.tickValues(*axis.range, 400)
    return axis.tickStrings(values, 1, step)


def test_the_selection_has_its_own_colour_or_is_shown_alone(plotted):
    plotted.filter("PI > 15")
    assert np.array_equal(points_in(plotted, colours().selection)[:, 0], X[PI > 15])
    assert np.array_equal(points_in(plotted, colours().accent)[:, 0], X[PI <= 15])
    plotted.set_plot_option("Rows shown", "Selected rows")
    assert sum(len(markers.points) for markers in plotted.layers(Markers)) == (PI > 15).sum()


def test_a_subset_is_drawn_in_its_colour_until_it_is_unticked(plotted):
    plotted.filter("PI == 1")
    plotted.run("Name as a Subset")
    plotted.type("soft")
    plotted.press("Return", "Ctrl+Shift+A")
    assert np.array_equal(points_in(plotted, SUBSETS[0])[:, 0], X[PI == 1])
    assert ("soft", SUBSETS[0]) in plotted.plot.figure.scene.legend
    plotted.window.dock("subsets").list.setFocus()
    plotted.press("Space")
    assert len(points_in(plotted, colours().accent)) == len(X)


def test_colour_by_a_third_expression(plotted):
    plotted.set_plot_option("Colour", "PI")
    scale = plotted.plot.figure.scene.colour_scale
    assert (scale.name, scale.span) == ("PI", (1, 20))
    darkest, *_, lightest = (m for m in plotted.layers(Markers) if len(m.points))
    assert np.array_equal(darkest.points[:, 0], X[PI == 1])
    assert np.array_equal(lightest.points[:, 0], X[PI == 20])


def test_a_light_curve_opens_with_its_error_bars_and_its_line_breaks_at_null(app, tmp_path):
    columns = {"TIME": [1.0, 2, 3, 4], "RATE": [5.0, 7, np.nan, 6], "ERROR": [0.5, 0.1, 1, 0.2]}
    app.open(write_table(tmp_path / "curve.fits", **columns))
    app.press("Ctrl+P")
    app.set_plot_option("Style", "Line")
    line, bars = app.layers(Stroke)
    assert np.array_equal(line.points, [(1, 5), (2, 7), (np.nan, np.nan), (4, 6)], equal_nan=True)
    assert bars.points[2:].tolist() == [[2, 6.9], [2, 7.1], [4, 5.8], [4, 6.2]]
    assert not app.layers(Markers)
    assert is_inked(app, (1.5, 6))
    assert not is_inked(app, (3, 6.5))


def test_a_long_line_keeps_its_one_spike(app, tmp_path):
    rate = np.zeros(300_000)
    rate[123_456] = 9
    app.open(write_table(tmp_path / "long.fits", TIME=np.arange(300_000.0), RATE=rate))
    app.press("Ctrl+P")
    app.set_plot_option("Style", "Line")
    (line,) = app.layers(Stroke)
    assert len(line.points) < 5_000
    assert is_inked(app, (123_456, 8))


def test_several_series_share_a_plot_and_a_legend(plotted):
    plotted.set_plot_option("Add a series")
    plotted.type("200 - Y")
    plotted.press("Return")
    (first, _), (second, colour) = plotted.plot.figure.scene.legend
    assert (first, second) == ("Y", "200 - Y")
    assert np.array_equal(points_in(plotted, colour)[:, 1], 200 - Y)
    assert plotted.plot.figure.ranges[1][1] > 199
    plotted.set_plot_option("Remove this series")
    assert len(plotted.layers(Markers)) == 1


def test_a_vector_against_its_index_or_another_vector(app, tmp_path):
    vectors = {"V": [[1.0, 2, 3], [4, 5, 6]], "W": [[10.0, 20, 30]] * 2, "U": [[1.0, 2]] * 2}
    app.open(write_table(tmp_path / "v.fits", **vectors))
    app.run("Plot the Column")
    gap = (np.nan, np.nan)
    expected = [(1, 1), (2, 2), (3, 3), gap, (1, 4), (2, 5), (3, 6), gap]
    assert np.array_equal(app.layers(Stroke)[0].points, expected, equal_nan=True)
    app.set_plot_option("X axis", "W")
    app.set_plot_option("Rows shown", "Current row")
    app.click_cell(1, 0)
    points = app.layers(Stroke)[0].points
    assert points[~np.isnan(points[:, 0])].tolist() == [[10, 4], [20, 5], [30, 6]]
    app.set_plot_option("X axis", "U")
    assert "U has 2, and V has 3" in app.plot.status.text


def test_many_rows_become_a_density_that_shows_a_lone_outlier_until_zoomed_in(app, tmp_path):
    x, y = np.random.default_rng(2).normal(0, 1, (2, 100_000))
    x[0] = y[0] = 50
    app.open(write_table(tmp_path / "many.fits", X=x, Y=y))
    app.press("Ctrl+P")
    assert app.layers(Picture)
    assert is_inked(app, (50, 50))
    assert not is_inked(app, (40, 40))
    app.set_plot_option("Equal scales")
    app.set_plot_option("X from", "3")
    assert not app.layers(Picture)
    assert len(app.layers(Markers)[0].points) == (x >= 3).sum()


def test_log_ticks_and_the_count_of_what_cannot_be_drawn(plotted):
    plotted.set_plot_option("Y axis", "FLUX * (PI - 3)")
    plotted.set_plot_option("Y log")
    assert f"{(PI <= 3).sum()} rows not drawn (NULL or not positive)" in plotted.plot.status.text
    assert {"10⁻¹⁴", "10⁻¹²"} <= set(tick_labels(plotted.plot.figure.y_axis))
    assert plotted.layers(Markers)[0].points[:, 1] == pytest.approx(
        np.log10((FLUX * (PI - 3))[PI > 3])
    )


def test_mission_time_counts_from_an_offset_that_the_label_names(plotted):
    plotted.set_plot_option("X axis", "TIME")
    axis = plotted.plot.figure.x_axis
    assert axis.title == "TIME − 600,000,000 [pix]"
    assert {"0", "1000"} <= set(tick_labels(axis))
    assert np.array_equal(plotted.layers(Markers)[0].points[:, 0], TIME)


def test_limits_labels_and_reversal(plotted):
    plotted.set_plot_option("Equal scales")
    plotted.set_plot_option("Y to", "40")
    plotted.set_plot_option("X label", "<b>east</b>")
    plotted.set_plot_option("X reversed")
    plotted.set_plot_option("Grid")
    figure = plotted.plot.figure
    assert figure.ranges[1][1] == 40
    assert figure.x_axis.label.toPlainText().strip() == "<b>east</b>"
    assert plotted.on_plot((10, 20)).x() > plotted.on_plot((90, 20)).x()
    assert figure.x_axis.grid
    plotted.set_plot_option("Y to", "tall")
    assert "not a number" in plotted.window.status.message.text()


def test_an_axis_that_is_not_a_number_is_refused_in_place(plotted):
    plotted.set_plot_option("Y axis", "'tall'")
    assert "needs numbers" in plotted.plot.content.series.y.message.text


def test_the_plot_follows_edits_and_undo_and_says_when_it_cannot(plotted):
    plotted.calculate("Y", "Y + 1000")
    assert np.array_equal(plotted.layers(Markers)[0].points[:, 1], Y + 1000)
    plotted.run("Delete Column")
    assert not plotted.layers(Markers)
    assert "no column" in plotted.plot.content.series.y.message.text
    plotted.press("Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(plotted.layers(Markers)[0].points[:, 1], Y)


def test_a_right_click_on_a_heading_offers_the_obvious_plot(plotted):
    headings = plotted.view.grid.horizontalHeader()
    point = QPoint(headings.sectionViewportPosition(1) + 10, 8)
    click = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, headings.mapToGlobal(point))
    QApplication.sendEvent(headings.viewport(), click)
    menu = QApplication.activePopupWidget()
    plotted.click(menu, menu.actionGeometry(menu.actions()[0]).center())
    assert plotted.plot.title == "X vs TIME"


def test_a_plot_floats_stays_linked_and_docks_again(plotted):
    plot = plotted.plot
    plotted.run("Float the Plot")
    assert plot.isWindow()
    assert not plotted.window.docks["plots"].isVisible()
    plotted.filter("PI > 15")
    assert len(points_in(plotted, colours().selection)) == (PI > 15).sum()
    plotted.run("Float the Plot")
    assert plot.isVisible()
    assert not plot.isWindow()
    plotted.run("Close the Plot")
    assert plotted.plot is None


@pytest.mark.parametrize("scale", [1e-312, 1e-30, 0, 1e30, 1.7e306])
@pytest.mark.parametrize("is_log", [False, True])
def test_extreme_values_and_zooms_raise_no_fault(plotted, scale, is_log):
    plotted.set_plot_option("Y axis", f"(Y - 50) * 2 * {scale}")
    if is_log:
        plotted.set_plot_option("Y log")
    viewport = plotted.plot.figure.plot.viewport()
    for turn in (-3000, *[-12_000] * 3, *[12_000] * 8):
        QTest.wheelEvent(
            plotted.window.windowHandle(),
            viewport.mapTo(plotted.window, viewport.rect().center()),
            QPoint(0, turn),
        )
        plotted.settle()
        viewport.grab()
        (low, high) = plotted.plot.figure.ranges[1]
        assert -np.inf < low < high < np.inf
    plotted.press("Ctrl+H")
    plotted.set_plot_option("X axis", f"(Y - 50) * 2 * {scale}")
    assert not plotted.dialogs()


def test_a_series_that_is_out_of_sight_says_that_it_lost_its_column(plotted):
    plotted.set_plot_option("Add a series")
    plotted.type("PI")
    plotted.press("Return")
    plotted.click_cell(0, 2)
    plotted.run("Delete Column")
    assert "Series 1, Y axis: There is no column" in plotted.plot.status.text


def test_the_plot_follows_a_typed_cell_a_new_unit_and_a_sort(plotted):
    plotted.click_cell(0, 2)
    plotted.type("55")
    plotted.press("Return")
    assert plotted.layers(Markers)[0].points[0].tolist() == [X[0], 55]
    plotted.run("Edit Column")
    plotted.fill("Unit", "mm")
    plotted.press("Return")
    assert plotted.plot.figure.y_axis.title == "Y [mm]"
    plotted.click_cell(0, 1)
    plotted.run("Sort Rows")
    plotted.press("Return")
    assert np.array_equal(plotted.layers(Markers)[0].points[:, 0], np.sort(X))
