"""Sky regions on a rotated image, beside DS9 and the `regions` package."""

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

from tests.engine.regions.scenes import HEIGHT, ROTATED, WIDTH

KEYWORDS = ROTATED | {"RADESYS": "FK5", "EQUINOX": 2000.0}
# The angles that DS9 gives in image coordinates, for 30 degrees in each frame.
DS9_ANGLES = {"fk5": 54.999925, "fk4": 55.297963, "galactic": 112.6216}
every_frame = pytest.mark.parametrize("frame", DS9_ANGLES)


def place(frame, x, y):
    there = (
        WCS(fits.Header(KEYWORDS)).pixel_to_world(x - 1, y - 1).transform_to(frame, False).spherical
    )
    return f"{there.lon.deg},{there.lat.deg}"


@every_frame
def test_an_angle_counts_in_the_regions_own_frame_as_in_ds9(scene, frame):
    region = scene.region(f'{frame};ellipse({place(frame, 40, 41)},20",7",30)')
    written = scene.written(region, frame="image", on=scene.image(KEYWORDS)).read_text()
    numbers = [float(n) for n in written.partition("(")[2].rstrip(")\n").split(",")]
    assert numbers == pytest.approx([40, 41, 20, 7, DS9_ANGLES[frame]], abs=2e-4)


@every_frame
@pytest.mark.parametrize(
    "shape",
    [
        'circle({0},20.4")',
        'annulus({0},8.1",20.4")',
        "polygon({0},{1},{2})",
        'ellipse({0},25.1",10.2",30)',
        'box({0},45.1",20.2",30)',
    ],
)
def test_masks_are_those_of_the_regions_package(scene, frame, shape):
    peer = pytest.importorskip("regions")
    places = (place(frame, *at) for at in ((40.2, 41.3), (80.4, 20.7), (60.1, 70.2)))
    text = f"{frame}\n{shape.format(*places)}"
    (theirs,) = peer.Regions.parse(text, format="ds9")
    theirs = theirs.to_pixel(WCS(fits.Header(KEYWORDS)))
    if hasattr(theirs, "angle") and frame != "fk5":
        # Its version 0.12 counts every angle from the image's own north, unlike DS9.
        theirs.angle = DS9_ANGLES[frame] * theirs.angle.to("deg").unit
    expected = theirs.to_mask().to_image((HEIGHT, WIDTH)) > 0
    assert np.array_equal(scene.region(text).mask(scene.image(KEYWORDS)), expected)
