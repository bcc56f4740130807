"""The element-wise functions of reals, which expressions and FUNCTION tables share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Mask, Values, if_any


def near(a: Array, b: Array, tolerance: Array) -> Mask:
    return np.asarray(np.abs(a - b) < tolerance)


def _sqrt(x: Array) -> Values:
    return Values(np.sqrt(x), if_any(x < 0))


def _logarithm(function: Callable[[Array], Array], x: Array) -> Values:
    return Values(function(x), if_any(x <= 0))


def _inverse(function: Callable[[Array], Array], x: Array) -> Values:
    return Values(function(x), if_any(np.abs(x) > 1))


def _special(name: str, x: Array) -> Array:
    from scipy import special

    return np.asarray(getattr(special, name)(x))


def _gamma(x: Array) -> Values:
    return Values(_special("gamma", x), if_any((x <= 0) & (x == np.floor(x))))


OF_ONE_REAL: dict[str, Callable[[Array], Array | Values]] = {
    "sqrt": _sqrt,
    "exp": np.exp,
    "log": partial(_logarithm, np.log),
    "log10": partial(_logarithm, np.log10),
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    **dict.fromkeys(("arcsin", "asin"), partial(_inverse, np.arcsin)),
    **dict.fromkeys(("arccos", "acos"), partial(_inverse, np.arccos)),
    **dict.fromkeys(("arctan", "atan"), np.arctan),
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "erf": partial(_special, "erf"),
    "erfc": partial(_special, "erfc"),
    "gamma": _gamma,
    "floor": np.floor,
    "ceil": np.ceil,
    "round": lambda x: np.floor(x + 0.5),
}
