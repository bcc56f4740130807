"""Distances on the sky, in degrees."""

import math

import numpy as np

from fvengine.arrays import Array

_NEARLY_OPPOSITE = 0.95
_HALF_DEGREE = math.pi / 360
# (sin x − x) / x³ in powers of x², from the highest: Taylor's series, economised for |x| ≤ π/2.
_SINE_SERIES = (
    2.7314520351307082e-15, -7.643970924523278e-13, 1.605897733376295e-10, -2.5052107617354543e-08,
    2.755731921916633e-06, -0.00019841269841254988, 0.008333333333333316, -0.16666666666666666,
)  # fmt: skip


def angsep(ra1: Array, dec1: Array, ra2: Array, dec2: Array) -> Array:
    """The haversine formula, which keeps its digits at tiny separations."""
    across, latitudes = ra2 - ra1, _cosine(dec1) * _cosine(dec2)
    apart = _haversine(across) * latitudes
    apart += _haversine(dec2 - dec1)
    far = np.flatnonzero(apart > _NEARLY_OPPOSITE)
    halves = np.asarray(apart)
    np.arcsin(np.sqrt(halves.clip(0, 1, out=halves), out=halves), out=halves)
    if far.size:
        # Near the antipode the arcsine loses its digits, so measure from the antipode.
        across, dec1, dec2, latitudes = (
            values.ravel() if values.size == 1 else np.broadcast_to(values, apart.shape).take(far)
            for values in (across, dec1, dec2, latitudes)
        )
        together = _haversine(dec2 + dec1) + latitudes * _haversine(180 - np.abs(across))
        halves.put(far, np.arccos(np.sqrt(together.clip(0, 1))))
    halves /= _HALF_DEGREE
    return halves


def _haversine(degrees: Array) -> Array:
    halves = _from_zero(degrees)
    halves *= _HALF_DEGREE
    sine = _sine(halves)
    sine *= sine
    return sine


def _cosine(degrees: Array) -> Array:
    complement = _from_zero(degrees)
    complement -= 90
    complement *= -2 * _HALF_DEGREE
    return _sine(complement)


def _from_zero(degrees: Array) -> Array:
    """The shorter way round, so from 0 to 180."""
    sizes: Array = np.abs(degrees, dtype=float)
    largest = sizes.max(initial=0)
    if not largest <= 360:
        sizes %= 360
    return sizes if largest <= 180 else np.minimum(sizes, 360 - sizes)


def _sine(radians: Array) -> Array:
    """Up to a quarter turn. numpy's own takes one number at a time, and thrice as long."""
    squared = radians * radians
    total: Array = squared * _SINE_SERIES[0]
    for coefficient in _SINE_SERIES[1:]:
        total += coefficient
        total *= squared
    total *= radians
    total += radians
    return total
