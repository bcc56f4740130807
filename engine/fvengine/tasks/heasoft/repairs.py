"""Rules for what CFITSIO refuses or gets wrong, where other words have the same meaning."""

from functools import partial

from fvengine.expressions.keywords import parameter_named
from fvengine.expressions.loading import column_type
from fvengine.expressions.syntax import Node
from fvengine.expressions.terms import Term, post_order
from fvengine.expressions.tokens import Kind, Span, Token, quote_name, unquoted
from fvengine.fits.columns import layout_of
from fvengine.fits.header import position_of
from fvengine.tasks.heasoft.regions import absolute
from fvengine.tasks.heasoft.source import Source
from fvengine.tasks.heasoft.spelling import file_name, literal

_WRONG_FOR_CONSTANTS = frozenset({
    "angsep", "strmid", "strstr", "setnull", "defnull", "sum", "min", "max", "erf", "erfc",
    "gamma", "gtifind", "gtioverlap", "polygon", "region", "regfilter",
})  # fmt: skip
_RUNNING = frozenset({"accum", "seqdiff"})
_NULLS = {"bool": "(#null > 0)", "int": "#null", "float": "(1.0*#null)", "string": "#snull"}


def function_name(node: Node) -> str:
    return node.token.text.lower() if node.form == "call" and node.token else ""


def repair_terms(source: Source) -> None:
    """The rules that depend on how operators group, which only the checked tree knows."""
    reached = 0
    for constant in sorted(source.program.constants, key=lambda c: (c.span.start, -c.span.end)):
        if constant.span.start >= reached:
            _repair_constant(source, constant)
            reached = constant.span.end
    for term in post_order(source.program.root):
        if len(term.args) == 2:
            _repair_operator(source, *term.args)


def repair_node(source: Source, node: Node) -> None:
    if node.form == "atom" and node.token and node.token.kind in (Kind.NAME, Kind.KEYWORD):
        _repair_name(source, node.token)
    elif node.form == "index":
        for index in node.children[1:]:
            if source.term(index).type == "float":
                source.wrap(index.span, "(int)(", ")")
    elif repair := _OF_CALLS.get(function_name(node)):
        repair(source, node)


def _repair_name(source: Source, token: Token) -> None:
    """CFITSIO knows no paths, and reads a quoted keyword up to the expression's last $."""
    table, written = source.scope.table, unquoted(token)
    if token.kind is Kind.NAME and table.matching(written):
        return
    found = parameter_named(table, token)
    assert found is not None
    if found.column is not None:
        source.replace(token.span, lambda: quote_name(found.name))
        return
    later = source.within(Span(token.end, len(source.program.text)))
    is_swallowing = token.text.startswith("#$") and any("$" in other.text for other in later)
    if is_swallowing or found.cards != (position_of(table.header, written),):
        texts = [literal(value) for value in found.values if isinstance(value, int | float | str)]
        source.replace(token.span, lambda: f"{{{','.join(texts)}}}" if texts[1:] else texts[0])


def _repair_gti(source: Source, call: Node) -> None:
    if call.children:
        file = call.children[0]
        source.overrule(file.span, lambda: file_name(absolute(source, source.constant(file))))
    if function_name(call) == "gtifind":
        source.wrap(call.span, "((int)", ")")


def _repair_nvalid(source: Source, call: Node) -> None:
    if _is_boolean(source, call.children[0]):
        source.wrap(call.children[0].span, "(int)(", ")")


def _repair_array(source: Source, call: Node) -> None:
    _give_varying_numbers(source, call)
    if source.term(call.children[0]).type == "bool":
        source.wrap(call.span, "(", " == 1)")


def _repair_defnull(source: Source, call: Node) -> None:
    types = {source.term(arg).type: arg for arg in call.children}
    if types.keys() == {"int", "float"}:
        source.wrap(types["int"].span, "(float)(", ")")


def _repair_setnull(source: Source, call: Node) -> None:
    """No integer equals a fraction, but CFITSIO would truncate the fraction."""
    marker, value = call.children
    if source.term(value).type == "int" and not float(source.constant(marker).item()).is_integer():
        source.replace(call.span, lambda: source.operand(value.span))


def _is_boolean(source: Source, arg: Node) -> bool:
    # nvalid() may be given a variable-length column, which cannot be checked on its own.
    table, tokens = source.scope.table, source.within(arg.span)
    named = [table.matching(unquoted(token)) for token in tokens if token.kind is Kind.NAME]
    if any(layout_of(table.columns[at]).format.descriptor for found in named for at in found):
        return False
    return source.term(arg).type == "bool"


def _give_varying_numbers(source: Source, call: Node) -> None:
    """Some functions go wrong when their first argument is a boolean or a constant."""
    arg = call.children[0]
    term = source.term(arg)
    if term.type == "bool":
        source.wrap(arg.span, "(int)(", ")")
    if not term.varies and term.type != "bits":
        source.wrap(arg.span, "(", ") + 0*#row")


def _repair_constant(source: Source, term: Term) -> None:
    if term.value is None or term.type == "bits":
        return
    if term.value.nulls().any():
        source.replace(term.span, lambda: _NULLS[term.type])
        return
    value = term.value.data.item()
    symbols = {token.symbol for token in source.within(term.span)}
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


_OF_CALLS = {
    **dict.fromkeys(("gtifilter", "gtifind", "gtioverlap"), _repair_gti),
    **dict.fromkeys(_RUNNING, _give_varying_numbers),
    "nvalid": _repair_nvalid,
    "array": _repair_array,
    "defnull": _repair_defnull,
    "setnull": _repair_setnull,
}
