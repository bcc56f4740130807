"""Finding what separates the columns of plain text: a delimiter, or fixed places."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from typing import TypeAlias

from fvengine.tasks.text_tables.header_rows import is_units
from fvengine.tasks.text_tables.literals import NUMBERS, spelling
from fvengine.tasks.text_tables.splitting import BLANK, WIDE_GAP, Line, Span, cut, split

Separator: TypeAlias = str | list[Span]

# A table of one column is split at a character that it does not hold.
NO_DELIMITER = "\t"

_DELIMITERS = "\t;|,"
_MOST_TITLE_LINES = 30
_OCCUPIED = bytes(ord("0" if byte == ord(" ") else "1") for byte in range(256))
_RULE = re.compile(r" *[-=]+(?: +[-=]+)* *")
_QUOTED = re.compile(r'"[^"]*"')


def ruled(sample: Sequence[Line]) -> tuple[int, list[Span]] | None:
    """The position of a rule whose dashes mark the columns, and those columns."""
    for at, (_, rule) in enumerate(sample[:_MOST_TITLE_LINES]):
        if at and _RULE.fullmatch(rule) and sample[at - 1][1].strip():
            starts = [run.start() for run in re.finditer(r"[-=]+", rule)]
            spans = spans_from(starts)
            lines = [line for _, line in sample[at - 1 :]]
            is_padded = all(len(line) == len(rule) for line in lines if line)
            if is_padded if len(spans) == 1 else all(fits(line, spans) for line in lines[:3]):
                return at, spans
    return None


def barred(sample: Sequence[Line]) -> list[Line]:
    """The lines of bars that head an IPAC table, whose rows have none."""
    lines = [line for line in sample if line[1].strip() and not line[1].startswith("\\")]
    bars = list(takewhile(lambda line: re.fullmatch(r"\|.+\| *", line[1]), lines))
    is_table = 0 < len(bars) < len(lines) and lines[len(bars)][1].startswith(" ")
    return bars if is_table else []


def fits(line: str, spans: Sequence[Span]) -> bool:
    """Whether no word of the line runs from one column into the next."""
    return all(len(line[start - 1 : start + 1].strip()) < 2 for start, _ in spans[1:])


def separator_of(lines: list[str], whole: Iterable[str], *, is_delimited: bool) -> Separator:
    """From the first `lines` that hold anything. `whole` goes on to the end, if that is needed.

    `is_delimited` says that the name of the file promises a delimiter.
    """
    delimiter, support = _best_delimiter(lines)
    if delimiter and (is_delimited or support == len(lines)):
        return delimiter
    by_blanks, covered = _by_blanks(lines, whole, may_be_aligned=not is_delimited)
    if delimiter and (covered <= support or _ends_words(delimiter, lines[-1])):
        return delimiter
    if by_blanks:
        return by_blanks
    is_one_column = is_delimited or not any(_has_many_numbers(line) for line in lines)
    return NO_DELIMITER if is_one_column else BLANK


def _best_delimiter(lines: list[str]) -> tuple[str, int]:
    """The delimiter that gives the most lines one number of fields, and the count of those."""
    bare = _QUOTED.sub("q", "\n".join(lines)) if _has_long_fields(lines) else "\n".join(lines)
    rows = [_QUOTED.sub("q", line) for line in bare.split("\n")]
    best = ("", 0)
    for delimiter in _DELIMITERS:
        counts = [row.count(delimiter) for row in rows]
        if not any(counts) or (delimiter == "," and _has_only_commas_in_numbers(rows)):
            continue
        first = next(at for at, count in enumerate(counts) if count)
        support = max(Counter(filter(None, counts)).values())
        is_usual = 2 * sum(map(bool, counts)) > len(rows) - first
        if is_usual and (support > 1 or first == 0 or len(rows) - first > 1) and support > best[1]:
            best = (delimiter, support)
    return best[0], best[1] + len(lines) - len(rows)


def _has_long_fields(lines: list[str]) -> bool:
    """Whether a quoted field runs across lines."""
    return any(split(line, delimiter) is None for line in lines for delimiter in _DELIMITERS)


def _has_only_commas_in_numbers(lines: list[str]) -> bool:
    """Whether the commas are all decimal or thousands marks, below names that have none."""
    words = [word for line in lines for word in line.split() if "," in word]
    first = next(at for at, line in enumerate(lines) if "," in line)
    has_names = first > 0 or len(lines[0].split()) > 1
    return has_names and all(spelling(word) in NUMBERS for word in words)


def _ends_words(delimiter: str, line: str) -> bool:
    """Whether a delimiter follows a number, as one inside a name such as `Smith, J.` does not."""
    fields = line.split(delimiter)
    return delimiter != "," or any(spelling(field.strip()) in NUMBERS for field in fields)


def _by_blanks(
    lines: list[str], whole: Iterable[str], *, may_be_aligned: bool
) -> tuple[Separator | None, int]:
    """How blanks divide the lines, if they do, and the number of lines that this accounts for."""
    aligned = _aligned(lines) if may_be_aligned and '"' not in lines[-1] else None
    for gap in (BLANK, WIDE_GAP):
        rows = [split(line, gap) or [] for line in lines]
        width = len(rows[-1])
        start = max((at + 1 for at, row in enumerate(rows) if len(row) != width), default=0)
        has_names = start < len(rows) - 1 and not _has_number(rows[start]) and _has_number(rows[-1])
        is_table = (start == 0 or has_names) and (may_be_aligned or _has_number(rows[-1]))
        if width > 1 and is_table and (aligned is None or len(aligned[1]) <= width):
            # A blank cell further down would shift its neighbours, unless the places are fixed.
            if aligned and aligned[0] == start and len(aligned[1]) == width:
                return _throughout(whole, start, width) or gap, len(lines) - start
            return gap, len(lines) - start
    if aligned:
        return _throughout(whole, aligned[0], len(aligned[1])), len(lines) - aligned[0]
    # Rows of numbers beneath a title, unless they are such as NGC 1316 beneath NAME.
    rows = [line.split() for line in lines]
    numbers = [row for row in rows if _has_number(row)]
    widths = {len(row) for row in numbers}
    is_list_of_names = len(rows[0]) == 1 and not _has_number(rows[-1][:1])
    if may_be_aligned and len(widths) == 1 and min(widths) > 1 and not is_list_of_names:
        return BLANK, len(numbers)
    return None, 0


def _aligned(lines: list[str]) -> tuple[int, list[Span]] | None:
    """The line of names that makes the most columns with those below it, and the columns."""
    best, best_rank = None, (1, True)
    for start, line in enumerate(lines[: min(_MOST_TITLE_LINES, len(lines) - 1)]):
        if start and _has_number(line.split()):
            continue
        spans = _gutters(lines[start:])
        rows = [cut(row, spans) for row in lines[start:]]
        is_muddled = any(
            len(name.split()) > 1 and _has_many_numbers(field)
            for row in rows
            for name, field in zip(rows[0], row, strict=True)
        )
        has_data = _has_number(rows[1]) or is_units(rows[1])
        rank = (len(spans), has_data)
        if rank > best_rank and (has_data or start == 0) and not is_muddled:
            best, best_rank = (start, spans), rank
    return best


def _throughout(whole: Iterable[str], start: int, width: int) -> list[Span] | None:
    spans = _gutters(line for at, line in enumerate(whole) if at >= start)
    return spans if len(spans) == width else None


def _gutters(lines: Iterable[str]) -> list[Span]:
    """Columns between the places that are blank in every line. The first line names them."""
    names, below = None, 0
    for line in lines:
        codes = line.replace("\N{NO-BREAK SPACE}", " ").encode("ascii", "replace")
        occupied = int(codes.translate(_OCCUPIED)[::-1], 2)
        names, below = (occupied, below) if names is None else (names, below | occupied)
    names = names or 0
    starts: list[int] = []
    end = 0
    for run in re.finditer("1+", f"{names | below:b}"[::-1]):
        mask = (1 << run.end()) - (1 << run.start())
        # What has no name, or is only the second word of a name, belongs to the column before.
        if not starts or (names & mask and (below & mask or run.start() - end > 1)):
            starts.append(run.start())
        end = run.end()
    return spans_from(starts)


def spans_from(starts: list[int]) -> list[Span]:
    """Columns that start at those places, and between them cover the whole line."""
    inner = list(pairwise([0, *starts[1:]]))
    return [*inner, (inner[-1][1] if inner else 0, None)]


def _has_number(fields: Iterable[str]) -> bool:
    return any(spelling(field) in NUMBERS for field in fields)


def _has_many_numbers(text: str) -> bool:
    return sum(spelling(word) in NUMBERS for word in text.split()) > 1
