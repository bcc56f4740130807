"""Where the calculator puts its results."""

import pytest


def test_the_preview_shows_the_type_and_the_first_values_beside_their_inputs(stars_app):
    app = stars_app
    app.press("Ctrl+K")
    app.type("TWICE")
    app.press("Tab")
    app.type("2 * HITS")
    assert app.calculator.field.message.text == "Integer. Enter adds the column TWICE."
    assert app.headings(app.calculator.preview) == ["Result", "HITS"]
    expected = [["14", "7"], ["0", "0"], ["14", "7"], ["NULL", "NULL"]]
    assert app.shown(view=app.calculator.preview) == expected
    app.retype("FLUX * 2")
    assert app.calculator.field.message.text.startswith("Vector of 3 reals.")


def test_apply_adds_the_column_and_undo_removes_it(stars_app):
    stars_app.calculate("TWICE", "2 * HITS")
    assert stars_app.shown(-1) == ["14", "0", "14", "NULL", "6"]
    assert stars_app.window.command("edit.undo").text() == "&Undo Calculate TWICE"
    stars_app.press("Ctrl+Z")
    assert "TWICE" not in stars_app.headings()
    assert not stars_app.window.isWindowModified()
    stars_app.press("Ctrl+Shift+Z")
    assert stars_app.headings()[-1] == "TWICE"


def test_format_and_unit(stars_app):
    app = stars_app
    app.press("Ctrl+K")
    app.type("MIN")
    app.press("Tab")
    app.type("TIME / 60")
    app.press("Tab")
    app.type("E")
    app.press("Tab")
    app.type("min")
    app.click(app.calculator.apply_button)
    assert (app.hdu.columns[-1].tform, app.headings()[-1]) == ("1E", "MIN [min]")


def test_only_the_selected_rows_of_an_existing_column(stars_app):
    stars_app.filter("MAG < 1")
    stars_app.click(stars_app.calculator.only_selected)
    stars_app.calculate("HITS", "99")
    assert stars_app.shown(2) == ["99", "0", "99", "NULL", "3"]


def test_a_random_selection_is_the_one_that_is_calculated(stars_app):
    stars_app.filter("random() < 0.5")
    chosen = stars_app.selection.mask.tolist()
    stars_app.click(stars_app.calculator.only_selected)
    stars_app.calculate("PICKED", "1")
    assert [text == "1" for text in stars_app.shown(-1)] == chosen


def test_the_random_numbers_that_are_previewed_are_the_ones_stored(stars_app):
    stars_app.press("Ctrl+K")
    stars_app.type("DICE")
    stars_app.press("Tab")
    stars_app.type("random()")
    previewed = stars_app.shown(0, stars_app.calculator.preview)
    stars_app.press("Return")
    assert stars_app.shown(-1)[:4] == previewed


def test_a_keyword(stars_app):
    stars_app.calculate("#HALF", "EXPOSURE / 2")
    assert stars_app.hdu.header["HALF"] == 50.0


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("HITS", "1e12", "does not fit"), ("A", "FLUX[HITS]", "Row 1"), ("#NAXIS2", "1", "stored")],
)
def test_a_refusal_is_shown_in_place_and_changes_nothing(stars_app, name, text, words):
    stars_app.calculate(name, text)
    assert words in stars_app.calculator.field.message.text
    assert stars_app.calculator.field.message.role == "error"
    assert stars_app.history() == ["Opened"]


def test_the_calculator_is_only_for_tables(stars_app):
    stars_app.choose_hdu(3)
    assert not stars_app.window.command("table.calculate").isEnabled()
    assert not stars_app.calculator.isVisible()


def test_a_second_enter_does_not_apply_it_again(stars_app):
    stars_app.calculate("TIME", "TIME + 1000")
    stars_app.press("Return")
    assert stars_app.shown(3)[0] == "1010.0"
    stars_app.click(stars_app.calculator.apply_button)
    assert stars_app.shown(3)[0] == "2010.0"


def test_reals_bound_for_an_integer_column_get_a_warning(stars_app):
    stars_app.press("Ctrl+K")
    stars_app.type("HITS")
    stars_app.press("Tab")
    stars_app.type("HITS * 0.4")
    assert "fractions will be lost" in stars_app.calculator.field.message.text
    stars_app.press("Tab")
    stars_app.type("D")
    assert stars_app.calculator.field.message.role == "muted"


def test_an_applied_expression_is_put_away_where_it_does_not_fit(stars_app):
    app, calculator = stars_app, stars_app.calculator
    app.calculate("TWICE", "2 * HITS")
    app.choose_hdu(2)
    assert (calculator.name.text(), calculator.field.text) == ("", "")
    assert calculator.field.message.role == "muted"
    app.press("Ctrl+K", "Tab", "Up")
    assert calculator.field.text == "2 * HITS"


def test_an_expression_that_fits_or_is_not_applied_goes_along_to_another_table(stars_app):
    app, field = stars_app, stars_app.calculator.field
    app.calculate("N", "#row")
    app.choose_hdu(2)
    assert field.text == "#row"
    app.press("Ctrl+K", "Tab")
    app.type("START + 1")
    app.choose_hdu(1)
    assert (field.text, field.message.role) == ("START + 1", "error")


def test_enter_applies_from_the_format_too(stars_app):
    stars_app.press("Ctrl+K")
    for text in ("MIN", "TIME / 60"):
        stars_app.type(text)
        stars_app.press("Tab")
    stars_app.type("E")
    stars_app.press("Return")
    assert stars_app.history() == ["Opened", "Calculate MIN"]
    assert stars_app.hdu.columns[-1].tform == "1E"
