"""A few words on what a spectrum is of."""

import math
from collections.abc import Callable
from contextlib import suppress

from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.errors import Error
from fvengine.fits.dates import modern_date
from fvengine.tasks.spectra.axis import axis_steps
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.reading import Spectra

_SKY_NAMES = {"RA": "RA", "DEC": "Dec", "GLON": "l", "GLAT": "b"}
_MOST_AXES = 7
_MOST_PLANES = 1024
_STOKES = dict(
    zip(
        (1, 2, 3, 4, -1, -2, -3, -4, -5, -6, -7, -8),
        ["I", "Q", "U", "V", "RR", "LL", "RL", "LR", "XX", "YY", "XY", "YX"],
        strict=True,
    )
)


def caption(hdu: HDU, row: int = 0) -> str:
    """The object, its position, the date and the system temperature, as far as they are known."""
    parameters = Parameters(hdu._unit, row)
    is_long = [length > 1 for length in hdu.shape[::-1]] if isinstance(hdu, Image) else []
    describers: list[Callable[[], str]] = [
        lambda: parameters.text("OBJECT"),
        lambda: _position(parameters, is_long),
        lambda: modern_date(parameters.text("DATE-OBS")).replace("T", " "),
        lambda: _numbered("scan {:.0f}", parameters.number("SCAN")),
        lambda: _numbered("Tsys {:.4g} K", parameters.number("TSYS")),
    ]
    parts = []
    for describe in describers:
        # A name that several blocks dispute is no reason to withhold the spectrum.
        with suppress(Error):
            parts.append(describe())
    return " · ".join(filter(None, parts))


def plane_names(spectra: Spectra, row: int) -> list[str]:
    """What tells the spectra of one row apart, such as "LL" or "IF 2, RR"."""
    axes, parameters = spectra.block(row).axes, Parameters(spectra.unit, row)

    def name(at: int, index: int) -> str:
        number = spectra.axis_number(axes, at)
        if (
            axes.types[at] == "STOKES"
            and (code := _coordinate(parameters, number, index + 1)) in _STOKES
        ):
            return _STOKES[int(code)]
        return f"{axes.types[at] or f'Axis {number}:'} {index + 1}"

    places = map(axes.place_of, range(min(axes.planes, _MOST_PLANES)))
    return [", ".join(name(at, index) for at, index in place.items()) for place in places]


def _position(parameters: Parameters, is_long: list[bool]) -> str:
    found = {name: parameters.number(name) for name in _SKY_NAMES}
    for number in range(1, _MOST_AXES + 1):
        name = parameters.text(f"CTYPE{number}").upper().partition("-")[0]
        if name in found and math.isnan(found[name]) and not any(is_long[number - 1 : number]):
            found[name] = _coordinate(parameters, number, 1)
    known = (name for name in found if not math.isnan(found[name]))
    return ", ".join(f"{_SKY_NAMES[name]} {found[name]:.4f}°" for name in known)


def _coordinate(parameters: Parameters, number: int, pixel: int) -> float:
    """Without a WCS library, which would refuse a CDELT of 0."""
    steps = pixel - parameters.numbers(f"CRPIX{number}", default=1)[0]
    offset = steps * axis_steps(parameters, number, default=0)[0]
    return float(parameters.number(f"CRVAL{number}") + offset)


def _numbered(form: str, number: float) -> str:
    return "" if math.isnan(number) else form.format(number)
