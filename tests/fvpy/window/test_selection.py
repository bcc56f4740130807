"""The filter bar, and what is done with the selected rows."""

from PySide6.QtCore import QPoint

from fvpy.widgets.grid.source import Cell
from fvpy.widgets.theme import colours


def test_the_count_is_live_but_only_enter_selects(stars_app):
    app = stars_app
    app.press("Ctrl+L")
    app.type("MAG < 1")
    app.until(lambda: app.filter_bar.count.text() == "2 of 5 rows match")
    assert app.selection.mask is None
    app.press("Return")
    assert app.filter_bar.count.text() == "2 of 5 rows selected"
    app.type(" || T ")
    app.press("Escape")
    assert app.filter_bar.field.text == "MAG < 1"


def test_selected_rows_are_highlighted_or_shown_alone(stars_app):
    app, grid = stars_app, stars_app.view.grid
    app.filter("MAG > 1")
    picture = grid.viewport().grab().toImage()
    corners = (grid.cell_area(Cell(row, 1)).topLeft() + QPoint(2, 2) for row in range(5))
    is_washed = [picture.pixelColor(point).name() == colours().selection_wash for point in corners]
    assert is_washed == [False, True, False, False, True]
    app.run("Only Selected")
    assert (app.shown(0), app.row_numbers()) == (["Deneb", "Algol"], ["2", "5"])
    app.press("Ctrl+Shift+A")
    assert len(app.shown(0)) == 5


def test_a_number_is_not_a_filter(stars_app):
    stars_app.filter("HITS")
    assert "HITS != 0" in stars_app.filter_bar.field.message.text
    assert stars_app.selection.text == ""


def test_the_selection_follows_edits_and_says_when_it_cannot(stars_app):
    app = stars_app
    app.calculate("TWICE", "2 * HITS")
    app.filter("TWICE == 14")
    app.calculate("TWICE", "14")
    assert app.selection.count == 5
    app.press("Ctrl+Z", "Ctrl+Z")
    assert app.selection.mask is None
    assert "TWICE" in app.filter_bar.field.message.text
    app.press("Ctrl+Shift+Z")
    assert app.selection.count == 2
    assert app.filter_bar.field.message.role != "error"


def test_each_table_has_its_own_selection(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.choose_hdu(2)
    assert stars_app.filter_bar.field.text == ""
    stars_app.choose_hdu(1)
    assert stars_app.filter_bar.field.text == "MAG < 1"


def test_the_selection_follows_an_edit_of_the_gti_table(stars_app):
    stars_app.filter("gtifilter()")
    assert stars_app.selection.count == 2
    stars_app.choose_hdu(2)
    stars_app.calculate("STOP", "45")
    stars_app.choose_hdu(1)
    assert stars_app.selection.count == 3


def test_dragging_over_row_numbers_writes_a_range(stars_app):
    numbers = stars_app.view.grid.verticalHeader()
    start, end = (QPoint(8, numbers.sectionViewportPosition(row) + 4) for row in (1, 3))
    stars_app.drag(numbers.viewport(), start, end)
    assert stars_app.filter_bar.field.text == "#row = 2:4"


def test_keep_and_delete_treat_null_as_not_selected(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.run("Keep the Selected Rows")
    assert stars_app.shown(0) == ["Vega", "Altair"]
    stars_app.press("Ctrl+Z")
    stars_app.filter("MAG < 1")
    stars_app.run("Delete the Selected Rows")
    assert stars_app.shown(0) == ["Deneb", "Mira", "Algol"]
    assert stars_app.history() == ["Opened", "Delete 2 rows"]


def test_copy_to_a_new_hdu(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.run("Copy to a New HDU")
    assert (stars_app.hdu.name, stars_app.shown(0)) == ("STARS_SEL", ["Vega", "Altair"])
    assert stars_app.hdu.document["STARS"].nrows == 5


def test_copy_to_a_new_file_keeps_the_other_hdus(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.run("Copy to a New File")
    assert [file.is_modified for file in stars_app.workspace.files] == [False, True]
    assert stars_app.workspace.file.path is None
    assert stars_app.shown(0) == ["Vega", "Altair"]
    assert "GTI" in stars_app.hdu.document


def test_a_named_subset_is_usable_and_does_not_modify_the_file(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.run("Name as a Subset")
    stars_app.type("bright")
    stars_app.press("Return")
    stars_app.filter('!subset("bright")')
    assert stars_app.selection.mask.tolist() == [False, True, False, True, True]
    assert not stars_app.window.isWindowModified()
