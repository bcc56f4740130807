"""Sky grids, directions and the axes of cubes, against astropy."""

import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.io import fits
from astropy.wcs import WCS

import fvengine
from fvengine.regions.sexagesimal import position_texts
from fvengine.tasks.imaging.cube import WorldAxis
from fvengine.tasks.imaging.graticule import graticule
from fvengine.tasks.imaging.positions import OWN_FRAME, position_columns, positions_on
from fvengine.tasks.imaging.sky import FRAME_NAMES, SkyView
from fvengine.tasks.imaging.surface import image_surface, table_surface
from fvengine.tasks.plotting.axes import Viewport
from tests.engine.regions.scenes import ROTATED, Scene

MAPS = {
    "rotated": ROTATED,
    "on its side": ROTATED | {"CROTA2": 90.0},
    "across zero": ROTATED | {"CRVAL1": 0.0, "CRVAL2": -0.001},
    "on the pole": ROTATED | {"CRVAL2": 90.0, "CDELT1": -0.1, "CDELT2": 0.1},
    "all sky": ROTATED
    | {"CTYPE1": "RA---AIT", "CTYPE2": "DEC--AIT", "CRVAL2": 0.0, "CDELT1": -4.0, "CDELT2": 4.0},
    "distorted": ROTATED
    | {
        "CTYPE1": "RA---TAN-SIP",
        "CTYPE2": "DEC--TAN-SIP",
        "A_ORDER": 2,
        "B_ORDER": 2,
        "A_0_2": 2e-3,
    },
}
VIEW = Viewport((0.5, 90.5), (0.5, 80.5), 600, 530)


@pytest.fixture
def scene(tmp_path):
    return Scene(tmp_path)


def degrees_in(label):
    return Angle(label.replace("−", "-")).degree


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("frame", ["fk5", "galactic"])
def test_lines_and_ticks_lie_where_their_labels_say(scene, name, frame):
    wcs = WCS(fits.Header({"NAXIS": 2, "RADESYS": "FK5", **MAPS[name]}))
    sky = SkyView(image_surface(scene.image(MAPS[name])).sky, FRAME_NAMES[frame])
    grid = graticule(sky, VIEW)

    def misses(points, label, axis):
        there = wcs.pixel_to_world(*(np.transpose(points) - 1)).transform_to(frame).spherical
        wanted = degrees_in(label)
        along = ((there.lon.deg - wanted + 180) % 360 - 180) * np.cos(there.lat.rad)
        return np.abs(there.lat.deg - wanted if axis else along) / MAPS[name]["CDELT2"]

    assert all(2 <= sum(line.axis == axis for line in grid.lines) <= 12 for axis in (0, 1))
    for line in grid.lines:
        # Only its last point before a pole may be out by more than a screen pixel.
        assert np.sum(misses(line.points, line.label, line.axis) > 0.15) <= 2, line.label
    for edge, place in (grid.bottom, lambda at: (at, 0.5)), (grid.left, lambda at: (0.5, at)):
        for at, label in edge.ticks:
            assert misses([place(at)], label, sky.axis_names.index(edge.name)) < 0.3


def test_the_bottom_edge_is_named_for_what_changes_along_it(scene):
    sky = image_surface(scene.image(MAPS["on its side"])).sky
    assert graticule(SkyView(sky, sky.frame), VIEW).bottom.name == "Declination (J2000)"


@pytest.mark.parametrize("name", ["rotated", "all sky"])
def test_separations(scene, name):
    sky = image_surface(scene.image(MAPS[name])).sky
    start, end = WCS(fits.Header(MAPS[name])).pixel_to_world([20, 70], [35, 50])
    expected = start.separation(end).deg, start.position_angle(end).deg
    assert SkyView(sky, sky.frame).separation((21, 36), (71, 51)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lon", "lat", "texts"),
    [
        (83.63308, 22.0145, ("05:34:31.9", "+22:00:52")),
        (359.9999999, -0.36, ("00:00:00.0", "-00:21:36")),
        (14.9999999, -1e-9, ("01:00:00.0", "+00:00:00")),
    ],
)
def test_sexagesimal_digits_carry(lon, lat, texts):
    assert position_texts(lon, lat, 0, sexagesimal=True) == texts


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"CTYPE1": "WAVE", "CRVAL1": 500.0, "CD1_1": 2.0}, [500, 502, 504]),
        ({"CTYPE1": "VRAD", "CRVAL1": 5.0, "CDELT1": 2.0, "PC1_1": -1.0}, [5, 3, 1]),
        (
            {"CTYPE1": "WAVE-LOG", "CUNIT1": "nm", "CRVAL1": 500.0, "CDELT1": 50.0},
            500 * np.exp([0, 0.1, 0.2]),
        ),
        # Even in frequency: v = c ((1 + k/c)⁻¹ − 1) with k = −30,000 km/s for each plane.
        (
            {"CTYPE1": "FELO-HEL", "CRVAL1": 0.0, "CDELT1": 3e7, "RESTFRQ": 1.42e9},
            299_792_458 * (1 / (1 - np.arange(3) * 3e7 / 299_792_458) - 1),
        ),
    ],
)
def test_world_axes_keep_the_units_of_the_header(scene, keywords, expected):
    axis = WorldAxis(scene.image({"CRPIX1": 1.0, **keywords}).header, 1)
    assert axis.at(np.arange(1.0, 4)) == pytest.approx(expected, abs=1e-3)


def test_a_catalogue_is_placed_by_its_columns_frame(scene, tmp_path):
    stars = (
        WCS(fits.Header({"RADESYS": "FK5", **ROTATED})).pixel_to_world([9, 59], [19, 29]).galactic
    )
    columns = [
        fits.Column(name, "D", array=at.deg) for name, at in (("GLON", stars.l), ("GLAT", stars.b))
    ]
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "stars.fits")
    table = fvengine.open(tmp_path / "stars.fits")[1].insert_rows(2, 1)
    names = position_columns(table)
    points = positions_on(image_surface(scene.image(ROTATED)), table, *names, OWN_FRAME)
    assert points == pytest.approx(np.array([[10, 20], [60, 30], [np.nan] * 2]), nan_ok=True)
    with pytest.raises(fvengine.Error, match="no sky coordinates"):
        positions_on(image_surface(scene.image()), table, *names, OWN_FRAME)


@pytest.mark.parametrize(
    ("unit", "is_position"),
    [("deg", True), ("Degrees", True), ("rad", False), ("h", False), ("arcsec", False)],
)
def test_a_longitude_in_another_unit_is_not_taken_for_degrees(unit, is_position):
    columns = [("RA", "D", unit), ("DEC", "D", "deg")]
    table = fvengine.new().add_table("STARS", columns, 1)["STARS"]
    assert (position_columns(table) is not None) is is_position
    assert (table_surface(table, "RA", "DEC").sky is not None) is is_position


@pytest.mark.parametrize("kind", ["WAVE-TAB", "WAVE-GRI", "AWAV-GRA"])
def test_an_axis_that_cannot_be_worked_out_is_not_shown_as_linear(scene, kind):
    header = scene.image({"CTYPE1": kind, "CRPIX1": 1.0, "CRVAL1": 1.0, "CDELT1": 1.0}).header
    assert not WorldAxis(header, 1).exists
