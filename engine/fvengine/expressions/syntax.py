"""The tree that parsing gives."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from fvengine.expressions.tokens import Span, Token

Form: TypeAlias = Literal["atom", "group", "call", "vector", "index", "offset", "chain"]


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """A part of an expression.

    `token` is an atom's own, or the name of a call. The children of an index or offset start with
    what it applies to. A chain lists its `operators` as the ones before each of its children.
    """

    form: Form
    span: Span
    children: tuple["Node", ...] = ()
    token: Token | None = None
    operators: tuple[tuple[Token, ...], ...] = ()
