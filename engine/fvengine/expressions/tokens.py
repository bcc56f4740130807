"""Text to tokens. Any text can be split, so that an editor can colour it as it is typed."""

import re
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

BUILT_INS = {
    "#PI": "π",
    "#E": "the base of natural logarithms",
    "#DEG": "π/180, which turns degrees into radians",
    "#ROW": "the row number, from 1",
    "#NULL": "the integer NULL",
    "#SNULL": "the string NULL",
}
CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Kind(StrEnum):
    INTEGER = "integer"
    REAL = "real"
    BOOLEAN = "boolean"
    STRING = "string"
    MASK = "mask"
    NAME = "name"
    KEYWORD = "keyword"
    BUILT_IN = "built_in"
    FUNCTION = "function"
    CAST = "cast"
    OPERATOR = "operator"
    OPEN = "open"
    CLOSE = "close"
    COMMA = "comma"
    COMMENT = "comment"
    FILE = "file"
    UNCLOSED = "unclosed"
    INVALID = "invalid"


class Span(NamedTuple):
    start: int
    end: int

    def to(self, last: "Span") -> "Span":
        return Span(self.start, last.end)


class Token(NamedTuple):
    kind: Kind
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def symbol(self) -> str:
        """An operator or cast in its one canonical spelling."""
        return _SPELLINGS.get(self.text.lower().strip("."), self.text.lower())

    @property
    def plain_text(self) -> str:
        """The text, with a typographic minus sign or quotes as they are typed."""
        if self.text[0].isascii() or self.kind not in (Kind.OPERATOR, Kind.STRING):
            return self.text
        quote = '"' if "'" in self.text else "'"
        return self.symbol if self.kind is Kind.OPERATOR else quote + self.text[1:-1] + quote


_SPELLINGS = {
    "eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "=<": "<=", "=>": ">=",
    "and": "&&", "or": "||", "not": "!", "xor": "^^", "^": "**", "(double)": "(float)",
    "−": "-", "–": "-",
}  # fmt: skip

_WORD = r"[A-Za-z_][A-Za-z0-9_]*"
_WORD_ENDS = r"(?![A-Za-z0-9_(])"
# Word processors curl the quotes of an expression that is pasted through them.
_QUOTES = (("'", "'"), ('"', '"'), ("‘", "’"), ("’", "’"), ("“", "”"), ("”", "”"))


def _pattern(line_end: str) -> re.Pattern[str]:
    """Alternatives in an order that always takes the longest token."""
    quoted = rf"\$[^${line_end}]*\$"
    forms = {
        "blank": r"[\s\u200b\ufeff]+",
        Kind.COMMENT: r"//[^\n]*",
        Kind.INTEGER: r"0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]++(?!\.|[eEdD][+-]?[0-9])",
        Kind.REAL: r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?",
        Kind.OPERATOR: r"(?i:\.?(?:eq|ne|lt|le|gt|ge|and|or|not)\.|\.xor\.)"
        r"|\*\*|\^\^|&&|\|\||[=!<>]=|=[<>]|[-+*/%^&|<>=!~?:−–]",
        Kind.CAST: r"\((?:int|float|double|INT|FLOAT|DOUBLE)\)",
        Kind.BOOLEAN: rf"[TtFf]{_WORD_ENDS}",
        Kind.MASK: rf"(?:[bB][01xX]+|[oO][0-7xX]+|[hH][0-9a-fA-FxX]+){_WORD_ENDS}",
        Kind.FUNCTION: rf"{_WORD}(?=[ \t]*\()",
        Kind.NAME: rf"{_WORD}|{quoted}",
        Kind.KEYWORD: rf"\#(?:[A-Za-z0-9_]+|{quoted})",
        Kind.STRING: "|".join(rf"{left}[^{right}{line_end}\0]*{right}" for left, right in _QUOTES),
        Kind.OPEN: r"[(\[{]",
        Kind.CLOSE: r"[)\]}]",
        Kind.COMMA: ",",
        Kind.UNCLOSED: r"""(?:['"‘’“”]|\#?\$)[^\n]*""",
        Kind.INVALID: r"[\s\S]",
    }
    return re.compile("|".join(f"(?P<{kind}>{form})" for kind, form in forms.items()))


_TYPED = _pattern(r"\n")
_FROM_FILE = _pattern("")


def tokenize(text: str, *, from_file: bool = False) -> Iterator[Token]:
    """The tokens of `text`. In a file, lines count as joined, so a string may span two."""
    if text.lstrip().startswith("@"):
        yield Token(Kind.FILE, text.strip(), text.index("@"), len(text.rstrip()))
        return
    pattern, at = _FROM_FILE if from_file else _TYPED, 0
    follows_function = False
    while match := pattern.match(text, at):
        start, at = match.span()
        if match.lastgroup == "blank":
            continue
        kind = Kind(str(match.lastgroup))
        if kind is Kind.CAST and follows_function:
            kind, at = Kind.OPEN, start + 1
        elif kind is Kind.KEYWORD and match[0].upper() in BUILT_INS:
            kind = Kind.BUILT_IN
        follows_function = kind is Kind.FUNCTION
        yield Token(kind, text[start:at], start, at)


def unquoted(token: Token) -> str:
    """What a name, keyword or string stands for, without its `#`, `$` or quotes."""
    text = token.text.removeprefix("#") if token.kind is Kind.KEYWORD else token.text
    is_quoted = token.kind is Kind.STRING or text.startswith("$")
    return text[1:-1].replace("\n", " ") if is_quoted else text


def quote_name(name: str) -> str:
    """A column's name as an expression must spell it."""
    match = _TYPED.match(name) if re.fullmatch(_WORD, name) else None
    return name if match and match.lastgroup == Kind.NAME else f"${name}$"


def quote_keyword(name: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z0-9_]+", name) and f"#{name.upper()}" not in BUILT_INS
    return f"#{name}" if is_plain else f"#${name}$"
