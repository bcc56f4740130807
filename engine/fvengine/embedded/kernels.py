"""The operators and built-in functions of a formula. They take and give reals, with NaN as NULL."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.mathematics import OF_ONE_REAL, near
from fvengine.sphere import angsep


@dataclass(frozen=True, eq=False)
class Operation:
    """`cost` counts the elementary operations in it, and `arrays` those that it holds at once.

    `depth` is how many FUNCTION tables lie one inside another in it.
    """

    kernel: Callable[..., Array]
    parameters: tuple[str, ...]
    cost: int = 1
    arrays: int = 4
    depth: int = 0


def _divide(a: Array, b: Array) -> Array:
    return np.asarray(a / np.where(b == 0, np.nan, b))


def _keeping_nulls(kernel: Callable[..., Array], *arguments: Array) -> Array:
    """For a kernel that can make a number of a NaN, as NaN**0 does."""
    result = np.asarray(kernel(*arguments), float)
    for argument in arguments:
        np.copyto(result, np.nan, where=np.isnan(argument))
    return result


def _of_one_real(kernel: Callable[[Array], Array | Values], x: Array) -> Array:
    result = kernel(x)
    if not isinstance(result, Values):
        return result
    return result.data if result.null is None else np.where(result.null, np.nan, result.data)


def _circular_gaussian(
    x: Array, y: Array, sigma: Array, norm: Array, x0: Array, y0: Array
) -> Array:
    spread = 2 * sigma**2
    return np.asarray(norm / (np.pi * spread) * np.exp(((x - x0) ** 2 + (y - y0) ** 2) / -spread))


_ONE, _TWO = ("x",), ("a", "b")

OPERATORS = {
    ("+", 1): Operation(np.positive, _ONE),
    ("-", 1): Operation(np.negative, _ONE),
    ("+", 2): Operation(np.add, _TWO),
    ("-", 2): Operation(np.subtract, _TWO),
    ("*", 2): Operation(np.multiply, _TWO),
    ("/", 2): Operation(_divide, _TWO),
    ("**", 2): Operation(partial(_keeping_nulls, np.float_power), _TWO),
}
FUNCTIONS = {
    **{name: Operation(partial(_of_one_real, each), _ONE) for name, each in OF_ONE_REAL.items()},
    **dict.fromkeys(("arctan2", "atan2"), Operation(np.arctan2, ("y", "x"))),
    "abs": Operation(np.abs, _ONE),
    "min": Operation(np.fmin, _TWO),
    "max": Operation(np.fmax, _TWO),
    "near": Operation(partial(_keeping_nulls, near), ("a", "b", "tolerance")),
    "angsep": Operation(angsep, ("ra1", "dec1", "ra2", "dec2")),
    "Circ2D": Operation(_circular_gaussian, ("x", "y", "sigma", "norm", "x0", "y0")),
}
