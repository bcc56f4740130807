"""What CFITSIO cannot be made to do alike."""

from collections.abc import Iterator

from fvengine.expressions.terms import Term, columns_read, post_order
from fvengine.expressions.tokens import Kind, tokenize
from fvengine.fits.columns import layout_of
from fvengine.fits.units import TableUnit
from fvengine.tasks.heasoft.source import Source
from fvengine.tasks.heasoft.spelling import LONGEST_STRING

_RANDOM = "CFITSIO draws other random numbers, so it will select other rows."
_OF_FUNCTIONS = {
    **{name: f"CFITSIO has no function {name}()." for name in ("erf", "erfc", "gamma", "fitsfunc")},
    **dict.fromkeys(("random", "randomn", "randomp"), _RANDOM),
    "strmid": "Past the end of a string, strmid() gives an empty string in CFITSIO, and not NULL.",
    "gtioverlap": "In CFITSIO, gtioverlap() needs intervals that are sorted and do not overlap.",
}


def caveats(source: Source, text: str) -> Iterator[str]:
    """Sentences about the translated `text`."""
    table, root = source.scope.table, source.program.root
    yield from _of_tokens(text)
    yield from _of_columns(table, root)
    if any(map(_compares_large_integers, post_order(root))):
        yield "CFITSIO compares 64-bit columns as reals, which blurs numbers beyond 2**53."
    if table.stored is None:
        yield "The table differs from its file, so save it before using this filter."


def _of_tokens(text: str) -> Iterator[str]:
    for token in tokenize(text):
        if token.kind is Kind.FUNCTION and token.symbol in _OF_FUNCTIONS:
            yield _OF_FUNCTIONS[token.symbol]
        elif token.kind is Kind.STRING and len(token.text) > LONGEST_STRING + 2:
            yield f"CFITSIO refuses a string of more than {LONGEST_STRING} characters."
        elif token.kind is Kind.NAME and {*token.text} & {"*", "?", "#"}:
            yield f"CFITSIO takes *, ? and # in {token.text} as wildcards."


def _of_columns(table: TableUnit, root: Term) -> Iterator[str]:
    names = [column.name.upper() for column in table.columns]
    for position in columns_read(root):
        column = table.columns[position]
        form = layout_of(column).format
        if form.descriptor:
            yield f"CFITSIO refuses the variable-length column {column.name} in a filter."
        elif form.kind == "string" and form.count > LONGEST_STRING:
            yield f"CFITSIO refuses {column.name}, which is over {LONGEST_STRING} characters wide."
        if names.count(column.name.upper()) > 1:
            yield f"CFITSIO cannot tell {column.name} from another column of that name."


def _compares_large_integers(term: Term) -> bool:
    if term.type != "bool" or not all(arg.type == "int" for arg in term.args):
        return False
    constants = (arg.value.data for arg in term.args if arg.value is not None)
    is_large = any((abs(data) >= 2**53).any() for data in constants)
    return is_large and any(arg.is_bare for arg in term.args)
