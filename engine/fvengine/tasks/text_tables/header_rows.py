"""Telling the names, the units and the titles at the top of plain text from its first row."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fvengine.errors import Error
from fvengine.tasks.text_tables.literals import BLANKS, NUMBERS, Spelling, spelling
from fvengine.tasks.text_tables.splitting import Record

_VALUES = NUMBERS | {Spelling.IDENTIFIER, Spelling.LOGICAL, Spelling.COMPLEX}
_BRACKETED = re.compile(r"\[(.*)\]|\((.*)\)")
_OTHER_UNITS = re.compile(
    r"(?i)%|°|h:m:s|d:m:s|hms|dms|m?jd|degrees?|sec(ond)?s?|days?|counts?|cts|pixels?|dex|mags?"
)
_HINT = "Give the header line, or 0 if there is none."


class Top(NamedTuple):
    """The rows of names and of units, if any, and the line on which the data may start."""

    names: Record | None
    units: Record | None
    start: int


def usual_width(rows: Sequence[Record]) -> int:
    counts = Counter(len(row.fields) for row in rows[len(rows) // 3 :])
    return max(counts, key=lambda width: (counts[width], width), default=0)


def top_of(rows: Sequence[Record], header_line: int | None, *, is_ragged: bool) -> Top:
    """Read the first rows that hold anything. With `is_ragged`, a row may leave out last fields."""
    width, numeric = usual_width(rows), _numeric_columns(rows)
    if header_line:
        at = next((n for n, row in enumerate(rows) if row.number == header_line), None)
        if at is None:
            raise Error(f"There are no column names in line {header_line}.")
        return _below(rows, at, numeric)
    widest = max(_filled(row) for row in rows[len(rows) // 3 :])
    proper = [n for n, row in enumerate(rows) if not _is_title(row, width, widest, is_ragged)]
    first = proper[0] if proper else 0
    if header_line == 0:
        return Top(None, None, rows[first].number)
    if not numeric:
        return _below(rows, first, numeric)
    # Above numbers, T and F are names.
    has_logicals = any(_count(row, numeric, {Spelling.LOGICAL}) for row in rows[first + 1 :])
    has_logicals |= len(rows) == 1
    values = _VALUES if has_logicals else _VALUES - {Spelling.LOGICAL}
    data = next((n for n in proper if _count(rows[n], numeric, values)), len(rows))
    labels = [n for n in range(data) if _could_name(rows[n], width, numeric, is_ragged)]
    if labels:
        return _below(rows, _names_among(rows, labels, numeric), numeric)
    # A column of row numbers often has no name.
    if first < data and not rows[first].fields[0]:
        return _below(rows, first, numeric)
    # Names such as 2019 and 2020 may stand beside others.
    if data < len(rows) - 1 and _count(rows[data], numeric, {Spelling.WORD}):
        return _below(rows, data, numeric)
    valued = (row for row in rows if len(row.fields) == width and _count(row, numeric, _VALUES))
    return Top(None, None, min(rows[first].number, next(valued, rows[first]).number))


def is_units(fields: Sequence[str]) -> bool:
    words = [field for field in fields if spelling(field) not in BLANKS]
    return bool(words) and all(map(_is_unit, words))


def unit_text(field: str) -> str:
    if spelling(field) in BLANKS:
        return ""
    found = _BRACKETED.fullmatch(field)
    return unit_text((found[1] or found[2] or "").strip()) if found else str(field)


def _numeric_columns(rows: Sequence[Record]) -> list[int]:
    balance: Counter[int] = Counter()
    for row in rows[min((len(rows) + 1) // 2, len(rows) - 1) :]:
        for at, kind in enumerate(map(spelling, row.fields)):
            balance[at] += (kind in _VALUES) - (kind is Spelling.WORD)
    return sorted(at for at in balance if balance[at] > 0)


def _filled(row: Record) -> int:
    return sum(map(bool, row.fields))


def _count(row: Record, columns: Sequence[int], kinds: frozenset[Spelling] | set[Spelling]) -> int:
    return sum(spelling(row.fields[at]) in kinds for at in columns if at < len(row.fields))


def _is_title(row: Record, width: int, widest: int, is_ragged: bool) -> bool:
    """A title, or a detail such as `Exported:, today`, perhaps padded by a spreadsheet."""
    if len(row.fields) != width and (not is_ragged or len(row.fields) == 1):
        return True
    is_at_left = bool(row.fields[0]) and not any(row.fields[2:])
    is_sparse = is_at_left and _filled(row) < widest and spelling(row.fields[0]) is Spelling.WORD
    return is_sparse or (is_at_left and row.fields[0].endswith(":"))


def _could_name(row: Record, width: int, numeric: Sequence[int], is_ragged: bool) -> bool:
    if len(row.fields) != width and (not is_ragged or len(row.fields) == 1):
        return False
    has_words = _count(row, numeric, {Spelling.WORD, Spelling.MISSING, Spelling.LOGICAL})
    return bool(has_words) and not _count(row, numeric, NUMBERS) and row.fields[0][-1:] != ":"


def _names_among(rows: Sequence[Record], labels: list[int], numeric: Sequence[int]) -> int:
    """Of several rows of words above the data, the fullest, unless it is a title or the units."""
    if len(labels) > 1:
        labels = [n for n in labels if _count(rows[n], numeric, {Spelling.WORD})] or labels[:1]
    if len(labels) > 1 and _has_units(rows[labels[-1]], numeric):
        is_fuller = _filled(rows[labels[-1]]) > _filled(rows[labels[-2]])
        labels = labels if is_fuller else labels[:-1]
    variety = {n: len(set(rows[n].fields) - {""}) for n in labels}
    best = [n for n in labels if variety[n] == max(variety.values())]
    while len(best) > 1 and rows[best[1]].number - rows[best[0]].number > 1:
        best.pop(0)
    if len(best) > 1 and _is_all_names(rows[best[1]]):
        first, second = (rows[n].number for n in best[:2])
        raise Error(f"Lines {first} and {second} could each hold the column names. {_HINT}")
    return best[0]


def _is_all_names(row: Record) -> bool:
    """Whether a row can hardly be data, as one with a date or <0.5 in it could."""
    return len(row.fields) > 1 and all(field[:1].isalpha() for field in row.fields)


def _below(rows: Sequence[Record], at: int, numeric: Sequence[int]) -> Top:
    names = rows[at]
    if at + 1 < len(rows) and _has_units(rows[at + 1], numeric):
        return Top(names, rows[at + 1], rows[at + 1].number + 1)
    return Top(names, None, names.number + names.line.count("\n") + 1)


def _has_units(row: Record, numeric: Sequence[int]) -> bool:
    return bool(_count(row, numeric, {Spelling.WORD})) and is_units(row.fields)


def _is_unit(text: str) -> bool:
    if spelling(text) is not Spelling.WORD:
        return False
    if _BRACKETED.fullmatch(text) or _OTHER_UNITS.fullmatch(text):
        return True
    from astropy.units import Unit, UnrecognizedUnit

    with warnings.catch_warnings(action="ignore"):
        return len(text) < 70 and any(
            not isinstance(Unit(text, format=style, parse_strict="silent"), UnrecognizedUnit)
            for style in ("generic", "cds")
        )
