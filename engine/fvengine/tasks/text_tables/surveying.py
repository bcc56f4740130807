"""Finding where the names and the rows lie in a file of plain text."""

import re
from dataclasses import replace
from itertools import dropwhile, islice

from fvengine.errors import Error
from fvengine.spelling import counted, shortened
from fvengine.tasks.text_tables.arrangement import COMMENT_MARK, DECORATION, Arrangement
from fvengine.tasks.text_tables.flat_writers import TEXT_COLUMNS
from fvengine.tasks.text_tables.formats import format_of
from fvengine.tasks.text_tables.header_rows import Top, is_units, top_of, unit_text, usual_width
from fvengine.tasks.text_tables.literals import is_word
from fvengine.tasks.text_tables.separators import (
    Separator,
    barred,
    fits,
    ruled,
    separator_of,
    spans_from,
)
from fvengine.tasks.text_tables.splitting import BLANK, Line, Record, split
from fvengine.textfiles import TextFile

_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 1 << 20
_DASHES = re.compile(r"[\s,;|]*-[-\s,;|]*")
_DELIMITER_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)


def arrangement_of(
    file: TextFile, delimiter: str | None, header_line: int | None, notes: list[str]
) -> Arrangement:
    sample = _sample(file, header_line or 0)
    if declared := _DELIMITER_LINE.fullmatch(sample[0][1]):
        delimiter, sample = delimiter or declared[1], sample[1:]
    rule = ruled(sample) if delimiter is None and header_line != 0 else None
    if delimiter is None and header_line is None and (bars := barred(sample)):
        arrangement, top = _between_bars(file, bars)
    elif rule is not None and header_line in (None, sample[rule[0] - 1][0]):
        arrangement = Arrangement(file, rule[1], rule_length=len(sample[rule[0]][1]))
        top = _above_rule(arrangement, sample, rule[0])
        arrangement.width = len(rule[1])
        if sample[0][1].startswith(TEXT_COLUMNS):
            numbers = re.findall(r"\d{1,9}", sample[0][1])
            arrangement.text_columns = frozenset(int(number) - 1 for number in numbers)
    else:
        sample = [line for line in sample if line[0] >= (header_line or 0)]
        arrangement = Arrangement(file, delimiter or _separator(file, sample, header_line))
        top = _top(arrangement, sample, header_line)
    _note_titles(sample, top, notes)
    names = top.names.fields if top.names else []
    if top.names is None and header_line is None:
        notes.append("No line holds column names, so the columns are called COL1, COL2 and so on.")
    if top.units:
        notes.append(f"Line {top.units.number} was read as the units of the columns.")
    width = len(names) or arrangement.width
    units = [*map(unit_text, top.units.fields if top.units else ()), *[""] * width][:width]
    return replace(arrangement, width=width, start=top.start, names=names, units=units)


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not (COMMENT_MARK.match(line) or DECORATION.fullmatch(line))


def _sample(file: TextFile, header_line: int) -> list[Line]:
    """The first lines, as far as enough rows to judge by. Of a long preamble, only its end."""
    sample: list[Line] = []
    rows = size = 0
    for number, line in enumerate(file.head(), 1):
        sample.append((number, line))
        if number >= header_line and _is_content(line):
            rows, size = rows + 1, size + len(line)
        if rows >= _SAMPLE_ROWS or (size > _SAMPLE_CHARACTERS and rows > 3):
            break
        if not rows:
            del sample[:-_SAMPLE_ROWS]
    return sample


def _separator(file: TextFile, sample: list[Line], header_line: int | None) -> Separator:
    lines = [line for _, line in sample if _is_content(line)]
    lines = lines or [COMMENT_MARK.sub("", line, 1) for _, line in sample if line.strip()][-1:]
    if not lines:
        raise Error(f"There are no column names in line {header_line}.")
    whole = filter(_is_content, islice(file.head(), sample[0][0] - 1, None))
    known = format_of(file.path)
    return separator_of(lines, whole, is_delimited=bool(known and known.key in ("csv", "tsv")))


def _above_rule(arrangement: Arrangement, sample: list[Line], at: int) -> Top:
    above = [(number, re.sub("^# ", "  ", line)) for number, line in sample[max(at - 2, 0) : at]]
    *upper, lower = arrangement.records(above)
    if upper and _is_content(sample[at - 2][1]) and all(upper[0].fields) and is_units(lower.fields):
        return Top(upper[0], lower, sample[at][0] + 1)
    return Top(lower, None, sample[at][0] + 1)


