"""Making, combining and applying GTI tables, and the warning when a cut is made without one."""

import shlex

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fvpy.cli import main
from tests.engine.tasks.timing.tables import gti, hdu, rows_of, written
from tests.fvpy.window.timing.looking import about, changes, shaded


@pytest.fixture
def housekeeping(app, tmp_path):
    times, names = [0.0, 10, 20, 30, 100, 110, 120], ["VOLT", "TEMP"] * 3 + ["VOLT"]
    expanded = hdu("HK", TIME=times, ELV=[0, 20, 30, 5, 15, 40, 50], SAA=[False] * 7)
    compact = hdu("SHORT", TIME=times, NAME=names, VALUE=[5, 20, 9, 21, 5, 22, 5])
    written(tmp_path / "my hk's.fits", expanded, compact)
    app.open(tmp_path / "my hk's.fits")
    return app


def test_make_gti_follows_each_change_and_its_command_does_the_same(housekeeping):
    app = housekeeping
    app.run("Make GTI")
    dialog = app.dialog()
    app.type("ELVV > 10 && !SAA ")
    assert "Did you mean ELV?" in dialog.field.message.text
    assert not app.field("New HDU").isEnabled()
    app.press("Alt+Return")
    assert dialog.total.text() == "Good time: 2 intervals, 75 s"
    assert [figure.scene.legend[0][0] for figure in dialog.strips.figures] == ["ELV", "SAA"]
    assert shaded(dialog.strips.figures[1]) == about(5, 25, 65, 120, pixel=0.3)
    app.fill("prefr", "2")
    assert "from 0 to 1" in dialog.message.text
    assert not app.field("New File").isEnabled()
    app.fill("prefr", "0")
    app.fill("postfr", "1")
    app.fill("extname", "MINE")
    assert dialog.total.text() == "Good time: 2 intervals, 40 s"
    assert shaded(dialog.strips.figures[0]) == about(10, 30, 100, 120, pixel=0.3)
    app.click(app.field("Copy the Command"))
    program, *words = shlex.split(QApplication.clipboard().text())
    assert (program, main(words)) == ("fvpy", 0)
    assert fits.getdata("my_hk_s_gti.fits", "MINE", memmap=False).tolist() == [[10, 30], [100, 120]]
    app.click(app.field("New HDU"))
    assert (app.hdu.index, app.hdu.name, rows_of(app.hdu)) == (3, "MINE", [(10, 30), (100, 120)])
    assert app.history() == ["Opened", "Add the table MINE"]


@pytest.mark.parametrize("when", ["at once", "after the preview", "in a parameter"])
def test_enter_makes_the_gti_a_new_hdu(housekeeping, when):
    app = housekeeping
    app.run("Make GTI")
    app.type("ELV > 1")
    QTest.keyClicks(app.focused(), "0")
    if when != "at once":
        app.settle()
    if when == "in a parameter":
        app.fill("mingti", "1")
    app.press("Return")
    assert not app.dialogs()
    assert rows_of(app.hdu) == [(5, 25), (65, 120)]
    assert app.history() == ["Opened", "Add the table STDGTI"]


@pytest.mark.parametrize("text", ["", "ELV >", "ELV > 99"])
def test_a_hasty_enter_stores_no_faulty_or_empty_gti(housekeeping, text):
    app = housekeeping
    app.run("Make GTI")
    QTest.keyClicks(app.focused(), text)
    app.press("Return")
    app.retype("ELV > 10")
    assert app.dialogs()
    assert app.history() == ["Opened"]


@pytest.mark.parametrize("command", ["Apply a GTI", "Invert a GTI"])
def test_enter_presses_the_button_with_the_focus_or_else_the_default(curve, command):
    curve.run(command)
    curve.field("Cancel").setFocus()
    curve.press("Return")
    assert (curve.dialogs(), len(curve.history())) == ([], 1)
    curve.run(command)
    curve.press("Return")
    assert (curve.dialogs(), len(curve.history())) == ([], 2)


def test_make_gti_completes_the_quantities_of_a_compact_table(housekeeping):
    app = housekeeping
    app.choose_hdu(2)
    app.run("Make GTI")
    dialog = app.dialog()
    app.type("VOL")
    app.press("Tab")
    app.type(" < 6")
    assert dialog.field.text == "VOLT < 6"
    assert [figure.scene.legend[0][0] for figure in dialog.strips.figures] == ["VOLT"]
    app.click(app.field("New File"))
    assert (app.workspace.file.path, rows_of(app.hdu)) == (None, [(0, 15), (65, 120)])


