"""What holds for every command, and for every real file."""

import os
import re
import subprocess
import sys
from collections import Counter

import pytest
from astropy.io import fits
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFileDialog,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QScrollBar,
    QTextEdit,
    QWidget,
)

from fvpy.window.application import report_faults
from tests.fvpy.window.fitting import SMALL_WINDOW, clipped
from tests.fvpy.window.images.pictures import Pictures


def test_every_command_is_in_a_menu_and_no_two_share_a_key(app):
    in_menus = {a.objectName() for menu in app.window.findChildren(QMenu) for a in menu.actions()}
    actions = app.window.commands.actions
    assert set(actions) <= in_menus
    assert max(Counter(action.key for action in actions.values() if action.key).values()) == 1


def test_no_menu_has_two_entries_on_one_mnemonic(app):
    for menu in (app.window.menuBar(), *app.window.findChildren(QMenu)):
        titles = " ".join(action.text().replace("&&", "") for action in menu.actions())
        letters = re.findall(r"&(.)", titles.lower())
        assert len(letters) == len(set(letters)), titles


def test_every_command_has_a_tooltip_that_says_more_than_its_title(app):
    for name, action in app.window.commands.actions.items():
        assert action.tip not in ("", action.title.replace("&", "")), name
        assert app.window.command(name).toolTip().startswith(action.tip)


def enabled(app):
    return {name for name in app.window.commands.actions if app.window.command(name).isEnabled()}


def test_commands_are_disabled_where_they_do_not_apply(app, stars):
    def topics():
        return {name.split(".")[0] for name in enabled(app)}

    assert enabled(app) - {name for name in enabled(app) if name.startswith(("help", "theme"))} == {
        "file.new", "file.open", "file.demo", "file.import", "file.quit", "view.reset",
        "region.others",
    }  # fmt: skip
    app.open(stars)
    assert not enabled(app) & {"edit.undo", "edit.redo", "select.keep", "gti.cut", "image.flip_x"}
    app.choose_hdu(3)
    assert "image" in topics()
    assert not topics() & {"table", "column", "select", "subset", "function"}
    assert not enabled(app) & {"gti.cut", "gti.save", "gti.apply", "gti.make"}
    app.choose_hdu(0)
    assert not topics() & {"table", "column", "select", "plot", "image"}


def test_the_search_says_what_a_disabled_command_needs(stars_app):
    app = stars_app
    app.press("Ctrl+Shift+P")
    app.type("Keep the Selected")
    found = QApplication.activePopupWidget().list.topLevelItem(0)
    assert found.text(1).startswith("Needs selected rows")
    app.press("Return", "Escape")
    assert app.history() == ["Opened"]


def test_no_disabled_command_is_silent_or_asks_for_what_is_there(app, stars):
    def needs():
        return {a.id: a.needs for a in app.window.commands.actions.values() if not a.enabled()}

    assert [name for name, need in needs().items() if not need] == []
    app.open(stars)
    assert [name for name, need in needs().items() if need in ("a table", "an open file")] == []
    app.choose_hdu(3)
    assert [name for name, need in needs().items() if need.startswith("an image that")] == []
    assert [name for name, need in needs().items() if need == "an image"] == []


def test_an_empty_panel_says_what_to_do_next(stars_app):
    def hint(view):
        return view.hint.text() if view.hint.isVisible() else ""

    app = stars_app
    assert hint(app.view) == ""
    app.filter("HITS > 99")
    app.run("Only Selected")
    assert "turn off Only Selected" in hint(app.view)
    app.run("Keep the Selected Rows")
    assert "Insert Rows" in hint(app.view)
    app.press("Ctrl+Z")
    assert hint(app.view) == ""
    assert hint(app.show_tab("Columns")) == ""
    assert "Verify the File" in hint(app.show_tab("Notices"))
    assert hint(app.show_tab("Header")) == ""
    app.press("Ctrl+F")
    app.type("no such card")
    app.until(lambda: "Shorten the search" in hint(app.view))
    app.press("Ctrl+Shift+P")
    app.type("no such command")
    assert "Try fewer" in hint(QApplication.activePopupWidget())
    app.press("Escape")


def every_view(app, folder):
    """Stops at each tab of each HDU of the demo, with a region drawn and a subset named."""
    yield "welcome"
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    Pictures(app, folder).draw("circle", (4096, 4096), (4200, 4096))
    app.run("Name as a Subset")
    app.type("source")
    app.press("Return")
    for hdu in app.workspace.file.document:
        app.choose_hdu(hdu.index)
        for index in range(app.window.pages.page.count()):
            title = app.window.pages.page.tabText(index)
            app.show_tab(title)
            yield f"{hdu.name}: {title}"


CONTROLS = (
    QAbstractButton, QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox,
    QGraphicsView, QLineEdit, QPlainTextEdit, QTextEdit,
)  # fmt: skip