def _between_bars(file: TextFile, bars: list[Line]) -> tuple[Arrangement, Top]:
    """An IPAC table, whose lines of bars give the names, types, units and NULLs."""
    places = [found.start() for found in re.finditer(r"\|", bars[0][1])]
    arrangement = Arrangement(file, spans_from(places[:-1]), len(places) - 1)
    rows = [Record(n, line, [f.strip(" -") for f in line.split("|")[1:-1]]) for n, line in bars]
    return arrangement, Top(rows[0], rows[2] if len(rows) > 2 else None, rows[-1].number + 1)


def _top(arrangement: Arrangement, sample: list[Line], header_line: int | None) -> Top:
    lines = [
        (number, _uncommented(line) if number == header_line else line)
        for number, line in sample
        if number == header_line or _is_content(line)
    ]
    if not isinstance(spans := arrangement.separator, str):
        lines = list(dropwhile(lambda line: not fits(line[1], spans), lines))
    rows = _whole_rows(arrangement, lines)
    if not rows and header_line:
        raise Error(f"There are no column names in line {header_line}.")
    arrangement.width = usual_width(rows)
    top = Top(None, None, sample[-1][0] + 1 if sample else 1)
    if rows:
        top = top_of(rows, header_line, is_ragged=arrangement.is_ragged)
    if header_line is None:
        top = _with_commented_names(arrangement, sample, top)
    if not (top.names or rows):
        raise Error("It holds no table.")
    below = next((line for number, line in sample if number == top.start), "")
    # Dashes beneath the names say that the columns have no units.
    is_dashes = top.names and arrangement.width > 1 and _DASHES.fullmatch(below)
    return top._replace(start=top.start + 1) if is_dashes else top


def _whole_rows(arrangement: Arrangement, lines: list[Line]) -> list[Record]:
    rows: list[Record] = []
    try:
        for row in arrangement.records(lines):
            rows += [row] * any(row.fields)
    except Error:
        # The sample may end inside a quoted field. Reading the rows will find a real fault.
        if not rows:
            raise
    return rows


def _with_commented_names(arrangement: Arrangement, sample: list[Line], top: Top) -> Top:
    """Names in a comment, as in `# RA DEC`: the last above the data that has the right fields."""
    first = top.names.number if top.names else top.start
    comments = [(n, line) for n, line in sample if n < first and COMMENT_MARK.match(line)]
    separator = arrangement.separator if isinstance(arrangement.separator, str) else BLANK
    rows = [Record(n, line, split(_uncommented(line), separator) or []) for n, line in comments]
    rows = [
        row
        for row in rows[-3:]
        if arrangement.width in (0, len(row.fields))
        and any(map(is_word, row.fields))
        and not DECORATION.fullmatch(_uncommented(row.line))
    ]
    if not rows:
        return top
    last = rows[-1]
    if top.names:
        # Above a table of nothing but text, only a delimiter shows that a comment is names.
        is_names = last.number == first - 1 and separator != BLANK and len(last.fields) > 1
        is_names = is_names and not _has_values(arrangement, sample, top)
        return Top(last, None, first) if is_names and " " not in last.line else top
    if len(rows) > 1 and rows[-2].number == last.number - 1 and is_units(last.fields):
        return Top(rows[-2], last, last.number + 1)
    return Top(last, None, last.number + 1)


def _has_values(arrangement: Arrangement, sample: list[Line], top: Top) -> bool:
    lines = [line for line in sample if line[0] >= top.start and _is_content(line[1])]
    return any(f and not is_word(f) for row in _whole_rows(arrangement, lines) for f in row.fields)


def _uncommented(line: str) -> str:
    mark = COMMENT_MARK.match(line)
    return line if mark is None else line[mark.end() :]


def _note_titles(sample: list[Line], top: Top, notes: list[str]) -> None:
    first = top.names.number if top.names else top.start
    used = {row.number for row in (top.names, top.units) if row}
    titles = [
        (number, line.strip(",;\t "))
        for number, line in sample
        if number < max(first, top.start) and number not in used and _is_content(line)
        if line.strip(',;\t "-') and not line.startswith("|")
    ]
    if titles:
        more = f" and {counted(len(titles) - 1, 'more line')}" if len(titles) > 1 else ""
        number, text = titles[0]
        notes.append(f"Skipped line {number} ({shortened(text)}){more} above the table.")
