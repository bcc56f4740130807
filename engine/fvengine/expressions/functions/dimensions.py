"""Asking for the dimensions of a vector, and giving it others."""

import math

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.kernels import truncate
from fvengine.expressions.terms import NUMBERS_AND_BOOLEANS, Term, normal_shape

_MAX_AXES = 5


def _vector(call: Call) -> Term:
    return call.require(0, NUMBERS_AND_BOOLEANS, "numbers or booleans")


def _truncated(call: Call, position: int) -> Term:
    """CFITSIO takes reals for axes and dimensions, and drops their fractions."""
    number = call.number(position)
    return call.builder.elementwise("int", number.span, truncate, number)


def _axis(call: Call) -> int:
    return int(call.builder.known(_truncated(call, 1), ["int"], f"In {call.name}(), the axis"))


def _naxis(call: Call) -> Term:
    return call.constant(max(len(_vector(call).shape), 1))


def _naxes(call: Call) -> Term:
    dimensions, axis = _vector(call).shape[::-1], _axis(call)
    if axis < 0:
        raise call.args[1].fault("Axes count from 1; 0 asks for their number.")
    if axis == 0:
        return _naxis(call)
    return call.constant(dimensions[axis - 1] if axis <= len(dimensions) else 1)


def _elementnum(call: Call) -> Term:
    shape = _vector(call).shape

    def numbers() -> Values:
        return Values(np.arange(1, math.prod(shape) + 1, dtype=np.int64).reshape(1, *shape))

    return call.term("int", numbers, (), shape=shape)


def _axiselem(call: Call) -> Term:
    shape, axis = _vector(call).shape, _axis(call)
    if not 1 <= axis <= max(_MAX_AXES, len(shape)):
        raise call.args[1].fault(f"The axis must be from 1 to {_MAX_AXES}.")

    def numbers() -> Values:
        along = np.ones(1, np.int64)
        if axis <= len(shape):
            along = np.arange(1, shape[-axis] + 1, dtype=np.int64).reshape(-1, *[1] * (axis - 1))
        return Values(np.broadcast_to(along, (1, *shape)))

    return call.term("int", numbers, (), shape=shape)


def _array(call: Call) -> Term:
    source, given = _vector(call), _truncated(call, 1)
    if given.value is None or given.value.nulls().any():
        raise given.fault("The dimensions of array() must be constants, such as 6 or {3, 2}.")
    if given.size > _MAX_AXES:
        raise given.fault(f"A vector has at most {_MAX_AXES} axes.")
    dimensions: list[int] = given.value.data.ravel().tolist()
    if min(dimensions) < 1:
        raise given.fault("Every dimension must be at least 1.")
    shape = normal_shape(tuple(dimensions[::-1]))
    if source.shape and source.size != math.prod(shape):
        raise given.fault(
            f"These dimensions hold {math.prod(shape):,} elements, but {call.builder.is_a(source)}."
        )

    def arranged(array: Array) -> Array:
        if source.shape:
            return array.reshape(len(array), *shape)
        return np.broadcast_to(array.reshape(-1, *[1] * len(shape)), (len(array), *shape))

    def kernel(values: Values) -> Values:
        return Values(arranged(values.data), None if values.null is None else arranged(values.null))

    return call.term(source.type, kernel, [source], shape=shape)


FUNCTIONS = (
    Function("naxis", ("v",), "The number of axes; 1 for a scalar.", _naxis),
    Function("naxes", ("v, axis",), "The length of an axis, counted from 1 in TDIM order.", _naxes),
    Function("elementnum", ("v",), "1, 2, 3 and so on, in the shape of v.", _elementnum),
    Function("axiselem", ("v, axis",), "The index of each element of v along an axis.", _axiselem),
    Function(
        "array",
        ("x, dimensions",),
        "A scalar repeated, or a vector reshaped, to dimensions such as 6 or {3, 2}.",
        _array,
    ),
)
