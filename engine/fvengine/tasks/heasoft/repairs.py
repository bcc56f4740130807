"""Rules for what CFITSIO refuses or gets wrong, where other words have the same meaning."""

from functools import partial

from fvengine.expressions.loading import column_type
from fvengine.expressions.syntax import Node
from fvengine.expressions.terms import Term, post_order
from fvengine.expressions.tokens import Kind, Span, unquoted
from fvengine.fits.columns import layout_of
from fvengine.tasks.heasoft.regions import absolute
from fvengine.tasks.heasoft.source import Source
from fvengine.tasks.heasoft.spelling import file_name, literal

_WRONG_FOR_CONSTANTS = frozenset({
    "angsep", "strmid", "strstr", "setnull", "defnull", "sum", "min", "max", "erf", "erfc",
    "gamma", "gtifind", "polygon", "region", "regfilter",
})  # fmt: skip
_RUNNING = frozenset({"accum", "seqdiff"})
_NULLS = {"bool": "(#null > 0)", "int": "#null", "float": "(1.0*#null)", "string": "#snull"}


def function_name(node: Node) -> str:
    return node.token.text.lower() if node.form == "call" and node.token else ""


def repair_terms(source: Source) -> None:
    """The rules that depend on how operators group, which only the checked tree knows."""
    _repair_constant(source, source.program.root)
    for term in post_order(source.program.root):
        for arg in term.args:
            if arg.span != term.span:
                _repair_constant(source, arg)
        if len(term.args) == 2:
            _repair_operator(source, *term.args)


def repair_node(source: Source, node: Node) -> None:
    name, args = function_name(node), node.children
    if node.form == "atom" and node.token and node.token.text.startswith("#$"):
        # CFITSIO reads on from here to the last $ of the whole expression.
        later = source.within(Span(node.span.end, len(source.program.text)))
        if any("$" in token.text for token in later):
            value = source.scope.table.header[unquoted(node.token)]
            assert isinstance(value, int | float | str)
            source.replace(node.span, lambda: literal(value))
    elif node.form == "index":
        for index in args[1:]:
            if source.term(index).type == "float":
                source.wrap(index.span, "(int)(", ")")
    elif name in ("gtifilter", "gtifind", "gtioverlap"):
        if args:
            source.replace(
                args[0].span, lambda: file_name(absolute(source, source.constant(args[0])))
            )
        if name == "gtifind":
            source.wrap(node.span, "((int)", ")")
    elif name in _RUNNING:
        _repair_running(source, args[0])
    elif name in ("nvalid", "array") and _is_boolean(source, args[0]):
        source.wrap(args[0].span, "(int)(", ")")
        if name == "array":
            source.wrap(node.span, "(", " == 1)")
    elif name == "defnull" and {source.term(arg).type for arg in args} == {"int", "float"}:
        for arg in args:
            if source.term(arg).type == "int":
                source.wrap(arg.span, "(float)(", ")")
    elif name == "setnull" and source.term(args[1]).type == "int":
        if source.constant(args[0]).item() % 1:
            source.replace(node.span, lambda: source.operand(args[1].span))


def _is_boolean(source: Source, arg: Node) -> bool:
    # nvalid() may be given a variable-length column, which cannot be checked on its own.
    table, tokens = source.scope.table, source.within(arg.span)
    named = [table.matching(unquoted(token)) for token in tokens if token.kind is Kind.NAME]
    if any(layout_of(table.columns[at]).format.descriptor for found in named for at in found):
        return False
    return source.term(arg).type == "bool"


def _repair_running(source: Source, arg: Node) -> None:
    term = source.term(arg)
    if term.type == "bool":
        source.wrap(arg.span, "(int)(", ")")
    if not term.varies and term.type != "bits":
        source.wrap(arg.span, "(", ") + 0*#row")


def _repair_constant(source: Source, term: Term) -> None:
    if term.value is None or term.shape or term.type == "bits":
        return
    tokens = source.within(term.span)
    if term.value.nulls().any():
        if len(tokens) > 1:
            source.replace(term.span, lambda: _NULLS[term.type])
        return
    value = term.value.data.item()
    symbols = {token.symbol for token in tokens}
    is_inexact = "**" in symbols and term.type == "int" and abs(value) > 2**53
    may_be_null_inside = "isnull" in symbols or "?" in symbols or term.type == "bool"
    if symbols & _WRONG_FOR_CONSTANTS or "%" in symbols or is_inexact or may_be_null_inside:
        known = value.decode(errors="replace") if isinstance(value, bytes) else value
        source.replace(term.span, lambda: literal(known))


def _repair_operator(source: Source, left: Term, right: Term) -> None:
    if left.span.start == right.span.start and len(left.args) == len(right.args) == 2:
        _repair_range(source, left.args[0].span, left.args[1].span, right.args[1].span)
        return
    symbols = _operators_between(source, left.span, right.span)
    if symbols == ["%"] and left.type == "float":
        source.replace(left.span.to(right.span), partial(_remainder, source, left.span, right.span))
    elif symbols in (["&"], ["|"], ["^^"]):
        for side in (left, right):
            if side.type == "int" and side.is_bare and _counts_as_real(source, side):
                source.wrap(side.span, "((int)", ")")


def _operators_between(source: Source, left: Span, right: Span) -> list[str]:
    between = source.within(Span(left.end, right.start))
    return [token.symbol for token in between if token.kind not in (Kind.OPEN, Kind.CLOSE)]


def _repair_range(source: Source, tested: Span, low: Span, high: Span) -> None:
    """CFITSIO works out what a range tests twice, which a running total does not survive."""
    is_range = _operators_between(source, tested, low) == ["="]
    if is_range and _RUNNING & {token.symbol for token in source.within(tested)}:

        def comparisons() -> str:
            value, least, most = map(source.operand, (tested, low, high))
            return f"({value} >= {least} && {value} <= {most})"

        source.replace(tested.to(high), comparisons)


def _remainder(source: Source, left: Span, right: Span) -> str:
    """CFITSIO's own holds the quotient in 32 bits, which a phase from mission time overflows."""
    x, y = source.operand(left), source.operand(right)
    return f"({x} - {y}*(int)(1.0*{x}/{y}))"


def _counts_as_real(source: Source, term: Term) -> bool:
    position = next(part.reads for part in post_order(term) if part.reads is not None)
    return column_type(layout_of(source.scope.table.columns[position])) == "float"
