"""The light curve, and the good time that is shaded and edited on it."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fvengine.tasks.demo import demo
from fvpy.views.plot.light_curve.rulers import DateRuler
from fvpy.widgets.figure.scene import Stroke
from tests.engine.tasks.timing.tables import gti, hdu, pairs, rows_of, written
from tests.fvpy.window.driver import LEFT
from tests.fvpy.window.timing.looking import about, changes, shaded, ticks


def rates(app, layer=0):
    """The height of each bin, as it is drawn."""
    return [line for line in app.layers(Stroke) if line.style == "line"][layer].points[::2, 1]


def set_bin(app, text):
    app.click(app.plot.content.bin_width)
    app.retype(text)
    app.press("Return")


def shade(app, title):
    menu = app.window.command("plot.shade").menu()
    menu.popup(app.window.pos())
    entry = next(action for action in menu.actions() if action.text().startswith(title))
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry).center())
    app.settle()


def test_an_event_list_opens_with_its_light_curve_and_spectrum_linked(curve):
    plots = curve.window.dock("plots").plots
    assert [plot.title for plot in plots] == ["Light curve", "Spectrum"]
    assert curve.plot is plots[0]
    assert shaded(curve.plot.figure) == about(0, 400, 450, 1000)
    curve.drag_on_plot((550, 5), (750, 5))
    assert curve.selection.text.startswith("TIME = 5")
    tabs = curve.window.dock("plots").currentWidget().tabBar()
    curve.click(tabs, tabs.tabRect(1).center())
    assert curve.plot.content.binned.histogram.values[1].sum() == curve.selection.count > 1100


def test_rates_and_errors_of_all_events_and_of_the_selection(curve):
    set_bin(curve, "100")
    assert rates(curve).tolist() == [2] * 6 + [10] + [2] * 3
    bars = next(line for line in curve.layers(Stroke) if line.style == "bars").points
    assert bars[8:10, 1] == pytest.approx([2 - 100**0.5 / 50, 2 + 100**0.5 / 50])
    curve.filter("PI == 9")
    assert rates(curve, 1).tolist() == [0] * 6 + [8] + [0] * 3
    assert "selected: 800, or 8 ± 0.28 count/s" in curve.plot.figure.scene.probes[0](650, 0).text
    set_bin(curve, "0")
    assert (curve.plot.status.text, curve.plot.status.role) == (
        "The width of a bin must be above zero.",
        "error",
    )
    set_bin(curve, "0.125")
    assert np.nanmax(curve.layers(Stroke)[0].points[:, 1]) == 16


def test_the_curve_follows_an_edit_of_the_gti_table(curve):
    set_bin(curve, "100")
    curve.choose_hdu(2)
    curve.calculate("START", "#row == 1 ? 0 : 400")
    curve.choose_hdu(1)
    assert rates(curve)[4] == 1
    curve.press("Ctrl+Z")
    assert rates(curve)[4] == 2


def test_the_default_bins_follow_an_edit_of_the_frame_time(curve):
    curve.workspace.table.edit("Frames", lambda hdu: hdu.set_keyword("TIMEDEL", 7.0))
    curve.settle()
    assert curve.plot.content.front_curve.bins.width % 7 == 0


def test_the_axis_shows_elapsed_time_mission_time_or_dates(app, tmp_path):
    keywords = {"MJDREFI": 51910, "MJDREFF": 0.5, "TIMEZERO": 60.0, "TIMESYS": "TT"}
    times = 86_400 + np.arange(0.0, 7201, 10)
    written(tmp_path / "e.fits", hdu("EVENTS", keywords, TIME=times))
    app.open(tmp_path / "e.fits")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    axis = app.plot.figure.x_axis
    assert (axis.title, ticks(axis)["2,000"]) == ("Time since 86,400 [s]", 88_400)
    app.plot.content.scale.setFocus()
    app.press("Down")
    assert (axis.title, ticks(axis)["90,000"]) == ("TIME [s]", 90_000)
    app.press("Down")
    assert (axis.title, ticks(axis)["13:00"]) == ("Date [TT], from 2001-01-02", 86_400 + 3540)
    app.run("Copy the Plot")
    assert not QApplication.clipboard().image().isNull()


@pytest.mark.parametrize(
    ("days", "form"),
    [
        (1e-6, "%H:%M:%S.%f"),
        (1e-3, "%H:%M:%S"),
        (0.2, "%H:%M"),
        (20, "%b %d"),
        (400, "%Y-%m"),
        (9e3, "%Y"),
    ],
)
def test_dates_of_any_span_are_few_and_right(days, form):
    marks = DateRuler(0, 86_400).marks(10_000.3, 10_000.3 + days, 400)
    assert 2 <= len(set(marks.values())) == len(marks) <= 8
    for day, text in marks.items():
        assert format(datetime(1970, 1, 1) + timedelta(day, 1e-5), form).startswith(text)


def test_cutting_the_flare_of_the_demo_and_saving(app, tmp_path):
    path, start = tmp_path / "demo.fits", 6e8
    demo().save(path)
    before = fits.getdata(path, "EVENTS", memmap=False)
    app.open(path)
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.run("Cut an Interval")
    app.drag_on_plot((start + 18_000, 10), (start + 24_000, 10))
    assert app.selection.text == ""
    assert app.plot.status.text.startswith("Good time: 4 intervals, 31,")
    app.click(app.plot.apply_button)
    assert [change[:3] for change in changes(app.dialog())] == [
        ("1 EVENTS", "rows", f"{len(before):,}"),
        ("1 EVENTS", "ONTIME", "37,300"),
        ("1 EVENTS", "EXPOSURE", "37,300"),
        ("2 GTI", "rows", "3"),
    ]
    assert app.history() == ["Opened", "Cut an interval"]
    app.click(app.field("Apply"))
    app.press("Ctrl+S")
    with fits.open(path) as hdus:
        ends = np.ravel(hdus["GTI"].data.tolist()) - start
        low, high = ends[3:5]
        assert (low, high) == about(18_000, 24_000, pixel=120)
        assert ends.tolist() == [0, 11_000, 12_500, low, high, 27_000, 28_200, 40_000]
        outside = (before["TIME"] <= start + low) | (before["TIME"] >= start + high)
        assert hdus["EVENTS"].data.tobytes() == before[outside].tobytes()
        for keyword in ("ONTIME", "EXPOSURE"):
            assert hdus["EVENTS"].header[keyword] == 37_300 - (high - low)
    assert np.nanmax(rates(app)) < 7
    app.press("Ctrl+Z")
    assert (app.hdu.nrows, app.hdu.document["GTI"].nrows) == (len(before), 3)
    assert app.hdu.header["EXPOSURE"] == 37_300


def test_a_threshold_keeps_the_bins_below_it_and_is_saved_as_a_table(curve):
    curve.run("Threshold the Rate")
    curve.drag_on_plot((200, 1), (200, 3), (200, 6))
    assert shaded(curve.plot.figure) == about(0, 400, 450, 600, 700, 1000)
    assert curve.plot.editing.guides.threshold[0] == pytest.approx(6, abs=0.1)
    curve.click_on_plot((200, 1))
    assert curve.plot.status.text == "Good time: 0 intervals, 0 s."
    curve.press("Ctrl+Z")
    curve.click(curve.plot.save_button)
    curve.answer("New HDU")
    assert (curve.hdu.name, rows_of(curve.hdu)) == ("STDGTI", [(0, 400), (450, 600), (700, 1000)])
    assert (curve.hdu.header["TIMEZERO"], curve.hdu.header["ONTIME"]) == (30, 850)


def test_a_threshold_is_on_the_selection_and_outlasts_it(curve):
    curve.filter("PI == 9")
    curve.run("Threshold the Rate")
    curve.click_on_plot((200, 1))
    curve.press("Ctrl+Shift+A")
    assert pairs(curve.plot.good_time.intervals) == [(0, 400), (450, 600), (700, 1000)]
    assert curve.plot.editing.guides.threshold is None


def test_adding_starts_from_nothing_and_the_range_tool_selects_again(curve):
    curve.run("Add an Interval")
    curve.drag_on_plot((100, 5), (200, 5))
    curve.drag_on_plot((500, 5), (300, 5))
    assert shaded(curve.plot.figure) == about(100, 200, 300, 400, 450, 500)
    curve.click(curve.plot.select_button)
    curve.drag_on_plot((800, 5), (900, 5))
    assert curve.selection.count == pytest.approx(200, abs=20)
    curve.click(curve.plot.save_button)
    curve.answer("New File")
    assert (curve.workspace.file.name, curve.hdu.nrows) == ("events_gti.fits", 3)


def test_a_gti_of_another_file_is_shaded_on_any_plot_against_time(curve, tmp_path):
    written(tmp_path / "other.gti", gti([(100, 300)], TIMEZERO=230.0))
    shade(curve, "From a File")
    curve.choose_file(tmp_path / "other.gti")
    assert shaded(curve.plot.figure) == about(300, 500)
    curve.press("Ctrl+P")
    curve.until(lambda: curve.plot.figure.scene.layers)
    assert (curve.plot.title, shaded(curve.plot.figure)) == ("PI vs TIME", about(300, 500))
    shade(curve, "None")
    assert shaded(curve.plot.figure) == []
    shade(curve, "events.fits: 2 GTI")
    assert shaded(curve.plot.figure) == about(0, 400, 450, 1000)
    curve.press("Ctrl+H")
    assert shaded(curve.plot.figure) == []


def test_escape_gives_up_a_cut_and_a_log_axis_takes_a_threshold(curve):
    curve.run("Cut an Interval")
    curve.drag_on_plot((100, 5), (200, 5))
    plot, handle = curve.plot.figure.plot, curve.window.windowHandle()
    places = [curve.on_plot((time, 5)) for time in (800, 850, 900)]
    curve.hover(plot.viewport(), places[0])
    QTest.mousePress(handle, LEFT, pos=plot.viewport().mapTo(curve.window, places[0]))
    for place in places[1:]:
        curve.hover(plot.viewport(), place)
    curve.settle()
    assert len(curve.plot.good_time.intervals) == 4
    curve.press("Escape")
    QTest.mouseRelease(handle, LEFT)
    curve.settle()
    assert shaded(curve.plot.figure) == about(0, 100, 200, 400, 450, 1000)
    curve.set_plot_option("Y log")
    assert np.nanmax(rates(curve)) == 1
    curve.run("Threshold the Rate")
    curve.click_on_plot((300, 0.6))
    assert shaded(curve.plot.figure) == about(0, 100, 200, 400, 450, 600, 700, 1000)


def test_without_its_times_the_curve_says_so_until_undo(curve):
    curve.workspace.table.edit("Delete TIME", lambda table: table.delete_column("TIME"))
    curve.settle()
    assert "no time column TIME" in curve.plot.status.text
    curve.press("Ctrl+Z")
    assert np.nanmax(rates(curve)) == 10


def test_cuts_are_steps_of_the_history(curve):
    curve.run("Cut an Interval")
    curve.drag_on_plot((100, 5), (200, 5))
    curve.run("Add an Interval")
    curve.drag_on_plot((90, 5), (150, 5))
    assert curve.history() == ["Opened", "Cut an interval", "Add an interval"]
    assert not curve.workspace.file.is_modified
    curve.press("Ctrl+Z", "Ctrl+Z")
    assert shaded(curve.plot.figure) == about(0, 400, 450, 1000)
    curve.press("Ctrl+Shift+Z")
    cut = about(0, 100, 200, 400, 450, 1000)
    assert shaded(curve.plot.figure) == cut
    shade(curve, "None")
    curve.press("Ctrl+Z")
    assert shaded(curve.plot.figure) == cut
    curve.click(curve.plot.apply_button)
    curve.click(curve.field("Apply"))
    assert curve.plot.good_time.is_own
    curve.press("Ctrl+Z")
    assert (shaded(curve.plot.figure), curve.plot.good_time.is_own) == (cut, False)


def test_closing_asks_about_cuts_that_are_not_saved(curve):
    curve.run("Cut an Interval")
    curve.drag_on_plot((100, 5), (200, 5))
    curve.press("Ctrl+Q")
    assert "good time edited on the light curve of events.fits[EVENTS]" in curve.answer("Cancel")
    curve.press("Ctrl+W")
    curve.answer("Save")
    curve.answer("New HDU")
    assert "has unsaved changes" in curve.answer("Cancel")
    curve.press("Ctrl+Z", "Ctrl+W")
    assert "good time" in curve.answer("Discard")
    assert not curve.workspace.files
