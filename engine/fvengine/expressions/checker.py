"""The second pass: names, types and shapes, from the header alone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fvengine.errors import Error, ExpressionError
from fvengine.executor import checkpoint
from fvengine.expressions import atoms, traps, vectors
from fvengine.expressions.builder import Builder, Remark
from fvengine.expressions.explanations import best_explanation
from fvengine.expressions.functions import call, look_up
from fvengine.expressions.grouping import group
from fvengine.expressions.parser import parse
from fvengine.expressions.scope import Scope
from fvengine.expressions.syntax import Node
from fvengine.expressions.terms import Term
from fvengine.expressions.tokens import Kind, Span, tokenize
from fvengine.textfiles import read_text

MAX_BYTES = 1 << 20

_COMMENT_LINE = re.compile(r"^//.*", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Program:
    """A checked expression.

    `text` is the expression itself, read from its file if it was `@file`. In that case `included`
    is the span of the `@file`, to which every fault is put down. `constants` are the compound parts
    of the text that have one value, which the tree may hold in another form, or not at all.
    """

    scope: Scope
    text: str
    root: Term
    remarks: tuple[Remark, ...]
    constants: tuple[Term, ...]
    included: Span | None = None

    @property
    def one_line(self) -> str:
        """The expression without its comments and line breaks, as a HISTORY card records it."""
        parts, end = [], None
        for token in tokenize(self.text, from_file=self.included is not None):
            if token.kind is not Kind.COMMENT:
                text = token.plain_text
                parts.append(text if end in (None, token.start) else f" {text}")
                end = token.end
        return "".join(parts).replace("\n", " ")

    def fault(self, message: str, span: Span | None = None) -> ExpressionError:
        return ExpressionError(message, *(self.included or span or self.root.span))


def check(scope: Scope, text: str, *, as_filter: bool = False) -> Program:
    if not isinstance(text, str):
        raise ExpressionError(f"An expression is text, not {type(text).__name__}.")
    if len(text) > MAX_BYTES:
        raise ExpressionError("An expression is limited to 1 MB.", MAX_BYTES, len(text))
    if text.lstrip().startswith("@"):
        return _check_file(scope, text, as_filter)
    return _check_text(Builder(scope, text), as_filter, from_file=False)


def _check_file(scope: Scope, text: str, as_filter: bool) -> Program:
    span = Span(text.index("@"), len(text.rstrip()))
    name = text[span.start + 1 : span.end].strip()
    try:
        content = read_text(scope.file(name), limit=2 * MAX_BYTES + 2)
    except Error as refusal:
        could_grow = not name or any(known.startswith(name) for known in scope.file_names(name))
        raise ExpressionError(
            str(refusal), *span, unfinished=could_grow and name not in scope.file_names(name)
        ) from None
    if len(content) > MAX_BYTES:
        raise ExpressionError(f"An expression is limited to 1 MB, and {name} is larger.", *span)

    def placed(message: str, offset: int) -> str:
        line = content.count("\n", 0, offset) + 1
        return f"In {name}, line {line}: {message}"

    # Blanking a comment line, rather than dropping it, keeps the line numbers.
    content = _COMMENT_LINE.sub("", content)
    try:
        program = _check_text(Builder(scope, content), as_filter, from_file=True)
    except ExpressionError as error:
        raise ExpressionError(placed(str(error), error.start), *span) from None
    remarks = tuple(Remark(r.kind, placed(r.message, r.start), *span) for r in program.remarks)
    return replace(program, remarks=remarks, included=span)


def _check_text(builder: Builder, as_filter: bool, *, from_file: bool) -> Program:
    try:
        root = _root(builder, as_filter, from_file)
    except ExpressionError as error:
        raise best_explanation(
            builder, error, lambda text: _root(builder.for_text(text), as_filter, from_file)
        ) from None
    remarks = sorted(dict.fromkeys(builder.remarks), key=lambda remark: remark.start)
    return Program(builder.scope, builder.text, root, tuple(remarks), tuple(builder.constants))


def _root(builder: Builder, as_filter: bool, from_file: bool) -> Term:
    tree, additions = parse(builder.text, from_file=from_file)
    root = _fixed_length(builder, _walk(builder, tree))
    if as_filter:
        _require_filter(builder, root)
    for span, addition in additions:
        builder.mark_extension(span, addition)
        traps.warn_of_floor_division(builder, span)
    return root


def _require_filter(builder: Builder, root: Term) -> None:
    builder.require_condition(root, "A filter must be true or false")
    if root.shape:
        raise root.fault(
            f"A filter must be one condition for each row, but {builder.is_a(root)}. Pick an"
            " element with [i], or count the true ones, as in sum(V > 0) > 0."
        )


def _walk(builder: Builder, tree: Node) -> Term:
    """Check each node after its children, without recursion."""
    checked: list[Term] = []
    stack = [(tree, False)]
    while stack:
        checkpoint()
        node, is_ready = stack.pop()
        if is_ready or not node.children:
            first = len(checked) - len(node.children)
            term = _check_node(builder, node, checked[first:])
            checked[first:] = [builder.as_written(term) if node.children else term]
        else:
            if node.form == "call" and node.token is not None:
                look_up(builder, node.token)
            stack.append((node, True))
            stack.extend((child, False) for child in reversed(node.children))
    return checked[0]


def _check_node(builder: Builder, node: Node, children: Sequence[Term]) -> Term:
    if node.token is not None:
        if node.form == "atom":
            return atoms.atom(builder, node.token)
        return call(builder, node.token, node.span, children)
    if node.form == "group":
        return replace(children[0], span=node.span, operator="")
    takes_ragged_first = node.form in ("index", "offset")
    others = [_fixed_length(builder, child) for child in children[takes_ragged_first:]]
    if node.form == "index":
        return vectors.index(builder, node.span, children[0], others)
    if node.form == "offset":
        is_name = node.children[0].form == "atom"
        return vectors.offset(builder, node.span, children[0], others[0], is_name=is_name)
    if node.form == "vector":
        return vectors.vector(builder, node.span, others)
    return group(builder, others, node.operators)


def _fixed_length(builder: Builder, term: Term) -> Term:
    builder.refuse_ragged(term)
    return term
