"""Making, moving and removing HDUs."""

import numpy as np
from astropy.io import fits


def names(app):
    return [hdu.name for hdu in app.workspace.file.document]


def test_a_new_file_with_a_new_table_and_a_new_image(app, tmp_path):
    app.press("Ctrl+N")
    app.run("New Table")
    app.fill("Rows", "2")
    app.press("Return")
    assert app.shown() == [["NULL", "NULL", ""]] * 2
    app.run("New Image")
    app.fill("Size", "4 x 3")
    app.press("Return", "Ctrl+S")
    app.choose_file(tmp_path / "new.fits")
    with fits.open(tmp_path / "new.fits", memmap=False) as hdus:
        assert hdus["TABLE"].columns.units == ["s", "count/s", ""]
        assert np.array_equal(hdus["IMAGE"].data, np.zeros((3, 4)))


def test_a_moved_hdu_keeps_its_selection(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.run("Move HDU Later")
    assert names(stars_app) == ["PRIMARY", "GTI", "STARS", "CUBE"]
    assert (stars_app.hdu.index, stars_app.selection.count) == (2, 2)


def test_rename_delete_and_undo(stars_app):
    app = stars_app
    app.run("Rename HDU")
    app.retype("SOURCES")
    app.press("Return")
    app.run("Delete HDU")
    assert (names(app), app.hdu.name) == (["PRIMARY", "GTI", "CUBE"], "GTI")
    app.press("Ctrl+Z")
    assert names(app) == ["PRIMARY", "SOURCES", "GTI", "CUBE"]


def test_move_an_hdu_to_another_file(stars_app):
    app = stars_app
    app.run("Cut HDU")
    app.press("Ctrl+N")
    app.run("Paste HDU")
    assert (names(app), app.shown(0)[0]) == (["PRIMARY", "STARS"], "Vega")
    app.choose_hdu(0, file=0)
    assert names(app) == ["PRIMARY", "GTI", "CUBE"]


def test_copy_and_paste_in_the_tree(stars_app):
    stars_app.choose_hdu(2)
    stars_app.press("Ctrl+C", "Ctrl+V")
    assert names(stars_app) == ["PRIMARY", "STARS", "GTI", "GTI", "CUBE"]


def test_export_an_hdu(stars_app, tmp_path):
    stars_app.run("Export HDU")
    stars_app.choose_file(tmp_path / "alone.fits")
    with fits.open(tmp_path / "alone.fits") as hdus:
        assert [hdu.name for hdu in hdus] == ["PRIMARY", "STARS"]
