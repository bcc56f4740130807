"""File specifications such as `obs.evt[GTI,7][START > 0]`, and the HDUs that they name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from fvengine.errors import Error, NotFoundError
from fvengine.fits.header import text_of
from fvengine.fits.paths import with_home
from fvengine.fits.units import Unit
from fvengine.spelling import closest, did_you_mean, listed

HduKey: TypeAlias = int | str | tuple[str, int]

_PLUS_NUMBER = re.compile(r"(.*)\+(\d{1,9})", re.DOTALL)
_NUMBER = re.compile(r"\+?\d{1,9}")
_NAME_AND_VERSION = re.compile(r"([^,]+?)\s*[,:]\s*(\d{1,9})(?:\s*[,:]\s*[A-Za-z]+)?")
_BRACKET_OR_QUOTED = re.compile(r"""[\[\]]|'[^']*'|"[^"]*"|\$[^$]*\$""")
_EXPRESSION_SIGNS = re.compile(r"""[<>=!&|~(?@#$]|\.(?:eq|ne|lt|le|gt|ge|and|or|not)\.""", re.I)


@dataclass(frozen=True)
class FileSpec:
    """A file name, and what followed it: an HDU and a row filter, either of which may be absent."""

    path: str
    hdu: HduKey | None = None
    row_filter: str = ""


def parse_spec(text: str, folders: Sequence[Path] = ()) -> FileSpec:
    """Split a specification. Brackets and `+1` that are part of a real file's name stay in it."""
    cuts = [len(text), *(found.start() for found in re.finditer(r"\[", text[:4096]))]
    cut = next(
        (at for at in cuts if _names_a_file(text[:at], folders)), cuts[min(1, len(cuts) - 1)]
    )
    path, brackets = text[:cut], _bracketed(text, cut)
    hdu: HduKey | None = None
    if (plus := _PLUS_NUMBER.fullmatch(path)) and not find_file(path, folders):
        path, hdu = plus[1], int(plus[2])
    elif brackets and not _EXPRESSION_SIGNS.search(brackets[0]):
        hdu = _hdu_key(brackets.pop(0))
    filters = brackets if len(brackets) == 1 else [f"({condition})" for condition in brackets]
    return FileSpec(path, hdu, " && ".join(filters))


def _names_a_file(text: str, folders: Sequence[Path]) -> bool:
    """Whether there is a file of that name, perhaps before a `+1`."""
    plus = _PLUS_NUMBER.fullmatch(text)
    return bool(find_file(text, folders) or (plus and find_file(plus[1], folders)))


def find_file(name: str, folders: Sequence[Path] = ()) -> Path | None:
    """The file of that name in the first of `folders` that has one, or in the current folder."""
    for folder in (*folders, Path()):
        try:
            if name and (path := folder / with_home(name)).is_file():
                return path
        except OSError:
            continue
    return None


def find_unit(units: Sequence[Unit], key: HduKey) -> int:
    """The index of an HDU, by its number, its name, or its name and version."""
    if isinstance(key, int):
        if not -len(units) <= key < len(units):
            raise NotFoundError(f"There is no HDU {key}: the last is number {len(units) - 1}.")
        return key % len(units)
    name, version = (key, None) if isinstance(key, str) else key
    wanted = name.strip().upper()
    named = [index for index, unit in enumerate(units) if wanted in _names(unit, index)]
    if not named:
        hint = did_you_mean(closest(name, (unit.name for unit in units)))
        raise NotFoundError(f"There is no extension named {name}.{hint}")
    for index in named:
        if version is None or units[index].version == version:
            return index
    versions = listed(list(dict.fromkeys(str(units[index].version) for index in named)))
    raise NotFoundError(f"There is no {name} with EXTVER {version}, only with {versions}.")


def _names(unit: Unit, index: int) -> set[str]:
    names = {unit.name.upper(), text_of(unit.header, "HDUNAME").upper()} - {""}
    return names | {"PRIMARY"} if index == 0 else names


def _hdu_key(text: str) -> HduKey:
    if _NUMBER.fullmatch(text):
        return int(text)
    match = _NAME_AND_VERSION.fullmatch(text)
    return (match[1], int(match[2])) if match else text


def _bracketed(text: str, start: int) -> list[str]:
    parts, depth, opened = [], 0, start
    for found in _BRACKET_OR_QUOTED.finditer(text, start):
        if depth == 0 and (found[0] != "[" or text[opened : found.start()].strip()):
            break
        if found[0] == "[":
            opened = found.end() if depth == 0 else opened
            depth += 1
        elif found[0] == "]":
            depth -= 1
            if depth == 0:
                parts.append(text[opened : found.start()].strip())
                opened = found.end()
    if depth or text[opened:].strip():
        raise Error(f"The brackets in {text} do not match. Write FILE[HDU][FILTER].")
    return [part for part in parts if part]
