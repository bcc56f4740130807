"""Colours for the engine's own tokens, and the mapping of its offsets to Qt's."""

from PySide6.QtGui import QColor, QSyntaxHighlighter, QTextCharFormat, QTextDocument

from fvengine.expressions.tokens import CLOSERS, Kind, Token, tokenize
from fvpy.widgets.theme import colours, themes

# Beyond this, text is still checked in the background, but nothing is done on each key.
LONGEST_ASSISTED = 10_000


def to_qt(text: str, offset: int) -> int:
    """Qt counts UTF-16 units where Python counts characters."""
    return (
        offset if text.isascii() else len(text[:offset].encode("utf-16-le", "surrogatepass")) // 2
    )


def from_qt(text: str, position: int) -> int:
    if text.isascii():
        return position
    return len(
        text.encode("utf-16-le", "surrogatepass")[: 2 * position].decode("utf-16-le", "replace")
    )


def bracket_pair(text: str, position: int) -> list[Token]:
    """The bracket that touches a position, and its partner."""
    opened: list[Token] = []
    for token in tokenize(text):
        if token.kind is Kind.OPEN:
            opened.append(token)
        elif token.kind is Kind.CLOSE and opened:
            pair = [opened.pop(), token]
            if CLOSERS[pair[0].text] == token.text and any(position in end.span for end in pair):
                return pair
    return []


class Highlighter(QSyntaxHighlighter):
    def __init__(self, document: QTextDocument) -> None:
        super().__init__(document)
        self._formats: dict[Kind, QTextCharFormat] = {}
        self._take_colours()
        themes().changed.connect(self._follow_theme)

    def _follow_theme(self) -> None:
        self._take_colours()
        self.rehighlight()

    def _take_colours(self) -> None:
        shades = colours()
        for colour, kinds in {
            shades.number: (Kind.INTEGER, Kind.REAL, Kind.BOOLEAN, Kind.MASK),
            shades.string: (Kind.STRING, Kind.UNCLOSED, Kind.FILE),
            shades.keyword: (Kind.KEYWORD, Kind.BUILT_IN),
            shades.accent: (Kind.FUNCTION, Kind.CAST),
            shades.muted: (Kind.COMMENT,),
        }.items():
            look = QTextCharFormat()
            look.setForeground(QColor(colour))
            self._formats |= dict.fromkeys(kinds, look)

    def highlightBlock(self, text: str) -> None:
        for token in tokenize(text[:LONGEST_ASSISTED]):
            if token.kind in self._formats:
                start = to_qt(text, token.start)
                self.setFormat(start, to_qt(text, token.end) - start, self._formats[token.kind])
