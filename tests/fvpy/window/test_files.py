"""Opening, saving and closing."""

import gzip
import json
import os
import shutil
import threading

import pytest
from astropy.io import fits
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fvengine.executor import checkpoint
from fvpy.window.application import open_named
from tests.fvpy.window.driver import LEFT, NO_MODIFIER


def tree_rows(app, file=0):
    item = app.window.dock("files").topLevelItem(file)
    return [(item.child(n).text(0), item.child(n).text(1)) for n in range(item.childCount())]


def drop(app, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    details = (Qt.DropAction.CopyAction, data, LEFT, NO_MODIFIER)
    QApplication.sendEvent(app.window, QDragEnterEvent(QPointF(400, 300), *details))
    QApplication.sendEvent(app.window, QDropEvent(QPointF(400, 300), *details))
    app.settle()


def column_names(path):
    return fits.getdata(path, "STARS", memmap=False).names


def test_the_empty_window_offers_the_demo_which_says_that_it_is_simulated(app):
    assert not app.window.command("file.save").isEnabled()
    app.click(app.window.pages.welcome.demo_button)
    assert "simulated" in app.window.windowTitle()
    assert app.hdu.header["TELESCOP"] == "SIMULATED"
    assert app.hdu.select("gtifilter()").all()
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    assert app.plot.title == "Light curve"


def test_open_by_dialog_lists_each_hdu_with_kind_and_size(app, stars):
    app.press("Ctrl+O")
    app.choose_file(stars)
    assert tree_rows(app) == [
        ("0  PRIMARY", "header only"),
        ("1  STARS", "table, 5 rows"),
        ("2  GTI", "table, 1 row"),
        ("3  CUBE", "image, 4×3×2"),
    ]
    assert app.hdu.name == "STARS"


def test_open_by_dropping(app, stars):
    drop(app, stars)
    assert app.window.windowTitle().startswith("stars.fits")


def test_a_recent_file_is_offered_in_the_next_run(start_app, stars):
    start_app().open(stars)
    later = start_app()
    recent = later.window.pages.welcome.recent
    later.click_index(recent, recent.model().index(0, 0))
    assert later.workspace.file.path == stars


def test_a_specification_picks_the_hdu_and_its_filter_selects(app, stars):
    app.open(f"{stars}[GTI]")
    assert app.hdu.name == "GTI"
    app.open(f"{stars}[1][MAG < 1]")
    assert len(app.workspace.files) == 1
    assert app.filter_bar.field.text == "MAG < 1"
    assert app.selection.mask.tolist() == [True, False, True, False, False]


def test_a_file_that_is_not_fits_gets_a_plain_message(app, tmp_path):
    path = tmp_path / "<b>notes.fits"
    path.write_text("dear diary")
    app.open(path)
    assert app.dialog().textFormat() == Qt.TextFormat.PlainText
    assert "<b>notes.fits is not a FITS file" in app.answer("OK")
    assert not app.workspace.files


def test_save_as_leaves_the_original_and_then_saves_to_the_copy(stars_app, stars, tmp_path):
    app, original = stars_app, stars.read_bytes()
    app.calculate("A", "1")
    app.press("Ctrl+Shift+S")
    app.choose_file(tmp_path / "copy")
    app.calculate("B", "2")
    app.press("Ctrl+S")
    assert stars.read_bytes() == original
    assert column_names(tmp_path / "copy.fits")[-2:] == ["A", "B"]
    assert app.window.windowTitle().startswith("copy.fits")


def test_undo_works_across_a_save(stars_app, stars):
    app, original = stars_app, stars.read_bytes()
    app.calculate("A", "1")
    app.press("Ctrl+S", "Ctrl+Z")
    assert app.window.isWindowModified()
    app.press("Ctrl+S")
    assert stars.read_bytes() == original


@pytest.mark.parametrize(
    ("answer", "stays_open", "is_saved"),
    [("Cancel", True, False), ("Discard", False, False), ("Save", False, True)],
)
def test_quitting_with_unsaved_changes_asks_first(stars_app, stars, answer, stays_open, is_saved):
    stars_app.calculate("A", "1")
    stars_app.press("Ctrl+Q")
    assert stars_app.answer(answer) == "stars.fits has unsaved changes."
    assert stars_app.window.isVisible() == stays_open
    assert ("A" in column_names(stars)) == is_saved


def test_a_cancelled_quit_keeps_even_the_file_that_was_given_up(stars_app, stars, tmp_path):
    app = stars_app
    app.calculate("A", "1")
    app.open(shutil.copy(stars, tmp_path / "other.fits"))
    app.calculate("B", "2")
    app.press("Ctrl+Q")
    app.answer("Discard")
    app.answer("Cancel")
    assert [file.is_modified for file in app.workspace.files] == [True, True]


def test_a_failed_save_keeps_the_file_open_and_modified(app, stars, tmp_path):
    folder = tmp_path / "gone"
    folder.mkdir()
    app.open(shutil.copy(stars, folder))
    app.calculate("A", "1")
    shutil.rmtree(folder)
    app.press("Ctrl+W")
    app.answer("Save")
    assert "there is no folder" in app.answer("OK")
    assert app.workspace.file.is_modified


def test_saving_over_another_programs_change_asks(stars_app, stars, tmp_path):
    stars_app.calculate("A", "1")
    fits.PrimaryHDU().writeto(tmp_path / "theirs.fits")
    (tmp_path / "theirs.fits").replace(stars)
    stars_app.press("Ctrl+S")
    assert stars.stat().st_size == 2880
    assert "Another program changed stars.fits" in stars_app.answer("Save Over It")
    assert "A" in column_names(stars)


def test_a_file_rewritten_in_place_is_reported_and_both_versions_stay_within_reach(
    stars_app, stars, tmp_path
):
    app = stars_app
    app.calculate("A", "1")
    fits.setval(stars, "OBSERVER", value="day crew", extname="STARS")
    os.utime(stars, ns=(0, 0))
    app.until(app.dialogs)
    assert "Another program changed stars.fits" in app.answer("OK")
    assert app.shown(0)[0] == "Vega"
    app.run("Revert")
    assert app.hdu.header["OBSERVER"] == "day crew"
    app.press("Ctrl+Z", "Ctrl+Shift+S")
    app.choose_file(tmp_path / "mine.fits")
    assert "A" in column_names(tmp_path / "mine.fits")


def test_a_file_that_was_cut_short_says_so_and_is_saved_under_another_name(app, stars, tmp_path):
    stars.write_bytes(stars.read_bytes()[: 2 * 2880 + 80])
    app.open(stars)
    app.calculate("A", "1")
    assert (app.shown(0), app.view.note.text()) == (
        ["Vega", "Deneb"],
        "The file was cut short: see Notices.",
    )
    app.press("Ctrl+S", "Return")
    assert "A" in column_names(tmp_path / "partial_stars.fits")
    assert "cut short" in app.show_tab("Notices (1)").list.item(0).text()


def test_revert_can_be_undone(stars_app):
    stars_app.calculate("A", "1")
    stars_app.run("Revert")
    assert "A" not in stars_app.headings()
    assert not stars_app.window.isWindowModified()
    stars_app.press("Ctrl+Z")
    assert "A" in stars_app.headings()


def test_long_work_shows_progress_and_a_cancel_changes_nothing(stars_app):
    app, pause = stars_app, threading.Event()

    def endless(hdu):
        while True:
            checkpoint(0.5)
            pause.wait(0.005)

    app.workspace.table.edit("Endless", endless)
    app.until(app.window.status.progress.isVisible)
    assert app.window.status.activity.text() == "Endless"
    app.click(app.window.status.cancel)
    assert app.history() == ["Opened"]
    assert not app.window.status.progress.isVisible()


def test_the_calculator_works_again_after_its_turn_was_cancelled(stars_app):
    app, pause = stars_app, threading.Event()

    def endless(hdu):
        while True:
            checkpoint(0.5)
            pause.wait(0.005)

    app.press("Ctrl+K")
    app.type("A")
    app.press("Tab")
    app.type("1")
    app.workspace.table.edit("Endless", endless, rearranges=False)
    QTest.keyClick(app.focused(), Qt.Key.Key_Return)
    app.until(app.window.status.progress.isVisible)
    app.click(app.window.status.cancel)
    assert "not done: “Calculate A”" in app.answer("OK")
    app.click(app.calculator.apply_button)
    assert app.history() == ["Opened", "Calculate A"]


@pytest.mark.parametrize(("answer", "is_replaced"), [("Cancel", False), ("Replace", True)])
def test_a_name_that_exists_only_with_its_suffix_is_not_replaced_unasked(
    stars_app, tmp_path, answer, is_replaced
):
    (tmp_path / "copy.fits").write_text("precious")
    stars_app.press("Ctrl+Shift+S")
    stars_app.choose_file(tmp_path / "copy")
    assert "copy.fits exists" in stars_app.answer(answer)
    assert (tmp_path / "copy.fits").read_bytes().startswith(b"SIMPLE") == is_replaced


def test_a_flaw_is_a_notice_and_never_a_dialog(app, stars):
    stars.write_bytes(stars.read_bytes() + b"junk")
    app.open(stars)
    assert not app.dialogs()
    assert "4 extra bytes" in app.show_tab("Notices (1)").list.item(0).text()


def test_verify_finds_a_wrong_checksum(app, tmp_path):
    path = tmp_path / "summed.fits"
    fits.PrimaryHDU(header=fits.Header({"OBJECT": "aaaa"})).writeto(path, checksum=True)
    path.write_bytes(path.read_bytes().replace(b"aaaa", b"bbbb"))
    app.open(path)
    app.run("Verify the File")
    assert "CHECKSUM" in app.view.list.item(0).text()


def test_a_dropped_text_table_is_imported_as_an_unsaved_file(app, tmp_path):
    path = tmp_path / "rates.csv"
    path.write_bytes("id;rate\r\n007;1,5\r\n008;\r\n".encode("utf-16"))
    drop(app, path)
    assert app.shown() == [["007", "1.5"], ["008", "NULL"]]
    app.press("Ctrl+S")
    app.choose_file(tmp_path / "rates.fits")
    assert fits.getdata(tmp_path / "rates.fits", memmap=False)["rate"][0] == 1.5


def test_a_text_table_is_imported_by_open_and_from_the_command_line(app, tmp_path):
    for name, rate in ("first", 1.5), ("second", 2.5):
        (tmp_path / f"{name}.csv").write_text(f"rate\n{rate}\n")
    app.press("Ctrl+O")
    app.choose_file(tmp_path / "first.csv")
    assert app.shown() == [["1.5"]]
    open_named(
        app.window, [str(tmp_path / "second.csv"), str(tmp_path / f"x[{'PI > 1 && ' * 99}]")]
    )
    app.settle()
    assert "x" in app.answer("OK")
    assert app.shown() == [["2.5"]]


def test_a_fits_file_that_is_named_as_text_opens_as_fits(app, stars):
    packed = stars.with_name("stars.txt.gz")
    packed.write_bytes(gzip.compress(stars.read_bytes()))
    drop(app, packed)
    assert app.workspace.file.path == packed


def test_an_ambiguous_text_table_asks_how_to_read_it(app, tmp_path):
    (tmp_path / "doubt.txt").write_text("a\tb\n1,234\t2\n5,678\t3\n")
    app.run("Import a Text Table")
    app.choose_file(tmp_path / "doubt.txt")
    app.field("Decimal mark").setFocus()
    app.press("End", "Return")
    assert app.shown(0) == ["1.234", "5.678"]


def test_export_the_selected_rows(stars_app, tmp_path):
    stars_app.filter("MAG > 1")
    stars_app.run("Export the Table")
    stars_app.press("Return")
    stars_app.choose_file(tmp_path / "faint.csv")
    lines = (tmp_path / "faint.csv").read_text().splitlines()
    assert [line.split(",")[0] for line in lines] == ["NAME", "Deneb", "Algol"]


def test_settings_of_version_1_open_whole(start_app, tmp_path, stars):
    stored = {
        "version": 1,
        "recent_files": ["/data/a.fits"],
        "history": ["PI > 30"],
        "named_expressions": {"soft": "PI < 200"},
        "unknown to this release": 1,
    }
    path = tmp_path / "config" / "settings.json"
    path.parent.mkdir()
    path.write_text(json.dumps(stored))
    app = start_app()
    settings = app.workspace.settings
    assert (settings.recent_files, settings.history) == (["/data/a.fits"], ["PI > 30"])
    assert (settings.named_expressions, settings.theme) == ({"soft": "PI < 200"}, "system")
    app.open(stars)
    recent = [str(stars), "/data/a.fits"]
    assert json.loads(path.read_text()) == {**stored, "version": 2, "recent_files": recent}


def test_damaged_settings_are_set_aside(start_app, tmp_path, stars):
    path = tmp_path / "config" / "settings.json"
    path.parent.mkdir()
    path.write_text('{"history": ["PI >')
    start_app().open(stars)
    assert (path.parent / "settings.damaged-1.json").read_text() == '{"history": ["PI >'
    assert json.loads(path.read_text())["version"] == 2
