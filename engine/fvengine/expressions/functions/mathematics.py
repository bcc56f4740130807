"""Element-wise mathematical functions."""

import numpy as np

from fvengine.expressions.functions.table import Call, Function, of_reals
from fvengine.expressions.terms import Term
from fvengine.mathematics import OF_ONE_REAL, near
from fvengine.sphere import angsep


def _abs(call: Call) -> Term:
    return call.elementwise(call.number(0).type, np.abs, call.args[0])


def _real(name: str, text: str) -> Function:
    return Function(name, ("x",), text, of_reals("float", OF_ONE_REAL[name]))


_ARCSIN = "Inverse sine, in radians; NULL outside −1 to 1."
_ARCCOS = "Inverse cosine, in radians; NULL outside −1 to 1."
_ARCTAN = "Inverse tangent, in radians."
_ARCTAN2 = "The angle of the point (x, y), in radians from −π to π."

FUNCTIONS = (
    Function("abs", ("x",), "Absolute value, of the same type as x.", _abs),
    # The runner makes NULL of its NaN, with no pass to look for negative numbers.
    Function("sqrt", ("x",), "Square root; NULL below 0.", of_reals("float", np.sqrt)),
    _real("exp", "e to the power x."),
    _real("log", "Natural logarithm; NULL at or below 0."),
    _real("log10", "Logarithm to base 10; NULL at or below 0."),
    _real("sin", "Sine of an angle in radians."),
    _real("cos", "Cosine of an angle in radians."),
    _real("tan", "Tangent of an angle in radians."),
    _real("arcsin", _ARCSIN),
    _real("asin", _ARCSIN),
    _real("arccos", _ARCCOS),
    _real("acos", _ARCCOS),
    _real("arctan", _ARCTAN),
    _real("atan", _ARCTAN),
    Function("arctan2", ("y, x",), _ARCTAN2, of_reals("float", np.arctan2)),
    Function("atan2", ("y, x",), _ARCTAN2, of_reals("float", np.arctan2), is_extension=True),
    _real("sinh", "Hyperbolic sine."),
    _real("cosh", "Hyperbolic cosine."),
    _real("tanh", "Hyperbolic tangent."),
    _real("erf", "The error function."),
    _real("erfc", "The complementary error function, 1 − erf(x)."),
    _real("gamma", "The gamma function; NULL at 0 and the negative integers."),
    _real("floor", "The nearest whole number at or below x, as a real."),
    _real("ceil", "The nearest whole number at or above x, as a real."),
    _real("round", "The nearest whole number, as a real; halves go up."),
    Function(
        "near",
        ("a, b, tolerance",),
        "True if a and b differ by less than the tolerance.",
        of_reals("bool", near),
    ),
    Function(
        "angsep",
        ("ra1, dec1, ra2, dec2",),
        "The distance between two points on the sky. Everything is in degrees.",
        of_reals("float", angsep),
    ),
)
