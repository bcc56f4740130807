"""The element-wise functions of reals, which expressions and FUNCTION tables share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Mask, Values, if_any

_NEARLY_OPPOSITE = 0.95
_HALF_DEGREE = np.pi / 360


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
    across, latitudes = ra2 - ra1, _cosine(dec1) * _cosine(dec2)
    apart = _haversine(across) * latitudes
    apart += _haversine(dec2 - dec1)
    far = np.flatnonzero(apart > _NEARLY_OPPOSITE)
    halves = np.asarray(np.arcsin(np.sqrt(apart.clip(0, 1))))
    if far.size:
        # Near the antipode the arcsine loses its digits, so measure from the antipode.
        across, dec1, dec2, latitudes = (
            values.ravel() if values.size == 1 else np.broadcast_to(values, apart.shape).take(far)
            for values in (across, dec1, dec2, latitudes)
        )
        together = _haversine(dec2 + dec1) + latitudes / (1 + _squared_tangent_of_half(across))
        halves.put(far, np.arccos(np.sqrt(together.clip(0, 1))))
    halves /= _HALF_DEGREE
    return halves


def _squared_tangent_of_half(degrees: Array) -> Array:
    """numpy vectorises the tangent of a double, but not its sine or cosine."""
    tangent: Array = np.tan(degrees * _HALF_DEGREE)
    tangent *= tangent
    return tangent


def _haversine(degrees: Array) -> Array:
    squared = _squared_tangent_of_half(degrees)
    squared /= 1 + squared
    return squared


def _cosine(degrees: Array) -> Array:
    squared = _squared_tangent_of_half(degrees)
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
