"""The rows of a file of plain text, once it is known where they lie."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile

from fvengine.errors import Error
from fvengine.spelling import counted
from fvengine.tasks.text_tables.batches import Batch, Columns, batches, regular_columns
from fvengine.tasks.text_tables.literals import is_word
from fvengine.tasks.text_tables.separators import (
    Separator,
    fits,
)
from fvengine.tasks.text_tables.splitting import BLANK, WIDE_GAP, Line, Record, cut, records, split
from fvengine.textfiles import TextFile

COMMENT_MARK = re.compile(r"\s*(#+|%+|//|\\(?!N\b))")
# Rules, the fences of Markdown, and what databases print below a table.
DECORATION = re.compile(r"[-=+:|\s,;]*[-=]{3}[-=+:|\s,;]*|\s*```\w*\s*|\(\d+ rows?\)")
_TOTALS = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|mean|average):?")


@dataclass
class Arrangement:
    """The rows start at line `start`. A line of `rule_length` is a row, whatever it holds."""

    file: TextFile
    separator: Separator
    width: int = 0
    start: int = 1
    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rule_length: int | None = None
    text_columns: frozenset[int] = frozenset()

    @property
    def is_ragged(self) -> bool:
        """Whether the fields of a short row can still be told apart."""
        return self.separator not in (BLANK, WIDE_GAP)

    def batches(self, notes: list[str]) -> Iterator[Batch]:
        """Every row, with a field for each column."""
        odd: dict[str, list[int]] = {}

        def complete(row: Record) -> Record | None:
            if row.fields == self.names and self.width > 1 and self.rule_length is None:
                _tally(odd, "repeated the column names, and was skipped", row)
                return None
            if not self._is_row(row):
                return None
            if len(row.fields) < self.width:
                _tally(odd, "had too few fields, and was filled with empty ones", row)
            return self._complete(row)

        lines = dropwhile(lambda line: line[0] < self.start, self.file.lines())
        last = None
        for last in batches(lines, self._ordinary_rows, self.records, complete):
            yield last
        for what, (first, count) in odd.items():
            others = f" (as with {counted(count - 1, 'more line')})" if count > 1 else ""
            notes.append(f"Line {first} {what}{others}.")
        if last and _TOTALS.fullmatch(next((c[-1] for c in last.columns if c[-1]), "")):
            notes.append(
                f"Line {last.numbers[-1]} looks like totals, and was kept as the last row."
            )

    def records(self, lines: Iterable[Line]) -> Iterator[Record]:
        if isinstance(self.separator, str):
            return records(lines, self.separator, is_remark=self._is_comment)
        return (Record(number, line, cut(line, self.separator)) for number, line in lines)

    def _ordinary_rows(self, lines: Sequence[str]) -> Columns | None:
        """None if any line could be a comment, a rule, an empty row or the names again."""
        if any(map(COMMENT_MARK.match, lines)) or any(map(DECORATION.fullmatch, lines)):
            return None
        columns = regular_columns(lines, self.separator, self.width)
        if not columns or (self.names and self.names[0] in columns[0]):
            return None
        is_filled = all(columns[0]) or all(map(any, zip(*columns, strict=True)))
        return columns if is_filled else None

    def _is_comment(self, line: str) -> bool:
        """A line such as `#N/A,2` or `#3,4` that has the fields of a row is no comment."""
        mark = COMMENT_MARK.match(line)
        if mark is None:
            return False
        if line[mark.end() : mark.end() + 1] in (" ", "") or not isinstance(self.separator, str):
            return True
        return len(split(line, self.separator) or ()) != self.width or (
            self.width == 1 and is_word(line.strip())
        )

    def _is_row(self, row: Record) -> bool:
        if len(row.line) == self.rule_length:
            return True
        if not any(row.fields):
            # Export starts a row of NULLs with quotes, to tell it from an empty row.
            return row.line.startswith('""') and row.line.count('"') == 2
        is_comment = not isinstance(self.separator, str) and self._is_comment(row.line)
        return not (is_comment or DECORATION.fullmatch(row.line))

    def _complete(self, row: Record) -> Record:
        if not isinstance(self.separator, str) and not fits(row.line, self.separator):
            raise Error(f"Line {row.number} does not keep to the columns. Give the delimiter.")
        count = len(row.fields)
        if count == self.width:
            return row
        if any(row.fields[self.width :]) or not self.is_ragged:
            advice = (
                "Put quotes round a value that holds the delimiter"
                if self.is_ragged
                else "Between blanks, quote an empty value or one that holds a blank"
            )
            raise Error(
                f"Line {row.number} has {counted(count, 'field')}, but the table has"
                f" {counted(self.width, 'column')}. {advice}, or give the delimiter or the header"
                " line."
            )
        return row._replace(fields=(row.fields + [""] * self.width)[: self.width])


def _tally(odd: dict[str, list[int]], what: str, row: Record) -> None:
    odd.setdefault(what, [row.number, 0])[1] += 1
