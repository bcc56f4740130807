"""The sky coordinates of an image's first two axes, with their distortion."""

import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.fits.header import Header, number_of, text_of
from fvengine.regions.frames import J2000
from fvengine.regions.wcs import WCSLIB_LOCK, Celestial, ColumnWcs
from fvengine.regions.wcs_keywords import axes_frame, rotation_of, sky_axes, stated_frame, unit_name

# The extensions in which HST keeps its tables of distortion.
DISTORTION_TABLES = ("WCSDVARR", "D2IMARR")

# Only these cards reach wcslib, so that a fault in another axis or keyword does no harm.
_NUMBERS = re.compile(
    r"(CRVAL|CRPIX|CDELT|CROTA)[12]|(PC|CD)(0?[12]_0?[12]|00[12]00[12])|PV[12]_\d+|PROJP\d"
    r"|LONPOLE|LATPOLE"
)
_SIP = re.compile(r"[AB]P?_(ORDER|\d+_\d+)")
_OTHER_DISTORTION = re.compile(
    r"C[PQ]DIS[12]|D[PQ][12]|D2IM(DIS)?[12]|AXISCORR|WAT[12]_\d+"
    r"|PLT(RA[HMS]|DEC(SN|[DMS]))|AMD[XY]\d+|PPO\d|CNPIX[12]|[XY]PIXELSZ"
)
_PIXEL_TOLERANCE = 1e-8
_ITERATIONS = 100
_FAILURES = (ValueError, RuntimeError, KeyError, TypeError, IndexError, MemoryError)


class ImageWcs:
    """A map between pixels, counted from 1, and the sky. What it cannot map becomes NaN."""

    def __init__(self, header: Header, tables: Sequence[tuple[Header, Array]]) -> None:
        self._wcs = _parsed(header, tables)
        axes = sky_axes(*self._wcs.wcs.ctype)
        if axes is None:
            raise Error("its first two axes are not equatorial, galactic or ecliptic coordinates")
        if not abs(np.linalg.det(self._wcs.pixel_scale_matrix)) > 0:
            raise Error("its WCS gives the pixels no size on the sky")
        self.swapped = axes.swapped
        self._code = axes.code
        self.equatorial_frame = stated_frame(header) or J2000
        self.frame = axes_frame(axes, self.equatorial_frame)
        self.reference_pixel: tuple[float, float] = tuple(self._wcs.wcs.crpix.tolist())
        self._order = slice(None, None, -1 if self.swapped else 1)

    def to_sky(self, x: Array, y: Array) -> tuple[Array, Array]:
        lon, lat = _mapped(lambda p: self._wcs.all_pix2world(p, 1), x, y)[self._order]
        return lon, lat

    def to_pixels(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        x, y = _mapped(self._inverse, *(lon, lat)[self._order])
        return x, y

    def without_distortion(self) -> ColumnWcs:
        """The part of the map that the keywords of two columns can describe."""
        wcslib = self._wcs.wcs
        (a, b), (c, d) = self._wcs.pixel_scale_matrix[self._order].tolist()
        lon, lat = wcslib.crval[self._order].tolist()
        is_polynomial = self._code in ("TPV", "TNX")
        parameters = tuple(
            (3 - axis if self.swapped else axis, index, value)
            for axis, index, value in ([] if is_polynomial else wcslib.get_pv())
        )
        code = "TAN" if is_polynomial else self._code
        return ColumnWcs(
            frame=self.frame,
            equatorial_frame=self.equatorial_frame,
            states_frame=True,
            reference_pixel=self.reference_pixel,
            matrix=((a, b), (c, d)),
            swapped=self.swapped,
            rotation=rotation_of([a, b], [c, d], self.swapped),
            celestial=Celestial(code, (lon, lat), parameters, wcslib.lonpole, wcslib.latpole),
        )

    def _inverse(self, world: Array) -> Array:
        from astropy.wcs import NoConvergence

        try:
            pixels = self._wcs.all_world2pix(
                world, 1, tolerance=_PIXEL_TOLERANCE, maxiter=_ITERATIONS
            )
        except NoConvergence as failure:
            # A polynomial has no inverse far outside the image, where it matters little.
            lost = [at for rows in (failure.divergent, failure.slow_conv) for at in _listed(rows)]
            pixels = failure.best_solution
            pixels[lost] = self._wcs.wcs_world2pix(world[lost], 1)
        return np.asarray(pixels)


def _listed(rows: Array | None) -> list[int]:
    return [] if rows is None else list(rows)


@np.errstate(all="ignore")
def _mapped(function: Callable[[Array], Array], first: Array, second: Array) -> Array:
    points = np.column_stack([first, second]).astype(float)
    with WCSLIB_LOCK:
        try:
            return function(points).T
        except _FAILURES:
            return np.full(points.T.shape, np.nan)


def _parsed(header: Header, tables: Sequence[tuple[Header, Array]]) -> Any:
    from astropy.io import fits
    from astropy.wcs import WCS

    keywords = _standard_keywords(header)
    has_sip = text_of(header, "CTYPE1").upper().endswith("-SIP")
    with WCSLIB_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            cards = fits.Header(keywords)
            for card in header.cards:
                if _OTHER_DISTORTION.fullmatch(card.keyword) or (
                    has_sip and _SIP.fullmatch(card.keyword)
                ):
                    cards.append(fits.Card.fromstring("".join(card.lines)))
            extensions = [
                fits.ImageHDU(data, fits.Header.fromstring(str(own), sep="\n"))
                for own, data in tables
            ]
            wcs = WCS(cards, fits.HDUList([fits.PrimaryHDU(), *extensions]))
            wcs.wcs.set()
        except (*_FAILURES, fits.VerifyError) as failure:
            reason = (str(failure).strip().splitlines() or ["no reason is given"])[-1]
            raise Error(f"its WCS is invalid ({reason.rstrip('.')})") from None
    return wcs


def _standard_keywords(header: Header) -> dict[str, object]:
    """Checked here, because wcslib puts a default in the place of whatever it cannot read."""
    numbers: dict[str, float] = {}
    for keyword in filter(_NUMBERS.fullmatch, header):
        if (number := number_of(header, keyword)) is not None:
            numbers[keyword] = float(number)
        elif text_of(header, keyword):
            raise Error(f"its keyword {keyword} is not a number")
    types = [text_of(header, f"CTYPE{axis}").upper() for axis in (1, 2)]
    if sky_axes(*types) is None:
        if "PLTRAH" in header:
            return {"NAXIS": 2}
        raise Error("CTYPE1 and CTYPE2 do not name a pair of sky axes")
    has_matrix = any(re.match(r"CD\d", keyword) for keyword in numbers)
    keywords: dict[str, object] = {"NAXIS": 2, **numbers}
    for axis in (1, 2):
        for stem in ("CRVAL", "CRPIX"):
            if f"{stem}{axis}" not in numbers:
                raise Error(f"its keyword {stem}{axis} is missing")
        row = rf"CD0*{axis}[_0]" if has_matrix else rf"CDELT{axis}|PC0*{axis}[_0]"
        if not any(numbers[keyword] for keyword in numbers if re.match(row, keyword)):
            raise Error(f"its WCS gives the pixels no size along axis {axis}")
        keywords[f"CTYPE{axis}"] = types[axis - 1]
        keywords[f"CUNIT{axis}"] = unit_name(text_of(header, f"CUNIT{axis}"))
    return keywords
