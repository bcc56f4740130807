"""The type rules of the operators."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fvengine.errors import ExpressionError
from fvengine.expressions import bits, kernels, traps
from fvengine.expressions.builder import Builder
from fvengine.expressions.stored_text import equality_kernel
from fvengine.expressions.terms import NUMBERS, NUMBERS_AND_BOOLEANS, Term, elementwise, promoted
from fvengine.expressions.tokens import Span, Token

ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": kernels.divide,
    "%": kernels.remainder,
    "**": kernels.power,
}
_BITWISE = {"&": np.bitwise_and, "|": np.bitwise_or, "^^": np.bitwise_xor}
COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}


def prefix(builder: Builder, token: Token, operand: Term) -> Term:
    symbol, span = token.symbol, token.span.to(operand.span)
    if symbol == "!":
        if operand.type == "bits":
            flip = partial(bits.flip, operand.width)
            return builder.term("bits", span, flip, [operand], width=operand.width)
        builder.require_condition(operand, f"{token.text} needs a condition")
        return builder.elementwise("bool", span, np.logical_not, operand)
    if symbol in ("+", "-"):
        builder.require(operand, NUMBERS, f"A {symbol} sign needs a number")
        term = builder.elementwise(
            operand.type, span, np.negative if symbol == "-" else np.positive, operand
        )
        term.operator = f"sign {symbol}"
        return term
    builder.require(operand, NUMBERS_AND_BOOLEANS, f"{token.text} needs a number or a boolean")
    if symbol == "(float)":
        return builder.elementwise("float", span, partial(np.asarray, dtype=np.float64), operand)
    return builder.elementwise("int", span, kernels.truncate, operand.whole or operand)


def infix(builder: Builder, token: Token, left: Term, right: Term) -> Term:
    symbol = token.symbol
    if symbol in ARITHMETIC:
        term = _arithmetic(builder, token, left, right)
    elif symbol in _BITWISE:
        term = _bitwise(builder, token, left, right)
    elif symbol in COMPARISONS:
        term = _comparison(builder, symbol, left, right)
    elif symbol == "~":
        for side in (left, right):
            builder.require(side, NUMBERS, "~ compares two numbers")
        sides = exactly_comparable(builder, left, right)
        test = np.equal if sides[0].type == "int" else kernels.approximately
        term = builder.elementwise("bool", left.span.to(right.span), test, *sides)
    else:
        for side in (left, right):
            builder.require_condition(side, f"{token.text} joins two conditions")
        term = _logic(builder, symbol, left.span.to(right.span), left, right)
    term.operator = symbol
    traps.warn_of_traps(builder, token, left, right)
    return term


def conditional(builder: Builder, condition: Term, yes: Term, no: Term) -> Term:
    builder.require_condition(condition, "A condition must come before the ?")
    span = condition.span.to(no.span)
    shape = builder.common_shape([condition, yes, no])
    if yes.type == no.type == "string":
        if shape:
            raise condition.fault(f"Strings cannot form a vector, but {builder.is_a(condition)}.")
        width = max(yes.width, no.width)
        return builder.term("string", span, kernels.choose, [condition, yes, no], width=width)
    if not (yes.type in NUMBERS_AND_BOOLEANS and no.type in NUMBERS_AND_BOOLEANS):
        raise _unlike_branches(builder, yes, no)
    kind = promoted(yes, no)
    branches = [builder.cast(yes, kind), builder.cast(no, kind)]
    return builder.term(kind, span, kernels.choose, [condition, *branches], shape=shape)


def _unlike_branches(builder: Builder, yes: Term, no: Term) -> ExpressionError:
    message = (
        "The branches of ? : must both be strings, or both be numbers or booleans, but"
        f" {builder.is_a(yes)} and {builder.is_a(no)}."
    )
    if yes.type == "bits":
        return yes.fault(message)
    error = no.fault(message + builder.remedy(no, [yes.type]))
    # The last branch may be the start of the next condition in a ladder.
    error.unfinished = no.varies and builder.is_last(no)
    return error


def in_range(builder: Builder, tested: Term, low: Term, high: Term) -> Term:
    for part in (tested, low, high):
        builder.require(part, NUMBERS, "A range, x = low:high, needs numbers")
    traps.warn_of_empty_range(builder, low, high)
    above = _comparison(builder, ">=", tested, low)
    below = _comparison(builder, "<=", tested, high)
    builder.common_shape([tested, low, high])
    return _logic(builder, "&&", tested.span.to(high.span), above, below)


def _logic(builder: Builder, symbol: str, span: Span, left: Term, right: Term) -> Term:
    kernel = kernels.conjunction if symbol == "&&" else kernels.disjunction
    return builder.term(
        "bool", span, kernel, [left, right], shape=builder.common_shape([left, right])
    )


def _arithmetic(builder: Builder, token: Token, left: Term, right: Term) -> Term:
    symbol, span = token.symbol, left.span.to(right.span)
    if symbol == "+" and left.type == right.type and left.type in ("string", "bits"):
        return _concatenation(builder, left, right)
    if symbol == "+" and {left.type, right.type} & {"string", "bits"}:
        odd = right if right.type in ("string", "bits") else left
        raise ExpressionError(
            "+ needs two numbers, two strings or two bit fields, but"
            f" {builder.is_a(left)} and {builder.is_a(right)}.{builder.remedy(odd, NUMBERS)}",
            *span,
        )
    for side, other in ((left, right), (right, left)):
        if not (symbol == "*" and side.type == "bool" and other.type in NUMBERS):
            builder.require(side, NUMBERS, f"{token.text} needs numbers")
    kind = promoted(left, right)
    left, right = builder.cast(left, kind), builder.cast(right, kind)
    if symbol == "**" and traps.scalar_value(right) == 2:
        return builder.elementwise(kind, span, np.square, left)
    if symbol == "/" and kind == "float" and traps.scalar_value(right):
        return builder.elementwise(kind, span, np.divide, left, right)
    return builder.elementwise(kind, span, ARITHMETIC[symbol], left, right)


def _concatenation(builder: Builder, left: Term, right: Term) -> Term:
    """Join short pieces before long ones, so that a chain does not copy its start at every step."""

    def joined(a: Term, b: Term) -> Term:
        kernel = partial(bits.join, a.width, b.width) if a.type == "bits" else elementwise(np.add)
        span = a.span.to(b.span)
        return builder.term(a.type, span, kernel, [a, b], width=a.width + b.width, operator="+")

    while left.operator == "+" and left.args and left.args[1].width <= 2 * right.width:
        left, right = left.args[0], joined(left.args[1], right)
    return joined(left, right)


def _bitwise(builder: Builder, token: Token, left: Term, right: Term) -> Term:
    symbol, span = token.symbol, left.span.to(right.span)
    if left.type == right.type == "bits" and symbol != "^^":
        kernel = bits.both if symbol == "&" else bits.any_of
        return builder.term("bits", span, kernel, [left, right], width=max(left.width, right.width))
    if "bool" in (left.type, right.type):
        raise bitwise_as_logic(token)
    operands = [side.whole or side for side in (left, right)]
    if symbol != "^^" and {operand.type for operand in operands} == {"bits", "int"}:
        raise ExpressionError(
            f"{token.text} cannot mix {_bits_and_number(builder, left, right)}", *span
        )
    for operand in operands:
        both = "two integers" if symbol == "^^" else "two integers or two bit fields"
        builder.require(operand, ["int"], f"{token.text} needs {both}")
    return builder.elementwise("int", span, partial(kernels.bitwise, _BITWISE[symbol]), *operands)


def bitwise_as_logic(token: Token) -> ExpressionError:
    logical = {"&": "&&", "|": "||", "^^": "!="}[token.symbol]
    message = f"{token.text} works on the bits of integers. Between conditions, write {logical}"
    return ExpressionError(message, *token.span, suggestions=[logical])


def _bits_and_number(builder: Builder, left: Term, right: Term) -> str:
    field, number = (left, right) if left.type == "bits" else (right, left)
    value, written = traps.scalar_value(number), builder.quote(number)
    hint = "A bit field goes with masks, such as b101."
    if number.type == "int" and value is not None and value >= 0:
        hint = f"Write {written} as the mask b{value:b}."
    return f"the bit field {builder.quote(field)} with the number {written}. {hint}"


def _comparison(builder: Builder, symbol: str, left: Term, right: Term) -> Term:
    test, span = COMPARISONS[symbol], left.span.to(right.span)
    if left.type in NUMBERS and right.type in NUMBERS:
        return builder.elementwise("bool", span, test, *exactly_comparable(builder, left, right))
    if left.type == right.type == "bits":
        return builder.term("bool", span, partial(bits.compare, test), [left, right])
    if left.type == right.type == "string" and symbol in ("==", "!="):
        return _string_equality(builder, symbol, left, right)
    if left.type == right.type and (left.type == "string" or symbol in ("==", "!=")):
        return builder.elementwise("bool", span, test, left, right)
    # In `X > 0 == Y > 0`, the Y is only the start of the second condition.
    could_continue = left.type == "bool" and symbol in ("==", "!=") and right.varies
    raise ExpressionError(
        _incomparable(builder, symbol, left, right),
        *span,
        unfinished=could_continue and builder.is_last(right),
    )


def _string_equality(builder: Builder, symbol: str, left: Term, right: Term) -> Term:
    span = left.span.to(right.span)
    column, constant = (left, right) if left.varies else (right, left)
    kernel = equality_kernel(builder.scope.table, column, constant)
    if kernel is None:
        return builder.elementwise("bool", span, COMPARISONS[symbol], left, right)
    equal = builder.term(
        "bool",
        span,
        kernel,
        (),
        takes_chunk=True,
        is_of_own_row=True,
        reads=column.reads,
        row_bytes=column.cost,
    )
    return equal if symbol == "==" else builder.elementwise("bool", span, np.logical_not, equal)


def exactly_comparable(builder: Builder, left: Term, right: Term) -> tuple[Term, Term]:
    """Two numbers as integers if both have exact ones, and otherwise as reals."""
    whole_left, whole_right = left.whole or left, right.whole or right
    if whole_left.type == whole_right.type == "int":
        return whole_left, whole_right
    return builder.cast(left, "float"), builder.cast(right, "float")


def _incomparable(builder: Builder, symbol: str, left: Term, right: Term) -> str:
    kinds = {left.type, right.type}
    if left.operator in COMPARISONS and right.type in NUMBERS:
        return (
            "Comparisons cannot be chained. Join two with &&, as in 1 < X && X < 5, or write a"
            " range, as in X = 1:5."
        )
    if kinds == {"bool"}:
        return f"{symbol} cannot order two booleans. Compare them with == or !=."
    if "bits" in kinds and kinds & set(NUMBERS):
        return f"{symbol} cannot compare {_bits_and_number(builder, left, right)}"
    if "bits" in kinds:
        hint = " A bit field is compared with a mask, such as b101."
    elif "string" in kinds:
        hint = " A string is compared with text in quotes."
        hint = builder.remedy(left, []) or builder.remedy(right, []) or hint
    else:
        hint = " A boolean is compared with T or F."
    return f"These cannot be compared: {builder.is_a(left)} and {builder.is_a(right)}.{hint}"
