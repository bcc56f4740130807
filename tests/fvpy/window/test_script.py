"""The history as a script, which must write the very bytes that the window saves."""

import ast
import shutil
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtWidgets import QApplication

import fvengine
from fvpy.views.files.importing import import_file
from tests.engine.spectra.dishes import SAMPLES, dish, groups
from tests.engine.tasks.timing.tables import gti, hdu, written
from tests.fvpy.window.images.pictures import Pictures
from tests.fvpy.window.test_function import area, opened


def copied(app):
    QApplication.clipboard().clear()
    app.run("Copy the History as a Script")
    return QApplication.clipboard().text()


def run(script):
    """Gives the bytes of the one file that it writes."""
    scope = {}
    exec(script, scope)
    if "SCRATCH" in scope:
        scope["SCRATCH"].cleanup()
    (output,) = Path().glob("*_edited.fits")
    content = output.read_bytes()
    output.unlink()
    return content


def checked(app):
    script = copied(app)
    for node in ast.walk(ast.parse(script)):
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert getattr(node.value, "id", "") != "fvengine" or node.attr in fvengine.__all__
    app.workspace.file.document.save("saved.fits", overwrite=True)
    assert run(script) == Path("saved.fits").read_bytes()
    return script


def test_a_short_history_reads_as_a_person_would_write_it(stars_app, stars):
    stars_app.calculate("TWICE", "2 * HITS")
    stars_app.filter("MAG > 1")
    stars_app.run("Delete the Selected Rows")
    stars_app.calculate("UNDONE", "1")
    stars_app.press("Ctrl+Z")
    assert checked(stars_app).splitlines()[2:] == [
        "import fvengine",
        "",
        "# Opened",
        f"document = fvengine.open({str(stars)!r})",
        "",
        "# Calculate TWICE",
        f"document = document.looking_in({str(stars.parent)!r})",
        "document = document['STARS'].calculate('TWICE', '2 * HITS').document",
        "",
        "# Delete 2 rows",
        "document = document['STARS'].delete_rows(document['STARS'].select('MAG > 1')).document",
        "",
        "document.save('stars_edited.fits')",
    ]


def test_cells_rows_and_columns(stars_app):
    app = stars_app
    app.click_cell(0, 0)
    app.type("a'\"\\")
    app.press("Return")
    QApplication.clipboard().setText("1.5\t4\n\t5\n")
    app.click_cell(1, 1)
    app.press("Ctrl+V")
    app.click_cell(4, 3)
    app.press("Delete")
    app.run("Insert Rows")
    app.press("Return")
    app.click_cell(2, 2)
    for command in ("Delete Rows at the Cursor", "Move Column Later", "Delete Column"):
        app.run(command)
    for command in ("Insert Column", "Edit Column"):
        app.run(command)
        app.retype(command[:4])
        app.press("Return")
    app.run("Make a Column of a Keyword")
    app.press("Return")
    app.run("Make a Keyword of Column")
    assert len(app.history()) == 12
    checked(app)


def test_random_values_subsets_and_sorts_repeat(stars_app):
    app = stars_app
    app.calculate("NOISE", "randomn()")
    app.filter("random() < 0.5 || #row < 3")
    app.run("Name as a Subset")
    app.type("lucky")
    app.press("Return")
    app.click(app.calculator.only_selected)
    app.calculate("SOME", "random()")
    app.run("Sort Rows")
    app.retype("random()")
    app.press("Return")
    app.filter('subset("lucky")')
    app.run("Copy to a New HDU")
    app.choose_hdu(1)
    app.run("Keep the Selected Rows")
    assert len(app.history()) == 7
    checked(app)
    app.filter("#row == 1")
    app.run("Copy to a New File")
    checked(app)


def test_cards_pixels_and_hdus_of_two_files(stars_app, tmp_path):
    app = stars_app
    app.choose_hdu(3)
    app.show_tab("Pixels")
    QApplication.clipboard().setText("7\t8\n")
    app.click_cell(0, 0)
    app.press("Ctrl+V")
    app.run("Copy HDU")
    app.press("Ctrl+N")
    app.run("Paste HDU")
    app.show_tab("Header").go_to(len(app.hdu.header.cards) - 1)
    for command in ("Update Checksums", "Move the Card Down", "Delete Cards", "Move HDU Earlier"):
        app.run(command)
    assert len(app.history()) == 6
    assert "fvengine.new()" in checked(app)


