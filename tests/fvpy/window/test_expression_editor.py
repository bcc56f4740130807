"""The editor that the calculator, the filter bar and the plot axes share."""

import pytest
from PySide6.QtWidgets import QApplication

from fvpy.views.manual.browser import Manual
from fvpy.widgets.theme import colours


@pytest.fixture
def field(stars_app):
    stars_app.press("Ctrl+K", "Tab")
    return stars_app.calculator.field


def marked(field, kind):
    return [field.text[mark.start : mark.end] for mark in field.editor.marks if mark.kind == kind]


def offered(field):
    completer = field.editor.completer
    return {c.text: c.detail for c in completer.offered.items} if completer.isVisible() else {}


def choose_from_library(app, field, title):
    menu = field.buttons[1].menu()
    menu.popup(field.editor.mapToGlobal(field.editor.rect().topLeft()))
    action = next(a for a in menu.actions() if title in a.text().replace("&", ""))
    app.click(menu, menu.actionGeometry(action).center())


@pytest.mark.parametrize(
    ("text", "span", "words"),
    [
        ("MAGG + 1", "MAGG", "Did you mean MAG?"),
        ("NAME * 2", "NAME", "string"),
        ("FLUX + {1, 2} + 1", "{1, 2}", "dimensions"),
        ("sqrt(1, 2) + 1", "sqrt(1, 2)", "1 argument"),
        ('gtifilter("none.fits")', '"none.fits"', "no file none.fits"),
        ('gtifilter("[GIT]")', '"[GIT]"', "no extension"),
        ("MAG > 1 and HITS > 1", "and", "&&"),
        ("HITS = 7 && MAG > 0", "=", "HITS == 7"),
    ],
)
def test_a_fault_is_underlined_and_explained(stars_app, field, text, span, words):
    stars_app.type(text)
    assert marked(field, "error") == [span]
    assert words in field.message.text
    assert not stars_app.calculator.apply_button.isEnabled()


def test_no_error_shows_on_the_way_to_a_valid_expression(stars_app, field):
    for character in "sqrt(TIME)>1e-3 .and. NAME!='Vega' && HITS = 0:#EXPOSURE":
        stars_app.type(character)
        assert not marked(field, "error"), field.text
    assert field.verdict.checked.type == "bool"


def test_enter_makes_an_error_of_unfinished_text(stars_app):
    stars_app.calculate("A", "(MAG +")
    assert stars_app.calculator.field.message.role == "error"
    assert stars_app.history() == ["Opened"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("HITS/2", "fraction"),
        ("-2**2", "minus"),
        ("HITS+7%4", "%"),
        ("MAG == 0.03", "32-bit"),
    ],
)
def test_a_trap_gets_a_warning(stars_app, field, text, words):
    stars_app.type(text)
    assert marked(field, "warning") == [text]
    assert words in field.message.text
    assert field.message.role == "warning"


def test_what_cfitsio_would_refuse_is_marked(stars_app, field):
    stars_app.type("atan2(MAG, 1) ")
    assert marked(field, "extension") == ["atan2"]
    assert "CFITSIO" in field.message.text


def test_the_underline_allows_for_characters_that_qt_counts_twice(stars_app, field):
    field.editor.insertPlainText("NAME == '🔭' || MAGG > 1")
    stars_app.settle()
    assert [mark.cursor.selectedText() for mark in field.editor.extraSelections()] == ["MAGG"]


def test_a_suggestion_is_taken_by_key_or_by_click(stars_app, field):
    stars_app.type("MAGG + TIEM + 1")
    stars_app.press("Alt+Return")
    stars_app.click(field.message.buttons[0])
    assert field.text == "MAG + TIME + 1"


def test_tokens_are_coloured_and_brackets_matched(stars_app, field):
    stars_app.type("sqrt(2) + #pi")
    looks = field.editor.document().firstBlock().layout().formats()
    coloured = {
        field.text[f.start :][: f.length]: f.format.foreground().color().name() for f in looks
    }
    assert coloured == {"sqrt": colours().accent, "2": colours().number, "#pi": colours().keyword}
    stars_app.press("Home", *["Right"] * 4)
    assert [mark.cursor.selectionStart() for mark in field.editor.extraSelections()] == [4, 6]


