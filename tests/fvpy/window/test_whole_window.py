"""What holds for every command, and for every real file."""

import subprocess
import sys
from collections import Counter

from PySide6.QtWidgets import QMenu


def test_every_command_is_in_a_menu_and_no_two_share_a_key(app):
    in_menus = {a.objectName() for menu in app.window.findChildren(QMenu) for a in menu.actions()}
    actions = app.window.commands.actions
    assert set(actions) <= in_menus
    assert max(Counter(action.key for action in actions.values() if action.key).values()) == 1


def test_the_window_fits_a_small_screen(stars_app):
    stars_app.press("Ctrl+P")
    needed = stars_app.window.minimumSizeHint()
    assert needed.width() <= 1280
    assert needed.height() <= 680


def test_the_state_needs_no_widgets():
    program = "import sys, fvpy.state.workspace; sys.exit('PySide6.QtWidgets' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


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
