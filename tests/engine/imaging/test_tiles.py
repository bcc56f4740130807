"""Parts of compressed images, which are unpacked without the rest."""

import numpy as np
import pytest
from astropy.io import fits

import fvengine


@pytest.mark.parametrize("tile", [None, (1, 7, 5), (2, 40, 3)])
@pytest.mark.parametrize(
    "options",
    [{"compression_type": "GZIP_2"}, {"quantize_method": 1, "dither_seed": 9990}],
    ids=["gzip", "dithered"],
)
def test_any_section_is_that_of_astropy(tmp_path, tile, options):
    random = np.random.default_rng(5)
    pixels = random.normal(100, 5, (3, 40, 33)).astype(np.float32)
    pixels[1, :14] = 7
    packed = fits.CompImageHDU(pixels, tile_shape=tile, **options)
    fits.HDUList([fits.PrimaryHDU(), packed]).writeto(tmp_path / "packed.fits")
    expected = fits.getdata(tmp_path / "packed.fits")
    image = fvengine.open(tmp_path / "packed.fits")[1]
    for _ in range(15):
        section = tuple(
            slice(
                *random.integers(0, length, 2).tolist(), int(random.choice([1, 2, 6, 11, -1, -8]))
            )
            if random.random() < 0.5
            else slice(None, None, int(random.choice([1, 3, 9, -5])))
            for length in pixels.shape
        )
        assert np.array_equal(image.read(section), expected[section]), section


def test_a_damaged_tile_matters_only_to_who_reads_it(tmp_path):
    pixels = np.arange(8 * 500, dtype=np.int32).reshape(8, 500)
    packed = fits.CompImageHDU(pixels, compression_type="GZIP_1")
    path = tmp_path / "packed.fits"
    fits.HDUList([fits.PrimaryHDU(), packed]).writeto(path)
    content = bytearray(path.read_bytes())
    starts = [at for at in range(len(content)) if content[at : at + 3] == b"\x1f\x8b\x08"]
    content[starts[1] : starts[1] + 40] = bytes(40)
    path.write_bytes(content)
    image = fvengine.open(path)[1]
    assert np.array_equal(image.read(slice(None, None, 2)), pixels[::2])
    with pytest.raises(fvengine.Error, match="cannot be unpacked"):
        image.read()