def test_good_time_is_made_cut_applied_and_combined(app, tmp_path):
    times = np.arange(0.5, 100)
    events = hdu("EVENTS", {"ONTIME": 100.0, "EXPOSURE": 50.0}, TIME=times, PI=np.arange(100))
    short = hdu("SHORT", TIME=[0.0, 10, 20, 30], NAME=["A", "B"] * 2, VALUE=[5, 20, 9, 21])
    written(tmp_path / "events.fits", events, gti([(0, 100)]), short)
    app.open(tmp_path / "events.fits")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.run("Cut an Interval")
    app.drag_on_plot((40, 0.5), (50, 0.5))
    app.click(app.plot.save_button)
    app.answer("New HDU")
    app.choose_hdu(1)
    app.click(app.plot.apply_button)
    app.click(app.field("Apply"))
    app.filter("TIME < 80")
    app.run("Keep the Selected Rows")
    app.answer("Apply as a GTI")
    app.click(app.field("Apply"))
    app.choose_hdu(3)
    app.run("Make GTI")
    app.type("A < 6")
    app.click(app.field("New HDU"))
    app.run("Invert a GTI")
    app.click(app.field("New HDU"))
    app.choose_hdu(3)
    app.run("Expand the Compact Table")
    app.press("Return")
    app.choose_hdu(1)
    app.run("Apply a GTI")
    app.click(app.field("Apply"))
    assert len(app.history()) == 9
    script = checked(app)
    assert (script.count("apply_good_time"), script.count("maketime")) == (3, 1)


def test_averages_and_maps(app, tmp_path):
    table = dish([[3, 6], [2, 3], [8, None]], keywords={"CDELT1": 1.0}, RA=[1, 2, 3], DEC=[0, 0, 1])
    table.document.save(tmp_path / "dish.fits")
    app.open(tmp_path / "dish.fits")
    app.filter("#row > 1")
    app.run("Keep the Average as a Row")
    app.run("Keep the Average as a Table")
    assert checked(app).count("append_average") == 2
    app.choose_hdu(1)
    app.run("Make a Sky Map")
    app.press("Return")
    assert "sky_map" in checked(app)


def test_random_groups_as_a_table(app, tmp_path):
    (tmp_path / "groups.fits").write_bytes(groups(SAMPLES))
    app.open(tmp_path / "groups.fits")
    app.run("Convert to a Binary Table")
    assert "to_binary_table" in checked(app)


def test_regions_are_in_it_only_as_an_hdu(app, tmp_path):
    pictures = Pictures(app, tmp_path)
    pictures.open_events()
    pictures.draw("circle", (50, 50), (60, 50))
    assert "circle" not in checked(app)
    pictures.save(None, "FITS REGION table, as an HDU of this file")
    assert "CIRCLE" in checked(app)


def test_a_definition_and_its_grid(app):
    opened(app, fits.BinTableHDU(area().data))
    app.run("Define a Function")
    app.click(app.dialog().ok_button)
    assert "unpacked" not in checked(app)
    app.run("Add the Grid")
    assert app.hdu.kind == "image"
    checked(app)


def test_an_import_whose_names_try_to_be_code(app, tmp_path):
    path = tmp_path / "a'\nopen('ran', 'w') #.csv"
    path.write_text("N;x')+open('ran','w')#\n1,5;a\n2,5;b\n")
    import_file(app.window, path)
    app.settle()
    app.workspace.table.edit("One\ropen('ran', 'w')\n\0", lambda table: table.delete_rows(0))
    app.settle()
    with pytest.warns(UserWarning, match="decimal mark is a comma"):
        assert "read_table" in checked(app)
    assert not Path("ran").exists()


def test_the_demo(app):
    app.run("Open the Demo")
    app.calculate("KEV", "ENERGY / 1000.0")
    assert "fvengine.demo()" in checked(app)


def test_a_file_that_was_saved_over_is_not_edited_twice(stars_app, stars):
    original = shutil.copy(stars, "kept")
    stars_app.calculate("TIME", "2 * TIME")
    stars_app.press("Ctrl+S")
    script = copied(stars_app)
    assert "stars.fits has changed since it was read" in stars_app.answer("OK")
    with pytest.raises(fvengine.Error, match="original"):
        run(script)
    Path("original").mkdir()
    shutil.copy(original, "original/stars.fits")
    assert run(script) == stars.read_bytes()
    stars_app.run("Revert")
    stars_app.calculate("LATER", "TIME + 1")
    assert "2 * TIME" not in checked(stars_app)


def test_a_step_that_cannot_be_written_is_named(stars_app):
    rows = np.random.default_rng(1).permutation(500_000)[:450_000]
    table = stars_app.workspace.table
    table.edit("Grow", lambda stars: stars.insert_rows(0, 500_000), rearranges=False)
    table.edit("Pick", lambda stars: stars.define_subset("picked", rows))
    stars_app.settle()
    assert copied(stars_app) == ""
    assert "“Pick” cannot be written as a script" in stars_app.answer("OK")
