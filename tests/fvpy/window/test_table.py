"""Looking at a table, and editing its cells and rows."""

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCheckBox

from fvpy.widgets.grid.source import Cell
from fvpy.widgets.theme import colours

SHIFT = Qt.KeyboardModifier.ShiftModifier
NAMES = ["Vega", "Deneb", "Altair", "Mira", "Algol"]


def click_heading(app, column):
    headings = app.view.grid.horizontalHeader()
    app.click(headings.viewport(), QPoint(headings.sectionViewportPosition(column) + 20, 8))


def test_units_display_formats_and_nulls(stars_app):
    assert stars_app.headings() == ["NAME", "MAG [mag]", "HITS", "TIME [s]", "FLUX"]
    assert stars_app.shown(1) == ["0.03", "1.25", "0.76", "NULL", "2.12"]
    assert stars_app.shown(2) == ["7", "0", "7", "NULL", "3"]
    assert stars_app.shown(4)[1] == "[3.0, 4.0, 5.0]"
    assert stars_app.shown(3)[4] == "0.333333333333"
    stars_app.run("Full Precision")
    assert stars_app.shown(3)[4] == "0.3333333333333333"


def test_every_type_of_column(app, tmp_path):
    columns = [
        fits.Column("FLAG", "L", array=[True, False]),
        fits.Column("BITS", "3X", array=np.array([[1, 0, 1], [0, 0, 1]], bool)),
        fits.Column("Z", "C", array=[1 + 2j, -0.5j]),
        fits.Column("ID", "K", array=[2**62 + 1, -1]),
        fits.Column("HEX", "I", disp="Z4.4", array=[255, -1]),
        fits.Column("SCI", "D", disp="E10.2", array=[12345.0, np.inf]),
        fits.Column("ENG", "D", disp="EN10.1", array=[12345.0, 0.02]),
        fits.Column("LIST", "PJ()", array=[[1, 2], []]),
        fits.Column("GRID", "6I", dim="(3,2)", array=np.arange(12).reshape(2, 2, 3)),
    ]
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "types.fits")
    app.open(tmp_path / "types.fits")
    assert list(zip(*app.shown(), strict=True)) == [
        ("T", "F"),
        ("101", "001"),
        ("(1.0, 2.0)", "(-0.0, -0.5)"),
        ("4611686018427387905", "-1"),
        ("00FF", "FFFF"),
        ("1.23E+04", "inf"),
        ("12.3E+03", "20.0E-03"),
        ("[1, 2]", "[]"),
        ("3 × 2: [0, 1, 2, 3, 4, 5]", "3 × 2: [6, 7, 8, 9, 10, 11]"),
    ]
    app.press("Delete")
    assert app.shown(0) == ["NULL", "F"]


@pytest.mark.parametrize("nrows", [100_000_000, 3_000_000_000])
def test_the_last_row_of_a_huge_table_can_be_reached(app, tmp_path, nrows):
    header = fits.BinTableHDU.from_columns([fits.Column("N", "B")]).header
    header["NAXIS2"] = nrows
    with (tmp_path / "huge.fits").open("wb") as sparse:
        sparse.write((fits.PrimaryHDU().header.tostring() + header.tostring()).encode())
        sparse.seek(nrows - 1, 1)
        sparse.write(b"\x2a" + bytes(-nrows % 2880))
    app.open(tmp_path / "huge.fits")
    app.press("Ctrl+End")
    assert (app.row_numbers()[-1], app.shown(0)[-1]) == (f"{nrows:,}", "42")
    app.press("Ctrl+Home", "Ctrl+A")
    assert app.row_numbers()[0] == "1"
    app.view.grid.bar.triggerAction(app.view.grid.bar.SliderAction.SliderToMaximum)
    assert app.row_numbers()[-1] == f"{nrows:,}"
    app.press("Ctrl+G")
    app.type("80,000,000")
    app.press("Return")
    assert "80,000,000" in app.row_numbers()


