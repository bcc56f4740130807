"""Putting fvpy in the user's menu of applications, by the freedesktop.org specifications."""

import os
import re
import shutil
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from fvengine import Error
from fvpy.assets import asset
from fvpy.cli.reporting import harmless, warn

_ENTRY = "applications/fvpy.desktop"
_ICON = "icons/hicolor/scalable/apps/fvpy.svg"
_MIME_TYPES = "mime/packages/fvpy.xml"
_CACHES = {"update-mime-database": "mime", "update-desktop-database": "applications"}
_IS_BUNDLE = getattr(sys, "frozen", False)


def install(options: Namespace) -> None:
    home = _data_home()
    # A desktop's PATH lacks a virtual environment. -P keeps the current folder out of imports.
    command = [sys.executable] if _IS_BUNDLE else [sys.executable, "-P", "-m", "fvpy"]
    entry = asset("packaging", "desktop", "fvpy.desktop").read_bytes()
    contents = {
        _ENTRY: entry.replace(b"Exec=fvpy", b"Exec=" + os.fsencode(_exec_value(command))),
        _ICON: asset("icons", "fvpy.svg").read_bytes(),
        _MIME_TYPES: asset("packaging", "desktop", "fvpy.xml").read_bytes(),
    }
    for name, content in contents.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_bytes(content)
        print(harmless(f"Wrote {home / name}"))
    _refresh_caches(home)


def uninstall(options: Namespace) -> None:
    home = _data_home()
    paths = [home / name for name in (_ENTRY, _ICON, _MIME_TYPES) if (home / name).exists()]
    if not paths:
        warn(f"fvpy has no desktop entry in {home}.")
        return
    for path in paths:
        path.unlink()
        print(harmless(f"Removed {path}"))
    _refresh_caches(home)


def _data_home() -> Path:
    if sys.platform in ("win32", "darwin"):
        raise Error("Desktop entries are for Linux desktops, and this system does not read them.")
    named = Path(os.environ.get("XDG_DATA_HOME", ""))
    return named if named.is_absolute() else Path.home() / ".local" / "share"


def _exec_value(words: Sequence[str]) -> str:
    """Each word is quoted, and then the whole is escaped as any string of an entry is."""
    quoted = (
        word
        if re.fullmatch(r"[\w./-]+", word)
        else '"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"'
        for word in words
    )
    return " ".join(quoted).replace("\\", "\\\\").replace("\n", "\\n").replace("%", "%%")


def _refresh_caches(home: Path) -> None:
    environment = dict(os.environ)
    if _IS_BUNDLE:
        # The system's programs must not load the bundle's copies of their libraries.
        environment["LD_LIBRARY_PATH"] = environment.get("LD_LIBRARY_PATH_ORIG", "")
    consequence = "so a file manager may not offer fvpy for FITS files"
    for tool, folder in _CACHES.items():
        if shutil.which(tool) is None:
            warn(f"{tool} is not installed, {consequence}.")
        elif (home / folder).is_dir():
            done = subprocess.run([tool, home / folder], env=environment, capture_output=True)
            if done.returncode:
                warn(f"{tool} failed, {consequence}: {os.fsdecode(done.stderr).strip()}")
