"""The formats of text tables, and the suffixes that they go by."""

import os
from dataclasses import dataclass
from pathlib import PurePath

from fvengine.fits.atomic import SUFFIX_COMPRESSION


@dataclass(frozen=True)
class TextFormat:
    """The first of the `suffixes` is the usual one."""

    key: str
    title: str
    suffixes: tuple[str, ...]
    can_import: bool = True


FORMATS = (
    TextFormat("csv", "CSV", (".csv",)),
    TextFormat("tsv", "TSV", (".tsv", ".tab")),
    TextFormat("ecsv", "ECSV", (".ecsv",)),
    TextFormat("text", "Fixed-width text", (".txt", ".dat", ".asc")),
    TextFormat("votable", "VOTable", (".vot", ".votable", ".xml")),
    TextFormat("latex", "LaTeX", (".tex",), can_import=False),
)


def format_of(path: str | os.PathLike[str]) -> TextFormat | None:
    """The format that a file's suffix stands for, beneath any .gz or .bz2."""
    name = PurePath(os.fspath(path).lower())
    suffix = PurePath(name.stem).suffix if name.suffix in SUFFIX_COMPRESSION else name.suffix
    return next((known for known in FORMATS if suffix in known.suffixes), None)
