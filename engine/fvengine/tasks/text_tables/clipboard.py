"""Blocks of cells, as spreadsheets and editors exchange them."""

import re
from collections.abc import Sequence

from fvengine.arrays import Rows
from fvengine.documents.rows import RowChoice
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import stage
from fvengine.tasks.text_tables.excerpt import Excerpt
from fvengine.tasks.text_tables.guard import guarded, unguarded
from fvengine.tasks.text_tables.literals import (
    BLANKS,
    NUMBERS,
    Mark,
    Spelling,
    checked_mark,
    plainly,
    spelling,
    suits,
)
from fvengine.tasks.text_tables.splitting import BLANK, WIDE_GAP, Record, quoted, records
from fvengine.textfiles import normalised

MAX_BLOCK_CELLS = 1_000_000

_MAX_CHARACTERS = 64 << 20
# Pasted fields are trimmed, but leading blanks count in FITS; an apostrophe shields them.
_LEADING_BLANK = re.compile(r"'* +\S")
_NEEDS_QUOTES = re.compile(r'[\t\r\n]|^\s*"')
# With no tab to go by, a paste would try these as delimiters.
_NEEDS_QUOTES_ALONE = re.compile(r'[\t\r\n,;]|^\s*"|\S +\S+ +\S')


def block_text(
    table: Table,
    rows: RowChoice | None,
    columns: Sequence[int] | None,
    *,
    with_names: bool = False,
) -> str:
    """Cells as tab-separated lines. Each element of a vector counts towards `MAX_BLOCK_CELLS`."""
    excerpt = Excerpt(table, rows, columns)
    _require_few(excerpt.nrows * len(excerpt.sources))
    vectors = [source for source in excerpt.sources if source.kind != "bits"]
    with stage(0, 0.1):
        _require_few(sum(excerpt.map(lambda at: sum(int(v.lengths(at).sum()) for v in vectors))))
    needs_quotes = _NEEDS_QUOTES if len(excerpt.sources) > 1 else _NEEDS_QUOTES_ALONE

    def field(string: str) -> str:
        text = f"'{string}" if _LEADING_BLANK.match(string) else guarded(string)
        return quoted(text) if needs_quotes.search(text) else text

    def lines(at: Rows) -> str:
        return "".join("\t".join(r) + "\n" for r in zip(*excerpt.fields(at, field), strict=True))

    names = "\t".join(field(source.name) for source in excerpt.sources) + "\n"
    with stage(0.1, 1):
        return (names if with_names else "") + "".join(excerpt.map(lines))


def parse_block(
    text: str,
    *,
    numeric: Sequence[bool],
    vectors: Sequence[bool] | None = None,
    decimal: str | None = None,
) -> list[list[str]]:
    """The rows of a pasted block, all of one length. NULL is empty.

    `numeric` says which of the columns from the cursor on hold numbers; those come out as Python
    reads them. Only if `vectors` says that the first holds no vector is `1 2 3` three cells.
    `decimal` settles what `1,234` means.
    """
    if len(text) > _MAX_CHARACTERS:
        raise Error(f"A paste is limited to {_MAX_CHARACTERS:,} characters. Import a file instead.")
    text = normalised(text).rstrip("\0")
    _require_few(text.count("\t") + text.count("\n"))
    lines = text.removesuffix("\n").split("\n") if text else []
    rows = _split(lines, numeric, may_be_vector=vectors is None or any(vectors[:1]))
    width = max((len(row.fields) for row in rows), default=0)
    _require_few(width * len(rows))
    # In a single column an empty line is a NULL, and elsewhere it is only spacing.
    rows = [row for row in rows if width == 1 or row.line.strip(" ")]
    is_numeric = [*numeric[:width], *[False] * (width - len(numeric))]
    mark = checked_mark(decimal) or _decimal_mark(rows, is_numeric)
    return [
        [
            _number(field, mark) if holds_numbers else _string(field)
            for field, holds_numbers in zip(row.fields + [""] * width, is_numeric, strict=False)
        ]
        for row in rows
    ]


def _string(field: str) -> str:
    return (
        field[1:]
        if field.startswith("'") and _LEADING_BLANK.match(field)
        else str(unguarded(field))
    )


def _require_few(cells: int) -> None:
    if cells > MAX_BLOCK_CELLS:
        raise Error(
            f"The clipboard is limited to {MAX_BLOCK_CELLS:,} cells, and this is {cells:,}."
            " Use a file instead."
        )


def _split(lines: list[str], numeric: Sequence[bool], *, may_be_vector: bool) -> list[Record]:
    """Split at tabs, or else at a delimiter that puts a number into every numeric column."""
    by_tabs = _records(lines, "\t")
    starts_numeric = any(numeric[:1])
    if any(len(row.fields) > 1 for row in by_tabs) or len(numeric) < 2:
        return by_tabs
    if starts_numeric and all(spelling(row.fields[0]) in NUMBERS | BLANKS for row in by_tabs):
        return by_tabs
    gaps = [WIDE_GAP] if starts_numeric and may_be_vector else [WIDE_GAP, BLANK]
    for delimiter in (";", *gaps, ","):
        rows = [row for row in _records(lines, delimiter) if row.line.strip()]
        widths = {len(row.fields) for row in rows}
        # A name such as NGC 1316 is not a name and a number.
        fewest = 3 if delimiter in gaps and not starts_numeric else 2
        numbers = [f for row in rows for f, n in zip(row.fields, numeric, strict=False) if n]
        is_block = len(widths) == 1 and min(widths) >= fewest
        if is_block and numbers and all(spelling(f) in _NUMERIC_FIELDS for f in numbers):
            return rows
    return by_tabs


_NUMERIC_FIELDS = NUMBERS | BLANKS | {Spelling.IDENTIFIER}


def _records(lines: list[str], delimiter: str) -> list[Record]:
    try:
        return list(records(enumerate(lines, 1), delimiter))
    except Error:
        # Spreadsheets leave a lone quote as it is.
        return [
            Record(number, line, [field.strip() for field in line.split(delimiter)])
            for number, line in enumerate(lines, 1)
        ]


def _decimal_mark(rows: list[Record], is_numeric: list[bool]) -> Mark:
    examples: dict[Spelling, str] = {}
    for row in rows:
        for field, holds_numbers in zip(row.fields, is_numeric, strict=False):
            for element in field.split(" ") if holds_numbers else ():
                examples.setdefault(spelling(element), f"{element} in line {row.number}")
    point, comma = examples.get(Spelling.POINT), examples.get(Spelling.COMMA)
    if point and comma:
        raise Error(f"The pasted numbers mix decimal points and commas: {point}, and {comma}.")
    if not (point or comma) and (doubt := examples.get(Spelling.COMMA_OR_THOUSANDS)):
        raise Error(
            f"The comma of {doubt} could mark decimals or thousands. Copy the numbers with a"
            " decimal point, or without thousands separators."
        )
    return "," if comma else "."


def _number(field: str, mark: Mark) -> str:
    """What is not a number is left as it is, for the cell to refuse."""
    if spelling(field) in BLANKS:
        return ""
    return " ".join(
        plainly(element, mark) if suits(spelling(element), mark) else element
        for element in field.split(" ")
    )
