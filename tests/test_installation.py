"""What a wheel holds, and what starts from it."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[1]
SHOW_THE_DEMO = """
import sys
from PySide6.QtWidgets import QApplication
import fvengine, fvpy.window.application as application
from fvpy.assets import asset

def leave_once_plotted(app):
    (window,) = (w for w in app.topLevelWidgets() if hasattr(w, "workspace"))
    plots = window.dock("plots").plots
    while not (plots and plots[0].figure.scene.layers):
        app.processEvents()
    window.command("help.manual").trigger()
    for path in (fvengine.__file__, asset("icons", "fvpy.svg"), asset("docs")):
        print(path)
    window.close()
    return 0

QApplication.exec = leave_once_plotted
sys.exit(application.run([], with_demo=True))
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


def run(installed, *arguments, **variables):
    unwanted = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unwanted}
    environment |= {"FVPY_CONFIG_DIR": str(installed / "config"), **variables}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=installed, env=environment, capture_output=True, text=True, timeout=120
    )


def test_the_window_starts_from_a_wheel_with_its_icons_grammar_and_manual(installed):
    started = run(installed, "-c", SHOW_THE_DEMO, QT_QPA_PLATFORM="offscreen")
    assert started.returncode == 0, started.stderr
    paths = [Path(line) for line in started.stdout.splitlines()]
    assert [path.exists() and path.is_relative_to(installed) for path in paths] == [True] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_demo_says_so_in_one_line_and_calculates(installed):
    shown = run(installed, "-m", "fvpy", "--demo")
    assert shown.returncode == 0
    assert len(shown.stderr.splitlines()) == 1
    assert "no display" in shown.stderr
    assert "KEV = ENERGY/1000.0" in shown.stdout
    assert run(installed, "-m", "fvpy").returncode == 1
