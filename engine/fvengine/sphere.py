"""Distances on the sky, in degrees."""

import math

import numpy as np

from fvengine.arrays import Array

_NEARLY_OPPOSITE = 0.95
_HALF_DEGREE = math.pi / 360
# Of the odd powers, from the highest. The next adds under 2e-18 at a quarter turn.
_SINE_SERIES = [(-1) ** n / math.factorial(2 * n + 1) for n in range(10, -1, -1)]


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
        together = _haversine(dec2 + dec1) + latitudes * _haversine(180 - np.abs(across))
        halves.put(far, np.arccos(np.sqrt(together.clip(0, 1))))
    halves /= _HALF_DEGREE
    return halves


def _haversine(degrees: Array) -> Array:
    halves = _within_half_a_turn(degrees)
    halves *= _HALF_DEGREE
    sine = _sine(halves)
    sine *= sine
    return sine


def _cosine(degrees: Array) -> Array:
    complement = 90 - np.abs(_within_half_a_turn(degrees))
    complement *= 2 * _HALF_DEGREE
    return _sine(complement)


def _within_half_a_turn(degrees: Array) -> Array:
    turns: Array = np.rint(degrees / 360)
    turns *= -360
    turns += degrees
    return turns


def _sine(radians: Array) -> Array:
    """Up to a quarter turn. numpy's own takes one number at a time, and thrice as long."""
    squared = radians * radians
    total: Array = squared * _SINE_SERIES[0]
    for coefficient in _SINE_SERIES[1:-1]:
        total += coefficient
        total *= squared
    total *= radians
    total += radians
    return total
