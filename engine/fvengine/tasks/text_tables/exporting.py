"""Writing a table to a text file."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from fvengine.documents.rows import RowChoice
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.fits.atomic import SUFFIX_COMPRESSION, replacing
from fvengine.fits.paths import with_home
from fvengine.spelling import listed
from fvengine.tasks.text_tables import ecsv, flat_writers, votable
from fvengine.tasks.text_tables.excerpt import Excerpt
from fvengine.tasks.text_tables.formats import FORMATS, format_of


def export_table(
    table: Table,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    rows: RowChoice | None = None,
    columns: Sequence[int] | None = None,
    raw: bool = False,
    overwrite: bool = False,
) -> None:
    """Write a table atomically, in the format with that key or else the one of the suffix.

    `rows` is a mask, or positions in the order wanted. `raw` turns off the formula guard.
    """
    target = with_home(path)
    writers: dict[str, Callable[[Excerpt], Iterator[str]]] = {
        "csv": partial(flat_writers.delimited, delimiter=",", raw=raw),
        "tsv": partial(flat_writers.delimited, delimiter="\t", raw=raw),
        "ecsv": ecsv.written,
        "text": flat_writers.fixed_width,
        "votable": votable.written,
        "latex": flat_writers.latex,
    }
    key = _key_by_suffix(target) if format is None else format
    if key not in writers:
        raise Error(f"There is no format {key!r}. Choose {listed(list(writers), 'or')}.")
    excerpt = Excerpt(table, rows, columns)
    compression = SUFFIX_COMPRESSION.get(target.suffix.lower())
    with replacing(target, overwrite=overwrite, compression=compression) as stream:
        for text in writers[key](excerpt):
            stream.write(text.encode())


def _key_by_suffix(path: Path) -> str:
    known = format_of(path)
    if known is None:
        suffixes = listed([each.suffixes[0] for each in FORMATS], "or")
        raise Error(
            f"The name {path.name} does not say which format to write. End it in {suffixes}."
        )
    return known.key
