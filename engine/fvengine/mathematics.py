"""The element-wise functions of reals, which expressions and FUNCTION tables share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Mask, Values, if_any

_NEARLY_OPPOSITE = 0.999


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


def angsep(ra1: Array, dec1: Array, ra2: Array, dec2: Array) -> Array:
    """The haversine formula, which keeps its digits at tiny separations."""
    half = np.pi / 360
    latitudes = _cosine_of_twice(dec1 * half) * _cosine_of_twice(dec2 * half)
    apart = _squared_sine((dec2 - dec1) * half) + latitudes * _squared_sine((ra2 - ra1) * half)
    together = 1 - apart
    if (is_far := apart > _NEARLY_OPPOSITE).any():
        # Near the antipode that difference loses its digits, so measure from the antipode.
        opposite = 1 / (1 + np.square(np.tan((ra2 - ra1) * half)))
        exact = _squared_sine((dec2 + dec1) * half) + latitudes * opposite
        together = np.where(is_far, exact, together)
    legs = np.sqrt(np.maximum(apart, 0)), np.sqrt(np.maximum(together, 0))
    return np.asarray(np.arctan2(*legs) / half)


def _squared_sine(radians: Array) -> Array:
    """By the tangent, which numpy vectorises. It does not vectorise the sine of a double."""
    squared = np.square(np.tan(radians))
    return np.asarray(squared / (1 + squared))


def _cosine_of_twice(radians: Array) -> Array:
    squared = np.square(np.tan(radians))
    return np.asarray((1 - squared) / (1 + squared))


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
