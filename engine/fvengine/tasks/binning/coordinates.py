"""The keywords that say where the pixels of a histogram lie."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.fits.header import Header, number_of, text_of
from fvengine.tasks.binning.bins import Bins
from fvengine.tasks.binning.quantity import Quantity

Keywords: TypeAlias = Iterator[tuple[str, object]]

_SKY_TYPE = re.compile(r"(RA--|DEC-|.L(?:ON|AT)|..L[NT])-(\w{3}).*")
_LATITUDE_ENDINGS = {"RA--": "DEC-", "LON": "LAT", "LN": "LT"}
_SMALL_ANGLES = ("arcmin", "arcsec", "mas", "rad")
_PROJECTION_PARAMETERS = range(100)
_LONGEST_TEXT = 68


@dataclass(frozen=True)
class _Axis:
    """`number` is that of a bare column on a linear axis, from 1, or else 0."""

    header: Header
    bins: Bins
    name: str
    unit: str
    number: int

    @property
    def type(self) -> str:
        return self.text("TCTYP", "TCTY")

    @property
    def has_wcs(self) -> bool:
        return any(self.real(stem) is not None for stem in ("TCRVL", "TCRPX", "TCDLT"))

    def text(self, *stems: str) -> str:
        texts = (text_of(self.header, f"{stem}{self.number}") for stem in stems)
        return next(filter(None, texts), "")

    def real(self, *stems: str, suffix: str = "") -> float | None:
        numbers = (number_of(self.header, f"{stem}{self.number}{suffix}") for stem in stems)
        return next((float(number) for number in numbers if number is not None), None)

    def pixel(self, value: float) -> float:
        """Where a value lies in the image, whose first pixel has its centre at 1."""
        return float((Fraction(value) - self.bins.start) / self.bins.step + Fraction(1, 2))


def coordinate_keywords(
    header: Header, bins: Sequence[Bins], quantities: Sequence[Quantity]
) -> Keywords:
    """The world coordinates, and then the physical ones: the values that were binned."""
    axes = [_axis(header, *pair) for pair in zip(bins, quantities, strict=True)]
    latitude = _latitude(axes)
    # Half of a pair of sky axes means nothing, and readers refuse it.
    carried = [
        latitude is not None or (axis.has_wcs and not _SKY_TYPE.fullmatch(axis.type))
        for axis in axes
    ]
    turning = dict(_turning(axes, latitude)) if len(axes) == 2 and all(carried) else {}
    for index, (axis, is_carried) in enumerate(zip(axes, carried, strict=True), 1):
        keywords = _of_column(axis, latitude is not None) if is_carried else _linear(axis)
        for stem, value in keywords:
            if value != "" and not (stem == "CDELT" and "CD1_1" in turning):
                yield f"{stem}{index}", value
    yield from turning.items()
    if latitude is not None:
        yield from _projection(axes, axes[1 - latitude], axes[latitude])
    yield "WCSNAMEP", "PHYSICAL"
    for index, axis in enumerate(axes, 1):
        yield f"WCSTY{index}P", "PHYSICAL"
        yield from ((f"{stem}{index}P", value) for stem, value in _linear(axis) if value != "")
        yield f"LTM{index}_{index}", float(1 / axis.bins.step)
        yield f"LTV{index}", axis.pixel(0)


def card_text(text: str) -> str:
    """As much of a name or a unit as one card can hold."""
    return re.sub(r"[^ -~]", "?", text.replace("'", '"'))[:_LONGEST_TEXT].strip()


def _axis(header: Header, bins: Bins, quantity: Quantity) -> _Axis:
    name = quantity.program.one_line
    if bins.log:
        return _Axis(header, bins, f"log10({name})", "", 0)
    if quantity.column is None:
        return _Axis(header, bins, name, "", 0)
    name = name[1:-1] if re.fullmatch(r"\$[^$]*\$", name) else name
    return _Axis(header, bins, name, quantity.unit, quantity.column + 1)


def _latitude(axes: Sequence[_Axis]) -> int | None:
    """Which axis is the latitude, if the two are a pair on the sky."""
    types = [match for axis in axes if (match := _SKY_TYPE.fullmatch(axis.type))]
    if len(types) == 2 and types[0][2] == types[1][2]:
        for index in (1, 0):
            longitude, latitude = types[1 - index][1], types[index][1]
            for own, other in _LATITUDE_ENDINGS.items():
                if longitude.endswith(own) and longitude.removesuffix(own) + other == latitude:
                    return index
    return None


def _type_from(name: str) -> str:
    """Readers take a dash in the fifth place, as in MAGB-MAGV, for the start of a projection."""
    return card_text(re.sub(r"^(.{4})-", r"\1 -", name))


def _linear(axis: _Axis) -> Keywords:
    yield "CTYPE", _type_from(axis.name)
    yield "CUNIT", card_text(axis.unit)
    yield "CRPIX", 1.0
    yield "CRVAL", float(axis.bins.start + axis.bins.step / 2)
    yield "CDELT", axis.bins.width


def _of_column(axis: _Axis, is_on_sky: bool) -> Keywords:
    unit = axis.text("TCUNI", "TCUN")
    if is_on_sky:
        # Headers spell degrees in many ways, and some say 'pixel'.
        unit = next((known for known in _SMALL_ANGLES if unit.lower().startswith(known)), "deg")
    yield "CTYPE", card_text(axis.type) or _type_from(axis.name)
    yield "CUNIT", card_text(unit)
    yield "CRPIX", axis.pixel(axis.real("TCRPX", "TCRP") or 0.0)
    yield "CRVAL", axis.real("TCRVL", "TCRV") or 0.0
    yield "CDELT", _increment(axis) * axis.bins.width


def _increment(axis: _Axis) -> float:
    return axis.real("TCDLT", "TCDE") or 1.0


def _turning(axes: Sequence[_Axis], latitude: int | None) -> Keywords:
    """The matrix or the angle, in the form that the columns have it."""
    widths = np.array([axis.bins.width for axis in axes])
    if (matrix := _matrix(axes, ("TCD", "TC"), np.zeros((2, 2)))) is not None:
        yield from _elements("CD", matrix * widths)
    elif (matrix := _matrix(axes, ("TPC", "TP"), np.eye(2))) is not None:
        yield from _elements("PC", matrix * widths / widths[:, None])
    elif latitude == 0 and (turn := axes[0].real("TCROT") or -(axes[1].real("TCROT") or 0)):
        # Readers disagree about an angle when the latitude comes first, but not about a matrix.
        cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        steps = widths * [_increment(axis) for axis in axes]
        yield from _elements("PC", [[cosine, sine], [-sine, cosine]] * steps / steps[:, None])
    elif (angle := axes[1].real("TCROT")) is not None:
        yield "CROTA2", angle


def _matrix(axes: Sequence[_Axis], stems: tuple[str, str], default: Array) -> Array | None:
    elements = [[row.real(*stems, suffix=f"_{other.number}") for other in axes] for row in axes]
    given = np.array(elements, float)
    return None if np.isnan(given).all() else np.where(np.isnan(given), default, given)


def _elements(stem: str, matrix: Array) -> Keywords:
    for (row, column), value in np.ndenumerate(matrix):
        yield f"{stem}{row + 1}_{column + 1}", float(value)


def _projection(axes: Sequence[_Axis], longitude: _Axis, latitude: _Axis) -> Keywords:
    for index, axis in enumerate(axes, 1):
        for parameter in _PROJECTION_PARAMETERS:
            if (value := axis.real("TPV", "TV", suffix=f"_{parameter}")) is not None:
                yield f"PV{index}_{parameter}", value
    for keyword, stem in (("LONPOLE", "LONP"), ("LATPOLE", "LATP"), ("EQUINOX", "EQUI")):
        values = (axis.real(stem) for axis in (longitude, latitude))
        if (value := next((found for found in values if found is not None), None)) is not None:
            yield keyword, value
    header = longitude.header
    frames = (longitude.text("RADE"), text_of(header, "RADESYS"), text_of(header, "RADECSYS"))
    if frame := next(filter(None, frames), ""):
        yield "RADESYS", card_text(frame.upper())
