"""A position in one line of region text."""

import re

from fvengine.regions.faults import quoted

_UNUSUAL_BLANK = re.compile(r"[^\S ]")
_BLANKS = re.compile(r"\s*")


class Cursor:
    """It always rests on something other than a blank, or at the end of the line."""

    def __init__(self, line: str) -> None:
        self._line = _UNUSUAL_BLANK.sub(" ", line)
        self._offset = 0
        self.move_to(0)

    @property
    def offset(self) -> int:
        return self._offset

    @property
    def at_end(self) -> bool:
        return self._offset == len(self._line)

    def move_to(self, offset: int) -> None:
        blanks = _BLANKS.match(self._line, offset)
        self._offset = blanks.end() if blanks else offset

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._line, self._offset)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.move_to(match.end())
        return match

    def take_rest(self) -> str:
        rest = self._line[self._offset :]
        self._offset = len(self._line)
        return rest.rstrip()

    def describe(self) -> str:
        """What comes next, for a message."""
        return "the end of the line" if self.at_end else quoted(self._line[self._offset :].rstrip())
