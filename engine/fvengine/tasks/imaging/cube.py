"""The world coordinates of an image's axes one at a time, and the spectrum at a pixel."""

import re
import warnings
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.image import Image
from fvengine.fits.header import Header, number_of, text_of
from fvengine.fits.pixels import Section
from fvengine.regions.wcs import WCSLIB_LOCK
from fvengine.tasks.imaging.pixels import PixelSource, as_reals, index_of
from fvengine.tasks.imaging.source import Curve, Point
from fvengine.tasks.imaging.surface import plane_size

_NOT_LINEAR = re.compile(r"FELO.*|\w{4}-(LOG|[FWAV]2[FWAV])")
# A look-up table and a grism need more than the keywords of one axis.
_NOT_KNOWN = re.compile(r".{4}-(TAB|GRI|GRA)")
_USUAL_UNITS = {"FREQ": "Hz", "WAVE": "m", "AWAV": "m"} | dict.fromkeys(
    ("VELO", "FELO", "VRAD", "VOPT"), "m/s"
)
_STOKES = dict(zip((1, 2, 3, 4), "IQUV", strict=True)) | dict(
    zip(range(-1, -9, -1), ("RR", "LL", "RL", "LR", "XX", "YY", "XY", "YX"), strict=True)
)


class WorldAxis(NamedTuple):
    """`number` counts from 1, as in the header."""

    header: Header
    number: int

    @property
    def name(self) -> str:
        return text_of(self.header, f"CTYPE{self.number}")

    @property
    def unit(self) -> str:
        return text_of(self.header, f"CUNIT{self.number}") or _USUAL_UNITS.get(self.name[:4], "")

    @property
    def exists(self) -> bool:
        is_described = self._number("CRVAL") is not None and bool(self._step)
        return is_described and not _NOT_KNOWN.fullmatch(self.name)

    def at(self, pixels: Array) -> Array:
        """The world coordinates of pixel coordinates, which count from 1."""
        if _NOT_LINEAR.fullmatch(self.name) and (exact := self._by_wcslib(pixels)) is not None:
            return exact
        return (self._number("CRVAL") or 0) + (pixels - (self._number("CRPIX") or 0)) * self._step

    def text(self, pixel: float, digits: int = 9) -> str:
        value = float(self.at(np.array([pixel], float))[0])
        if self.name == "STOKES" and round(value) in _STOKES:
            return f"Stokes {_STOKES[round(value)]}"
        return f"{self.name} {value:.{digits}g} {self.unit}".strip()

    @property
    def _step(self) -> float:
        own = f"{self.number}_"
        step, factor = self._number("CDELT"), self._number(f"PC{own}")
        usual = (1 if step is None else step) * (1 if factor is None else factor)
        return self._number(f"CD{own}") or usual

    def _number(self, stem: str) -> float | None:
        return number_of(self.header, f"{stem}{self.number}")

    def _by_wcslib(self, pixels: Array) -> Array | None:
        from astropy.wcs import WCS

        keywords = {"CTYPE1": self.name, "CUNIT1": self.unit, "CDELT1": self._step}
        keywords |= {f"{stem}1": self._number(stem) or 0.0 for stem in ("CRVAL", "CRPIX")}
        for name in ("RESTFRQ", "RESTFREQ", "RESTWAV"):
            keywords |= {name: rest} if (rest := number_of(self.header, name)) else {}
        with WCSLIB_LOCK, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                wcs = WCS(keywords)
                (values,) = wcs.wcs_pix2world(pixels, 1)
                # wcslib answers in SI units.
                factor = wcs.wcs.cdelt[0] / self._step
            except (ValueError, RuntimeError, KeyError, MemoryError):
                return None
        return np.asarray(values / factor)


def depth_axis(image: Image) -> int | None:
    """The numpy axis that a spectrum runs along, and that plays: the longest beyond the plane."""
    lengths = image.shape[:-2]
    return int(np.argmax(lengths)) if lengths and max(lengths) > 1 else None


def spectrum(source: PixelSource, point: Point) -> Curve | None:
    """None off the image, or if it has only one plane."""
    image, axis, (column, row) = source.image, depth_axis(source.image), index_of(point)
    width, height = plane_size(image)
    if axis is None or not (0 <= column < width and 0 <= row < height):
        return None
    section: Section = (*source.plane[:axis], slice(None), *source.plane[axis + 1 :], row, column)
    values = as_reals(image.read(section))
    world, planes = WorldAxis(image.header, len(image.shape) - axis), np.arange(len(values)) + 1.0
    along, name = (world.at(planes), (world.name, world.unit)) if world.exists else (planes, None)
    title = f"Spectrum at x = {column + 1}, y = {row + 1}"
    return Curve(title, along, values, name or ("Plane", ""), ("Value", source.unit))
