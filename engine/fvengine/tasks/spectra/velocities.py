"""The three definitions of velocity, as functions of a frequency over its rest frequency."""

import numpy as np

from fvengine.arrays import Array

LIGHT_SPEED = 299_792_458.0
DEFINITIONS = ("radio", "optical", "relativistic")


def velocity_of(ratio: Array, definition: str) -> Array:
    """In m/s."""
    if definition == "radio":
        return np.asarray(LIGHT_SPEED * (1 - ratio))
    if definition == "optical":
        return LIGHT_SPEED * (1 / ratio - 1)
    return np.asarray(LIGHT_SPEED * (1 - ratio**2) / (1 + ratio**2))


def ratio_of(velocity: Array, definition: str) -> Array:
    beta = velocity / LIGHT_SPEED
    if definition == "radio":
        return 1 - beta
    return 1 / (1 + beta) if definition == "optical" else np.sqrt((1 - beta) / (1 + beta))
