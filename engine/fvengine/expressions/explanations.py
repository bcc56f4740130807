"""A second look at a refusal, with the whole text and the table's names in view."""

import re
from collections import deque
from collections.abc import Callable

from fvengine.errors import ExpressionError
from fvengine.expressions import atoms
from fvengine.expressions.builder import Builder
from fvengine.expressions.functions import FUNCTIONS, look_up
from fvengine.expressions.nesting import awaits_value
from fvengine.expressions.tokens import Kind, Token, quote_name, tokenize

# Longer text was not typed by hand.
_LONGEST_TYPED = 5000
_MAX_GUESSES = 4
_NAME_LIKE = (Kind.NAME, Kind.BOOLEAN, Kind.MASK, Kind.KEYWORD, Kind.BUILT_IN)


def best_explanation(
    builder: Builder, error: ExpressionError, check: Callable[[str], object]
) -> ExpressionError:
    """The refusal that helps most. `check` checks another text as this one was checked."""
    is_growing = False
    if len(builder.text) <= _LONGEST_TYPED:
        if error.unfinished:
            error = _unknown_name_before(builder, error) or error
        is_growing = not error.unfinished and _longer_name_would_do(builder, error, check)
    hint = _name_needing_quotes(builder, error)
    if hint is not None and _is_mended(builder, hint, check):
        error = hint
    error.unfinished |= is_growing
    return error


def _is_mended(builder: Builder, hint: ExpressionError, check: Callable[[str], object]) -> bool:
    """Whether following a hint leaves no fault in that place."""
    text, quoted = builder.text, hint.suggestions[0]
    if len(text) > _LONGEST_TYPED or not quoted.strip("$").isidentifier():
        return True
    try:
        check(text[: hint.start] + quoted + text[hint.end :])
    except ExpressionError as again:
        return (
            again.unfinished or again.end <= hint.start or again.start >= hint.start + len(quoted)
        )
    return True


def _unknown_name_before(builder: Builder, error: ExpressionError) -> ExpressionError | None:
    """In text that is unfinished, a name that is wrong already."""
    previous = None
    try:
        for token in tokenize(builder.text):
            # Letters where no value can stand are the start of an operator or an exponent.
            if awaits_value(previous) and token.kind is Kind.FUNCTION:
                look_up(builder, token)
            elif awaits_value(previous) and token.kind in (Kind.NAME, Kind.KEYWORD):
                atoms.name(builder, token)
            previous = previous if token.kind is Kind.COMMENT else token
    except ExpressionError as earlier:
        return None if earlier.unfinished else earlier
    return None


def _longer_name_would_do(
    builder: Builder, error: ExpressionError, check: Callable[[str], object]
) -> bool:
    """Whether the fault comes from reading half a name, such as the `F` of `FLUX`, as a whole."""
    text = builder.text
    last = next(iter(deque(tokenize(text), maxlen=1)), None)
    if last is None or last.end < len(text) or last.kind not in _NAME_LIKE:
        return False
    if any(name.startswith(last.text) for name in FUNCTIONS):
        return not text[error.end : last.start].strip()
    for name in _longer_names(builder, last)[:_MAX_GUESSES]:
        try:
            check(text[: last.start] + name)
        except ExpressionError as again:
            if not again.unfinished:
                continue
        return True
    return False


def _longer_names(builder: Builder, token: Token) -> list[str]:
    table, typed = builder.scope.table, token.text.upper()
    if typed.startswith("#"):
        names = [f"#{keyword}" for keyword in table.header]
    else:
        names = [column.name for column in table.columns]
    return [name for name in names if name.upper().startswith(typed) and name.upper() != typed]


def _name_needing_quotes(builder: Builder, error: ExpressionError) -> ExpressionError | None:
    """The hint for a fault that lies on a name such as `MAX PHA`, `DATE-OBS` or `B1`."""
    table = builder.scope.table
    names = [name for name in (*(c.name for c in table.columns), *table.header) if name]
    nearby = slice(max(error.start - 80, 0), min(error.end, error.start + 400) + 80)
    text = builder.text[nearby].upper()
    for name in sorted(names, key=len, reverse=True):
        if name.upper() not in text or quote_name(name) == name:
            continue
        pattern = re.compile(rf"(?<![\w$'\".])(#?){re.escape(name)}(?![\w$'\"(])", re.IGNORECASE)
        for found in pattern.finditer(builder.text, nearby.start, nearby.stop):
            if found.start() < error.end and error.start < found.end():
                quoted = f"{found[1]}${name}$"
                message = f"The name {name} must stand between two $ signs: {quoted}"
                is_word = name.isidentifier()
                if is_word:
                    message = f"{found[0]} is read as a constant. To mean the name, write {quoted}"
                return ExpressionError(
                    message,
                    *found.span(),
                    suggestions=[quoted],
                    unfinished=is_word and error.unfinished,
                )
    return None
