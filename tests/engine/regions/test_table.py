"""FITS REGION tables."""

from math import inf, nan

import numpy as np
import pytest

from fvengine.errors import Error
from fvengine.regions import limits, region_from_table
from tests.engine.regions.probes import ARCSEC, check, grid, in_pixels, sky_header, table


@pytest.mark.parametrize(
    ("shape", "text"),
    [
        ("point", "point(1,2)"),
        ("circle", "circle(1,2,3)"),
        ("annulus", "annulus(1,2,3,4)"),
        ("ellipse", "ellipse(1,2,3,4,20)"),
        ("elliptannulus", "elliptannulus(1,2,3,4,9,7,20,70)"),
        ("box", "box(1,2,3,4,20)"),
        ("rotbox", "box(1,2,3,4,20)"),
        ("boxannulus", "box(1,2,3,4,9,7,20,70)"),
        ("rectangle", "rectangle(1,2,7,4)"),
        ("rotrectangle", "box(4,3,6,2,20)"),
        ("diamond", "diamond(1,2,3,4,20)"),
        ("rhombus", "diamond(1,2,3,4,20)"),
        ("rotdiamond", "diamond(1,2,3,4,20)"),
        ("rotrhombus", "diamond(1,2,3,4,20)"),
        ("pie", "pie(1,2,20,70)"),
        ("sector", "pie(1,2,20,70)"),
        ("polygon", "polygon(1,2,7,4,3,9)"),
        ("field", "field()"),
        ("!circle", "-circle(1,2,3)"),
        ("circle         junk", "circle(1,2,3)"),
    ],
)
def test_a_row_is_the_shape_of_the_text(shape, text):
    region = table(SHAPE=[shape], X=[[1, 7, 3]], Y=[[2, 4, 9]], R=[[3, 4, 9, 7]], ROTANG=[[20, 70]])
    assert not region.needs_wcs
    assert (in_pixels(region).contains(*grid()) == in_pixels(text).contains(*grid())).all()


def test_a_polygon_ends_where_it_closes():
    region = table(SHAPE=["polygon"], X=[[0, 4, 0, 0, -9, -9]], Y=[[0, 0, 4, 0, 0, -9]])
    check(region, [(1, 1)], [(-8, -1)])


def test_variable_length_vectors():
    cells = np.empty(2, object)
    cells[:] = np.array([0.0, 4.0, 4.0]), np.array([9.0])
    rises = np.empty(2, object)
    rises[:] = np.ma.array([0, 0, 4]), np.ma.array([9])
    columns = {"SHAPE": ["polygon", "point"], "X": cells, "Y": rises, "COMPONENT": [1, 2]}
    region = region_from_table({name: np.ma.array(rows) for name, rows in columns.items()}, {})
    check(region, [(3, 1), (9, 9)], [(1, 3)])


def test_an_exclusion_stays_in_its_component():
    region = table(
        SHAPE=["circle", "circle", "!circle"],
        X=[0, 0, 0],
        Y=[0, 0, 0],
        R=[1, 5, 3],
        COMPONENT=[1, 2, 2],
    )
    check(region, [(0, 0), (4, 0)], [(2, 0), (3, 0), (6, 0)])


def test_one_angle_serves_both_rims():
    region = table(SHAPE=["elliptannulus"], X=[0], Y=[0], R=[[2, 1, 8, 4]], ROTANG=[90])
    check(region, [(0, 7), (1.5, 0)], [(7, 0), (0, 1.5)])


def test_positions_sizes_and_angles_pass_through_the_sky():
    # The region's pixels are 2 arcseconds, and its (100, 100) is 36 arcseconds north of ours.
    own = sky_header(dec=0.01, TCRPX1=100, TCRPX2=100, TCDLT1=-2 * ARCSEC, TCDLT2=2 * ARCSEC)
    region = table(own | {"TCROT2": 30}, X=[100], Y=[100], SHAPE=["box"], R=[[10, 2]], ROTANG=[5])
    box = in_pixels(region, sky_header(TCROT2=90)).steps[0].area
    numbers = box.x, box.y, box.width, box.height, box.angle
    assert numbers == pytest.approx((-36, 0, 20, 4, 65), abs=1e-4)


def test_swapped_axes_in_the_region_table():
    region = table(sky_header(MFORM1="Y,X"), X=[3], Y=[1], SHAPE=["pie"], ROTANG=[[0, 45]])
    check(region, [(4, 6)], [(8, 2), (2, 6)], sky_header())


@pytest.mark.parametrize("frame", [{}, {"EQUINOX": 1950}])
def test_the_same_wcs_leaves_the_numbers_exact(frame):
    region = table(sky_header(83.6, 22.0), X=[1], Y=[2], SHAPE=["circle"], R=[5])
    check(
        region, [(4, 6), (-2, -2), (6, 2), (1, -3)], [(6.001, 2)], sky_header(83.6, 22.0, **frame)
    )


def test_a_stated_frame_is_converted():
    region = table(sky_header(0, 0, RADESYS="FK4"), X=[0], Y=[0])
    check(region, [(0, 0)], [(1, 0)], sky_header(0.640691, 0.278409))


@pytest.mark.parametrize(
    ("columns", "complaint"),
    [
        ({"X": [1]}, "position columns, X and Y"),
        ({"X": [], "Y": []}, "no rows"),
        ({"X": [1, nan], "Y": [1, 1]}, "Row 2 .* column X"),
        ({"X": [inf], "Y": [1]}, "too large"),
        ({"X": ["1"], "Y": [1]}, "should hold numbers"),
        ({"X": [1], "Y": [1], "SHAPE": [3]}, "SHAPE should hold"),
        ({"X": [1], "Y": [1], "SHAPE": ["circle"]}, "needs a value in the column R"),
        ({"X": [1], "Y": [1], "SHAPE": ["box"], "R": [[1, nan]]}, "needs 2 values"),
        ({"X": [[1, 2, 1]], "Y": [[1, 2, 1]], "SHAPE": ["polygon"]}, "third vertex"),
    ],
)
def test_faults(columns, complaint):
    with pytest.raises(Error, match=complaint):
        table(**columns)


def test_too_many_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHAPES", 10)
    with pytest.raises(Error, match="10 shapes"):
        table(X=range(11), Y=range(11))
