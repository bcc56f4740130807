"""Element-wise mathematical functions."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Values, if_any
from fvengine.expressions import kernels
from fvengine.expressions.functions.table import Call, Function, of_reals
from fvengine.expressions.terms import Term

_NEARLY_OPPOSITE = 0.999


def _abs(call: Call) -> Term:
    return call.elementwise(call.number(0).type, np.abs, call.args[0])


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


def _angsep(ra1: Array, dec1: Array, ra2: Array, dec2: Array) -> Array:
    """The haversine formula, which keeps its digits at tiny separations."""
    half = np.pi / 360
    latitudes = np.cos(np.radians(dec1)) * np.cos(np.radians(dec2))
    apart = np.sin((dec2 - dec1) * half) ** 2 + latitudes * np.sin((ra2 - ra1) * half) ** 2
    together = 1 - apart
    if (is_far := apart > _NEARLY_OPPOSITE).any():
        # Near the antipode that difference loses its digits, so measure from the antipode.
        exact = np.sin((dec2 + dec1) * half) ** 2 + latitudes * np.cos((ra2 - ra1) * half) ** 2
        together = np.where(is_far, exact, together)
    legs = np.sqrt(np.maximum(apart, 0)), np.sqrt(np.maximum(together, 0))
    return np.asarray(np.arctan2(*legs) / half)


def _real(name: str, text: str, function: Callable[[Array], Array | Values]) -> Function:
    return Function(name, ("x",), text, of_reals("float", function))


_ARCSIN = "Inverse sine, in radians; NULL outside −1 to 1."
_ARCCOS = "Inverse cosine, in radians; NULL outside −1 to 1."
_ARCTAN = "Inverse tangent, in radians."
_ARCTAN2 = "The angle of the point (x, y), in radians from −π to π."

FUNCTIONS = (
    Function("abs", ("x",), "Absolute value, of the same type as x.", _abs),
    _real("sqrt", "Square root; NULL below 0.", _sqrt),
    _real("exp", "e to the power x.", np.exp),
    _real("log", "Natural logarithm; NULL at or below 0.", partial(_logarithm, np.log)),
    _real("log10", "Logarithm to base 10; NULL at or below 0.", partial(_logarithm, np.log10)),
    _real("sin", "Sine of an angle in radians.", np.sin),
    _real("cos", "Cosine of an angle in radians.", np.cos),
    _real("tan", "Tangent of an angle in radians.", np.tan),
    _real("arcsin", _ARCSIN, partial(_inverse, np.arcsin)),
    _real("asin", _ARCSIN, partial(_inverse, np.arcsin)),
    _real("arccos", _ARCCOS, partial(_inverse, np.arccos)),
    _real("acos", _ARCCOS, partial(_inverse, np.arccos)),
    _real("arctan", _ARCTAN, np.arctan),
    _real("atan", _ARCTAN, np.arctan),
    Function("arctan2", ("y, x",), _ARCTAN2, of_reals("float", np.arctan2)),
    Function("atan2", ("y, x",), _ARCTAN2, of_reals("float", np.arctan2), is_extension=True),
    _real("sinh", "Hyperbolic sine.", np.sinh),
    _real("cosh", "Hyperbolic cosine.", np.cosh),
    _real("tanh", "Hyperbolic tangent.", np.tanh),
    _real("erf", "The error function.", partial(_special, "erf")),
    _real("erfc", "The complementary error function, 1 − erf(x).", partial(_special, "erfc")),
    _real("gamma", "The gamma function; NULL at 0 and the negative integers.", _gamma),
    _real("floor", "The nearest whole number at or below x, as a real.", np.floor),
    _real("ceil", "The nearest whole number at or above x, as a real.", np.ceil),
    _real(
        "round", "The nearest whole number, as a real; halves go up.", lambda x: np.floor(x + 0.5)
    ),
    Function(
        "near",
        ("a, b, tolerance",),
        "True if a and b differ by less than the tolerance.",
        of_reals("bool", kernels.near),
    ),
    Function(
        "angsep",
        ("ra1, dec1, ra2, dec2",),
        "The distance between two points on the sky. Everything is in degrees.",
        of_reals("float", _angsep),
    ),
)
