"""Functions that run through the table as one sequence, and named sets of its rows."""

import numpy as np

from fvengine.arrays import Values, if_any
from fvengine.expressions import bits
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.terms import NUMBERS_AND_BOOLEANS, Chunk, Term, for_rows
from fvengine.spelling import closest, did_you_mean


def _accum(call: Call) -> Term:
    if call.args[0].type == "bits":
        summed = call.term("int", bits.count_ones, call.args)
    else:
        summed = call.require(0, NUMBERS_AND_BOOLEANS, "numbers, booleans or a bit field")
        summed = call.builder.cast(summed, "float" if summed.type == "float" else "int")

    def running_total(chunk: Chunk, values: Values) -> Values:
        values = for_rows(values, len(chunk))
        terms = np.where(values.nulls(), 0, values.data).ravel()
        # Adding the carry to the first term keeps the order of the sums, whatever the chunks.
        if running_total in chunk.carried:
            terms[:1] += chunk.carried[running_total].data
        totals = np.cumsum(terms)
        chunk.carried[running_total] = Values(totals[-1:].copy())
        shaped = totals.reshape(values.data.shape)
        return Values(shaped, if_any(np.isnan(shaped)))

    return call.term(
        summed.type, running_total, [summed], shape=summed.shape, takes_chunk=True, in_order=True
    )


def _seqdiff(call: Call) -> Term:
    source = call.number(0)

    def differences(chunk: Chunk, values: Values) -> Values:
        values = for_rows(values, len(chunk))
        data, null = values.data.ravel(), values.nulls().ravel()
        before = chunk.carried.get(differences, Values(np.zeros(1, data.dtype)))
        chunk.carried[differences] = Values(data[-1:].copy(), null[-1:].copy())
        null = null | np.concatenate((before.nulls(), null[:-1]))
        steps = np.diff(data, prepend=before.data)
        return Values(steps.reshape(values.data.shape), if_any(null.reshape(values.data.shape)))

    return call.term(
        source.type, differences, [source], shape=source.shape, takes_chunk=True, in_order=True
    )


def _subset(call: Call) -> Term:
    name, subsets = call.known(0, "string"), call.builder.scope.table.subsets
    mask = next((rows for known, rows in subsets.items() if known.upper() == name.upper()), None)
    if mask is None:
        near = [f'"{known}"' for known in closest(name, subsets)]
        raise call.args[0].fault(
            f"This table has no subset named {name}.{did_you_mean(near)}", *near
        )
    return call.term(
        "bool",
        lambda chunk: Values(mask[chunk.start : chunk.stop]),
        (),
        takes_chunk=True,
        is_of_own_row=True,
    )


FUNCTIONS = (
    Function("accum", ("x",), "The running total down the table. NULLs add nothing.", _accum),
    Function("seqdiff", ("x",), "Each value minus the one before it.", _seqdiff),
    Function(
        "subset",
        ("name",),
        "True in the rows of a named subset of this table.",
        _subset,
        is_extension=True,
    ),
)
