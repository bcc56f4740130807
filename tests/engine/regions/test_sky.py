"""Sky coordinates, frames and the WCS of columns."""

import subprocess
import sys

import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, BarycentricMeanEcliptic, Galactic, SkyCoord
from astropy.wcs import WCS

from fvengine.errors import Error
from fvengine.regions import column_wcs, parse_region
from tests.engine.regions.probes import ARCSEC, check, grid, in_pixels, sky_header

GALACTIC_AXES = {"TCTYP1": "GLON-TAN", "TCTYP2": "GLAT-TAN"}
# The Galactic centre in J2000. The plane crosses it at a position angle of 31.40 degrees.
GALACTIC_CENTRE = (266.404996, -28.936172)


def only_shape(text, header):
    return in_pixels(text, header).steps[0].area


@pytest.mark.parametrize(
    "text",
    [
        'fk5;circle(187.5,-0.36,36")',
        "ICRS\ncircle(187.5d,-0.36d,0.01d)",
        "j2000;circle(12:30:00,-00:21:36,0.6')",
        "wcs;circle 12h30m00s -0d21m36s 0.01",
        "fk5;circle(187d30m,−0°21′36″,36″)",
        "fk5;circle(12:30,-0:21.6,0.6’)",
        "fk5;circle(3.2724923r,-0.0062832r,36p)",
        "# format: degrees (fk5)\ncircle(187.5,-0.36,36)",
        "# format: hms\ncircle(12:30:00,-00:21:36,36)",
        "# format: hhmmss\nfk5\ncircle(12:30:00,-00:21:36,0.01)",
        "circle(12:30:00,-00:21:36,36'')",
        "circle(187.5d,-0.36d,36)",
        'circle(0,0,36")',
    ],
)
def test_ways_to_write_a_circle(text):
    assert parse_region(text).needs_wcs
    check(text, [(35.9, 0), (-35.9, 0), (0, 35.9)], [(36.1, 0)], sky_header(187.5, -0.36))


def test_each_switch_lasts_until_the_next():
    text = 'point(20,20)\nfk5\ncircle(180,0,1")\ncircle(180,0.01,1")\nphysical\npoint(180,0)'
    check(text, [(20, 20), (0, 0), (0, 36), (180, 0)], [(5, 5)], sky_header())


def test_a_ciao_position_switches_nothing():
    check("circle(12:00:00,0:0:0,2)\ncircle(50,50,2)", [(1.9, 0), (50, 50)], [(3, 0)], sky_header())


def test_a_sky_shape_needs_a_wcs():
    with pytest.raises(Error, match=r"Line 2 .* no sky coordinates"):
        in_pixels("point(1,1)\nfk5;point(1,1)")


@pytest.mark.parametrize(
    ("shape", "complaint"), [("point(0,0)", "does not reach"), ("circle(180,0,120)", "too large")]
)
def test_beyond_the_projection(shape, complaint):
    with pytest.raises(Error, match=f"Line 2 .*{complaint}"):
        in_pixels(f"fk5\n{shape}", sky_header())


def test_a_size_is_measured_toward_the_equator():
    # From 30 degrees off the tangent point back to it, and not out to 60 degrees.
    for dec in (30, -30):
        circle = only_shape(f"fk5;circle(180,{dec},30)", sky_header())
        assert circle.radius == pytest.approx(np.degrees(np.tan(np.pi / 6)) * 3600)


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ('fk5;box(180,0,20",2")', (0, 9), (9, 0)),
        ('fk5;ellipse(180,0,10",1",45)', (-6, 6), (6, 6)),
        ("fk5;pie(180,0,0,90)", (-1, 1), (1, 1)),
        ('fk5;epanda(180,0,0,90,1,2",1",10",5",1)', (-1, -8), (-1, 8)),
        ('fk5;bpanda(180,0,0,90,1,2",1",20",10",1)', (-1, -8), (-1, 8)),
        ("box(12:00:00,0:0:0,20,2)", (0, 9), (9, 0)),
        ('box(0,0,20",2")', (9, 0), (0, 9)),
        ("box(0,0,20,2)", (9, 0), (0, 9)),
    ],
)
def test_tcrot_is_added_on_the_sky_only(text, inside, outside):
    check(text, [inside], [outside], sky_header(TCROT2=90))


