"""The names that can stand at a place in a formula that is being typed."""

import re
from collections.abc import Iterator

from fvengine.documents.table import Table
from fvengine.embedded.formula import is_plain_name
from fvengine.embedded.kernels import FUNCTIONS
from fvengine.expressions.assist import Completion, Completions
from fvengine.fits.header import number_of, text_of
from fvengine.fits.virtual import is_parameter
from fvengine.tasks.embedded.authoring import Recipe, usable_columns
from fvengine.tasks.embedded.reading import function_tables

_WORD = re.compile(r"[A-Za-z0-9_.]*")
_MOST_OFFERED = 200


def formula_completions(table: Table, recipe: Recipe, text: str, position: int) -> Completions:
    before, after = (_word_at_start(part) for part in (text[:position][::-1], text[position:]))
    typed = before[::-1].upper()
    found: dict[str, Completion] = {}
    for name in _names(table, recipe):
        if name.text.upper().startswith(typed) and is_plain_name(name.text.removesuffix("(")):
            found.setdefault(name.text.upper(), name)
    items = sorted(found.values(), key=lambda name: name.text.upper() != typed)
    return Completions(position - len(before), position + len(after), tuple(items[:_MOST_OFFERED]))


def _word_at_start(text: str) -> str:
    match = _WORD.match(text)
    return match[0] if match else ""


def _names(table: Table, recipe: Recipe) -> Iterator[Completion]:
    """Of two with one spelling, the formula means the first."""
    for choice in recipe.variables:
        yield Completion(choice.name.strip(), f"variable  {choice.unit}".strip())
    for column in (table.columns[at] for at in usable_columns(table)):
        yield Completion(column.name, f"column  {column.unit}".strip())
    for line in recipe.where.splitlines():
        name, equals, meaning = line.partition("=")
        if equals:
            yield Completion(name.strip(), meaning.strip())
    for other in function_tables(table.document):
        if other != table:
            yield Completion(f"{text_of(other.header, 'FUNCNAME')}(", f"HDU {other.index}")
    for name, operation in FUNCTIONS.items():
        yield Completion(f"{name}(", ", ".join(operation.parameters))
    for card in filter(is_parameter, table.header.cards):
        if (value := number_of(table.header, card.keyword)) is not None:
            yield Completion(card.keyword, f"keyword  {value}")