def test_typing_over_cells_moves_down_and_each_is_a_step(stars_app):
    app = stars_app
    app.click_cell(0, 2)
    for text in ("12", "NULL"):
        app.type(text)
        app.press("Return")
    assert app.shown(2) == ["12", "NULL", "7", "NULL", "3"]
    assert app.history() == ["Opened", "Edit HITS in row 1", "Edit HITS in row 2"]
    edits = app.window.dock("history")
    app.click_index(edits, edits.model().index(0, 0))
    assert app.shown(2)[:2] == ["7", "0"]


def test_opening_a_cell_and_leaving_it_changes_nothing(stars_app):
    stars_app.click_cell(4, 3)
    stars_app.press("F2")
    assert stars_app.view.grid.editor.text() == "0.3333333333333333"
    stars_app.press("Return", "F2")
    stars_app.type("5")
    stars_app.press("Escape")
    assert stars_app.history() == ["Opened"]


def test_save_takes_in_the_cell_that_is_being_typed(stars_app, stars):
    stars_app.click_cell(0, 2)
    stars_app.type("55")
    stars_app.press("Ctrl+S")
    assert fits.getdata(stars, "STARS", memmap=False)["HITS"][0] == 55


def test_a_value_that_does_not_fit_is_refused_with_the_reason(stars_app):
    stars_app.click_cell(0, 2)
    stars_app.type("3000000000")
    stars_app.press("Return")
    assert "2147483647" in stars_app.answer("OK").replace(",", "")
    assert stars_app.shown(2)[0] == "7"
    stars_app.press("Backspace", "Return")
    assert stars_app.shown(2)[0] == "300000000"


def test_a_long_string_offers_to_widen_the_column(stars_app):
    stars_app.type("Betelgeuse")
    stars_app.press("Return")
    stars_app.answer("Widen to 10A")
    assert stars_app.shown(0) == ["Betelgeuse", *NAMES[1:]]
    assert len(stars_app.history()) == 2


def test_copy_and_paste_blocks(stars_app):
    app = stars_app
    app.click_cell(2, 0)
    app.click_cell(3, 2, SHIFT)
    app.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == ["Altair\t0.76\t7", "Mira\t\t"]
    QApplication.clipboard().setText("1,5\t8\r\n\t9\r\n")
    app.click_cell(0, 1)
    app.press("Ctrl+V")
    assert [row[1:3] for row in app.shown()[:3]] == [["1.50", "8"], ["NULL", "9"], ["0.76", "7"]]
    app.click_cell(4, 1)
    app.press("Ctrl+V")
    assert "Insert rows" in app.answer("OK")


def test_one_pasted_value_fills_the_block(stars_app):
    QApplication.clipboard().setText("4")
    stars_app.click_cell(1, 2)
    stars_app.press("Shift+Down", "Shift+Down", "Ctrl+V")
    assert stars_app.shown(2) == ["7", "4", "4", "4", "3"]


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("7", [(0, 2), (2, 2), (2, 4), (0, 2)]),
        ("al", [(2, 0), (4, 0)]),
        ("0.333", [(4, 3)]),
        ("null", [(3, 1), (3, 2)]),
    ],
)
def test_find_goes_from_match_to_match_and_wraps(stars_app, text, cells):
    stars_app.press("Ctrl+F")
    stars_app.type(text)
    for cell in cells:
        stars_app.press("Return")
        assert stars_app.view.grid.at.cell == cell


def test_insert_and_delete_rows(stars_app):
    app = stars_app
    app.click_cell(1, 0)
    app.run("Insert Rows")
    app.type("2")
    app.press("Return")
    assert app.shown(0) == ["Vega", "", "", *NAMES[1:]]
    assert app.shown(2)[1] == "NULL"
    app.click_cell(2, 0)
    app.press("Shift+Down")
    app.run("Delete Rows at the Cursor")
    assert app.shown(0) == ["Vega", "", *NAMES[2:]]


def test_a_heading_sorts_the_view_only_and_edits_reach_the_right_row(stars_app):
    app = stars_app
    click_heading(app, 1)
    assert app.shown(0) == ["Vega", "Altair", "Deneb", "Algol", "Mira"]
    assert "file's order is unchanged" in app.view.note.text()
    assert not app.window.isWindowModified()
    click_heading(app, 1)
    assert app.row_numbers() == ["5", "2", "3", "1", "4"]
    app.click_cell(0, 2)
    app.type("50")
    app.press("Return")
    assert app.hdu.read("HITS").tolist() == [7, 0, 7, None, 50]
    click_heading(app, 1)
    assert app.shown(0) == NAMES