@pytest.mark.parametrize(
    ("keywords", "data_frame"),
    [
        ({}, FK5()),
        ({"RADESYS": "ICRS", "EQUINOX": 1950}, FK5()),
        ({"RADECSYS": "FK4"}, FK4()),
        ({"EQUINOX": "B1950"}, FK4()),
        ({"EPOCH": 1900.0}, FK4(equinox="B1900")),
        ({"RADESYS": "FK5", "EQUINOX": "1975.0"}, FK5(equinox="J1975")),
        ({"EQUINOX": 0}, FK5()),
        (GALACTIC_AXES, Galactic()),
        ({"TCTYP1": "ELON-TAN", "TCTYP2": "ELAT-TAN"}, BarycentricMeanEcliptic()),
    ],
)
@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("fk5", FK5()),
        ("b1950", FK4()),
        ("galactic", Galactic()),
        ("ecliptic", BarycentricMeanEcliptic()),
    ],
)
def test_frames_agree_with_astropy(keywords, data_frame, name, frame):
    centre = SkyCoord(120, 35, unit="deg", frame=data_frame)
    there = centre.transform_to(frame, merge_attributes=False).spherical
    lon, lat = there.lon.deg, there.lat.deg
    north = SkyCoord(lon, lat + 0.01, unit="deg", frame=frame)
    turn = centre.position_angle(north.transform_to(data_frame, merge_attributes=False)).deg
    box = only_shape(f'{name};box({lon},{lat},8",2",10)', sky_header(120, 35, **keywords))
    assert (box.x, box.y, box.width) == pytest.approx((0, 0, 8), abs=0.01)
    assert (box.angle - 10 - turn + 180) % 360 == pytest.approx(180, abs=0.01)


def test_galactic_angles_on_a_mirrored_grid():
    box = only_shape('galactic;box(0,0,8",2")', sky_header(*GALACTIC_CENTRE, TCDLT1=ARCSEC))
    assert box.angle % 180 == pytest.approx(90 - 31.40, abs=0.01)


def test_a_galactic_longitude_is_never_in_hours():
    header = sky_header(104.5, 10, **GALACTIC_AXES)
    check('galactic;circle(+104:30:00,+10:00:00,1")', [(0, 0)], [(2, 0)], header)


@pytest.mark.parametrize(
    "start", ["# Region created by POW Mon\nfk5", "# format: degrees (fk5)", "# format: hms\nfk5"]
)
def test_fv_files_are_in_the_frame_of_the_data(start):
    check(f'{start}\ncircle(180,0,1")', [(0, 0)], [(2, 0)], sky_header(EQUINOX=1950))


def test_an_fv_file_is_equatorial_on_galactic_axes():
    text = '# format: degrees\ncircle({},{},1")'.format(*GALACTIC_CENTRE)
    check(text, [(0, 0)], [(2, 0)], sky_header(0, 0, **GALACTIC_AXES))


@pytest.mark.parametrize("code", ["TAN", "SIN", "ARC", "STG", "ZEA", "AIT", "CAR", "MER", "NCP"])
def test_projections_agree_with_astropy(code):
    types = [f"RA---{code}", f"DEC--{code}"]
    image = WCS(naxis=2)
    image.wcs.ctype, image.wcs.crval, image.wcs.crpix = types, [1, 40], [5, 7]
    image.wcs.cdelt, image.wcs.crota = [-0.1, 0.2], [0, 25]
    header = sky_header(1, 40, TCTYP1=types[0], TCTYP2=types[1], TCRPX1=5, TCRPX2=7)
    point = only_shape("fk5;point(355,44)", header | {"TCDLT1": -0.1, "TCDLT2": 0.2, "TCROT2": 25})
    assert [point.x, point.y] == pytest.approx(image.wcs_world2pix([[355, 44]], 1)[0])


