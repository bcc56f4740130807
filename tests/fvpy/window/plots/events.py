"""A small event list, whose values the tests know."""

import re

import numpy as np
from astropy.io import fits
from astropy.table import Table

_random = np.random.default_rng(4)
X, Y = _random.uniform(0, 100, (2, 500))
TIME = 6e8 + np.sort(_random.uniform(0, 1000, 500))
FLUX = 10 ** _random.uniform(-15, -11, 500)
PI = _random.integers(1, 21, 500)


def write_table(path, **columns):
    table = fits.table_to_hdu(Table(columns, units=dict.fromkeys(columns, "pix")))
    table.name = "EVENTS"
    # An event list would open with plots of its own.
    table.header["HDUCLAS1"] = "SRCLIST"
    table.writeto(path)
    return path


def numbers_in(text):
    return [float(number) for number in re.findall(r"(?<!\w)-?\d+\.?\d*(?:e[+-]?\d+)?", text)]


def between(values, low, high):
    return (low <= values) & (values <= high)


def in_circle(x, y, radius):
    return (X - x) ** 2 + (Y - y) ** 2 <= radius**2


def in_polygon(numbers, x, y):
    """By the angle through which the outline turns, as seen from each point."""
    corners = np.array(numbers[::2]) + 1j * np.array(numbers[1::2])
    rays = corners - (x + 1j * y)[:, None]
    return np.abs(np.angle(np.roll(rays, -1, axis=1) / rays).sum(axis=1)) > np.pi
