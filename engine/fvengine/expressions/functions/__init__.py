"""The functions of the language, in one table."""

from collections.abc import Sequence

from fvengine.errors import ExpressionError
from fvengine.expressions.builder import Builder
from fvengine.expressions.functions import (
    dimensions,
    embedded,
    mathematics,
    nulls,
    random,
    reductions,
    regions,
    rows,
    strings,
    times,
)
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.syntax_errors import word_operator
from fvengine.expressions.terms import Term
from fvengine.expressions.tokens import Span, Token
from fvengine.spelling import closest, did_you_mean, listed, shortened

TOPICS: dict[str, tuple[Function, ...]] = {
    "Mathematics": mathematics.FUNCTIONS,
    "NULLs": nulls.FUNCTIONS,
    "Strings": strings.FUNCTIONS,
    "Reductions": reductions.FUNCTIONS,
    "Dimensions": dimensions.FUNCTIONS,
    "Rows": rows.FUNCTIONS,
    "Random numbers": random.FUNCTIONS,
    "Good time intervals": times.FUNCTIONS,
    "Regions": regions.FUNCTIONS,
    "FUNCTION tables": (embedded.FITSFUNC,),
}
FUNCTIONS = {function.name: function for topic in TOPICS.values() for function in topic}

_NAMES_ELSEWHERE = {
    "ln": "log", "mean": "average", "avg": "average", "std": "stddev", "isnan": "isnull",
    "len": "nelem", "size": "nelem", "substr": "strmid", "cumsum": "accum", "diff": "seqdiff",
    "fabs": "abs", "rand": "random", "nint": "round", "coalesce": "defnull",
}  # fmt: skip
_SPELT_AS_OPERATORS = {
    "pow": "x**y", "power": "x**y", "mod": "x % y", "hypot": "sqrt(x**2 + y**2)",
    "radians": "x * #deg", "degrees": "x / #deg", "log2": "log(x) / log(2)",
    "annulus": 'region("annulus(xc, yc, inner, outer)", x, y)',
    "where": "c ? a : b", "if": "c ? a : b",
    "int": "(int)x", "float": "(float)x", "double": "(double)x",
}  # fmt: skip


def look_up(builder: Builder, token: Token) -> Function:
    name = token.text.lower()
    if name in FUNCTIONS:
        return FUNCTIONS[name]
    message = f"There is no function {shortened(token.text)}."
    if builder.scope.table.matching(name):
        message += f" For an element of that column, write {token.text}[i]."
    elif name in _SPELT_AS_OPERATORS:
        message += f" Write {_SPELT_AS_OPERATORS[name]} instead."
    else:
        near = [_NAMES_ELSEWHERE[name]] if name in _NAMES_ELSEWHERE else closest(name, FUNCTIONS)
        error = ExpressionError(message + did_you_mean(near), *token.span, suggestions=near)
        raise word_operator(token) or error
    raise ExpressionError(message, *token.span)


def _advice(function: Function, args: Sequence[Term]) -> str:
    if function.takes_ragged and len(args) > 1:
        return f"Several values go in braces: {function.name}({{a, b, c}})."
    return function.help


def call(builder: Builder, token: Token, span: Span, args: Sequence[Term]) -> Term:
    function = look_up(builder, token)
    parameters = next((p for p in function.parameter_lists if len(p) == len(args)), None)
    if function.is_variadic:
        parameters = function.parameter_lists[0]
        if not args:
            raise ExpressionError(f"Write {function.signatures[0]}. {function.help}", *span)
    if parameters is None:
        counts = listed([str(len(form)) for form in function.parameter_lists], "or")
        raise ExpressionError(
            f"{function.name}() takes {counts} argument{'' if counts == '1' else 's'}, not"
            f" {len(args)}. Write {listed(function.signatures, 'or')}. {_advice(function, args)}",
            *span,
        )
    if function.is_extension:
        builder.mark_extension(token.span, f"{function.name}()")
    if function.takes_ragged and len(args) == 1 and args[0].is_ragged:
        builder.mark_extension(span, "Reducing a variable-length column")
    else:
        for arg in args:
            builder.refuse_ragged(arg)
    return function.rule(Call(builder, function.name, span, parameters, args))
