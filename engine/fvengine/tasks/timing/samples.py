"""The table that a condition for good time is about, be it expanded or compact."""

from contextlib import suppress
from dataclasses import dataclass

from fvengine.documents.document import Document
from fvengine.documents.table import Checked, Table, scope_of
from fvengine.errors import Error, ExpressionError
from fvengine.expressions.checker import MAX_BYTES
from fvengine.expressions.tokens import Kind, tokenize, unquoted
from fvengine.fits.columns import MAX_COLUMNS
from fvengine.spelling import listed, shortened
from fvengine.tasks.timing.clock import time_position
from fvengine.tasks.timing.compact import Compact, has_compact_columns
from fvengine.tasks.timing.gti_tables import is_gti
from fvengine.tasks.timing.parameters import Parameters
from fvengine.textfiles import read_text

_LONGEST_LIST = 160


@dataclass(frozen=True)
class Samples:
    """An ordinary table with a row for each sample, and the position of its time column."""

    table: Table
    time: int
    compact: Compact | None


def samples_for(table: Table, expr: str, parameters: Parameters) -> Samples:
    """Raises `Error` unless the condition checks."""
    check_condition(table, expr, parameters)
    names = _names_in(table, expr)
    if not _is_compact(table, names, parameters):
        return Samples(table, time_position(table, parameters.time), None)
    compact = Compact(table, parameters)
    named = [quantity for quantity in compact.quantities if quantity.upper() in names]
    return Samples(compact.for_conditions(named), 0, compact)


def vocabulary(table: Table, expr: str, parameters: Parameters) -> Table:
    """A table, perhaps without rows, whose columns are what the condition may name."""
    names = _names_in(table, expr)
    if not _is_compact(table, names, parameters):
        return table
    compact = Compact(table, parameters)
    likely = sorted(compact.quantities, key=lambda quantity: quantity.upper() not in names)
    return compact.for_conditions(likely[: MAX_COLUMNS - 1], with_rows=False)


def check_condition(table: Table, expr: str, parameters: Parameters) -> Checked:
    time_position(table, parameters.time)
    known = vocabulary(table, expr, parameters)
    try:
        return known.check(expr, as_filter=True)
    except ExpressionError as error:
        if known is not table:
            error.args = (
                _about_quantities(str(error), expr[error.start : error.end], table, known),
            )
        raise


def _about_quantities(message: str, culprit: str, table: Table, known: Table) -> str:
    """The checker's message about an unknown name, as it applies to a compact table."""
    if "no column or keyword" not in message:
        return message
    message = message.replace("no column or keyword", "no quantity or keyword")
    if scope_of(table).table.matching(culprit):
        return f"{message} For the columns themselves, give compact=no."
    names = [column.name for column in known.columns[1:]]
    if "Did you mean" in message or not names:
        return message
    return f"{message} The table has {shortened(listed(names), _LONGEST_LIST)}."


def suitable_table(document: Document, expr: str, parameters: Parameters) -> Table | None:
    """The first table that the condition can be used on, or else the one to complain about."""
    tables = sorted((hdu for hdu in document if isinstance(hdu, Table)), key=is_gti)
    timed = [table for table in tables if scope_of(table).table.matching(parameters.time)]
    for table in timed:
        with suppress(Error):
            check_condition(table, expr, parameters)
            return table
    names = _names_in(timed[0], expr) if timed else set()

    def shared_names(table: Table) -> tuple[int, bool]:
        columns = {column.name.upper() for column in table.columns}
        return len(names & columns), has_compact_columns(table, parameters)

    return max(timed or tables, key=shared_names, default=None)


def _is_compact(table: Table, names: set[str], parameters: Parameters) -> bool:
    if parameters.compact is not None:
        return parameters.compact
    own = {name.strip().upper() for name in (parameters.name, parameters.value, parameters.time)}
    others = {column.name.upper() for column in table.columns} - own
    return has_compact_columns(table, parameters) and not names & others


def _names_in(table: Table, expr: str) -> set[str]:
    """In upper case. What is wrong with the expression is left for the checker to say."""
    text = expr[:MAX_BYTES] if isinstance(expr, str) else ""
    if is_file := text.lstrip().startswith("@"):
        try:
            text = read_text(scope_of(table).file(text.strip()[1:].strip()), limit=2 * MAX_BYTES)
        except Error:
            return set()
    tokens = tokenize(text, from_file=is_file)
    return {unquoted(token).strip().upper() for token in tokens if token.kind is Kind.NAME}