@pytest.mark.parametrize(
    "changes",
    [
        {"TCROT2": "90.0", "TCRVL1": " 1.8D2", "TCRPX1": "0", "TCTYP1": "ra---tan "},
        {"TCROT2": 90, "TCROT1": 12, "TCUNI1": "Degrees", "TCUNI2": "pixel"},
        {"TCROT2": 90, "TCUNI2": "arcsec", "TCDLT2": 1},
        {"TP1_1": 0, "TP1_2": 1, "TP2_1": -1, "TP2_2": 0},
        {"TCD1_2": -ARCSEC, "TCD2_1": -ARCSEC, "TCDLT1": None, "TCDLT2": None},
    ],
)
def test_ways_to_write_a_quarter_turn(changes):
    box = only_shape('fk5;box(180,0.01,8",2")', sky_header(**changes))
    assert (box.x, box.y, box.width, box.angle) == pytest.approx((-36, 0, 8, 90), abs=1e-4)


@pytest.mark.parametrize(
    "shape",
    [
        'ellipse(180.001,0,9",3",20)',
        'box(180,0,4",2",15",9",10,50)',
        "rectangle(180.002,-0.001,179.998,0.002,20)",
        "pie(180,0.0001,10,100)",
        'panda(180,0.0001,10,100,1,2",9",1)',
        'epanda(180,0.0001,10,100,1,2",1",9",6",1,35)',
    ],
)
@pytest.mark.parametrize(
    "turn",
    [
        {"TCROT2": 25},
        {"TCROT1": 0, "TCROT2": 25},
        {"TCROT1": 25, "TCROT2": 25},
        {"TP1_2": 0.3, "TP2_1": -0.3},
    ],
)
def test_swapped_axes_cover_the_same_sky(shape, turn):
    header = sky_header(EQUINOX=2000.01, **turn)
    region = parse_region("fk5;" + shape)
    x, y = grid()
    usual = region.in_pixels(column_wcs(header, 1, 2)).contains(x, y)
    assert usual.any()
    assert (region.in_pixels(column_wcs(header, 2, 1)).contains(y, x) == usual).all()


@pytest.mark.parametrize(
    "types",
    [(None, None), ("RAWX", "RAWY"), ("LONG-TAN", "NPOL-TAN"), ("RA---TAN", "GLAT-TAN"), (1, 2)],
)
def test_columns_that_are_not_sky_axes(types):
    assert column_wcs(sky_header(TCTYP1=types[0], TCTYP2=types[1]), 1, 2) is None


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"TCDLT1": 0}, "no size"),
        ({"TCDLT1": 1e200, "TCDLT2": 1e200}, "no size"),
        ({"TCRVL1": "unknown"}, "TCRVL1 should be a number"),
        ({"TCRPX2": float("nan")}, "TCRPX2 should be a number"),
        ({"TCROT2": True}, "TCROT2 should be a number"),
        ({"TCRPX1": None}, "TCRPX1 is missing"),
        ({"TCRVL2": 100}, "beyond the pole"),
        ({"TCTYP1": "RA---SIN"}, "different projections"),
        ({"TCTYP1": "RA---XYZ", "TCTYP2": "DEC--XYZ"}, "XYZ is unknown"),
        ({"TCTYP1": "RA---COE", "TCTYP2": "DEC--COE"}, "parameters are invalid"),
        ({"TCTYP1": "RA---TAB", "TCTYP2": "DEC--TAB"}, "TAB is unknown"),
        ({"TCTYP1": "RA---LOG", "TCTYP2": "DEC--LOG"}, "LOG is unknown"),
    ],
)
def test_a_broken_wcs_is_an_error(changes, complaint):
    with pytest.raises(Error, match=complaint):
        in_pixels("fk5;point(180,0)", sky_header(**changes))


def test_pixel_regions_do_not_import_astropy():
    script = (
        "import sys; from fvengine.regions import column_wcs, parse_region;"
        f"parse_region('circle(1,2,3)').in_pixels(column_wcs({sky_header()}, 1, 2));"
        "sys.exit('astropy.wcs' in sys.modules or 'astropy.coordinates' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