def unnamed_controls(window):
    """Qt's own parts of a control go by the name of that control."""

    def is_a_part(widget):
        if widget.objectName().startswith(("qt_", "Scroll")):
            return True
        parent = widget.parentWidget()
        return parent is not None and (isinstance(parent, CONTROLS) or is_a_part(parent))

    return [
        f"{type(widget).__name__} in {type(widget.parent()).__name__} {widget.toolTip()}"
        for widget in window.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and not isinstance(widget, QScrollBar | QHeaderView)
        and not (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
        and not is_a_part(widget)
    ]


def test_every_view_fits_a_small_screen_and_names_its_controls(app, tmp_path):
    too_large = {}
    for place in every_view(app, tmp_path):
        needed = app.window.minimumSizeHint()
        if needed.width() > 1272 or needed.height() > 680:
            too_large[place] = needed.toTuple()
    assert too_large == {}
    assert unnamed_controls(app.window) == []


def test_every_view_fits_a_small_screen_at_200_percent(small_app, tmp_path):
    app, faults = small_app, {}
    for place in every_view(app, tmp_path):
        faults[place] = clipped(app.window)
        if app.workspace.table is not None:
            app.press("Ctrl+K")
            faults[place, "calculator"] = clipped(app.window)
            app.window.command("view.calculator").trigger()
    assert {place: parts for place, parts in faults.items() if parts} == {}
    assert app.window.size().toTuple() == SMALL_WINDOW


@pytest.mark.parametrize(("fixture", "room"), [("app", (1272, 680)), ("small_app", SMALL_WINDOW)])
def test_every_dialog_fits_a_small_screen_and_names_its_controls(request, fixture, room):
    app = request.getfixturevalue(fixture)
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.filter("#row < 9")
    asking = [
        name for name in sorted(enabled(app)) if app.window.commands.actions[name].title[-1] == "…"
    ]
    assert len(asking) > 20
    faults = []
    for name in (*asking, "help.manual"):
        if "print" in name or name == "help.commands":
            continue
        app.window.command(name).trigger()
        app.settle()
        for dialog in app.dialogs():
            if not isinstance(dialog, QFileDialog):
                faults += [(name, control) for control in unnamed_controls(dialog)]
            if dialog.width() > room[0] or dialog.height() > room[1]:
                faults.append((name, dialog.size()))
            dialog.reject()
    assert faults == []


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_fault_is_shown_once_and_the_file_can_be_saved(stars_app, stars, monkeypatch):
    app = stars_app
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    report_faults(app.window)
    app.calculate("TWICE", "2 * TIME")
    for _ in range(2):
        app.workspace.table.edit("Fail", lambda table: {}["<b>key</b>"])
        app.settle()
    (box,) = (dialog for dialog in app.dialogs() if dialog.detailedText())
    assert "unexpected fault: '<b>key</b>'" in box.text()
    assert box.textFormat() == Qt.TextFormat.PlainText
    assert box.detailedText().startswith("Traceback")
    assert "KeyError" in box.detailedText()
    while app.dialogs():
        app.answer("OK")
    assert app.history() == ["Opened", "Calculate TWICE"]
    app.press("Ctrl+S")
    assert fits.getdata(stars, "STARS", memmap=False)["TWICE"][0] == 20


def test_the_window_fits_a_small_screen(stars_app):
    stars_app.press("Ctrl+P")
    needed = stars_app.window.minimumSizeHint()
    assert needed.width() <= 1280
    assert needed.height() <= 680


def test_the_state_needs_no_widgets():
    program = "import sys, fvpy.state.workspace; sys.exit('PySide6.QtWidgets' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_application_names_its_desktop_entry(tmp_path):
    program = (
        "from fvpy.window.application import QApplication, run;"
        "QApplication.exec = lambda self: print(self.desktopFileName());"
        "run([], with_demo=False)"
    )
    environment = {**os.environ, "FVPY_CONFIG_DIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert said == "fvpy\n"


def test_every_hdu_of_every_real_file_displays(app, samples):
    paths = [path for path in sorted(samples.iterdir()) if path.suffix not in (".reg", ".md")]
    assert paths
    for path in paths:
        app.open(path)
        file = app.workspace.file
        for hdu in file.document:
            app.workspace.set_current(file, hdu.index)
            app.settle()
            app.view.grab()
            if hasattr(hdu, "nrows"):
                assert len(app.shown()) >= min(hdu.nrows, 5)
                assert not any("unreadable" in row for row in app.shown()), (path, hdu)
            elif hasattr(hdu, "shape"):
                assert app.view.made.raster is not None, (path, hdu)
            else:
                assert app.view.model.rowCount() == len(hdu.header.cards)
        app.press("Ctrl+W")
        assert not app.dialogs()
        assert not app.workspace.files
