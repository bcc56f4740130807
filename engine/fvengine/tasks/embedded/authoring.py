"""Writing the keywords that make a table a FUNCTION table."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from fvengine.documents.table import Table, scope_of
from fvengine.embedded.axes import written
from fvengine.embedded.definition import (
    MARKS,
    MAX_VARIABLES,
    abbreviations_of,
    column_fault,
    constants_of,
    is_marked,
    numbers_in,
    titled,
)
from fvengine.embedded.formula import is_plain_name
from fvengine.errors import Error
from fvengine.fits.cards import make_card, one_card_text, parse_number
from fvengine.fits.header import (
    Header,
    integer_of,
    number_of,
    text_of,
)
from fvengine.spelling import counted, shortened
from fvengine.tasks.embedded.reading import function_of

_REWRITTEN = re.compile(r"BUNIT|(?:FTYPE|FUNIT|FAXIS|FLMIN|FLMAX|VTYPE|VFUNC)\d+")
_NUMBER_AND_UNIT = re.compile(r"([^\s\[]+)\s*(?:\[([^\]]*)\])?")
_MOST_ROWS_TO_GUESS_FROM = 1_000_000
_LARGEST_NUMBER = 999

_Card = tuple[str, object, str]


class Choice(NamedTuple):
    """A variable. Without a unit, it has that of its column."""

    name: str
    unit: str = ""
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Recipe:
    """A definition as a person types it.

    Each line of `where` is an abbreviation, `Core = A * X`, or a constant, `X0 = 0.5 [arcsec]`.
    """

    name: str
    variables: tuple[Choice, ...]
    formula: str
    where: str = ""
    unit: str = ""


def with_function(table: Table, recipe: Recipe) -> Table:
    """The table with that definition in the place of any other. A faulty one is refused."""
    if table.kind != "binary table":
        raise Error(f"Only a binary table can be a FUNCTION table, and this is {table.kind}.")
    cards = list(_cards(table, recipe))
    # FAXISi are known only once the grid has been checked.
    axes = function_of(_with_cards(table, cards)).axes
    for axis in axes:
        if len(axis.nodes):
            number = axis.variable.number
            after = [keyword for keyword, _, _ in cards].index(f"FTYPE{number}") + 1
            cards.insert(after, (f"FAXIS{number}", len(axis.nodes), "number of tabulated values"))
    return _with_cards(table, cards)


def outlook(table: Table, recipe: Recipe) -> str:
    """What `with_function` would make of the table, in words."""
    function = function_of(with_function(table, recipe))
    definition = function.definition
    sizes = [f"{len(axis.nodes):,}" for axis in function.axes if len(axis.nodes)]
    grid = f" on a grid of {' × '.join(sizes)}" if sizes else ""
    columns = counted(len(function.program.columns), "column")
    sentences = [f"{titled(definition.signature, definition.unit)} uses {columns}{grid}."]
    sentences += [
        f"{keyword} will no longer be '{old}'."
        for keyword, mark in MARKS.items()
        if (old := text_of(table.header, keyword)).upper() not in ("", mark)
    ]
    return " ".join(sentences)


def recipe_of(table: Table) -> Recipe:
    """What the header says, even if it is faulty; or for an ordinary table, a likely start."""
    header = table.header
    if not is_marked(header):
        return _guess(table)
    stated = integer_of(header, "FAXIS")
    last = max(numbers_in(header, "FTYPE"), default=0) if stated is None else stated
    variables = tuple(
        Choice(
            text_of(header, f"FTYPE{number}"),
            text_of(header, f"FUNIT{number}"),
            number_of(header, f"FLMIN{number}"),
            number_of(header, f"FLMAX{number}"),
        )
        for number in range(1, min(last, MAX_VARIABLES) + 1)
    )
    lines = [f"{each.name} = {each.text}" for each in abbreviations_of(header)]
    for each in constants_of(header):
        if each.value is not None and each.number in _own_constants(header):
            lines.append(f"{each.name} = {titled(written(each.value), each.unit)}")
    name, formula, unit = (text_of(header, key) for key in ("FUNCNAME", "FUNCTION", "BUNIT"))
    formula = name if formula.upper() == "NONE" else formula
    return Recipe(name, variables, formula, "\n".join(lines), unit)


def usable_columns(table: Table) -> list[int]:
    """The positions of the columns that can be variables or parameters."""
    unit = scope_of(table).table
    return [at for at, each in enumerate(table.columns) if each.name and not column_fault(unit, at)]


def _guess(table: Table) -> Recipe:
    """The leading columns that make a grid are the variables, and the next holds the values."""
    usable, points = usable_columns(table), 1
    taken = min(len(usable) - 1, 1)
    if table.nrows <= _MOST_ROWS_TO_GUESS_FROM:
        for number, position in enumerate(usable[:-1][:MAX_VARIABLES], 1):
            points *= len(np.unique(table.read(position).data))
            if points >= table.nrows:
                taken = number if points == table.nrows else taken
                break
    names = [table.columns[position].name for position in usable]
    result = names[taken] if names else ""
    return Recipe(result, tuple(map(Choice, names[:taken])), result)


def _cards(table: Table, recipe: Recipe) -> Iterator[_Card]:
    name, formula = (
        one_card_text(recipe.name, "The name"),
        recipe.formula.replace("\n", " ").strip(),
    )
    if not name:
        raise Error("The function needs a name.")
    if not formula:
        raise Error("Type a formula, or the name of the column that holds the values.")
    yield "HDUCLASS", MARKS["HDUCLASS"], "follows the ASC conventions"
    yield "HDUCLAS1", MARKS["HDUCLAS1"], "a function with tabulated parameters"
    yield "FUNCNAME", name, "name of the function"
    yield "FUNCTION", formula, "its formula"
    if unit := one_card_text(recipe.unit, "A unit"):
        yield "BUNIT", unit, "unit of its values"
    yield "FAXIS", len(recipe.variables), "number of variables"
    for number, choice in enumerate(recipe.variables, 1):
        yield from _variable_cards(table, number, choice)
    names = [each.name for each in recipe.variables] + [each.name for each in table.columns]
    yield from _where_cards(table.header, recipe.where, {name.strip().upper() for name in names})


def _variable_cards(table: Table, number: int, choice: Choice) -> Iterator[_Card]:
    name = one_card_text(choice.name, "The name of a variable")
    columns = [table.columns[at] for at in scope_of(table).table.matching(name)]
    if not name or not (columns or is_plain_name(name)):
        raise Error(f"Variable {number} needs the name of a column, or a name such as X.")
    yield f"FTYPE{number}", name, f"a {'tabulated' if columns else 'free'} variable"
    if unit := one_card_text(choice.unit, "A unit") or (columns[0].unit if columns else ""):
        yield f"FUNIT{number}", unit, "its unit"
    if choice.low is not None:
        yield f"FLMIN{number}", float(choice.low), "its lowest value"
    if choice.high is not None:
        yield f"FLMAX{number}", float(choice.high), "its highest value"


def _where_cards(header: Header, where: str, taken: set[str]) -> Iterator[_Card]:
    others = {*numbers_in(header, "DTYPE", "DVAL")} - _own_constants(header)
    constants, abbreviations = (n for n in count(1) if n not in others), count(1)
    lines = list(filter(None, map(str.strip, where.splitlines())))
    if len(lines) + len(others) > _LARGEST_NUMBER:
        raise Error(f"There can be at most {_LARGEST_NUMBER} abbreviations and constants.")
    for line in lines:
        name, _, text = map(str.strip, line.partition("="))
        if not is_plain_name(name) or not text:
            raise Error(f"Write “{shortened(line)}” as NAME = formula, or NAME = number [unit].")
        if name.upper() in taken:
            raise Error(f"{name} is taken: a variable, a column or an earlier line has that name.")
        taken.add(name.upper())
        match = _NUMBER_AND_UNIT.fullmatch(text)
        value = parse_number(match[1]) if match else None
        if match and value is not None and math.isfinite(value):
            number = next(constants)
            yield f"DTYPE{number}", name, "a constant"
            yield f"DVAL{number}", float(value), "its value"
            if unit := one_card_text(match[2] or "", "A unit"):
                yield f"DUNIT{number}", unit, "its unit"
        else:
            number = next(abbreviations)
            yield f"VTYPE{number}", name, "an abbreviation"
            yield f"VFUNC{number}", text, "what it stands for"


def _own_constants(header: Header) -> set[int]:
    """The constants that a recipe lists. Other programs use DTYPEn too, for any long name."""
    if not is_marked(header):
        return set()
    return {
        each.number
        for each in constants_of(header)
        if each.keyword == f"DVAL{each.number}"
        and each.value is not None
        and is_plain_name(each.name)
    }


def _with_cards(table: Table, cards: list[_Card]) -> Table:
    """A card whose value stays keeps its place and its comment."""
    header = table.header
    old = {keyword for keyword in header if _REWRITTEN.fullmatch(keyword)}
    old |= {f"{stem}{n}" for n in _own_constants(header) for stem in ("DTYPE", "DVAL", "DUNIT")}
    for keyword in sorted(old - {keyword for keyword, _, _ in cards}):
        table = table.delete_keyword(keyword) if keyword in table.header else table
    for keyword, value, comment in cards:
        if table.header.get(keyword) != value:
            fitting = comment and make_card(keyword, value, comment).comment
            table = table.set_keyword(keyword, value, fitting)
    return table
