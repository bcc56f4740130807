"""The window on a small screen."""

from itertools import combinations

import pytest
from PySide6.QtGui import QPainter, QPicture
from PySide6.QtWidgets import QTabBar, QWidget

from tests.fvpy.window.fitting import SMALL_WINDOW, clipped
from tests.fvpy.window.images.pictures import SKY, Pictures, X


def open_demo(app):
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.settle()
    return app


@pytest.fixture
def demo(small_app):
    return open_demo(small_app)


def in_front(app):
    return {name for name, dock in app.window.docks.items() if dock.is_in_front} - {"filter"}


def click_tab(app, title):
    for bar in app.window.findChildren(QTabBar):
        titles = [bar.tabText(index) for index in range(bar.count())]
        if bar.parent() is app.window and bar.isVisible() and title in titles:
            app.click(bar, bar.tabRect(titles.index(title)).center())


def test_the_panels_are_tabs_and_the_one_that_is_wanted_comes_forward(demo, tmp_path):
    assert in_front(demo) == {"files", "picture"}
    assert min(demo.window.dock("picture").view.figure.pixels) > 250
    Pictures(demo, tmp_path).draw("circle", (4096, 4096), (4200, 4096))
    assert in_front(demo) == {"regions", "picture"}
    demo.press("Ctrl+H")
    assert in_front(demo) == {"regions", "plots"}
    demo.workspace.set_current(demo.workspace.file, 2)
    demo.settle()
    assert in_front(demo) == {"files"}
    click_tab(demo, "History")
    assert in_front(demo) == {"history"}
    click_tab(demo, "Files")
    demo.choose_hdu(2)
    demo.choose_hdu(1)
    assert "files" in in_front(demo)
    assert clipped(demo.window) == []


def test_the_calculator_waits_until_it_is_called_and_shows_its_preview_whole(demo):
    demo.press("Ctrl+K")
    demo.type("KEV")
    demo.press("Tab")
    demo.type("ENERGY/1000.0")
    demo.until(demo.calculator.preview.isVisible)
    assert clipped(demo.window) == []
    with_preview = demo.calculator.height()
    demo.press("Return")
    assert demo.hdu.columns[-1].name == "KEV"
    demo.until(lambda: demo.calculator.height() < with_preview)
    demo.choose_hdu(2)
    assert not demo.calculator.isVisible()


def test_the_header_takes_the_room_of_the_pictures_until_one_is_asked_for(demo):
    assert demo.show_tab("Header").width() > 700
    demo.run("Plots")
    assert in_front(demo) == {"files", "plots"}
    demo.show_tab("Table")
    assert in_front(demo) == {"files", "picture"}


@pytest.mark.parametrize("size", [SMALL_WINDOW, (1272, 680)])
def test_the_options_of_a_plot_fit(start_app, size):
    app = open_demo(start_app(size))
    app.press("Ctrl+P")
    app.click(app.plot.toolbar.options)
    assert app.plot.pages.isVisible()
    assert clipped(app.window) == []


def test_the_title_of_a_short_axis_ends_within_the_figure(demo):
    demo.press("Ctrl+P", "Tab")
    demo.retype("ENERGY + ENERGY + ENERGY + ENERGY + ENERGY + ENERGY + ENERGY")
    demo.press("Return")
    label = demo.plot.figure.y_axis.label
    assert label.toPlainText().strip().endswith("…")
    assert label.sceneBoundingRect().top() >= -label.document().documentMargin()


def test_crowded_labels_of_the_sky_do_not_overlap(small_app, tmp_path, monkeypatch):
    monkeypatch.setattr("fvengine.tasks.imaging.graticule._PIXELS_PER_LINE", 55)
    sky = SKY | {"CDELT1": -1.45 / 3600, "CDELT2": 1.45 / 3600}
    figure = Pictures(small_app, tmp_path).open_image(X, sky).figure
    small_app.until(lambda: figure.scene.rulings)
    picture = QPicture()
    with QPainter(picture) as painter:
        areas = [area for area, *_ in figure.x_axis.generateDrawSpecs(painter)[2]]
    assert 2 < len(areas) < len(figure.scene.rulings[0].ticks)
    assert not any(one.intersects(other) for one, other in combinations(areas, 2))


def test_the_sky_has_the_same_ticks_at_200_percent(small_app, tmp_path, monkeypatch):
    view, labels = Pictures(small_app, tmp_path).open_image(X, SKY), []
    for ratio in (1.0, 2.0):
        monkeypatch.setattr(QWidget, "devicePixelRatioF", lambda widget, ratio=ratio: ratio)
        view.change()
        small_app.settle()
        labels.append([text for _, text in view.figure.scene.rulings[1].ticks])
    assert labels[0] == labels[1] != []


def test_a_larger_window_and_the_next_run_get_the_arrangement_back(start_app):
    def places(app):
        return {name: app.window.docks[name].geometry() for name in in_front(app)}

    app = open_demo(start_app())
    before, menus = places(app), app.window.menuBar()
    assert menus.height() <= menus.actionGeometry(menus.actions()[0]).bottom() + 4
    for size in (SMALL_WINDOW, (1280, 720), SMALL_WINDOW):
        app.window.setMinimumSize(0, 0)
        app.window.resize(*size)
        app.settle()
        assert clipped(app.window) == []
        assert (places(app) == before) == app.window.toolbar.isVisible() == (size != SMALL_WINDOW)
    app.press("Ctrl+Q")
    app = open_demo(start_app())
    assert app.window.toolbar.isVisible()
    assert places(app).keys() == before.keys()


def test_a_window_that_was_small_from_the_start_can_grow(demo):
    demo.window.resize(1280, 720)
    demo.settle()
    assert in_front(demo) == {"files", "history", "calculator", "picture", "plots"}
    assert clipped(demo.window) == []
    assert demo.plot.figure.pixels[1] >= 85
