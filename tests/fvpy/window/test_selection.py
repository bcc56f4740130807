"""The filter bar, and what is done with the selected rows."""

import numpy as np
from astropy.io import fits
from PySide6.QtCore import QPoint, Qt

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


def test_ctrl_click_adds_a_row_and_the_cell_cursor_leaves_the_selection_alone(stars_app):
    numbers = stars_app.view.grid.verticalHeader()
    first, last = (QPoint(8, numbers.sectionViewportPosition(row) + 4) for row in (0, 4))
    stars_app.click(numbers.viewport(), first)
    stars_app.click(numbers.viewport(), last, Qt.KeyboardModifier.ControlModifier)
    stars_app.click_cell(2, 1)
    stars_app.press("Shift+Down", "Ctrl+A")
    assert stars_app.selection.text == "#row == 1 || #row == 5"
    stars_app.click(numbers.viewport(), first, Qt.KeyboardModifier.ControlModifier)
    assert stars_app.selection.mask.tolist() == [False] * 4 + [True]


def test_rows_that_are_too_scattered_for_text_become_a_subset(app, tmp_path):
    parity = fits.Column("ODD", "B", array=np.arange(200) % 2)
    fits.BinTableHDU.from_columns([parity]).writeto(tmp_path / "rows.fits")
    app.open(tmp_path / "rows.fits")
    grid = app.view.grid
    app.click(grid.horizontalHeader().viewport(), QPoint(20, 8))
    numbers = grid.verticalHeader().viewport()
    app.click(numbers, QPoint(8, 4))
    grid.bar.setValue(59)
    app.click(numbers, QPoint(8, 4), Qt.KeyboardModifier.ShiftModifier)
    assert app.selection.text == 'subset("picked 1")'
    assert app.selection.mask.nonzero()[0].tolist() == list(range(0, 120, 2))


def test_invert_takes_in_the_rows_where_the_condition_is_null(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.press("Ctrl+I")
    assert stars_app.selection.mask.tolist() == [False, True, False, True, True]
    stars_app.press("Ctrl+I")
    assert stars_app.selection.text == "MAG < 1"
    stars_app.filter("TIME > 25 // late")
    stars_app.press("Ctrl+I")
    assert stars_app.selection.text == "!(TIME > 25)"


def test_back_and_forward(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.filter("HITS == 0")
    stars_app.press("Ctrl+Shift+A", "Alt+Left", "Alt+Left")
    assert (stars_app.filter_bar.field.text, stars_app.selection.count) == ("MAG < 1", 2)
    stars_app.press("Alt+Right")
    assert stars_app.selection.text == "HITS == 0"


def test_the_user_is_told_when_rows_move_under_a_selection_by_number(stars_app):
    stars_app.filter("#row == 1")
    stars_app.calculate("A", "1")
    assert stars_app.filter_bar.field.message.role == "muted"
    stars_app.run("Sort Rows")
    stars_app.press("Return")
    assert stars_app.filter_bar.field.message.role == "warning"
    assert "#row" in stars_app.filter_bar.field.message.text


def test_a_subset_follows_its_rows_and_can_become_a_column(stars_app):
    app = stars_app
    app.filter("MAG < 1")
    app.run("Name as a Subset")
    app.type("bright")
    app.press("Return")
    assert app.window.dock("subsets").list.item(0).text() == "bright  (2 rows)"
    assert not app.window.isWindowModified()
    app.filter("#row > 1")
    app.run("Keep the Selected Rows")
    app.run("Select the Subset")
    assert app.selection.mask.tolist() == [False, True, False, False]
    app.run("Subset to a Column")
    app.press("Return")
    assert (app.headings()[-1], app.shown(-1)) == ("BRIGHT", ["F", "T", "F", "F"])
    app.run("Forget the Subset")
    assert not app.window.docks["subsets"].isVisible()
    assert "no subset named bright" in app.filter_bar.field.message.text


def test_the_old_selection_cannot_be_deleted_while_the_bar_shows_other_text(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.retype("MAG < 0.5")
    assert not stars_app.window.command("select.delete").isEnabled()
    stars_app.press("Return")
    assert stars_app.window.command("select.delete").isEnabled()


def test_the_statistics_of_an_expression_follow_an_edit_of_the_gti(stars_app):
    app = stars_app
    statistics = app.show_tab("Statistics")
    app.click(statistics.field.editor.viewport())
    app.type("(int)gtifilter()")
    app.press("Return")
    sums = app.headings(statistics.list).index("Sum")
    assert float(app.shown(sums, statistics.list)[0]) == 2
    app.choose_hdu(2)
    app.calculate("STOP", "45")
    app.choose_hdu(1)
    assert float(app.shown(sums, statistics.list)[0]) == 3
