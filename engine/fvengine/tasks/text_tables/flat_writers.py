"""The formats that have neither arrays nor types: CSV, TSV, fixed-width text and LaTeX."""

import re
from collections.abc import Iterable, Iterator

from fvengine.arrays import Rows
from fvengine.executor import stage
from fvengine.tasks.text_tables.excerpt import Excerpt
from fvengine.tasks.text_tables.guard import guarded
from fvengine.tasks.text_tables.literals import is_word
from fvengine.tasks.text_tables.splitting import quoted

# Fixed-width text has no quotes, so a comment lists the text columns that look like numbers.
TEXT_COLUMNS = "# Text in columns"

_GAP = "  "
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
# What an importer could take for a delimiter, a comment, a rule or the end of a line.
_NEEDS_QUOTES = re.compile(r'[,;|"\x00-\x1f]|^[ #`]|^[-=+: ]+$')
_LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
        # After the \\ that ends a row, these two would be read as its options.
        "[": "{[}", "*": "{*}",
    }
)  # fmt: skip


def delimited(excerpt: Excerpt, *, delimiter: str, raw: bool) -> Iterator[str]:
    def field(string: str) -> str:
        text = string if raw else guarded(string)
        # Quotes also tell a string such as 12 or T from the value that it looks like.
        return quoted(text) if text and (_NEEDS_QUOTES.search(text) or not is_word(text)) else text

    def lines(rows: Rows) -> str:
        records = zip(*excerpt.fields(rows, field), strict=True)
        # A row of nothing but NULLs starts with quotes, or it would pass for an empty line.
        return "".join(("" if any(r) else '""') + delimiter.join(r) + "\n" for r in records)

    excerpt.flatten(as_doubles=True)
    yield delimiter.join(field(name) for name, _ in excerpt.headings()) + "\n"
    yield from excerpt.map(lines)


def fixed_width(excerpt: Excerpt) -> Iterator[str]:
    """Names, a rule of dashes that shows the extent of each column, and the rows."""
    excerpt.flatten(as_doubles=True)
    headings = excerpt.headings()
    widths = [len(name) for name, _ in headings]
    disguised: set[int] = set()
    with stage(0, 0.45):
        for fields in excerpt.map(lambda rows: excerpt.fields(rows, on_one_line)):
            widths = [max(width, *map(len, f)) for width, f in zip(widths, fields, strict=True)]
            disguised |= {
                number
                for number, ((_, source), field) in enumerate(zip(headings, fields, strict=True), 1)
                if source.is_text and not all(map(is_word, filter(None, map(str.strip, field))))
            }
    if disguised:
        yield f"{TEXT_COLUMNS} {' '.join(map(str, sorted(disguised)))}\n"
    line = _GAP.join(
        f"{{:{'<' if source.kind == 'string' else '>'}{width}}}"
        for (_, source), width in zip(headings, widths, strict=True)
    )
    line += "\n"
    yield line.format(*(on_one_line(name) for name, _ in headings))
    yield line.format(*("-" * width for width in widths))
    with stage(0.45, 1):
        yield from excerpt.map(
            lambda rows: "".join(map(line.format, *excerpt.fields(rows, on_one_line)))
        )


def latex(excerpt: Excerpt) -> Iterator[str]:
    def line(fields: Iterable[str]) -> str:
        return " & ".join(fields) + " \\\\\n"

    excerpt.flatten(as_doubles=False)
    names, sources = zip(*excerpt.headings(), strict=True)
    alignment = "".join("l" if source.kind == "string" else "r" for source in sources)
    yield f"\\begin{{tabular}}{{{alignment}}}\n\\hline\n"
    yield line(map(_for_latex, names))
    if any(source.column.unit for source in sources):
        yield line(_for_latex(source.column.unit) for source in sources)
    yield "\\hline\n"
    yield from excerpt.map(
        lambda rows: "".join(map(line, zip(*excerpt.fields(rows, _for_latex), strict=True)))
    )
    yield "\\hline\n\\end{tabular}\n"


def on_one_line(text: str) -> str:
    """Text with a blank for each control character."""
    return _CONTROL.sub(" ", text)


def _for_latex(text: str) -> str:
    return on_one_line(text).translate(_LATEX_ESCAPES)
