"""What a wheel holds, and what starts from it."""

import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import fvengine
from fvpy.cli import main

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
    for path in (fvengine.__file__, asset("icons", "fvpy.svg"), asset("docs", "images")):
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


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*fvpy*")}


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
class TestDesktop:
    FILES = frozenset(
        {
            "applications/fvpy.desktop",
            "icons/hicolor/scalable/apps/fvpy.svg",
            "mime/packages/fvpy.xml",
        }
    )

    @pytest.fixture
    def home(self, tmp_path, monkeypatch):
        monkeypatch.setenv("HOME", str(tmp_path))
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
        monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path / "none"))
        return tmp_path / "data"

    def test_a_wheel_installs_its_entry_and_removes_only_that(self, installed, home):
        other = home / "applications" / "other.desktop"
        other.parent.mkdir(parents=True)
        other.write_text("[Desktop Entry]\n")
        assert run(installed, "-m", "fvpy", "--install-desktop").returncode == 0
        assert files_in(home) == self.FILES
        assert main(["--uninstall-desktop"]) == 0
        assert (files_in(home), other.exists()) == (set(), True)

    def test_a_relative_data_home_is_ignored(self, home, monkeypatch):
        monkeypatch.chdir(home.parent)
        monkeypatch.setenv("XDG_DATA_HOME", "data")
        assert main(["--install-desktop"]) == 0
        assert files_in(home.parent / ".local" / "share") == self.FILES

    def test_a_missing_tool_is_named(self, home, monkeypatch, capsys):
        monkeypatch.setenv("PATH", str(home))
        assert main(["--install-desktop"]) == 0
        assert "update-desktop-database is not installed" in capsys.readouterr().err

    @pytest.mark.parametrize("other", ["obs.evt", "--demo", "--uninstall-desktop"])
    def test_it_goes_with_nothing_else(self, home, other):
        assert (main(["--install-desktop", other]), home.exists()) == (2, False)

    @pytest.mark.skipif(not all(map(shutil.which, ("gio", "update-mime-database"))), reason="peers")
    def test_glib_knows_the_files_and_starts_the_entry(self, home, tmp_path, monkeypatch):
        program, noted = tmp_path / 'my "odd" $HOME\\python', tmp_path / "arguments"
        program.write_text(
            f'#!/bin/sh\nprintf "%s\\n" "$@" > "{noted}~"\nmv "{noted}~" "{noted}"\n'
        )
        program.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(program))
        assert main(["--install-desktop"]) == 0
        kinds = {"an obs.evt": "application/fits", "a.fits.gz": "application/x-compressed-fits"}
        for name, kind in kinds.items():
            fvengine.new().save(tmp_path / name)
            ask = ["gio", "info", "-a", "standard::content-type", tmp_path / name]
            assert subprocess.check_output(ask, text=True).split()[-1] == kind
        events = tmp_path / "an obs.evt"
        subprocess.run(["gio", "launch", home / "applications/fvpy.desktop", events], check=True)
        deadline = time.monotonic() + 20
        while not noted.exists() and time.monotonic() < deadline:
            time.sleep(0.01)
        assert noted.read_text().splitlines() == ["-P", "-m", "fvpy", str(events)]