def test_sort_on_two_keys(stars_app):
    app = stars_app
    app.click_cell(0, 2)
    app.run("Sort Rows")
    app.press("Tab", "Space", "Tab")
    app.type("NAME")
    app.press("Return")
    assert app.shown(0) == ["Altair", "Vega", "Algol", "Deneb", "Mira"]
    assert app.history()[-1] == "Sort by -HITS, NAME"


def test_sort_dropping_duplicates(stars_app):
    stars_app.click_cell(0, 2)
    stars_app.run("Sort Rows")
    stars_app.click(stars_app.dialog().findChildren(QCheckBox)[-1])
    stars_app.press("Return")
    assert stars_app.shown(0) == ["Deneb", "Algol", "Vega", "Mira"]


def test_a_vector_opens_as_a_grid_and_a_curve_and_can_be_edited(stars_app):
    app = stars_app
    app.click_cell(1, 4)
    app.press("Return")
    cell = app.dialog()
    assert app.shown(0, cell.grid) == ["3.0", "4.0", "5.0"]
    app.press("Down")
    app.type("-1")
    app.press("Return")
    assert app.hdu.read("FLUX")[1].tolist() == [3, -1, 5]
    assert cell.curve.getOriginalDataset()[1].tolist() == [3, -1, 5]
    app.press("Ctrl+Z")
    assert app.shown(0, cell.grid) == ["3.0", "4.0", "5.0"]
    app.press("Escape")
    assert not app.dialogs()


def test_a_matrix_opens_as_an_image(app, tmp_path):
    matrix = fits.Column("M", "6I", dim="(3,2)", array=np.arange(6).reshape(1, 2, 3))
    fits.BinTableHDU.from_columns([matrix]).writeto(tmp_path / "matrix.fits")
    app.open(tmp_path / "matrix.fits")
    app.run("Open the Cell")
    assert app.shown(view=app.dialog().grid) == [["0", "1", "2"], ["3", "4", "5"]]
    assert app.dialog().picture.image.shape[:2] == (2, 3)


def test_statistics_of_columns_the_selection_and_an_expression(stars_app):
    app = stars_app
    app.filter("TIME > 15")
    view = app.show_tab("Statistics")
    lines = {(row[0], row[1]): row[2:] for row in app.shown(view=view.list)}
    assert lines["HITS", "all"][:7] == ["4", "1", "0", "7", "17", "4.25", "5"]
    assert lines["HITS", "selected"][:5] == ["2", "1", "0", "7", "7"]
    assert float(lines["HITS", "selected"][7]) == pytest.approx(7 / 2**0.5)
    app.click(view.field.editor.viewport())
    app.type("2 * #row")
    app.press("Return")
    assert app.shown(view=view.list)[0][:7] == ["2 * #row", "all", "5", "0", "2", "10", "30"]


def test_leading_blanks_survive_copy_and_paste(stars_app):
    stars_app.press("F2")
    stars_app.type(" lead")
    stars_app.press("Return", "Up", "Ctrl+C", "Down", "Ctrl+V")
    assert stars_app.hdu.read("NAME")[:2].tolist() == [" lead", " lead"]


def test_only_the_cells_of_the_block_are_washed_and_each_has_its_text(stars_app):
    stars_app.click_cell(1, 1)
    stars_app.click_cell(2, 2, Qt.KeyboardModifier.ShiftModifier)
    grid = stars_app.view.grid
    picture = grid.viewport().grab().toImage()
    for row, column in np.ndindex(4, 4):
        area = grid.cell_area(Cell(row, column)).adjusted(2, 2, -2, -2)
        paper = picture.pixelColor(area.topLeft()).name()
        is_plain = paper == (colours().base, colours().stripe)[row % 2]
        assert is_plain != (row in (1, 2) and column in (1, 2))
        across = range(area.left(), area.right())
        assert any(picture.pixelColor(x, area.center().y()).name() != paper for x in across)
