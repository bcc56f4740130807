"""A shape as a condition, and the shapes that a condition holds."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from fvengine.expressions.tokens import Kind, Span, tokenize
from fvengine.tasks.gestures.combining import operand
from fvengine.tasks.gestures.shapes import Point, Shape, around
from fvengine.tasks.plotting.axes import Range

_NUMBER = r"\s*-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\s*"
_STARTS_A_TERM = r"(?:^|(?<=[(&|]))\s*"
_ENDS_A_TERM = r"(?=$|[),]|&&|\|\||//)"


class Scale(NamedTuple):
    """The expression along an axis, and the size of a screen pixel in plot coordinates."""

    text: str
    is_log: bool = False
    pixel: float = 0
    is_whole: bool = False

    @property
    def drawn(self) -> str:
        """The expression for the plot coordinate, in which curved and slanted edges are drawn."""
        return f"log10({self.text})" if self.is_log else self.text

    def coordinate(self, value: float) -> str:
        return rounded(value, self.pixel)

    def value(self, coordinate: float) -> str:
        """A plot coordinate in the data's own units."""
        if not self.is_log:
            return self.coordinate(coordinate)
        value = 10 ** max(min(coordinate, 300), -300)
        return rounded(value, value * math.log(10) * self.pixel)


class Scales(NamedTuple):
    """A histogram of one expression has no `y`."""

    x: Scale
    y: Scale | None


def rounded(value: float, pixel: float) -> str:
    """A number with just the digits that tell one screen pixel from the next."""
    decimals = -math.floor(math.log10(pixel)) if 0 < pixel < math.inf else 17
    return repr(round(float(value), decimals) + 0.0).removesuffix(".0")


def shape_text(shape: Shape, scales: Scales) -> str:
    x, y = scales
    xs, ys = shape.bounds
    if shape.kind == "x range" or y is None:
        return _range_text(x, xs)
    if shape.kind == "y range":
        return _range_text(y, ys)
    if shape.kind == "box":
        return f"{_range_text(x, xs)} && {_range_text(y, ys)}"
    if shape.kind == "polygon":
        numbers = (
            "{" + ", ".join(f"{x.coordinate(a)},{y.coordinate(b)}" for a, b in shape.points) + "}"
        )
    else:
        numbers = f"{x.coordinate(sum(xs) / 2)},{y.coordinate(sum(ys) / 2)},{_radius(x, xs)}"
        numbers += f",{_radius(y, ys)},0" if shape.kind == "ellipse" else ""
    return f"{shape.kind}({numbers},{x.drawn},{y.drawn})"


def shapes_in(text: str, scales: Scales) -> list[tuple[Span, Shape]]:
    """The shapes on those axes that are written in an expression, and where."""
    starts = {token.start for token in tokenize(text) if token.kind is not Kind.COMMENT}
    found: list[tuple[Span, Shape]] = []
    for kind, pattern in _patterns(scales):
        for match in re.finditer(pattern, text, re.IGNORECASE):
            span = Span(match.start(1), match.start(1) + len(match[1].rstrip()))
            numbers = [float(n) for group in match.groups()[1:] for n in re.split("[,:]", group)]
            is_in_a_box = any(known.start <= span.start < known.end for known, _ in found)
            shape = _shape(kind, numbers, scales)
            if span.start in starts and not is_in_a_box and shape is not None:
                found.append((span, shape))
    return sorted(found, key=lambda pair: pair[0])


def _range_text(scale: Scale, span: Range) -> str:
    low, high = map(scale.value, span)
    if scale.is_whole and math.ceil(float(low)) <= math.floor(float(high)):
        low, high = str(math.ceil(float(low))), str(math.floor(float(high)))
    return f"{operand(scale.text)} = {low}:{high}"


def _radius(scale: Scale, span: Range) -> str:
    return scale.coordinate(max((span[1] - span[0]) / 2, scale.pixel))


def _patterns(scales: Scales) -> Iterator[tuple[str, str]]:
    """In each, the first group is the whole shape and the others hold its numbers."""

    def ranges(*axes: Scale) -> str:
        each = (rf"{re.escape(operand(axis.text))}\s*=({_NUMBER}:{_NUMBER})" for axis in axes)
        return _STARTS_A_TERM + "(" + r"&&\s*".join(each) + ")" + _ENDS_A_TERM

    x, y = scales
    if y is not None:
        point = rf",\s*{re.escape(x.drawn)}\s*,\s*{re.escape(y.drawn)}\s*\)"
        yield "circle", rf"\b(circle\(({_NUMBER}(?:,{_NUMBER}){{2}}){point})"
        yield "ellipse", rf"\b(ellipse\(({_NUMBER}(?:,{_NUMBER}){{3}}),\s*0\s*{point})"
        yield "polygon", rf"\b(polygon\(\s*\{{((?>{_NUMBER})(?:,(?>{_NUMBER})){{5,}})\}}\s*{point})"
        yield "box", ranges(x, y)
    yield "x range", ranges(x)
    if y is not None:
        yield "y range", ranges(y)


def _shape(kind: str, numbers: list[float], scales: Scales) -> Shape | None:
    if not all(map(math.isfinite, numbers)):
        return None
    if kind == "polygon":
        vertices = tuple(zip(numbers[::2], numbers[1::2], strict=False))
        return None if len(numbers) % 2 else Shape("polygon", vertices)
    if kind == "circle":
        return around("circle", (numbers[0], numbers[1]), numbers[2], numbers[2])
    if kind == "ellipse":
        return around("ellipse", (numbers[0], numbers[1]), numbers[2], numbers[3])
    xs = (0.0, 0.0) if kind == "y range" else _coordinates(scales.x, numbers[:2])
    ys = (
        (0.0, 0.0)
        if kind == "x range" or scales.y is None
        else _coordinates(scales.y, numbers[-2:])
    )
    if xs is None or ys is None:
        return None
    corners = ((xs[0], ys[0]), (xs[1], ys[1]))
    return Shape("box" if kind == "box" else "x range" if kind == "x range" else "y range", corners)


def _coordinates(scale: Scale, ends: list[float]) -> Point | None:
    low, high = ends
    if low > high or (scale.is_log and low <= 0):
        return None
    return (math.log10(low), math.log10(high)) if scale.is_log else (low, high)