def test_expanding_a_compact_table(housekeeping):
    app = housekeeping
    assert not app.window.command("table.expand").isEnabled()
    app.choose_hdu(2)
    app.run("Expand the Compact Table")
    app.press("Return")
    assert (app.hdu.name, app.headings()) == ("SHORT_EXPANDED", ["TIME", "VOLT", "TEMP"])
    assert app.hdu.read("TEMP").tolist() == [None, 20, 20, 21, 21, 22, 22]


def test_make_gti_on_the_fermi_spacecraft_table(app, samples):
    app.open(samples / "fermi_lat_spacecraft.fits")
    app.run("Make GTI")
    app.type("!IN_SAA")
    assert app.field("Time column").currentText() == "START"
    assert (app.field("prefr").text(), app.field("postfr").text()) == ("0", "1")
    assert "maxgap" in app.dialog().message.text
    app.fill("maxgap", "60")
    assert app.dialog().message.text == ""
    app.press("Escape")
    assert not app.dialogs()


@pytest.fixture
def other(tmp_path):
    written(tmp_path / "other.gti", gti([(300, 500)], TIMEZERO=130.0))
    return tmp_path / "other.gti"


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("Intersect GTIs", [(450, 600)]),
        ("Unite GTIs", [(0, 1000)]),
    ],
)
def test_combining_with_a_table_of_another_file(curve, other, command, expected):
    curve.run(command)
    assert "two GTI tables" in curve.dialog().message.text
    curve.click(curve.field("Add a File"))
    curve.choose_file(other)
    curve.click(curve.field("New HDU"))
    assert rows_of(curve.hdu) == expected


def test_inverting(curve):
    curve.run("Invert a GTI")
    assert curve.dialog().message.text == "Good time: 1 interval, 50 s."
    curve.fill("To", "1200")
    curve.click(curve.field("New File"))
    assert rows_of(curve.hdu) == [(400, 450), (1000, 1200)]


def test_applying_a_gti_from_a_file(curve, other):
    curve.run("Apply a GTI")
    assert curve.dialog().message.text == "This drops 0 events."
    curve.click(curve.field("From a File"))
    curve.choose_file(other)
    assert ("1 EVENTS", "EXPOSURE", "475", "75") in changes(curve.dialog())
    curve.press("Escape")
    assert curve.history() == ["Opened"]
    curve.open(other)
    curve.choose_hdu(1)
    curve.run("Apply a GTI")
    curve.press("Return")
    assert (curve.hdu.nrows, rows_of(curve.hdu.document["GTI"])) == (300, [(450, 600)])
    assert curve.history() == ["Opened", "Apply a GTI"]


@pytest.mark.parametrize(
    ("condition", "command", "nrows"),
    [
        ("TIME = 600:700", "Delete the Selected Rows", 1700),
        ("PI != 2 && !(TIME = 600:700)", "Keep the Selected Rows", 850),
        ("!(TIME = 600:700)", "Copy to a New File", 1700),
        ("!(TIME = 600:700)", "Copy to a New HDU", 1700),
    ],
)
def test_a_cut_in_time_is_offered_as_a_gti(curve, condition, command, nrows):
    curve.filter(condition)
    curve.run(command)
    assert "100 s of good time" in curve.answer("Apply as a GTI")
    assert ("1 EVENTS", "ONTIME", "950", "850") in changes(curve.dialog())
    curve.press("Return")
    assert (curve.hdu.nrows, curve.hdu.header["EXPOSURE"]) == (nrows, 425)
    assert rows_of(curve.hdu.document["GTI"]) == [(0, 400), (450, 600), (700, 1000)]
    assert len(curve.workspace.files) == 1 + command.startswith("Copy")
    assert curve.selection.text == ""


def test_the_warning_can_be_overruled_or_heeded(curve):
    curve.filter("TIME < 300")
    curve.run("Keep the Selected Rows")
    curve.answer("Cancel")
    assert (curve.history(), curve.selection.text) == (["Opened"], "TIME < 300")
    curve.run("Copy to a New HDU")
    curve.answer("Copy Anyway")
    assert (curve.hdu.name, curve.hdu.nrows) == ("EVENTS_SEL", 600)
    curve.choose_hdu(1)
    curve.run("Keep the Selected Rows")
    curve.answer("Drop Anyway")
    assert (curve.hdu.nrows, curve.hdu.header["EXPOSURE"]) == (600, 475)


def test_a_cut_in_energy_needs_no_warning_but_a_block_of_rows_does(curve):
    curve.filter("PI == 2")
    curve.run("Delete the Selected Rows")
    assert not curve.dialogs()
    assert np.unique(curve.hdu.read("PI").data).tolist() == [1, 9]
    curve.click_cell(0, 0)
    curve.click_cell(9, 0, Qt.KeyboardModifier.ShiftModifier)
    curve.run("Delete Rows at the Cursor")
    assert "9.75 s of good time" in curve.answer("Cancel")
