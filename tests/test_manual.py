"""The manual's links lead somewhere, and its examples run and print what it says."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

from fvengine.tasks.demo import demo
from fvpy.cli import main
from fvpy.cli.arguments import TASKS
from fvpy.views.manual.pages import anchor, read_pages

CHECKOUT = Path(__file__).parents[1]
PAGES = {page.path.name: page for page in read_pages()}


def blocks(name, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", PAGES[name].text, re.DOTALL | re.MULTILINE)
    return [text for kind, text in found if kind == language]


def commands(name):
    """Each command, with what it prints if the page shows that."""
    lines = "".join(blocks(name, "sh")).splitlines()
    bare = [(line, None) for line in lines if line.startswith("fvpy ") and "...]" not in line]
    transcript = r"^\$ (.*)\n((?:[^$].*\n)*)"
    return bare + [pair for text in blocks(name, "") for pair in re.findall(transcript, text, re.M)]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The files that the examples take for granted."""
    folder, document = tmp_path_factory.mktemp("inputs"), demo()
    document.save(folder / "obs.evt")
    document.extract("HK").save(folder / "obs.mkf")
    Table({"START": [0.0, 30, 60], "DATA_QUAL": [1, 1, 0]}).write(folder / "ft2.fits")
    fits.writeto(folder / "image.fits", np.eye(5, dtype=np.int16))
    return folder


@pytest.fixture
def folder(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "work"))


@pytest.mark.parametrize("name", PAGES)
def test_every_link_leads_to_a_file_and_a_heading(name):
    page = PAGES[name]
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.text):
        target = page.path.parent / file if file else page.path
        assert target.exists()
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in map(anchor, headings), f"{file}#{heading}"


def test_the_readme_lists_every_page():
    assert set(PAGES) == {"README.md", *(path.name for path in CHECKOUT.glob("docs/*.md"))}


def test_every_picture_is_used_and_can_be_remade():
    script = (CHECKOUT / "tests/fvpy/window/screenshots.py").read_text(encoding="utf-8")
    used = re.findall(r"images/([\w-]+\.png)", "".join(page.text for page in PAGES.values()))
    stored = {path.name for path in CHECKOUT.glob("docs/images/*")}
    assert stored == set(used) == set(re.findall(r"[\w-]+\.png", script))


def test_every_task_is_described():
    assert [task for task in TASKS if f"`fvpy {task} " not in PAGES["command-line.md"].text] == []


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_the_python_examples_run_in_order(name, folder):
    if name == "python.md":  # it makes its own
        Path("obs.evt").unlink()
    exec("\n".join(["import fvengine", *blocks(name, "python")]), {})


def run_in_a_shell(command):
    define = f'fvpy() {{ {shlex.quote(sys.executable)} -m fvpy "$@"; }}'
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.run(["sh", "-c", f"{define}; {command}"], env=os.environ | paths).returncode


@pytest.mark.parametrize("name", [name for name in PAGES if commands(name)])
def test_the_commands_print_what_is_shown(name, folder, capfd):
    for command, shown in commands(name):
        program, *words = shlex.split(command)
        if program == "cat":
            Path(words[0]).write_text(shown, encoding="utf-8")
            continue
        # Most need no shell, which saves starting Python for each.
        status = main(words) if program == "fvpy" else run_in_a_shell(command)
        output, messages = capfd.readouterr()
        if shown:
            assert messages + output == shown, command
        else:
            assert status == 0, messages
        if name == "time.md":  # its examples are alternatives
            Path("good.gti").unlink()
