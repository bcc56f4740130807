"""Sizes, places and themes: now, and in the next run."""

import json

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QAbstractButton

from fvpy.widgets.theme import DARK, LIGHT, themes
from tests.fvpy.window.images.pictures import Pictures


@pytest.fixture
def demo(app):
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    return app


@pytest.fixture
def system():
    """Tells the application what the system's scheme has become."""
    signal = QGuiApplication.styleHints().colorSchemeChanged
    yield signal.emit
    signal.emit(Qt.ColorScheme.Unknown)
    themes().choose("system")


def widen_files(app, by):
    edge = app.window.docks["files"].geometry().topRight() + QPoint(2, 60)
    app.drag(app.window, edge, edge + QPoint(by, 0))


def test_the_docks_keep_their_width_and_the_window_its_size(demo, tmp_path):
    window, files = demo.window, demo.window.docks["files"]
    Pictures(demo, tmp_path).draw("circle", (4096, 4096), (4200, 4096))
    for step in ("Image", 2, 3, 1, "Table", 2):
        (demo.show_tab if isinstance(step, str) else demo.choose_hdu)(step)
        needed = window.minimumSizeHint()
        assert (window.width(), window.height()) == (1280, 720)
        assert needed.width() <= 1272, step
        assert needed.height() <= 680, step
        assert files.width() >= 250
    assert files.width() == 290


def test_the_layout_is_there_in_the_next_run_until_it_is_reset(start_app, stars):
    first = start_app()
    first.open(stars)
    widen_files(first, 60)
    first.window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, first.window.docks["history"])
    first.window.command("view.calculator").trigger()
    first.calculate("X", "1")
    first.window.command("view.calculator").trigger()
    first.press("Ctrl+Q")
    first.answer("Discard")
    assert not first.window.isVisible()
    app = start_app()
    docks = app.window.docks
    assert not any(dock.isVisible() for dock in docks.values())
    app.open(stars)
    assert (docks["files"].width(), docks["calculator"].isVisible()) == (350, False)
    assert docks["history"].x() > 640
    app.run("Reset the Layout")
    assert (docks["files"].width(), docks["history"].x()) == (290, 0)
    assert docks["calculator"].isVisible()


@pytest.mark.parametrize(
    "layout",
    [
        [],
        {"geometry": 3, "docks": "é not base 64", "wanted": {"filter": False, "files": "no"}},
        {"widths": {"left": 10**30, "right": -5}, "sized": [1]},
    ],
)
def test_a_layout_that_makes_no_sense_is_passed_over(start_app, tmp_path, stars, layout):
    (tmp_path / "config").mkdir()
    stored = {"version": 3, "layout": layout, "preferences": {"theme": "mauve"}}
    (tmp_path / "config" / "settings.json").write_text(json.dumps(stored))
    app = start_app()
    app.open(stars)
    assert app.filter_bar.isVisible()
    assert app.window.dock("files").isVisible()
    assert app.workspace.settings.theme == "system"
    assert json.loads((tmp_path / "config" / "settings.json").read_text())["version"] == 3


def lightness(widget, x=1, y=1):
    return widget.grab().toImage().pixelColor(x, y).lightness()


def ink_of(icon):
    image = icon.pixmap(64).toImage()
    colours = (image.pixelColor(x, y) for x in range(64) for y in range(64))
    return next(colour.name() for colour in colours if colour.alpha() == 255)


def test_all_follows_the_system_until_a_theme_is_chosen(demo, system):
    def seen():
        demo.settle()
        kind = demo.window.dock("files").topLevelItem(0).child(0).foreground(1).color()
        parts = (demo.plot.figure, demo.view.grid.viewport(), demo.window.statusBar())
        return (
            {lightness(part, part.width() - 3, part.height() - 3) > 128 for part in parts},
            ink_of(demo.window.command("file.open").icon()),
            kind,
            demo.plot.figure.x_axis.textPen().color(),
            demo.plot.figure.scene.legend[0][1],
        )

    def expected(shades):
        is_light = {shades is LIGHT}
        return is_light, shades.text, QColor(shades.muted), QColor(shades.text), shades.accent

    demo.filter("ENERGY > 2000")
    system(Qt.ColorScheme.Dark)
    assert seen() == expected(DARK)
    demo.run("Light Theme")
    assert seen() == expected(LIGHT)
    system(Qt.ColorScheme.Light)
    system(Qt.ColorScheme.Dark)
    assert seen() == expected(LIGHT)
    assert demo.workspace.settings.theme == "light"


def test_the_legend_of_a_short_plot_lies_above_the_data(demo):
    figure = demo.plot.figure
    axes = figure.view.geometry()
    demo.filter("ENERGY > 2000")
    assert [name for name, _ in figure.legend_row.entries] == ["all events", "selected"]
    assert not figure.item.has_legend
    assert figure.legend_row.geometry().bottom() <= figure.view.geometry().top() == axes.top()


@pytest.mark.parametrize(("size", "least"), [((1272, 680), 85), ((1358, 728), 110)])
def test_the_light_curve_and_the_image_share_a_small_screen(app, size, least):
    app.window.resize(*size)
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.settle()
    assert app.plot.figure.pixels[1] >= least
    assert app.window.dock("picture").view.figure.pixels[1] >= least


@pytest.mark.parametrize("theme", ["Light Theme", "Dark Theme"])
def test_the_buttons_of_a_dock_stand_out_and_work(stars_app, system, theme):
    stars_app.run(theme)
    dock = stars_app.window.docks["history"]
    for name in ("floatbutton", "closebutton"):
        button = dock.findChild(QAbstractButton, f"qt_dockwidget_{name}")
        image = dock.grab(button.geometry()).toImage()
        places = ((x, y) for x in range(image.width()) for y in range(image.height()))
        shades = [image.pixelColor(x, y).lightness() for x, y in places]
        assert max(shades) - min(shades) > 80
    stars_app.click(button)
    assert not dock.isVisible()


def test_a_filter_that_is_cut_off_says_so(stars_app):
    editor, text = stars_app.filter_bar.field.editor, " || ".join(["HITS == 12345"] * 20)
    stars_app.selection.set_text(text)
    stars_app.settle()
    assert editor.more.isVisible()
    assert text in editor.toolTip()
    stars_app.press("Ctrl+L")
    assert not editor.more.isVisible()
    assert editor.cursorRect().bottom() <= editor.viewport().height()
