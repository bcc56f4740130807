"""Reading pixels for a view, and setting limits on them."""

import numpy as np
import pytest
from astropy.io import fits
from astropy.visualization import ZScaleInterval

import fvengine
from fvengine.tasks.imaging import stretch
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.pixels import PixelSource
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.plotting.axes import Viewport
from tests.engine.regions.scenes import Scene


def source_of(tmp_path, pixels):
    fits.PrimaryHDU(pixels).writeto(tmp_path / "image.fits")
    return PixelSource.of(fvengine.open(tmp_path / "image.fits")[0], (0,) * (pixels.ndim - 2))


def test_a_view_reads_only_as_many_pixels_as_it_can_show(tmp_path):
    pixels = np.arange(1000 * 1000, dtype=np.int32).reshape(1000, 1000)
    source = source_of(tmp_path, pixels)
    raster = source.raster(Viewport((103.2, 603.2), (-400, 100.5), 50, 50))
    assert np.array_equal(raster.values, pixels[0:100:10, 100:603:10])
    assert (raster.x, raster.y) == ((100.5, 610.5), (0.5, 100.5))
    assert source.raster(Viewport((2000, 3000), (0, 10), 50, 50)) is None


@pytest.mark.parametrize("chunk_rows", [3, 1000])
def test_smoothing_a_thinned_view_loses_no_faint_source(tmp_path, chunk_rows):
    pixels = np.zeros((205, 205), np.float32)
    pixels[104, 107], pixels[3, 3] = 300, np.nan
    with fvengine.execution(chunk_rows=chunk_rows):
        raster = source_of(tmp_path, pixels).raster(Viewport((0.5, 205.5), (0.5, 205.5), 20, 20), 2)
    assert raster.values.sum() * 100 == pytest.approx(300)


def test_a_blank_darkens_no_neighbour():
    values = np.full((9, 9), 5.0)
    values[4, 4] = np.nan
    assert Raster(values, (0, 9), (0, 9)).smoothed(2).values == pytest.approx(values, nan_ok=True)


def test_the_true_range_misses_no_pixel_of_any_plane(tmp_path):
    pixels = np.zeros((40, 300, 30), np.float32)
    pixels[0, 1, 1], pixels[17, 299, 7], pixels[0, 5, 5] = -3, 8, np.inf
    source = source_of(tmp_path, pixels)
    assert source.true_range(of_all_planes=True) == (-3, 8)
    assert source.true_range(of_all_planes=False) == (-3, 0)


def test_limits():
    ramp, noise = np.arange(1001.0), np.random.default_rng(2).normal(50, 3, 5000)
    assert stretch.limits(ramp, "90%") == pytest.approx((50, 950))
    assert stretch.limits(noise, "zscale") == ZScaleInterval().get_limits(noise)
    assert stretch.limits(np.r_[np.zeros(5000), 7], "99%") == (0, 7)


@pytest.mark.parametrize("name", stretch.STRETCHES)
@pytest.mark.parametrize("rule", stretch.LIMITS)
@pytest.mark.parametrize("values", [[], [3.0], [1e300, -1e300, 0], [np.nan, np.inf, 1e-40, 2e-40]])
def test_any_values_have_a_scale(name, rule, values):
    sample = stretch.sample_of(np.array(values))
    scale = stretch.scale_for(sample, stretch.limits(sample, rule), name)
    fractions = scale.fractions(np.array([-np.inf, scale.low, scale.high, np.inf, np.nan]))
    assert fractions == pytest.approx([0, 0, 1, 1, np.nan], nan_ok=True)


def test_whole_numbered_events_lie_in_the_middle_of_bins_no_finer_than_one(tmp_path):
    source = EventSource.of(Scene(tmp_path).events(), "(int)X", "(int)Y")
    raster = source.raster(Viewport((10, 20), (10, 20), 800, 800))
    assert raster.cell == (1, 1)
    assert raster.x[0] % 1 == 0.5
    assert (raster.values == 1).all()
    assert source.profile((0.5, 7), (50.5, 7)).y.tolist() == [1] * 50


@pytest.mark.parametrize("is_upright", [True, False])
def test_a_profile_across_a_long_slit_skips_no_pixel(tmp_path, is_upright):
    rows = np.arange(1.0, 21)[:, None] * np.ones(2048)
    way = 1 if is_upright else -1
    source = source_of(tmp_path, rows if is_upright else rows.T)
    values = source.profile((100, -20)[::way], (100, 45)[::way]).y
    assert values[np.isfinite(values)].tolist() == list(range(1, 21))
