"""Many points at once get the same answers as a few at a time, which no grid of cells serves."""

import numpy as np
import pytest

from tests.engine.regions.probes import in_pixels
from tests.engine.regions.test_shapes import SHAPES

FEW = 4000


def points(seed, centre=0.0, unit=1.0):
    """Random ones, a lattice that falls on the edges, and some that are far off or undefined."""
    random = np.random.default_rng(seed)
    lattice = np.mgrid[-12:12:0.25, -12:12:0.25].reshape(2, -1)
    odd = [[np.nan, 0, np.nan, np.inf, -1e300, 3], [0, np.nan, np.nan, 1, 2, -np.inf]]
    return centre + unit * np.hstack([random.uniform(-12, 12, (2, 30_000)), lattice, odd])


def require_same_answers(text, x, y):
    region = in_pixels(text)
    starts = range(0, len(x), FEW)
    few = np.concatenate([region.contains(x[at : at + FEW], y[at : at + FEW]) for at in starts])
    is_number = np.isfinite(x) & np.isfinite(y)
    assert np.array_equal(region.contains(x, y)[is_number], few[is_number])


@pytest.mark.parametrize("text", SHAPES)
@pytest.mark.parametrize(
    "scene",
    [
        "{};-circle(2,2,1.5);box(-7,-7,4,2,30)",
        "-{};-circle(9,9,1);-ellipse(-8,3,3,1,20)",
        "circle(0,0,7)&{};-box(1,1,2,1)",
        "box(0,0,300,200);-{};circle(0,0,0.5)",
    ],
)
def test_every_shape_among_others(scene, text):
    require_same_answers(scene.format(text), *points(1))


@pytest.mark.parametrize(("centre", "unit"), [(6e8, 1.0), (0, 1e-14), (1e15, 1.0), (0, 1e140)])
def test_in_any_units(centre, unit):
    shapes = (
        f"{sign}circle({centre + x * unit!r},{centre!r},{radius * unit!r})"
        for sign, x, radius in (("", 0, 8), ("-", 3, 2), ("", -9, 2))
    )
    with np.errstate(over="ignore"):
        x, y = points(2, centre, unit)
    require_same_answers(";".join(shapes), x, y)


def test_a_field_of_small_holes():
    centres = np.random.default_rng(3).uniform(-11, 11, (200, 2)).round(3)
    x, y = points(4)[:, :-6]
    text = "box(0,0,20,20);" + ";".join(f"-circle({a},{b},0.2)" for a, b in centres)
    in_a_hole = ((x[:, None] - centres[:, 0]) ** 2 + (y[:, None] - centres[:, 1]) ** 2).min(axis=1)
    expected = (abs(x) <= 10) & (abs(y) <= 10) & (in_a_hole > 0.2 * 0.2)
    assert np.array_equal(in_pixels(text).contains(x, y), expected)


@pytest.mark.parametrize(
    "text",
    ["ellipse(6,0,1e-200,2,90)", "circle(1e17,0,1e17)", "box(0,1e17,1e18,2e17)"],
)
@pytest.mark.parametrize("side", [19, 20, 21])
def test_shapes_at_the_limits_of_arithmetic(text, side):
    require_same_answers(f"box(0,0,{side},{side});-{text};-point(1,1)", *points(5))
