"""How the command line words and lays out what it says."""

import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Self, TextIO

from fvengine import Checked, Error, ExpressionError, Table, execution

_CONTEXT = 60
_BAR_WIDTH = 30
_QUIET_SECONDS = 0.5
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """Text from a file, without the control characters that would drive a terminal."""
    return _CONTROL_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", text)


def complain(message: str) -> None:
    print(f"fvpy: {harmless(message)}", file=sys.stderr)


def warn(message: str) -> None:
    complain(f"warning: {message}")


def print_aligned(rows: Sequence[Sequence[str]], alignment: str) -> None:
    """Rows of text in columns. `alignment` has a < or a > for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, alignment, widths, strict=True)
        print(harmless("  ".join(f"{text:{side}{width}}" for text, side, width in cells).rstrip()))


def pointed_at(message: str, text: str, start: int, end: int) -> str:
    """A message, then the line of the text that it is about, with carets under the span."""
    line_start = text.rfind("\n", 0, start) + 1
    line_end = len(text) if (found := text.find("\n", start)) < 0 else found
    end = min(end, line_end, start + 2 * _CONTEXT)
    first, last = max(line_start, start - _CONTEXT), min(line_end, end + _CONTEXT)
    lead = "  ..." if first > line_start else "  "
    shown = text[first:last].replace("\t", " ") + ("..." if last < line_end else "")
    carets = " " * (len(lead) + start - first) + "^" * max(end - start, 1)
    return f"{message}\n{lead}{shown}\n{carets}"


@contextmanager
def pointing_into(text: str) -> Iterator[None]:
    """Turn a fault in that expression into a refusal that shows where it lies."""
    try:
        yield
    except ExpressionError as error:
        raise Error(pointed_at(str(error), text, error.start, error.end)) from None


def checked(table: Table, text: str, *, as_filter: bool = False) -> Checked:
    """Check an expression, and print its warnings."""
    with pointing_into(text):
        result = table.check(text, as_filter=as_filter)
    warn_about(result, text)
    return result


def warn_about(result: Checked, text: str) -> None:
    for remark in result.remarks:
        if remark.kind == "warning":
            warn(pointed_at(remark.message, text, remark.start, remark.end))


def printing_values() -> AbstractContextManager[object]:
    """Where values scroll past on the terminal, a progress bar would only get in among them."""
    return execution(progress=(lambda fraction: None) if sys.stdout.isatty() else None)


class ProgressBar:
    """Shows on a terminal, once the work has gone on for a while."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._is_wanted = stream.isatty()
        self._began = time.monotonic()
        self._percent: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self._clear()

    def show(self, fraction: float) -> None:
        if not self._is_wanted or time.monotonic() - self._began < _QUIET_SECONDS:
            return
        if fraction >= 1:
            self._clear()
        elif int(100 * fraction) != self._percent:
            self._percent = int(100 * fraction)
            bar = ("#" * int(_BAR_WIDTH * fraction)).ljust(_BAR_WIDTH, ".")
            self._stream.write(f"[{bar}] {self._percent:3}%\r")
            self._stream.flush()

    def _clear(self) -> None:
        if self._percent is not None:
            self._stream.write(" " * (_BAR_WIDTH + 7) + "\r")
            self._stream.flush()
            self._percent = None
