"""Regions on images. Sky positions are checked against astropy's."""

import threading

import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.wcs import WCS, DistortionLookupTable

import fvengine
from tests.engine.regions.scenes import HEIGHT, ROTATED, SHAPES, WIDTH, pixel_centres

SIP = {"CTYPE1": "RA---TAN-SIP", "CTYPE2": "DEC--TAN-SIP", "A_ORDER": 2, "B_ORDER": 2}
SIP |= {"A_2_0": 2e-3, "B_0_2": -1e-3}


def pixels(mask):
    return sorted((x + 1, y + 1) for y, x in np.argwhere(mask).tolist())


def test_the_first_pixel_is_at_one_one(scene):
    mask = scene.region("image;circle(1,1,1);point(90,80)").mask(scene.image())
    assert (mask.dtype, mask.shape) == (bool, (HEIGHT, WIDTH))
    assert pixels(mask) == [(1, 1), (1, 2), (2, 1), (90, 80)]
    assert not scene.region("circle(-50,500,3)").mask(scene.image()).any()


@pytest.mark.parametrize("shape", [*SHAPES, "-circle(40,40,9)"])
def test_a_mask_is_what_a_table_of_its_pixels_selects(scene, shape):
    expected = scene.events().select(f'region("{shape}")').reshape(HEIGHT, WIDTH)
    with fvengine.execution(chunk_rows=3):
        assert (scene.region(shape).mask(scene.image()) == expected).all()


@pytest.mark.parametrize("steps", [(0.25, 0.25), (0.5, 0.25), (-0.5, 0.5)])
def test_physical_shapes_go_through_ltm_and_ltv(scene, steps):
    image = scene.image({"LTM1_1": steps[0], "LTM2_2": steps[1], "LTV1": 40.0, "LTV2": -10.0})
    x, y = pixel_centres()
    dx, dy = (x - 40) / steps[0] - 8.2, (y + 10) / steps[1] - 130.1
    expected = (np.hypot(dx, dy) <= 40) & (dy >= 0) & (dy <= dx)
    assert (scene.region("physical;panda(8.2,130.1,0,45,1,0,40,1)").mask(image) == expected).all()


@pytest.mark.parametrize("frame", ["fk5", "fk4", "galactic"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"CDELT1": 1 / 3600},
        {"CTYPE1": "DEC--TAN", "CTYPE2": "RA---TAN", "CRVAL1": 22.0, "CRVAL2": 83.6},
        {"CTYPE1": "GLON-TAN", "CTYPE2": "GLAT-TAN"},
        {"RADESYS": "FK4", "EQUINOX": 1950.0},
    ],
    ids=["rotated", "mirrored", "swapped", "galactic", "1950"],
)
def test_a_sky_shape_covers_the_same_sky_on_any_image(scene, frame, changes):
    keywords = ROTATED | {"EQUINOX": 2000.0} | changes
    wcs = WCS(keywords)
    x, y = pixel_centres()
    sky = wcs.pixel_to_world(x - 1, y - 1).transform_to(frame, merge_attributes=False)
    centre = sky[42, 47]
    distance = centre.separation(sky).arcsec
    # DS9 counts from west, through north.
    angle = (centre.position_angle(sky).deg + 90) % 360
    at = f"{centre.spherical.lon.deg},{centre.spherical.lat.deg}"
    along, across = (distance * f(np.radians(angle - 30)) for f in (np.cos, np.sin))
    expected = {
        f'ellipse({at},30.3",12.2",30)': np.hypot(along / 30.3, across / 12.2) <= 1,
        f'panda({at},21,99,1,5.2",30.3",1)': (abs(distance - 17.75) <= 12.55)
        & (abs(angle - 60) <= 39),
    }
    image = scene.image(keywords)
    for shape, inside in expected.items():
        assert (scene.region(f"{frame};{shape}").mask(image) != inside).sum() <= 1


def test_positions_go_through_the_distortion(scene):
    where = WCS(fits.Header(ROTATED | SIP)).pixel_to_world(84, 5)
    region = scene.region(f"icrs;point({where.ra.deg},{where.dec.deg})")
    image = scene.image(ROTATED | SIP)
    assert pixels(region.mask(image)) == [(85, 6)]
    assert pixels(region.mask(scene.image(ROTATED))) != [(85, 6)]
    for format in "ds9", "fits":
        path = scene.written(region, format=format, on=image)
        assert pixels(fvengine.read_region(path).mask(image)) == [(85, 6)]
    assert not scene.region('fk5;circle(85,23,3")').mask(image).any()


