"""Lines to fields. Unlike the csv module, this tells which fields were quoted."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from fvengine.errors import Error

# Delimiters that stand for any run of blanks, and for a run of at least two.
BLANK = " "
WIDE_GAP = "  "

Line: TypeAlias = tuple[int, str]
Span: TypeAlias = tuple[int, int | None]

_MOST_LINES_IN_A_FIELD = 200


class Quoted(str):
    """A field that stood in quotes although nothing in it called for them."""

    __slots__ = ()


class Record(NamedTuple):
    """The fields that start on a line, without the blanks around them."""

    number: int
    line: str
    fields: list[str]


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def split(line: str, delimiter: str) -> list[str] | None:
    """The fields of a line, or None if it ends inside quotes."""
    if '"' not in line and delimiter != WIDE_GAP:
        if delimiter == BLANK:
            return line.split()
        return list(map(str.strip, line.split(delimiter)))
    if delimiter in (BLANK, WIDE_GAP):
        line = line.strip()
    fields = []
    for found in _field_pattern(delimiter).finditer(line):
        inside, unclosed, bare, end = found.groups()
        if unclosed is not None:
            return None
        if inside is None:
            fields.append(bare.strip())
        else:
            text = inside.replace('""', '"').strip()
            fields.append(text if delimiter in text or not text else Quoted(text))
        if not end:
            break
    return fields


def records(
    lines: Iterable[Line], delimiter: str, *, is_remark: Callable[[str], bool] | None = None
) -> Iterator[Record]:
    """Split every line but the remarks, joining those that a quoted field runs across."""
    remaining = iter(lines)
    for number, first in remaining:
        if is_remark is not None and is_remark(first):
            continue
        line = first
        while (fields := split(line, delimiter)) is None:
            following = next(remaining, None)
            if following is None or following[0] - number > _MOST_LINES_IN_A_FIELD:
                raise Error(f"Line {number} opens a double quote that is never closed.")
            line += "\n" + following[1]
        yield Record(number, line, fields)


def cut(line: str, spans: Sequence[Span]) -> list[str]:
    """The fields of a line whose columns lie at fixed places."""
    return [line[start:stop].strip() for start, stop in spans]


@cache
def _field_pattern(delimiter: str) -> re.Pattern[str]:
    gap = {BLANK: r"\s+", WIDE_GAP: r"\s{2,}|\t"}.get(delimiter, re.escape(delimiter))
    padding = "" if delimiter in (BLANK, WIDE_GAP) else " *"
    inside = r'(?:[^"]++|"")*+'
    return re.compile(
        rf'(?:{padding}"({inside})"{padding}|{padding}("{inside}\Z)|(.*?))({gap}|\Z)', re.DOTALL
    )
