"""FUNCTION tables in expressions."""

from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Values, if_any
from fvengine.embedded.definition import Definition, Variable, definition_of, titled, units_agree
from fvengine.embedded.faults import DefinitionError
from fvengine.embedded.function import EmbeddedFunction, embedded_function
from fvengine.errors import Error
from fvengine.executor import unreported
from fvengine.expressions.functions.files import function_table, named_units
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import Term, columns_read
from fvengine.spelling import counted, shortened


def with_own_signature(scope: Scope, text: str) -> Function:
    """`fitsfunc` as it is for the table that `text` names. This reads only headers."""
    definition = definition_of(function_table(*named_units(scope, text)))
    parameters = (variable.title.replace(", ", ",") for variable in definition.variables)
    result = titled(definition.name, definition.unit)
    formula = "" if definition.is_tabulated else f" = {shortened(definition.formula.text, 80)}"
    return replace(FITSFUNC, forms=(", ".join(("file", *parameters)),), help=result + formula)


def _load(scope: Scope, text: str) -> EmbeddedFunction:
    units, spec = named_units(scope, text)
    table = function_table(units, spec)
    try:
        return embedded_function(table, units)
    except DefinitionError as refusal:
        raise Error(f"{shortened(text.strip(), 80) or table.name}: {refusal}") from None


def _fitsfunc(call: Call) -> Term:
    builder, text = call.builder, call.known(0, "string")
    function = builder.load(
        ("function", text), call.args[0].span, lambda: _load(builder.scope, text)
    )
    variables = function.definition.variables
    _require_count(call, function.definition)
    call = replace(call, parameters=["file", *(variable.name for variable in variables)])
    for variable, argument in zip(variables, call.args[1:], strict=True):
        _warn_of_another_unit(call, variable, argument)

    def kernel(file: Array, *arguments: Array) -> Values:
        with unreported():
            values = np.atleast_1d(function.evaluate(arguments))
        return Values(values, if_any(np.isnan(values)))

    reals = map(call.real, range(1, len(call.args)))
    return call.elementwise("float", kernel, call.args[0], *reals)


def _require_count(call: Call, definition: Definition) -> None:
    given, variables = len(call.args) - 1, definition.variables
    if given != len(variables):
        parameters = ", ".join(("file", *(variable.title for variable in variables)))
        raise call.fault(
            f"{definition.name} has {counted(len(variables), 'variable')}, not {given}."
            f" Write fitsfunc({parameters})."
        )


def _warn_of_another_unit(call: Call, variable: Variable, argument: Term) -> None:
    if argument.is_bare:
        column = call.builder.scope.table.columns[columns_read(argument)[0]]
        if not units_agree(column.unit, variable.unit):
            call.builder.warn(
                argument.span,
                f"The column {column.name} is in {column.unit}, but the function takes its"
                f" {variable.name} in {variable.unit}. Units are not converted.",
            )


FITSFUNC = Function(
    "fitsfunc",
    ("file, x, …",),
    "The function of a FUNCTION table, with a value for each of its variables; NULL out of range.",
    _fitsfunc,
    is_extension=True,
    is_variadic=True,
)