def test_positions_go_through_tables_of_distortion(scene):
    wcs = WCS(ROTATED)
    wcs.cpdis1, wcs.cpdis2 = (
        DistortionLookupTable(np.full((4, 4), shift, np.float32), (1, 1), (1, 1), (30, 30))
        for shift in (3, -2)
    )
    hdus, path = wcs.to_fits(), scene.path(".fits")
    hdus[0].data = np.zeros((HEIGHT, WIDTH), np.int16)
    hdus.writeto(path)
    where = WCS(ROTATED).pixel_to_world(29, 19)
    region = scene.region(f"icrs;point({where.ra.deg},{where.dec.deg})")
    assert pixels(region.mask(fvengine.open(path)[0])) == [(27, 22)]


def test_cubes_and_compressed_images(scene):
    region = scene.region('fk5;circle(83.6,22,10")')
    x, y = pixel_centres()
    third_axis = {"CTYPE3": "FREQ", "CDELT3": 0.0, "CUNIT3": "nonsense"}
    for image in (
        scene.image(ROTATED | third_axis, shape=(3, HEIGHT, WIDTH)),
        scene.image(ROTATED, kind=fits.CompImageHDU),
    ):
        assert np.array_equal(region.mask(image), np.hypot(x - 45.5, y - 40.5) <= 10)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"CTYPE1": None}, "CTYPE1 and CTYPE2"),
        ({"CRVAL2": None}, "CRVAL2 is missing"),
        ({"CRPIX1": "centre"}, "CRPIX1 is not a number"),
        ({"CDELT1": 0.0}, "no size"),
        ({"CD1_1": 1.0, "CD1_2": 1.0, "CD2_1": 1.0, "CD2_2": 1.0}, "no size|invalid"),
        ({"CTYPE1": "RA---XYZ", "CTYPE2": "DEC--XYZ"}, "invalid"),
    ],
)
def test_a_broken_wcs_matters_only_to_sky_shapes(scene, changes, cause):
    image = scene.image(ROTATED | changes)
    assert scene.region("circle(9,9,1)").mask(image).sum() == 5
    with pytest.raises(fvengine.Error, match=f"Line 2 .*no sky coordinates.*({cause})"):
        scene.region('fk5\ncircle(83.6,22,10")').mask(image)


def test_refusals(scene):
    region = scene.region("circle(9,9,1)")
    with pytest.raises(fvengine.Error, match="needs an image"):
        region.mask(scene.events())
    with pytest.raises(fvengine.Error, match="two or more axes"):
        region.mask(scene.image(shape=(5,)))
    with pytest.raises(fvengine.Error, match="does not reach"):
        scene.region('fk5;circle(263.6,-22,10")').mask(scene.image(ROTATED))
    with pytest.raises(fvengine.Error, match="There is no file"):
        fvengine.read_region(scene.path(".reg"))
    stop = threading.Event()
    stop.set()
    with pytest.raises(fvengine.Cancelled), fvengine.execution(cancel=stop):
        region.mask(scene.image())


@pytest.mark.parametrize("name", ["ngc1316_optical.fit", "ngc1316_rice_compressed.fits"])
def test_the_circle_that_fv_drew_is_in_the_frame_of_its_1950_image(samples, name):
    image = next(h for h in fvengine.open(samples / name) if isinstance(h, fvengine.Image))
    mask = fvengine.read_region(samples / "ngc1316_fv_region.reg").mask(image)
    centre = SkyCoord("3h21m33.51s -37d23m52.22s", frame="fk4")
    x, y = WCS(fits.getheader(samples / "ngc1316_optical.fit")).world_to_pixel(centre)
    rows, columns = np.indices(mask.shape)
    assert (mask != (np.hypot(columns - x, rows - y) <= 5.323729 * 60 / 7)).sum() <= 2


def test_shapes_that_ds9_drew_return_to_the_round_numbers_of_its_pixels(samples, scene):
    image = fvengine.open(samples / "rosat_skyview_image.fits")[0]
    region = fvengine.read_region(samples / "rosat_skyview_ds9_fk5.reg")
    path = scene.written(region, frame="image", on=image)
    box = next(line for line in path.read_text().splitlines() if line.startswith("box"))
    numbers = [float(number) for number in box[4 : box.index(")")].split(",")]
    assert numbers == pytest.approx([164.5, 240.5, 43, 23, 28.9055], abs=1e-3)
    assert (fvengine.read_region(path).mask(image) == region.mask(image)).all()
