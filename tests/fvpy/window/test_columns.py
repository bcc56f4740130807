"""The Columns view."""

import pytest
from PySide6.QtCore import QPoint


@pytest.fixture
def columns(stars_app):
    view = stars_app.show_tab("Columns")
    stars_app.click_index(view.list, view.model.index(1, 2))
    return view


def test_each_column_is_described(stars_app, columns):
    assert stars_app.shown(view=columns.list)[1][:5] == ["MAG", "mag", "E", "F6.2", "real"]


def test_rename_and_change_unit_display_and_type(stars_app, columns):
    app = stars_app
    app.run("Edit Column")
    app.type("VMAG")
    app.fill("Unit", "")
    app.fill("Format", "D")
    app.fill("Display", "Q9")
    assert "display format" in app.dialog().message.text()
    app.retype("F5.1")
    app.press("Return")
    assert app.shown(view=columns.list)[1][:4] in (
        ["VMAG", "", tform, "F5.1"] for tform in ("D", "1D")
    )
    app.show_tab("Table")
    assert app.shown(1) == ["0.0", "1.2", "0.8", "NULL", "2.1"]
    assert len(app.history()) == 2


def test_insert_move_and_delete(stars_app, columns):
    app = stars_app
    app.run("Insert Column")
    app.type("NOTE")
    app.press("Return")
    app.run("Move Column Earlier")
    assert app.shown(0, columns.list) == ["NAME", "MAG", "HITS", "TIME", "NOTE", "FLUX"]
    app.press("Up")
    app.run("Delete Column")
    assert app.shown(0, columns.list) == ["NAME", "MAG", "HITS", "NOTE", "FLUX"]


def test_a_hidden_column_stays_in_the_file(stars_app, columns):
    app = stars_app
    tick = columns.list.visualRect(columns.model.index(1, 0))
    app.click(columns.list.viewport(), QPoint(tick.left() + 10, tick.center().y()))
    app.show_tab("Table")
    assert app.headings() == ["NAME", "HITS", "TIME [s]", "FLUX"]
    assert not app.window.isWindowModified()
    app.click_cell(0, 1)
    app.type("8")
    app.press("Return")
    assert app.hdu.read("HITS")[0] == 8
    app.run("Show All Columns")
    assert len(app.headings()) == 5


def test_the_column_that_is_deleted_is_the_one_under_the_cursor_after_hiding_another(stars_app):
    app = stars_app
    app.click_cell(0, 2)
    app.workspace.table.set_hidden("NAME", True)
    assert app.headings()[app.view.grid.at.cell.column] == "HITS"
    app.run("Hide Column")
    assert app.headings()[app.view.grid.at.cell.column] == "TIME [s]"
    app.run("Delete Column")
    assert [column.name for column in app.hdu.columns] == ["NAME", "MAG", "HITS", "FLUX"]
