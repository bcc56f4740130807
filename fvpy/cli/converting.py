"""The task that converts between FITS and text tables."""

import re
from argparse import Namespace
from functools import partial

import fvengine
from fvengine import Document, Error
from fvengine.fits.locate import find_file
from fvengine.fits.source import is_fits
from fvengine.spelling import listed
from fvengine.tasks.text_tables import export_table, import_table
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import complain

_FITS_SUFFIXES = frozenset({".fits", ".fit", ".fts", ".fz"})
# Each option for text, and the words by which the engine asks for it.
_TEXT_OPTIONS = {
    "delimiter": "the delimiter",
    "decimal": "the decimal mark",
    "encoding": "the encoding",
    "header_line": "the header line",
}


def convert(options: Namespace) -> None:
    output = Output.of(options)
    opened = open_input(options.file, options.seed, read=partial(_read, options))
    if output.is_text:
        table, rows = opened.table(), opened.selection()
        export_table(table, output.path, rows=rows, raw=options.raw, overwrite=output.overwrite)
    else:
        document = opened.filtered().document if opened.row_filter else opened.document
        document.save(output.path, overwrite=output.overwrite)


def _read(options: Namespace, name: str) -> Document:
    given = {key: value for key in _TEXT_OPTIONS if (value := getattr(options, key)) is not None}
    path = find_file(name)
    if path is None or path.suffix.lower() in _FITS_SUFFIXES or is_fits(path):
        if path and given:
            flags = listed([_flag(key) for key in given])
            raise Error(f"{name} is a FITS file, and {flags} can only say how to read text.")
        return fvengine.open(name)
    try:
        imported = import_table(path, raw=options.raw, **given)
    except Error as refusal:
        raise Error(_with_flags(str(refusal))) from None
    for note in imported.notes:
        complain(f"note: {_with_flags(note)}")
    return imported.document


def _with_flags(message: str) -> str:
    """The message, with the flag after each option that it asks for."""
    found = re.search(r"\b[Gg]ive .*", message)
    advice = found[0] if found else ""
    for key, words in _TEXT_OPTIONS.items():
        advice = advice.replace(words, f"{words} ({_flag(key)})")
    return message[: found.start()] + advice if found else message


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"