def test_several_lines(stars_app, field):
    height = field.editor.height()
    stars_app.type("MAG // first")
    stars_app.press("Shift+Return")
    stars_app.type("+ 1")
    assert field.editor.height() > height
    assert stars_app.shown(0, stars_app.calculator.preview)[1] == "2.25"


def test_columns_complete_with_type_and_unit(stars_app, field):
    stars_app.type("ma")
    assert offered(field)["MAG"] == "real, mag"
    assert "max(" in offered(field)
    stars_app.press("Tab")
    stars_app.type(" * #exp")
    assert offered(field) == {"#EXPOSURE": "keyword, 100.0"}
    stars_app.press("Tab")
    assert field.text == "MAG * #EXPOSURE"


def test_enter_completes_only_after_a_move_in_the_list(stars_app, field):
    stars_app.type("ma")
    stars_app.press("Down", "Return")
    assert field.text == "max("


def test_file_names_and_extensions_complete(stars_app, field, tmp_path):
    (tmp_path / "source.reg").write_text("circle(1,1,1)")
    stars_app.type('gtifilter("[g')
    assert list(offered(field)) == ["[GTI]"]
    stars_app.retype('regfilter("so')
    stars_app.press("Tab")
    assert field.text == 'regfilter("source.reg'


def test_the_signature_follows_the_argument(stars_app, field):
    stars_app.type("circle(1, max(1, 2), ")
    assert "circle(xc, yc, <b" in field.message.text
    assert ">radius</b>" in field.message.text


def test_the_function_list_is_searched_and_inserts_on_click(stars_app, field):
    stars_app.click(field.buttons[0])
    functions = QApplication.activePopupWidget()
    stars_app.type("distance sky")
    assert "degrees" in functions.help.text()
    stars_app.click_index(functions.list, functions.list.currentIndex())
    assert (field.text, field.editor.position) == ("angsep()", 7)
    assert not marked(field, "error")


def test_the_history_lasts_between_runs(start_app, stars):
    first = start_app()
    first.open(stars)
    first.filter("MAG < 1")
    first.filter("HITS == 7")
    later = start_app()
    later.open(stars)
    later.press("Ctrl+L", "Up", "Up")
    assert later.filter_bar.field.text == "MAG < 1"
    later.press("Down", "Down")
    assert later.filter_bar.field.text == ""


def test_a_named_expression_is_offered_in_other_editors(stars_app, field):
    stars_app.type("MAG < 1 && HITS > 0")
    choose_from_library(stars_app, field, "Name This")
    stars_app.type("bright")
    stars_app.press("Return")
    choose_from_library(stars_app, stars_app.filter_bar.field, "bright")
    assert stars_app.filter_bar.field.text == "MAG < 1 && HITS > 0"


def test_save_to_a_file_and_load_from_it(stars_app, field, tmp_path):
    stars_app.type("MAG < 1")
    choose_from_library(stars_app, field, "Save to")
    stars_app.choose_file(tmp_path / "bright.txt")
    assert (tmp_path / "bright.txt").read_text() == "MAG < 1\n"
    choose_from_library(stars_app, stars_app.filter_bar.field, "Load from")
    stars_app.choose_file(tmp_path / "bright.txt")
    assert stars_app.filter_bar.field.text == "MAG < 1"


def test_a_relative_name_is_found_beside_the_file_first(stars_app, tmp_path, monkeypatch):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    monkeypatch.chdir(elsewhere)
    (tmp_path / "both.txt").write_text("#row == 1")
    (elsewhere / "both.txt").write_text("#row == 2")
    (elsewhere / "only.txt").write_text("#row == 3")
    stars_app.filter("@both.txt")
    assert stars_app.selection.mask.nonzero()[0].tolist() == [0]
    stars_app.filter("@only.txt")
    assert stars_app.selection.mask.nonzero()[0].tolist() == [2]


def test_f1_shows_the_language_reference(stars_app, field):
    stars_app.press("F1")
    manual = stars_app.window.findChild(Manual)
    assert manual.text.toPlainText().startswith("Expressions")
    pages = manual.contents
    functions = next(n for n in range(pages.count()) if "unction" in pages.item(n).text())
    stars_app.click_index(pages, pages.model().index(functions, 0))
    assert "gtioverlap(" in manual.text.toPlainText()
