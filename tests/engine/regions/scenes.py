"""Small images and event lists, and regions read from text."""

from itertools import count

import numpy as np
from astropy.io import fits

import fvengine

WIDTH, HEIGHT = 90, 80
ROTATED = {
    "CTYPE1": "RA---TAN",
    "CTYPE2": "DEC--TAN",
    "CRVAL1": 83.6,
    "CRVAL2": 22.0,
    "CRPIX1": 45.5,
    "CRPIX2": 40.5,
    "CDELT1": -1 / 3600,
    "CDELT2": 1 / 3600,
    "CROTA2": 25.0,
}
# One of each kind, with edges that miss the centres of pixels.
SHAPES = [
    "point(40.2,30.1)",
    "line(10.2,12.1,70.3,50.7)",
    "circle(40.2,41.3,20.4)",
    "annulus(40.2,41.3,8.1,20.4)",
    "annulus(40.2,41.3,8.1,12,20.4)",
    "ellipse(40.2,41.3,25.1,10.2,31)",
    "ellipse(40.2,41.3,10.1,5.2,25.1,14.2,31)",
    "elliptannulus(40.2,41.3,10.1,5.2,25.1,14.2,70,31)",
    "box(40.2,41.3,45.1,20.2,31)",
    "box(40.2,41.3,15.1,10.2,45.1,20.2,31)",
    "rectangle(20.2,21.3,60.1,65.2,12)",
    "diamond(40.2,41.3,45.1,20.2,31)",
    "sector(40.2,41.3,20,110)",
    "polygon(10.2,12.1,70.3,20.7,30.4,35.3,50.1,70.2)",
    "panda(40.2,41.3,300,70,2,8.1,25.4,3)",
    "panda(40.2,41.3,0,360,4,8.1,25.4,1)",
    "epanda(40.2,41.3,20,140,1,10.1,5.2,25.1,14.2,1,31)",
    "bpanda(40.2,41.3,20,140,1,15.1,10.2,45.1,20.2,1,31)",
]


class Scene:
    def __init__(self, folder):
        self._folder = folder
        self._numbers = count()

    def path(self, suffix):
        return self._folder / f"{next(self._numbers)}{suffix}"

    def region(self, text):
        path = self.path(".reg")
        path.write_text(text, encoding="utf-8")
        return fvengine.read_region(path)

    def image(self, keywords=None, shape=(HEIGHT, WIDTH), kind=fits.ImageHDU):
        hdu = kind(np.zeros(shape, np.int16))
        hdu.header.update({k: v for k, v in (keywords or {}).items() if v is not None})
        return self._opened(hdu)

    def events(self, **changes):
        """An event on each pixel of the rotated image, with its WCS."""
        x, y = (axis.ravel() for axis in pixel_centres())
        columns = {"ID": np.arange(x.size, dtype=float), "X": x, "Y": y}
        hdu = fits.BinTableHDU.from_columns(
            [fits.Column(name, "D", array=values) for name, values in columns.items()]
        )
        stems = {"CTYPE": "TCTYP", "CRVAL": "TCRVL", "CRPIX": "TCRPX", "CDELT": "TCDLT"}
        for name, value in (ROTATED | changes).items():
            hdu.header[f"{stems.get(name[:5], 'TCROT')}{int(name[5]) + 1}"] = value
        return self._opened(hdu)

    def written(self, region, **options):
        path = self.path(".fits" if options.get("format") == "fits" else ".reg")
        region.write(path, **options)
        return path

    def _opened(self, hdu):
        path = self.path(".fits")
        fits.HDUList([fits.PrimaryHDU(), hdu]).writeto(path)
        return fvengine.open(path)[1]


def pixel_centres():
    return np.meshgrid(np.arange(1.0, WIDTH + 1), np.arange(1.0, HEIGHT + 1))
