"""The points on which CFITSIO, the fv manual and the ASC design of REGION tables disagree."""

from math import nan

import pytest

from fvengine.errors import Error
from tests.engine.regions.probes import check, in_pixels, sky_header, table


def test_included_shapes_are_ored_in_order():
    check("circle(0,0,5);-circle(0,0,3);circle(0,0,1)", [(0, 0), (4, 0)], [(2, 0)])


def test_sexagesimal_positions_and_pandas():
    text = 'fk5;panda(12:00:00,+00:00:10,0,90,1,2",5",1)'
    check(text, [(2, 12)], [(-2, 12), (1, 11)], sky_header())


def test_an_exclusion_removes_from_everything_before_it():
    check("-circle(0,0,2);circle(9,0,2);-circle(12,0,2)", [(5, 5), (8, 0)], [(0, 0), (13, 0)])


@pytest.mark.parametrize(
    "text",
    [
        "sector(0,0,0,360)",
        "pie(0,0,158.389,518.389)",
        "panda(0,0,0,360,4,1,5,1)",
        "epanda(0,0,0,360,4,1,1,5,5,1,33.3)",
        'fk5;bpanda(180,0,0,360,4,1",1",9",9",1)',
    ],
)
def test_a_full_turn(text):
    check(text, [(2, 1), (-2, 1), (-2, -1), (2, -1)], [], sky_header(TCROT2=0.1))


def test_an_angle_with_d_is_in_degrees():
    check('fk5;box(180,0,20",2",90d)', [(0, 9)], [(9, 0)], sky_header())


def test_bare_sky_sizes():
    check("fk5;circle(180,0,0.01)", [(35, 0)], [(37, 0)], sky_header())
    check("# format: degrees\ncircle(180,0,3)", [(2.9, 0)], [(3.1, 0)], sky_header())


def test_fk4_is_converted():
    # The origin of B1950 is 00:02:33.77 +00:16:42.3 in J2000.
    header = sky_header(153.77 / 240, 1002.3 / 3600)
    check('fk4;circle(0,0,1")', [(0, 0)], [(2, 0)], header)


@pytest.mark.parametrize(
    "text",
    [
        "circle(0,0,2);point(9,9);",
        "linear\ncircle(0,0,2)",
        'j2000;circle(0,0,2")',
        'galactic;circle(96.33728,-60.18855,2")',
        'ecliptic;circle(0,0,2")',
        "circle 0 0 2",
        "annulus(0,0,0,1,2)",
        "field()*circle(0,0,2)&!point(9,9)",
    ],
)
def test_syntax_that_cfitsio_refuses(text):
    check(text, [(1.8, 0), (-1.8, 0), (0, 1.8)], [(2.2, 0)], sky_header(0, 0))


def test_bad_numbers_are_errors():
    with pytest.raises(Error, match="‘1O’"):
        in_pixels("circle(1O,10,5)")


def test_letters_in_positions():
    check('fk5;circle(10h00m00s,20d00m00s,2")', [(0, 0)], [(3, 0)], sky_header(150, 20))


def test_sky_units_in_pixel_mode():
    check("physical;circle(10,0,0.1')", [(15.9, 0)], [(16.1, 0)], sky_header())
    with pytest.raises(Error, match="WCS"):
        in_pixels("physical;circle(10,0,0.1')")


@pytest.mark.parametrize("text", ["", "# a comment\nfk5\n"])
def test_a_file_without_shapes(text):
    with pytest.raises(Error, match="no shapes"):
        in_pixels(text)


def test_a_pixel_region_needs_no_wcs_columns():
    check("circle(0,0,2)", [(2, 0)], [(3, 0)], header=None)


def test_a_component_is_an_intersection_of_rows_anywhere():
    region = table(
        SHAPE=["circle"] * 3, X=[-1, 9, 1], Y=[0, 0, 0], R=[2, 1, 2], COMPONENT=[1, 2, 1]
    )
    check(region, [(0, 0), (9, 0)], [(-2, 0), (2, 0)])


def test_shape_names_ignore_case():
    check(table(SHAPE=["Circle"], X=[0], Y=[0], R=[2]), [(2, 0)], [(3, 0)])
    with pytest.raises(Error, match=r"Row 1 .*‘BLOB’"):
        table(SHAPE=["BLOB"], X=[0], Y=[0], R=[2])


def test_only_the_position_columns_are_required():
    check(table(X=[3], Y=[4]), [(3, 4)], [(4, 3)])
    check(table({"MFORM1": "detx, dety"}, X=[0], Y=[0], DETX=[3], DETY=[4]), [(3, 4)], [(0, 0)])


@pytest.mark.parametrize(("own", "data"), [(sky_header(), None), (None, sky_header())])
def test_the_wcs_is_optional(own, data):
    check(table(own, X=[3], Y=[4]), [(3, 4)], [(4, 3)], data)


def test_pie_angles_are_in_rotang():
    region = table(SHAPE=["PIE"], X=[0], Y=[0], R=[[0, 90]], ROTANG=[[90, 180]])
    check(region, [(-1, 1)], [(1, 1)])


def test_a_rotrectangle_turns_about_its_centre():
    region = table(SHAPE=["ROTRECTANGLE"], X=[[0, 10]], Y=[[0, 2]], ROTANG=[90])
    check(region, [(4, -4), (6, 6)], [(0, 0), (10, 2)])


@pytest.mark.parametrize("shape", ["BOX", "DIAMOND"])
def test_boxes_and_diamonds_turn_and_nan_is_zero(shape):
    check(table(SHAPE=[shape], X=[0], Y=[0], R=[[10, 2]], ROTANG=[90]), [(0, 4)], [(4, 0)])
    check(table(SHAPE=[shape], X=[0], Y=[0], R=[[10, 2]], ROTANG=[nan]), [(4, 0)], [(0, 4)])


def test_box_annuli_and_nan_padding():
    check(table(SHAPE=["BOXANNULUS"], X=[0], Y=[0], R=[[2, 2, 6, 6]]), [(3, 3)], [(1, 1)])
    check(table(SHAPE=["POLYGON"], X=[[0, 4, 0, nan]], Y=[[0, 0, 4, nan]]), [(2, 2)], [(3, 3)])
