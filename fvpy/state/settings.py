"""What fvpy remembers between runs, as one JSON file."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar, get_args

from PySide6.QtCore import QStandardPaths

from fvengine import Error
from fvengine.fits.atomic import replacing
from fvengine.textfiles import decode_text

VERSION = 2

Theme: TypeAlias = Literal["system", "light", "dark"]
THEMES: tuple[Theme, ...] = get_args(Theme)

_Value = TypeVar("_Value")

_RECENT_FILES = 12
_HISTORY_LENGTH = 100
_LONGEST_IN_HISTORY = 20_000


def default_path() -> Path:
    base = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    return Path(os.environ.get("FVPY_CONFIG_DIR") or Path(base) / "fvpy") / "settings.json"


@dataclass(frozen=True)
class Layout:
    """`geometry` and `docks` are Qt's own records, in base 64.

    `wanted` says which docks are open, `widths` are those that the user gave the two sides, and
    `sized` are the docks that have been on screen.
    """

    geometry: str
    docks: str
    wanted: dict[str, bool]
    widths: dict[str, int]
    sized: list[str]


class Settings:
    """Each change is written at once, on top of what any other fvpy has written.

    Entries that this release does not know are kept, and so is a higher version number.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._unsaved: dict[str, Any] = {}

    @property
    def recent_files(self) -> list[str]:
        return _texts(self._read().get("recent_files"))

    @property
    def history(self) -> list[str]:
        """Expressions that were applied, the newest first."""
        return _texts(self._read().get("history"))

    @property
    def named_expressions(self) -> dict[str, str]:
        return dict(sorted(_entries(self._read().get("named_expressions"), str).items()))

    @property
    def theme(self) -> Theme:
        stored = _entries(self._read().get("preferences"), str).get("theme")
        return next((theme for theme in THEMES if theme == stored), "system")

    @property
    def layout(self) -> Layout:
        stored = _entries(self._read().get("layout"), object)
        texts = _entries(stored, str)
        return Layout(
            texts.get("geometry", ""),
            texts.get("docks", ""),
            _entries(stored.get("wanted"), bool),
            _entries(stored.get("widths"), int),
            _texts(stored.get("sized")),
        )

    def set_theme(self, theme: Theme) -> None:
        """Raises if it cannot be stored. It then holds for this run."""
        others = _entries(self._read().get("preferences"), object)
        self._write("preferences", {**others, "theme": theme})

    def note_layout(self, layout: Layout) -> None:
        with suppress(Error):
            self._write(
                "layout", {**_entries(self._read().get("layout"), object), **asdict(layout)}
            )

    def note_file(self, path: Path) -> None:
        self._promote("recent_files", str(path.absolute()), _RECENT_FILES)

    def note_expression(self, text: str) -> None:
        if text.strip() and len(text) <= _LONGEST_IN_HISTORY:
            self._promote("history", text.strip(), _HISTORY_LENGTH)

    def name_expression(self, name: str, text: str | None) -> None:
        """Keep an expression under a name, or with None forget the name. Raises if it cannot."""
        named = {known: kept for known, kept in self.named_expressions.items() if known != name}
        self._write("named_expressions", named if text is None else {**named, name: text})

    def _promote(self, key: str, text: str, length: int) -> None:
        # A list that cannot be stored is no reason to interrupt the work.
        texts = _texts(self._read().get(key))
        with suppress(Error):
            if texts[:1] != [text]:
                self._write(key, list(dict.fromkeys([text, *texts]))[:length])

    def _read(self) -> dict[str, Any]:
        try:
            stored = json.loads(decode_text(self._path.read_bytes()))
        except OSError:
            stored = {}
        except (ValueError, RecursionError):
            stored = None
        if not isinstance(stored, dict):
            self._set_aside()
            stored = {}
        return {**stored, **self._unsaved}

    def _set_aside(self) -> None:
        names = (self._path.with_name(f"settings.damaged-{number}.json") for number in count(1))
        with suppress(OSError):
            self._path.rename(next(name for name in names if not name.exists()))

    def _write(self, key: str, value: object) -> None:
        self._unsaved[key] = value
        stored = self._read()
        version = max(_entries(stored, int).get("version", VERSION), VERSION)
        stored.pop("version", None)
        content = json.dumps({"version": version, **stored}, indent=2)
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._path, overwrite=True) as stream:
            stream.write(content.encode())
        self._unsaved.clear()


def _texts(stored: object) -> list[str]:
    return [text for text in stored if isinstance(text, str)] if isinstance(stored, list) else []


def _entries(stored: object, kind: type[_Value]) -> dict[str, _Value]:
    pairs = stored.items() if isinstance(stored, dict) else ()
    return {name: value for name, value in pairs if isinstance(value, kind)}
