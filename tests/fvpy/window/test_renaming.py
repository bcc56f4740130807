"""What refers to a column follows it to a new name."""


def rename(app, position, name):
    app.click_cell(0, position)
    app.run("Edit Column")
    app.retype(name)
    app.press("Return")


def test_the_filter_and_the_axes_follow_and_follow_back(stars_app):
    app, text = stars_app, 'hits > 1 && NAME != "HITS" // HITS'
    app.filter("HITS == 0")
    app.filter(text)
    app.press("Ctrl+P")
    app.retype("2 * HITS")
    app.press("Return")
    title = app.plot.title
    rename(app, 2, "N hits")
    assert app.filter_bar.field.text == '$N hits$ > 1 && NAME != "HITS" // HITS'
    assert (app.selection.count, app.selection.error) == (3, None)
    assert app.plot.title == title.replace("HITS", "$N hits$") != title
    assert not app.plot.content.trouble
    rename(app, 2, "COUNT")
    app.calculate("HITS", "0")
    assert app.selection.text.startswith("COUNT > 1")
    history = app.window.dock("history")
    app.click_index(history, history.model().index(0, 0))
    assert (app.selection.text.upper(), app.selection.count) == (text.upper(), 3)
    assert (app.plot.title, app.plot.content.trouble) == (title, "")
    app.click_index(history, history.model().index(3, 0))
    app.press("Alt+Left")
    assert (app.selection.text, app.selection.count) == ("COUNT == 0", 1)


def test_a_column_in_the_place_of_a_deleted_one_is_not_the_same(stars_app):
    app = stars_app
    app.click_cell(0, 4)
    app.run("Delete Column")
    app.calculate("OTHER", "1")
    app.filter("OTHER == 1")
    history = app.window.dock("history")
    app.click_index(history, history.model().index(0, 0))
    assert app.selection.text == "OTHER == 1"
