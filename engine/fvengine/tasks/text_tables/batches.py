"""Rows as columns of fields, a batch at a time. Regular lines are split all at once, for speed."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, repeat
from operator import itemgetter, length_hint
from typing import NamedTuple, TypeAlias

from fvengine.tasks.text_tables.separators import Separator
from fvengine.tasks.text_tables.splitting import BLANK, WIDE_GAP, Line, Quoted, Record, Span

Columns: TypeAlias = Sequence[Sequence[str]]

_BATCH_CHARACTERS = 1 << 18
_FEW_ROWS = 32
_SIMPLY_QUOTED = re.compile(r'(?:(?: *+"[^"\n]*+" *+|[^"\n]*+)\n)*+')


class Batch(NamedTuple):
    """Some rows, and the number of the line on which each starts."""

    numbers: Sequence[int]
    columns: Columns


def batches(
    lines: Iterator[Line],
    at_once: Callable[[Sequence[str]], Columns | None],
    split: Callable[[Iterable[Line]], Iterator[Record]],
    complete: Callable[[Record], Record | None],
) -> Iterator[Batch]:
    """Where `at_once` gives None, the lines go through `split` and `complete` one by one.

    `complete` gives a record with a field for each column, or None for what is no row.
    """
    while block := _next_block(lines):
        numbers, texts = zip(*block, strict=True)
        if (columns := at_once(texts)) is not None:
            yield Batch(numbers, columns)
            continue
        rows, remaining = [], iter(block)
        # A quoted field may run past the end of the block.
        for record in split(chain(remaining, lines)):
            if row := complete(record):
                rows.append(row)
            if not length_hint(remaining):
                break
        if rows:
            numbers, _, fields = zip(*rows, strict=True)
            yield Batch(numbers, list(zip(*fields, strict=True)))


def regular_columns(lines: Sequence[str], separator: Separator, width: int) -> Columns | None:
    """The fields that each line has on its own, or None unless all plainly have `width`."""
    if not isinstance(separator, str):
        return _between_places(lines, separator) if len(separator) == width else None
    if separator == WIDE_GAP:
        return None
    if separator == BLANK:
        counts = set(map(len, map(str.split, lines)))
    else:
        counts = {count + 1 for count in set(map(str.count, lines, repeat(separator)))}
    if counts != {width}:
        return None
    fields = separator.join(lines).split(None if separator == BLANK else separator)
    columns = []
    for at in range(width):
        if (column := _without_quotes(fields[at::width])) is None:
            return None
        columns.append(column)
    return columns


def _next_block(lines: Iterator[Line]) -> list[Line]:
    block, size = [], 0
    for line in lines:
        block.append(line)
        size += len(line[1]) + 1
        # Each column costs some time in each batch, so very wide rows come several at once.
        if size > _BATCH_CHARACTERS and (
            len(block) >= _FEW_ROWS or size > _FEW_ROWS * _BATCH_CHARACTERS
        ):
            break
    return block


def _between_places(lines: Sequence[str], spans: Sequence[Span]) -> Columns | None:
    for start, _ in spans[1:]:
        borders = set(map(itemgetter(slice(start - 1, start + 1)), lines))
        if any(len(border.strip()) == 2 for border in borders):
            return None
    return [list(map(str.strip, map(itemgetter(slice(*span)), lines))) for span in spans]


def _without_quotes(fields: list[str]) -> list[str] | None:
    """None if any quote does more than wrap one whole field."""
    text, stripped = "\n".join(fields), list(map(str.strip, fields))
    if '"' not in text:
        return stripped
    if not _SIMPLY_QUOTED.fullmatch(text + "\n"):
        return None
    return [
        (Quoted(field[1:-1].strip()) or "") if field[:1] == '"' else field for field in stripped
    ]
