"""Small things that a newcomer stumbles over."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTreeView

from tests.fvpy.window.plots.events import write_table


def test_a_search_of_the_cells_for_a_keyword_points_to_the_header(stars_app):
    app = stars_app
    app.press("Ctrl+F")
    finder = app.focused().parent()
    for text, outcome in ("observer", "In no cell, but in the Header tab."), ("é =", "Not found."):
        finder.box.setText(text)
        app.press("Return")
        assert finder.outcome.text() == outcome


def test_the_bar_of_the_header_folds_when_its_count_grows(stars_app):
    app = stars_app
    view = app.show_tab("Header")
    halves = view.search.parentWidget(), view.raw.parentWidget()
    view.setFixedWidth(sum(half.minimumSizeHint().width() for half in halves))
    app.press("Ctrl+F")
    assert halves[0].y() == halves[1].y()
    app.type("TTYPE")
    app.until(lambda: " of " in view.count.text())
    app.until(lambda: halves[0].y() < halves[1].y())
    assert view.raw.width() >= view.raw.sizeHint().width()


def test_the_calculator_gives_back_the_room_of_its_preview(stars_app):
    app, height = stars_app, stars_app.view.height()
    app.calculate("TWICE", "2 * TIME")
    app.until(lambda: app.view.height() == height)
    app.filter("HITS > 0")
    app.run("Keep the Selected Rows")
    assert app.view.height() == height


def test_the_history_keeps_the_last_edit_in_view_when_it_shrinks(stars_app):
    for name in "ABCDE":
        stars_app.calculate(name, "1")
    history = stars_app.window.dock("history")
    history.setFixedHeight(70)
    stars_app.settle()
    assert (
        history.viewport().rect().contains(history.visualItemRect(history.currentItem()).center())
    )


@pytest.mark.parametrize(
    ("words", "title"), [("csv", "Export the Table…"), ("export figure", "Spectrum as a Picture…")]
)
def test_the_search_finds_a_command_by_the_usual_words(stars_app, words, title):
    stars_app.press("Ctrl+Shift+P")
    stars_app.type(words)
    found = QApplication.activePopupWidget().list
    assert title in [found.topLevelItem(n).text(0) for n in range(found.topLevelItemCount())]
    stars_app.press("Escape")


@pytest.fixture
def sky_plot(app, tmp_path):
    values = np.arange(1.0, 5)
    app.open(write_table(tmp_path / "sky.fits", RA=values, DEC=values, FLUX=values * 5e8))
    app.press("Ctrl+P")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    return app


def plot_across(app, text):
    app.plot.content.start_typing()
    app.retype(text)
    app.press("Return")
    app.until(lambda: app.plot.look.x.name == text)
    return app.plot.figure


def test_only_right_ascension_runs_backwards_unasked(sky_plot):
    assert sky_plot.plot.figure.view.xInverted()
    assert not plot_across(sky_plot, "FLUX").view.xInverted()
    assert plot_across(sky_plot, "RA").view.xInverted()
    plot_across(sky_plot, "DEC")
    sky_plot.set_plot_option("X reversed")
    assert plot_across(sky_plot, "FLUX").view.xInverted()


def test_large_ticks_are_written_as_powers_of_ten(sky_plot):
    axis = plot_across(sky_plot, "FLUX").x_axis
    assert axis.tickStrings([0, 5e8, 1.5e9], 1, 5e8) == ["0", "5×10⁸", "1.5×10⁹"]


def test_make_gti_starts_with_the_columns_and_no_empty_axes(stars_app):
    stars_app.run("Make GTI")
    dialog = stars_app.dialog()
    assert dialog.field.message.text == "Columns: NAME, MAG, HITS, TIME, FLUX"
    assert (dialog.strips.hint.isVisible(), dialog.strips.figures) == (True, [])
    stars_app.type("HITS > 0 ")
    stars_app.until(lambda: dialog.strips.figures)
    assert not dialog.strips.hint.isVisible()
    dialog.reject()


def test_the_wheel_zooms_only_the_time_of_make_gti(stars_app):
    stars_app.run("Make GTI")
    dialog = stars_app.dialog()
    stars_app.type("HITS > 0 ")
    stars_app.until(lambda: dialog.strips.figures)
    stars_app.settle()
    figure = dialog.strips.figures[0]
    times, hits = figure.ranges
    QTest.wheelEvent(
        dialog.windowHandle(), figure.mapTo(dialog, figure.rect().center()), QPoint(0, 120)
    )
    # A notch is pyqtgraph's 1.02 ** -15.
    assert np.ptp(figure.ranges[0]) == pytest.approx(np.ptp(times) * 1.02**-15, rel=1e-4)
    assert figure.ranges[1] == hits
    dialog.reject()


def test_the_list_of_files_shows_sizes_and_dates_whole(stars_app):
    stars_app.press("Ctrl+O")
    listing = stars_app.dialog().findChild(QTreeView)
    stars_app.until(lambda: listing.model().rowCount(listing.rootIndex()))
    stars_app.until(
        lambda: all(listing.columnWidth(n) >= listing.sizeHintForColumn(n) for n in range(4))
    )
    stars_app.press("Escape")


def test_a_narrow_list_of_hdus_gives_its_room_to_their_names(small_app, stars):
    small_app.open(stars)
    assert small_app.window.dock("files").topLevelItem(0).child(1).text(1) == "5 rows"


def test_the_bin_of_a_light_curve_has_room_for_six_digits(app):
    app.run("Open the Demo")
    app.until(lambda: app.plot)
    box = app.plot.content.bin_width
    assert box.width() - 16 >= box.fontMetrics().horizontalAdvance("10.1433")
