"""A region as a term of a table's filter."""

import re
from collections.abc import Iterator

from fvengine.expressions.tokens import Kind as TokenKind
from fvengine.expressions.tokens import Span, tokenize
from fvengine.regions import Region, placing
from fvengine.regions.model import Entry, Figure, Kind, Operator
from fvengine.regions.writing.spelling import PLAIN, figure_text
from fvengine.regions.writing.substitutes import without_middle_rings
from fvengine.tasks.gestures.combining import combined

_NUMBER = r"(?<![\w.])-?\d+\.?\d*(?:e[+-]?\d+)?"
_LONGEST_PATTERN = 2000


def term_for(region: Region, x: str, y: str) -> str:
    """The condition for lying in a region that is in pixels. A lone shape has its own function."""
    match region.entries:
        case ():
            return ""
        case (Entry(Operator.ADD, Figure(Kind.CIRCLE | Kind.ELLIPSE | Kind.BOX) as figure),):
            return f"{figure_text(figure, PLAIN)[:-1]},{x},{y})"
        case (Entry(Operator.ADD, Figure(Kind.POLYGON) as figure),):
            points = placing.as_written(figure).points
            vertices = ", ".join(",".join(repr(v).removesuffix(".0") for v in p) for p in points)
            return f"polygon({{{vertices}}},{x},{y})"
    return f'region("{"; ".join(map(_signed, region.entries))}",{x},{y})'


def with_term(text: str, old: str, new: str) -> str:
    """A filter in which `new` takes the place of `old`, or else is one more condition."""
    found = _find(text, old)
    if not found:
        return text if new in text else combined(text, new, "intersect")
    if new:
        return text.replace(found, new, 1)
    kept = (part for part in _conditions(text) if part.strip("() ") != found.strip("() "))
    return " && ".join(part.replace(found, "F") for part in kept)


def without_term(text: str, term: str) -> str:
    """The conditions of a filter that have nothing to do with the term."""
    found = _find(text, term)
    return " && ".join(part for part in _conditions(text) if found not in part) if found else text


def _find(text: str, term: str) -> str:
    """The term as the text has it, in which its numbers may have been retyped."""
    if term in text:
        return term
    if len(term) > _LONGEST_PATTERN:
        return ""
    match = re.search(rf"\s*{_NUMBER}\s*".join(map(re.escape, re.split(_NUMBER, term))), text)
    return match[0] if match else ""


def _conditions(text: str) -> Iterator[str]:
    """The parts of a text that && joins, at its outermost level."""
    cuts: list[Span] = []
    depth = 0
    for token in tokenize(text):
        depth += (token.kind is TokenKind.OPEN) - (token.kind is TokenKind.CLOSE)
        if depth == 0 and token.kind is TokenKind.OPERATOR:
            if token.symbol in ("||", "?"):
                cuts = []
                break
            cuts += [token.span] if token.symbol == "&&" else []
    starts, ends = [0, *(cut.end for cut in cuts)], [*(cut.start for cut in cuts), len(text)]
    return (text[start:end].strip() for start, end in zip(starts, ends, strict=True))


def _signed(entry: Entry) -> str:
    return "-" * (entry.operator is Operator.REMOVE) + _content(entry)


def _content(entry: Entry) -> str:
    if isinstance(entry.content, Figure):
        # Text cannot give both two angles and the rims in between, which select nothing more.
        return figure_text(without_middle_rings(entry.content), PLAIN)
    if any(part.operator is Operator.ADD for part in entry.content):
        terms = (
            ("-" if p.operator is Operator.REMOVE else "+") + _content(p) for p in entry.content
        )
        return f"({''.join(terms).removeprefix('+')})"
    factors = ("!" * (part.operator is Operator.REMOVE) + _content(part) for part in entry.content)
    return f"({'*'.join(factors)})"
