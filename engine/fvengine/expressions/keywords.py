"""Keywords as terms: plain ones, paths through blocks, and repeated ones as vectors."""

import re

import numpy as np

from fvengine.arrays import Values, if_any
from fvengine.errors import ExpressionError
from fvengine.expressions.builder import Builder
from fvengine.expressions.terms import DTYPES, Term, promoted
from fvengine.expressions.tokens import Kind, Token, quote_keyword, quote_name, unquoted
from fvengine.fits.cards import Value
from fvengine.fits.header import Header, hierarchy_of
from fvengine.fits.parameters import AmbiguousError, Parameter, find_keyword, find_parameter
from fvengine.fits.units import TableUnit

INTEGER_RANGE = range(-(2**63), 2**63)

_INDEX = re.compile(r"\s*\[")


def parameter_named(table: TableUnit, token: Token) -> Parameter | None:
    """With a #, a keyword comes first, and a column counts only by the path that it stands for."""
    written, is_keyword = unquoted(token), token.kind is Kind.KEYWORD
    try:
        if not is_keyword:
            return find_parameter(table, written)
        found = find_keyword(table.header, written)
        is_path = len(written.split()) > 1 and not table.matching(written)
        return found or (find_parameter(table, written) if is_path else None)
    except AmbiguousError as error:
        spellings = [*map(quote_keyword if is_keyword else quote_name, error.paths)]
        raise ExpressionError(str(error), *token.span, suggestions=spellings) from None


def keyword_names(header: Header) -> list[str]:
    """The keywords as their cards spell them, and by their paths."""
    paths = (node.path for node in hierarchy_of(header).keywords if node.is_in_block)
    return [*header, *(path for path in paths if path not in header)]


def keyword_term(builder: Builder, token: Token, keyword: Parameter) -> Term:
    known = [_constant(builder, token, keyword, v) for v in keyword.values if v is not None]
    if not known:
        raise ExpressionError(f"The keyword {keyword.name} has no value.", *token.span)
    if len(keyword.values) == 1:
        return known[0]
    is_text = [term.type == "string" for term in known]
    if any(is_text) and not all(is_text):
        message = f"The cards of {keyword.name} mix text and numbers, which a vector cannot."
        raise ExpressionError(message, *token.span)
    if any(is_text) and not _INDEX.match(builder.text, token.end):
        raise ExpressionError(
            f"{keyword.name} holds {len(keyword.values)} strings. Pick one, as in {token.text}[1].",
            *token.span,
            unfinished=not builder.text[token.end :].strip(),
        )
    kind = "string" if any(is_text) else promoted(*known)
    elements = np.concatenate([term.value.data for term in known if term.value is not None])
    null = np.array([[value is None for value in keyword.values]])
    data = np.zeros(null.shape, DTYPES.get(kind, elements.dtype))
    data[~null] = elements
    width = max(term.width for term in known)
    return Term(kind, token.span, (null.size,), width, value=Values(data, if_any(null)))


def _constant(builder: Builder, token: Token, keyword: Parameter, value: Value) -> Term:
    if value is None or isinstance(value, complex):
        message = f"The keyword {keyword.name} is complex, which expressions cannot use."
        raise ExpressionError(message, *token.span)
    if isinstance(value, int) and value not in INTEGER_RANGE:
        value = float(value)
    return builder.constant(value, token.span)
