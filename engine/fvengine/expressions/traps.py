"""Warnings for what is valid, but seldom means what it seems to."""

import re
from typing import Any

import numpy as np

from fvengine.expressions.builder import Builder
from fvengine.expressions.terms import Term, columns_read
from fvengine.expressions.tokens import Span, Token
from fvengine.fits.columns import DTYPES, Layout, layout_of

_COMMENTED_DIVISOR = re.compile(r"//\s*\d[\d.]*\s*(?:[-+*/%=<>!)].*)?")


def scalar_value(term: Term) -> Any:
    """The value of a scalar constant that is not NULL, or else None."""
    if term.value is None or term.shape or term.type == "bits" or term.value.nulls().any():
        return None
    return term.value.data.item()


def warn_of_traps(builder: Builder, token: Token, left: Term, right: Term) -> None:
    symbol = token.symbol
    if symbol == "/" and left.type == right.type == "int":
        _integer_division(builder, left, right)
    elif symbol == "**" and left.operator == "sign -":
        base, exponent = builder.quote(left), builder.quote(right)
        builder.warn(
            left.span.to(right.span),
            f"The minus sign binds first: this is ({base})**{exponent}."
            f" For the usual meaning, write -({base[1:].strip()}**{exponent}).",
        )
    elif symbol == "%" and (left.operator in ("+", "-") or right.operator in ("*", "/")):
        dividend, divisor = (_bracketed(builder, side) for side in (left, right))
        builder.warn(
            left.span.to(right.span),
            f"% binds no tighter than + and -: this is {dividend} % {divisor}. Add brackets to"
            " say what you mean.",
        )
    elif symbol in ("==", "!="):
        for column, constant in ((left, right), (right, left)):
            _hopeless_equality(builder, column, constant)
    if token.text[0].isalpha() and left.operator == "/" and _promotes_its_dividend(left):
        _stolen_dot(builder, token)


def warn_of_floor_division(builder: Builder, span: Span) -> None:
    """`X // 2` is valid, and is X."""
    if _COMMENTED_DIVISOR.fullmatch(builder.text, *span):
        builder.warn(span, "// starts a comment and does not divide. Write floor(x / y).")


def warn_of_empty_range(builder: Builder, low: Term, high: Term) -> None:
    least, most = scalar_value(low), scalar_value(high)
    if least is not None and most is not None and least > most:
        swapped = f"{builder.quote(high)}:{builder.quote(low)}"
        message = f"Nothing lies in this range. The lower bound comes first: {swapped}"
        builder.warn(low.span.to(high.span), message)


def _bracketed(builder: Builder, term: Term) -> str:
    return f"({builder.quote(term)})" if term.operator else builder.quote(term)


def _integer_division(builder: Builder, left: Term, right: Term) -> None:
    dividend, divisor = scalar_value(left), scalar_value(right)
    if dividend is not None and divisor and dividend % divisor == 0:
        return
    written = builder.quote(right)
    real = f"{written}.0" if written.isdigit() else f"(float){_bracketed(builder, right)}"
    builder.warn(
        left.span.to(right.span),
        f"Both sides of / are integers, so the fraction is dropped. To keep it, divide by {real}.",
    )


def _promotes_its_dividend(quotient: Term) -> bool:
    """A quotient of constants no longer has its operands, and is taken to."""
    return not quotient.args or quotient.args[0].cast_from == "int"


def _stolen_dot(builder: Builder, token: Token) -> None:
    before = builder.text[max(token.start - 2, 0) : token.start]
    if len(before) == 2 and before[0].isdigit() and before[1] == ".":
        builder.warn(
            token.span,
            f"The number takes the dot of .{token.text}, which makes the division real. To divide"
            " integers, put a blank before the dot.",
        )


def _hopeless_equality(builder: Builder, column: Term, constant: Term) -> None:
    span = min(column.span, constant.span).to(max(column.span, constant.span))
    name = builder.quote(column)
    if constant.value is not None and constant.value.nulls().all() and not constant.shape:
        builder.warn(span, f"A comparison with NULL is always NULL. Write isnull({name}).")
    value = scalar_value(constant)
    if value is None or not column.is_bare or not column.varies:
        return
    layout = layout_of(builder.scope.table.columns[columns_read(column)[0]])
    written = builder.quote(constant)
    if isinstance(value, bytes):
        if value.endswith(b" ") and value != b" ":
            builder.warn(span, f"{name} loses its trailing blanks, so it never equals {written}.")
    elif layout.format.code == "E" and not (layout.is_scaled or layout.format.is_ascii):
        with np.errstate(over="ignore"):
            nearest = float(np.float32(value))
        if nearest != value:
            builder.warn(
                span,
                f"{name} holds 32-bit reals, and none of them equals {written}: the nearest is"
                f" {nearest:.12g}. Use near({name}, {written}, {abs(value) * 1e-6:.0e}).",
            )
    elif column.type == "int" and not _can_hold(layout, value):
        builder.warn(
            span,
            f"{name} holds integers of format {layout.format.code}, and none of them equals"
            f" {written}.",
        )


def _can_hold(layout: Layout, value: float) -> bool:
    if isinstance(value, float) and not value.is_integer():
        return False
    limits = np.iinfo(np.int64 if layout.format.is_ascii else DTYPES[layout.format.code])
    return limits.min <= value - layout.zero <= limits.max
