"""Reading a text table into a new document."""

import os
import re
import warnings
from dataclasses import dataclass
from itertools import islice

from fvengine.documents.document import Document, new_document
from fvengine.documents.records import InputFile, record
from fvengine.errors import Cancelled, Error
from fvengine.executor import checkpoint, stage
from fvengine.fits.create import empty_primary
from fvengine.fits.paths import with_home
from fvengine.fits.units import TableUnit
from fvengine.tasks.text_tables import ecsv, plain, votable
from fvengine.tasks.text_tables.building import build_table
from fvengine.tasks.text_tables.literals import checked_mark
from fvengine.tasks.text_tables.surveying import arrangement_of
from fvengine.textfiles import TextFile, reason

_DEFAULT_NAME = "TABLE"
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "blank": " ", "space": " "}
_LINES_THAT_TELL_THE_FORMAT = 50
_OTHER_FILES = {
    b"SIMPLE  =": "It is a FITS file, not a text table.",
    b"PK\x03\x04": "It is a workbook or a zip archive. Save the sheet as CSV.",
    b"\xd0\xcf\x11\xe0": "It is a workbook or another office document. Save the sheet as CSV.",
}
_OTHER_TEXTS = {
    r"(?i)\A<(!doctype html|html|table)\b": "It is a web page. Copy its table, and paste it.",
    r"(?m)^\s*\\begin\{(tabular|table|deluxetable)": "LaTeX can be written, but not read.",
}


@dataclass(frozen=True)
class Imported:
    """A document with one binary table, and what was skipped, assumed or respelt on the way."""

    document: Document
    notes: list[str]


def import_table(
    path: str | os.PathLike[str],
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_line: int | None = None,
    raw: bool = False,
) -> Imported:
    """Read delimited or aligned text, ECSV or VOTable, which are told apart by their content.

    The options settle what the file leaves in doubt. `delimiter` is one character, "tab" or
    "blank"; `decimal` is "." or ","; `header_line` is the line of the column names, from 1, or 0
    if there are none. `raw` keeps the apostrophes of the formula guard.
    """
    mark = checked_mark(decimal)
    delimiter = _DELIMITER_NAMES.get(delimiter or "", delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise Error(f"A delimiter is one character, tab or blank, not {delimiter!r}.")
    if header_line is not None and header_line < 0:
        raise Error("The header line counts from 1, and is 0 if there is none.")
    file = TextFile(with_home(path), encoding)
    source = InputFile.now(file.path)
    notes: list[str] = []

    def table() -> TableUnit:
        start = _start(file)
        is_ecsv = start.startswith(ecsv.SIGNATURE)
        # ECSV declares its types, and so needs no first pass.
        first_pass = 0 if is_ecsv else 0.6
        with stage(0, first_pass):
            if is_ecsv:
                name, headings, chunks = ecsv.read(file)
            elif start.startswith("<") and re.search(r"<(\?xml|(\w+:)?VOTABLE)\b", start):
                name, headings, chunks = votable.read(file, notes)
            else:
                arrangement = arrangement_of(file, delimiter, header_line, notes)
                name, (headings, chunks) = "", plain.read(arrangement, mark, notes, raw=raw)
        with stage(first_pass, 1):
            return build_table(name or _DEFAULT_NAME, headings, chunks, notes)

    try:
        document = new_document([empty_primary(), table()])
    except Cancelled:
        raise
    except Error as refusal:
        raise Error(f"{file.path.name}: {refusal}") from None
    except OSError as failure:
        raise Error(f"No temporary file could be written: {reason(failure)}.") from None
    if file.western_line is not None:
        notes.append(f"Line {file.western_line} is not UTF-8, and was read as Windows-1252.")
    checkpoint(1)
    record(
        document, "read_table", source, delimiter=delimiter, decimal=decimal, encoding=encoding,
        header_line=header_line, raw=raw or None,
    )  # fmt: skip
    return Imported(document, notes)


def read_table(
    path: str | os.PathLike[str],
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_line: int | None = None,
    raw: bool = False,
) -> Document:
    """A text table, as HDU 1 of a new document.

    The options are those of `fvpy convert`. What was assumed or skipped comes through `warnings`.
    """
    imported = import_table(
        path, delimiter=delimiter, decimal=decimal, encoding=encoding, header_line=header_line,
        raw=raw,
    )  # fmt: skip
    for note in imported.notes:
        warnings.warn(note, stacklevel=2)
    return imported.document


def _start(file: TextFile) -> str:
    """The first lines, of a file that can be a text table."""
    for magic, message in _OTHER_FILES.items():
        if file.start.startswith(magic):
            raise Error(message)
    if file.is_binary:
        raise Error("It is not a text file.")
    filled = (line[:1000] for line in file.head() if line.strip())
    start = "\n".join(islice(filled, _LINES_THAT_TELL_THE_FORMAT)).lstrip()
    if not start:
        raise Error("It is empty.")
    for pattern, message in _OTHER_TEXTS.items():
        if re.search(pattern, start):
            raise Error(message)
    return start
