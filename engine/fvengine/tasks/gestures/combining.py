"""Joining conditions into one that is short and readable."""

import re
from itertools import starmap
from typing import Literal, TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.rows import runs_of
from fvengine.documents.table import Table, scope_of
from fvengine.expressions.checker import check
from fvengine.expressions.functions import random
from fvengine.expressions.tokens import Kind, tokenize

Combination: TypeAlias = Literal["replace", "add", "subtract", "intersect"]

_MOST_RUNS = 30


def combined(old: str, new: str, how: Combination, *, can_be_null: bool = False) -> str:
    """Both must be on one line. No selection at all counts as every row, except to add to."""
    if how == "subtract":
        new = _negated(new, can_be_null)
    if how == "replace" or not old:
        return new
    if how == "add":
        return f"{_bracketed_if(old, '?')} || {_bracketed_if(new, '&&')}"
    return f"{_bracketed_if(old, '||', '?')} && {_bracketed_if(new, '||')}"


def inverted(table: Table, text: str, seed: int | None = None) -> str:
    """The condition for exactly the other rows, those where it is NULL included."""
    if not text:
        return "T"
    text = on_one_line(table, text)
    whole = re.fullmatch(r"!defnull\((.*), F\)", text) or re.fullmatch(r"!\((.*)\)", text)
    has_nulls = bool(table.select(f"isnull({text})", seed=seed).any())
    if whole and not has_nulls and _is_balanced(whole[1]) and table.check(whole[1]).type == "bool":
        return whole[1]
    return _negated(text, has_nulls)


def in_any_element(condition: str) -> str:
    """A condition on vectors as one on their rows."""
    return f"sum({condition}) > 0"


def rows_text(rows: Array) -> str | None:
    """The condition for being one of those rows, counted from 0, unless it is too long."""
    runs = runs_of(np.unique(rows))
    return " || ".join(starmap(run_text, runs.tolist())) if len(runs) <= _MOST_RUNS else None


def run_text(first: int, last: int) -> str:
    return f"#row == {first + 1}" if first == last else f"#row = {first + 1}:{last + 1}"


def on_one_line(table: Table, text: str) -> str:
    """An expression in a form that can be part of another."""
    is_plain = not any(mark in text for mark in ("\n", "//", "@"))
    return text if is_plain else check(scope_of(table), text).one_line


def depends_on_row_numbers(text: str) -> bool:
    return any(t.kind is Kind.BUILT_IN and t.text.lower() == "#row" for t in tokenize(text))


def is_random(table: Table, text: str) -> bool:
    names = {function.name for function in random.FUNCTIONS}
    return any(
        t.kind is Kind.FUNCTION and t.text.lower() in names
        for t in tokenize(on_one_line(table, text))
    )


def may_be_random(*values: object) -> bool:
    """Whether any is text that names a random function, or a file that could."""
    marks = ("@", *(function.name for function in random.FUNCTIONS))
    return any(mark in text.lower() for text in values if isinstance(text, str) for mark in marks)


def operand(text: str) -> str:
    return f"({text})" if _outer_operators(text) else text


def _negated(text: str, can_be_null: bool) -> str:
    return f"!defnull({text}, F)" if can_be_null else f"!({text})"


def _is_balanced(text: str) -> bool:
    steps = [(token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE) for token in tokenize(text)]
    return bool(min(np.cumsum(steps), default=0) >= 0)


def _outer_operators(text: str) -> set[str]:
    found, depth = set(), 0
    for token in tokenize(text):
        depth += (token.kind is Kind.OPEN) - (token.kind is Kind.CLOSE)
        if depth == 0 and token.kind in (Kind.OPERATOR, Kind.CAST):
            found.add(token.symbol)
    return found


def _bracketed_if(text: str, *operators: str) -> str:
    return f"({text})" if _outer_operators(text).intersection(operators) else text
