import numpy as np
import pytest

from fvengine.errors import Error
from fvengine.regions import Polygon


def in_exact_arithmetic(vertices, x, y):
    """The even-odd rule on integers, by a ray that points up."""
    odd, on_edge = np.zeros((2, *x.shape), bool)
    for start, end in zip(vertices, vertices[1:] + vertices[:1], strict=True):
        (x1, y1), (x2, y2) = sorted([start, end])
        below = (y2 - y1) * (x - x1) - (x2 - x1) * (y - y1)
        odd ^= (x1 <= x) & (x < x2) & (below > 0)
        on_edge |= (below == 0) & ((x - x1) * (x - x2) + (y - y1) * (y - y2) <= 0)
    return odd | on_edge


@pytest.mark.parametrize("count", [3, 4, 7, 30, 500])
@pytest.mark.parametrize("side", [8, 64, 200])
def test_random_outlines_on_a_lattice(count, side):
    vertices = tuple(map(tuple, np.random.default_rng(count).integers(0, side, (count, 2))))
    x, y = np.mgrid[-1 : side + 1, -1 : side + 1]
    selected = Polygon(vertices).contains(x.astype(float), y.astype(float))
    assert (selected == in_exact_arithmetic(vertices, x, y)).all()


def test_many_vertices_round_a_circle():
    turn = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    polygon = Polygon(tuple(zip(np.cos(turn), np.sin(turn), strict=True)))
    x, y = np.random.default_rng(1).uniform(-1.2, 1.2, (2, 50_000))
    clear = np.abs(np.hypot(x, y) - 1) > 1e-6
    assert (polygon.contains(x, y) == (np.hypot(x, y) < 1))[clear].all()


@pytest.mark.parametrize(("offset", "unit"), [(0, 1e-14), (6e8, 1e-3), (0, 1e30)])
def test_a_lasso_in_any_units(offset, unit):
    polygon = Polygon(((offset, 0), (offset + 10 * unit, 0), (offset, 10 * unit)))
    x, y = np.array([4.9, 5.1]) * unit + offset, np.array([5.0, 5.0]) * unit
    assert polygon.contains(x, y).tolist() == [True, False]


def test_decimal_points_on_a_slanted_edge_are_inside():
    x = np.arange(1, 10) / 10
    y = np.arange(3, 30, 3) / 10
    for corner in ((1, 0), (0, 3)):
        assert Polygon(((0, 0), (1, 3), corner)).contains(x, y).all()


def test_a_flat_polygon_is_its_edge():
    x = np.linspace(-1, 3, 20_001)
    selected = Polygon(((0, 1), (2, 1), (1, 1))).contains(x, np.ones(1))
    assert (selected == ((x >= 0) & (x <= 2))).all()


def test_two_vertices_are_refused():
    with pytest.raises(Error, match="three vertices"):
        Polygon(((0, 0), (1, 1)))
