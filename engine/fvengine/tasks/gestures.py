"""Shapes drawn on a plot as expressions, and the shapes that an expression holds."""

import math
import re
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.expressions.tokens import Kind, Span, tokenize

ShapeKind: TypeAlias = Literal["box", "circle", "ellipse"]
Combination: TypeAlias = Literal["replace", "add", "subtract", "intersect"]

_NUMBER = r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*"
_STARTS_A_TERM = r"(?:^|(?<=[(&|]))\s*"
_ENDS_A_TERM = r"(?=$|\)|&&|\|\||//)"
_MAX_RUNS = 2_000


@dataclass(frozen=True)
class Shape:
    """A box, circle or upright ellipse, by the box that bounds it."""

    kind: ShapeKind
    left: float
    right: float
    bottom: float
    top: float


class Axes(NamedTuple):
    """The expressions that are plotted, and the size of a screen pixel along each."""

    x: str
    y: str
    x_pixel: float = 0
    y_pixel: float = 0


def shape_expression(shape: Shape, axes: Axes) -> str:
    """The condition for lying in a shape, with its numbers rounded to screen precision."""

    def x(value: float) -> str:
        return rounded(value, axes.x_pixel)

    def y(value: float) -> str:
        return rounded(value, axes.y_pixel)

    if shape.kind == "box":
        across = f"{_operand(axes.x)} = {x(shape.left)}:{x(shape.right)}"
        return f"{across} && {_operand(axes.y)} = {y(shape.bottom)}:{y(shape.top)}"
    centre = f"{x((shape.left + shape.right) / 2)},{y((shape.bottom + shape.top) / 2)}"
    sizes = x((shape.right - shape.left) / 2)
    if shape.kind == "ellipse":
        sizes += f",{y((shape.top - shape.bottom) / 2)},0"
    return f"{shape.kind}({centre},{sizes},{axes.x},{axes.y})"


def shapes_in(text: str, axes: Axes) -> list[tuple[Span, Shape]]:
    """The shapes on those axes that are written in an expression, and where."""
    x, y = re.escape(axes.x), re.escape(axes.y)
    point = rf",\s*{x}\s*,\s*{y}\s*\)"
    ranges = (rf"{re.escape(_operand(axis))}\s*={_NUMBER}:{_NUMBER}" for axis in axes[:2])
    patterns = {
        "circle": rf"\b(circle\({_NUMBER},{_NUMBER},{_NUMBER}{point})",
        "ellipse": rf"\b(ellipse\({_NUMBER},{_NUMBER},{_NUMBER},{_NUMBER},\s*0\s*{point})",
        "box": _STARTS_A_TERM + "(" + r"&&\s*".join(ranges) + ")" + _ENDS_A_TERM,
    }
    starts = {token.start for token in tokenize(text) if token.kind is not Kind.COMMENT}
    found = []
    for kind, pattern in patterns.items():
        for match in re.finditer(pattern, text, re.IGNORECASE):
            shape = _shape(kind, [float(number) for number in match.groups()[1:]])
            if match.start(1) in starts and shape is not None:
                found.append((Span(match.start(1), match.start(1) + len(match[1].rstrip())), shape))
    return sorted(found, key=lambda pair: pair[0])


def combined(old: str, new: str, how: Combination) -> str:
    """`old` must be on one line and without comments."""
    if how == "replace" or not old:
        return f"!{_operand(new)}" if how == "subtract" else new
    if how == "add":
        return f"{_bracketed_if(old, '?')} || {_bracketed_if(new, '&&')}"
    kept = _bracketed_if(old, "||", "?")
    return f"{kept} && !{_operand(new)}" if how == "subtract" else f"{kept} && {new}"


def rows_expression(rows: Array) -> str:
    """The condition for being one of those rows, which count from 0."""
    ordered = np.sort(rows) + 1
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    if len(breaks) >= _MAX_RUNS:
        raise Error(
            f"These rows lie in more than {_MAX_RUNS:,} separate runs. Select them by a condition."
        )
    runs = zip(ordered[np.r_[0, breaks + 1]], ordered[np.r_[breaks, -1]], strict=True)
    return " || ".join(f"#row == {a}" if a == b else f"#row = {a}:{b}" for a, b in runs)


def _shape(kind: str, numbers: list[float]) -> Shape | None:
    if kind == "box":
        shape = Shape("box", *numbers)
    else:
        x, y, a, b = (*numbers, numbers[-1])[:4]
        shape = Shape("circle" if kind == "circle" else "ellipse", x - a, x + a, y - b, y + b)
    has_area = 0 < shape.right - shape.left < math.inf and 0 < shape.top - shape.bottom < math.inf
    return shape if has_area else None


def rounded(value: float, pixel: float) -> str:
    """A number with just the digits that tell one screen pixel from the next."""
    decimals = -math.floor(math.log10(pixel)) if pixel > 0 else 17
    return repr(round(float(value), decimals) + 0.0).removesuffix(".0")


def _outer_operators(text: str) -> set[str]:
    found, depth = set(), 0
    for token in tokenize(text):
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if depth == 0 and token.kind in (Kind.OPERATOR, Kind.CAST):
            found.add(token.symbol)
    return found


def _operand(text: str) -> str:
    return f"({text})" if _outer_operators(text) else text


def _bracketed_if(text: str, *operators: str) -> str:
    return f"({text})" if _outer_operators(text).intersection(operators) else text
