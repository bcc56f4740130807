"""The contract that every shape keeps, and the functions that expressions call."""

from concurrent.futures import ThreadPoolExecutor
from math import pi

import numpy as np
import pytest

from fvengine.regions import inside_box, inside_circle, inside_ellipse
from tests.engine.regions.probes import check, grid, in_pixels

# Text: its area, points inside (those on the boundary among them), and points outside.
SHAPES = {
    "circle(1,2,5)": (25 * pi, [(1, 2), (4, 6), (-4, 2)], [(4, 6.01), (6.01, 2)]),
    "annulus(0,0,3,5)": (16 * pi, [(3, 0), (3, 4), (0, -4)], [(0, 0), (2.99, 0), (0, 5.01)]),
    "ellipse(0,0,6,2)": (12 * pi, [(6, 0), (0, -2)], [(0, 2.01), (5, 1.5)]),
    "ellipse(0,0,6,2,45)": (12 * pi, [(4, 4), (-1, 1)], [(4, -4), (4.3, 4.3)]),
    "elliptannulus(0,0,2,1,8,4,90,0)": (30 * pi, [(0, 2), (1, 0), (8, 0)], [(0, 1.9), (0, 5)]),
    "ellipse(0,0,2,1,8,4,90)": (30 * pi, [(0, 2), (1, 0), (0, 8)], [(0, 1.9), (5, 0)]),
    "ellipse(0,0,0,0,8,4)": (32 * pi, [(0, 0), (0, 1), (8, 0)], [(0, 5)]),
    "box(1,1,6,4)": (24, [(4, 3), (-2, -1)], [(4.01, 1), (1, 3.01)]),
    "rotbox(0,0,6,4,90)": (24, [(2, 3), (-2, 3), (2, -3), (-2, -3)], [(3, 0)]),
    "box(0,0,6,4,180)": (24, [(3, 2), (-3, 2), (3, -2), (-3, -2)], [(0, 3)]),
    "box(0,0,12,2,45)": (24, [(4, 4)], [(4, -4), (4.3, 4.3)]),
    "box(0,0,4,2,8,6)": (40, [(2.01, 0), (4, 3)], [(0, 0), (2, 0), (0, 1)]),
    "box(0,0,4,2,8,6,90,0)": (40, [(1.5, 0), (4, 0)], [(0, 2), (0, 3.5)]),
    "rectangle(5,4,-1,0)": (24, [(5, 4), (-1, 4)], [(5.01, 2), (0, -0.01)]),
    "rotrectangle(-4,0,4,0,45)": (32, [(0, 3.9), (0, -3.9)], [(2.1, 2.1)]),
    "diamond(0,0,8,4)": (16, [(4, 0), (2, 1), (0, -2)], [(2, 1.01)]),
    "rotdiamond(0,0,8,4,90)": (16, [(0, 4), (1, 2)], [(3, 0)]),
    "rhombus(0,0,8,4)": (16, [(4, 0)], [(0, 3)]),
    "rotrhombus(0,0,8,4,90)": (16, [(0, 4)], [(3, 0)]),
    "sector(0,0,0,90)": (144, [(0, 0), (1e9, 0), (0, 5)], [(-0.01, 5), (5, -0.01)]),
    "pie(0,0,315,45)": (144, [(3, 3), (3, -3), (3, 0)], [(-3, 0), (3, 3.01)]),
    "pie(0,0,-270,540)": (144, [(0, 3), (-3, 0), (-3, -0.0)], [(3, 3), (-3, -0.01)]),
    "sector(0,0,90,90)": (0, [(0, 0), (0, 5)], [(0.01, 5), (0, -5)]),
    "polygon(0,0,8,0,8,8,4,4,0,8)": (48, [(4, 4), (6, 6), (0, 8), (3, 0)], [(4, 5), (4, 8)]),
    "polygon(-4,-4,4,4,4,-4,-4,4)": (32, [(0, 0), (3, 0), (-3, 0)], [(0, 1), (0, -4)]),
    "point(3,4)": (1, [(2.5, 3.5), (3.49, 4.49)], [(3.5, 4), (3, 4.5)]),
    "line(0,0,0,6)": (7, [(0.5, -0.5), (0, 6.49)], [(-0.5, 3), (0, 6.5)]),
    "line(1,1,1,1)": (1, [(0.5, 0.5)], [(1.5, 1)]),
    "panda(0,0,0,90,4,3,5,2)": (4 * pi, [(3, 0), (3, 4), (0, 5)], [(1, 1), (-3, 3)]),
    "epanda(0,0,0,90,1,2,1,8,4,1,90)": (7.5 * pi, [(0, 8), (-4, 0)], [(1, 4), (-0.5, 0.5)]),
    "bpanda(0,0,0,90,1,4,2,8,6,1,90)": (10, [(-3, 4), (-1.5, 0)], [(1, 3), (-1, 2)]),
    "field()": (576, [(0, 0), (1e300, -1e300)], []),
}
every_shape = pytest.mark.parametrize("text", SHAPES)


