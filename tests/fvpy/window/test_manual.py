"""The manual in the window, and what it says about the window."""

import re

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QColor, QPalette, QTextDocument

from fvengine.expressions.functions import FUNCTIONS
from fvpy.views.manual.browser import Manual
from fvpy.views.manual.pages import read_pages
from fvpy.views.welcome import Welcome
from fvpy.window import pages
from tests.test_manual import blocks


@pytest.fixture
def manual(app):
    app.press("F1")
    return app.window.findChild(Manual)


def page_of(manual):
    return manual.contents.currentItem().text()


def click_on(app, manual, words):
    found = manual.text.document().find(words)
    found.setPosition(found.position() - 3)
    manual.text.setTextCursor(found)
    app.click(manual.text.viewport(), manual.text.cursorRect().center())


def test_it_opens_on_the_readme_whose_links_lead_on_and_back(app, manual):
    assert page_of(manual) == "Overview"
    click_on(app, manual, "ten-minute")
    assert page_of(manual) == "Tutorial"
    app.press("Alt+Left")
    assert manual.text.toPlainText().startswith("fvpy\n")


def test_a_link_to_a_heading_scrolls_to_it(app, manual):
    manual.show_page("function-tables.md")
    click_on(app, manual, "as for gtifilter")
    assert page_of(manual) == "Expressions"
    assert manual.text.cursorForPosition(QPoint(30, 12)).block().text() == "Good time intervals"


def test_the_pictures_of_the_tutorial_fit_any_width(app):
    app.click(app.window.findChild(Welcome).tutorial_button)
    manual = app.window.findChild(Manual)
    for width in (1100, 700):
        manual.resize(width, 600)
        app.settle()
        kind = QTextDocument.ResourceType.ImageResource
        picture = manual.text.document().resource(kind, "images/window.png")
        assert width - 300 < picture.width() < manual.text.viewport().width()
        assert manual.text.horizontalScrollBar().maximum() == 0


def test_a_search_goes_through_every_page(app, manual):
    app.press("Ctrl+F")
    app.type("wfpc")
    listed = [n for n in range(manual.contents.count()) if not manual.contents.isRowHidden(n)]
    assert [manual.contents.item(n).text() for n in listed] == ["Coming from fv"]
    for _ in range(2):
        app.press("Return")
        assert page_of(manual) == "Coming from fv"
        assert manual.text.textCursor().selectedText() == "WFPC"


def test_a_change_of_colours_keeps_the_place(app, manual):
    manual.show_page("expressions.md")
    manual.text.verticalScrollBar().setValue(900)
    manual.text.setPalette(QPalette(QColor("black")))
    app.settle()
    assert (page_of(manual), manual.text.verticalScrollBar().value()) == ("Expressions", 900)


def leads_to_a_command(menu, path):
    for action in menu.actions():
        title = action.text().replace("&", "").rstrip("…")
        if title and path.startswith(f"{title} ▸ ") and action.menu():
            return leads_to_a_command(action.menu(), path.removeprefix(f"{title} ▸ "))
        if title and re.match(rf"{re.escape(title)}\b", path):
            return True
    return False


def test_every_menu_path_exists(app):
    text = " ".join(word for page in read_pages() for word in page.text.split())
    paths = re.findall(r"(?<!▸ )\b(?=(\w+ ▸ .{1,70}))", text)
    assert len(paths) > 50
    assert [path for path in paths if not leads_to_a_command(app.window.menuBar(), path)] == []


def test_a_function_and_a_view_are_added_as_described(start_app, stars, monkeypatch):
    made = {}
    exec("\n".join(blocks("architecture.md", "python")), made)
    monkeypatch.setitem(FUNCTIONS, "cbrt", made["CUBE_ROOT"])
    monkeypatch.setattr(pages, "VIEWS", (*pages.VIEWS, made["VIEW"]))
    app = start_app()
    app.open(stars)
    view = app.show_tab("Rows")
    assert view.text() == "5 rows"
    app.filter("cbrt(HITS + 1) > 1.9")
    app.run("Keep the Selected Rows")
    assert view.text() == "2 rows"