@every_shape
def test_points_inside_and_outside(text):
    check(text, *SHAPES[text][1:])


@every_shape
def test_an_exclusion_is_the_complement(text):
    _, inside, outside = SHAPES[text]
    check("-" + text, outside, inside)


@every_shape
def test_area(text):
    # The offsets keep the samples off every edge.
    x, y = np.meshgrid(np.arange(-11.973, 12, 0.05), np.arange(-11.981, 12, 0.05))
    area = in_pixels(text).contains(x, y).sum() * 0.05**2
    assert area == pytest.approx(SHAPES[text][0], rel=0.015)


@every_shape
def test_the_bounding_box_loses_nothing(text):
    shape = in_pixels(text).steps[0].area
    x, y = grid()
    assert shape.bounds.contains(x, y)[shape.contains(x, y)].all()


@every_shape
@pytest.mark.parametrize("shape", [(), (0,), (0, 3), (5,), (2, 3, 4)])
def test_read_only_points_of_any_shape(text, shape):
    x, y = (np.broadcast_to(float(value), shape) for value in SHAPES[text][1][0])
    selected = in_pixels(text).contains(x, y)
    assert (selected.shape, selected.dtype) == (shape, bool)
    assert selected.all()


@every_shape
def test_wild_points_raise_no_warning_and_disturb_no_others(text):
    wild = [np.nan, np.inf, -np.inf, 1e308]
    x, y = (np.array([value, *wild]) for value in SHAPES[text][1][0])
    assert in_pixels(text).contains(x, y)[0]
    assert in_pixels(text).steps[0].area.contains(x, y)[0]


@every_shape
def test_shapes_are_values(text):
    assert len({in_pixels(text), in_pixels(text)}) == 1


def test_threads_share_a_region():
    text = "polygon(0,0,8,0,8,8,4,4,0,8) -circle(4,2,1)"
    x, y = grid(step=0.1)
    shared = in_pixels(text)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: shared.contains(x, y), range(8)))
    assert (np.array(results) == in_pixels(text).contains(x, y)).all()


FUNCTIONS = [
    (inside_circle, "circle", (1, 2, 5)),
    (inside_ellipse, "ellipse", (1, 2, 6, 3, 0)),
    (inside_ellipse, "ellipse", (1, 2, 6, 3, 30)),
    (inside_box, "box", (1, 2, 6, 3, 90)),
    (inside_box, "box", (1, 2, 6, 3, -35)),
]


@pytest.mark.parametrize(("function", "name", "numbers"), FUNCTIONS)
def test_a_function_agrees_with_its_shape(function, name, numbers):
    x, y = grid()
    parameters = [np.array([float(number)]) for number in numbers]
    assert (function(*parameters, x, y) == in_pixels(f"{name}{numbers}").contains(x, y)).all()


def test_each_row_has_its_own_parameters():
    zero, three = np.zeros(1), np.array([3.0])
    angles = np.array([0.0, 90.0, 180.0, np.nan])
    assert inside_circle(zero, zero, np.array([2.0, 3.0]), three, zero).tolist() == [False, True]
    for function, sizes in ((inside_box, (6.0, 1.0)), (inside_ellipse, (3.0, 1.0))):
        selected = function(zero, zero, *sizes, angles, three, zero)
        assert selected.tolist() == [True, False, True, False]
        assert function(zero, zero, *sizes, np.zeros((1, 1)), three, zero).shape == (1, 1)


def test_degenerate_sizes_count_the_points_that_cfitsio_counts():
    x, y = grid(5, 1.0)
    assert inside_circle(0, 0, -2, x, y).sum() == 13
    assert inside_circle(0, 0, 0, x, y).sum() == 1
    assert inside_box(0, 0, -2, 2, 0, x, y).sum() == 0
    assert inside_box(0, 0, 0, 2, 0, x, y).sum() == 3
    assert inside_ellipse(0, 0, 0, 2, 0, x, y).sum() == 0
    assert inside_ellipse(0, 0, -2, 2, 0, x, y).sum() == 13
