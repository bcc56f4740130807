"""What the channels of a spectrum stand for."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.fits.units import TableUnit
from fvengine.spelling import listed
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.velocities import DEFINITIONS, LIGHT_SPEED, ratio_of, velocity_of

KINDS = ("channel", "frequency", "velocity", "world")
VELOCITY_TYPES = {"VELO": "", "VRAD": "radio", "VOPT": "optical", "FELO": "optical"}

_OBSERVED, _UNSTATED = "as observed", "frame not stated"
_FACTORS = {"KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9, "THZ": 1e12}
# The standard writes a quotient as km/s, km s-1, km.s**(-1), km*s^-1 and so on.
_KILOMETRES_A_SECOND = re.compile(r"KM\b.*S.*")
_NOT_LINEAR = re.compile(r".{4}-(?:LOG|TAB|GRI|GRA|[FWAV]2[FWAV])")
_SKY_TYPE = re.compile(r"RA|DEC|[GESH]L(?:ON|AT)|AZ|EL|HA")


@dataclass(frozen=True, eq=False)
class SpectralAxis:
    """The axes of some spectra that are described alike. Each array has a line for a spectrum.

    `stored` is the kind that `origin` and `step` are in, as Hz, m/s or `unit`. A frequency times
    `stretch`, plus `shift`, is in the `frame` of the velocities.
    """

    stored: Literal["channel", "frequency", "velocity", "world"]
    origin: Array
    step: Array
    pixel: Array
    rest: Array
    stretch: Array | float = 1.0
    shift: Array | float = 0.0
    definition: str = "radio"
    frame: str = _UNSTATED
    stored_frame: str = _UNSTATED
    is_even_in_frequency: bool = False
    name: str = ""
    unit: str = ""

    @property
    def kinds(self) -> list[str]:
        """Those that can be worked out."""
        converts = self.stored in ("frequency", "velocity") and np.isfinite(self.rest[0, 0])
        known = ("channel", self.stored, *(("frequency", "velocity") if converts else ()))
        return [kind for kind in KINDS if kind in known]

    def at(self, channels: Array, kind: str | None = None, definition: str | None = None) -> Array:
        """The coordinates of channels, which count from 1, with a line for each spectrum."""
        kind, definition = self._chosen(kind, definition)
        if kind == "channel":
            return np.broadcast_to(channels, (len(self.origin), len(channels)))
        with np.errstate(all="ignore"):
            offsets = (channels - self.pixel) * self.step
            is_native = kind != "velocity" or definition == self.definition
            if kind == self.stored and is_native and not self.is_even_in_frequency:
                return np.asarray((self.origin + offsets) / (1e3 if kind == "velocity" else 1))
            ratio = self._ratio(offsets)
            return (
                ratio * self.rest if kind == "frequency" else velocity_of(ratio, definition) / 1e3
            )

    def label(self, kind: str | None = None, definition: str | None = None) -> tuple[str, str]:
        """A name, which says the definition and the frame, and a unit."""
        kind, definition = self._chosen(kind, definition)
        return {
            "channel": ("Channel", ""),
            "frequency": (f"Frequency, {self.stored_frame}", "Hz"),
            "velocity": (f"{definition.capitalize()} velocity, {self.frame}", "km/s"),
            "world": (self.name, self.unit),
        }[kind]

    @property
    def usual_kind(self) -> str:
        """Whoever states a frame for the velocities works in those."""
        has_frame = self.frame not in (_UNSTATED, _OBSERVED)
        return "velocity" if has_frame and "velocity" in self.kinds else self.stored

    def _ratio(self, offsets: Array) -> Array:
        if self.stored == "frequency":
            return np.asarray(((self.origin + offsets) * self.stretch + self.shift) / self.rest)
        if not self.is_even_in_frequency:
            return ratio_of(self.origin + offsets, self.definition)
        at_origin = ratio_of(self.origin, "optical")
        return np.asarray(at_origin - offsets * at_origin**2 / LIGHT_SPEED)

    def _chosen(self, kind: str | None, definition: str | None) -> tuple[str, str]:
        kind = self.stored if kind is None else kind
        if kind not in KINDS:
            raise Error(f"An axis is {listed(KINDS, 'or')}, not {kind!r}.")
        if definition not in (None, *DEFINITIONS):
            raise Error(f"A velocity is {listed(DEFINITIONS, 'or')}, not {definition!r}.")
        if kind not in self.kinds:
            raise Error(f"This spectrum has no {kind} axis: {self._lack(kind)}.")
        return kind, definition or self.definition

    def _lack(self, kind: str) -> str:
        if self.stored == "channel":
            return self.name
        if self.stored == "world" or kind == "world":
            return f"it runs along {self.name or self.stored}"
        return "that needs a rest frequency, and neither RESTFREQ nor RESTFRQ gives one"


def spectral_axis(parameters: Parameters, number: int, column: int | None = None) -> SpectralAxis:
    """Axis `number` of an image, or of the cells of a column. Text is that of the first row."""

    def names(stem: str, in_cells: str) -> list[str]:
        return [f"{stem}{number}", *([] if column is None else [f"{number}{in_cells}{column + 1}"])]

    is_image = not isinstance(parameters.unit, TableUnit)
    ctype = parameters.text(*names("CTYPE", "CTYP")).upper()
    unit = parameters.text(*names("CUNIT", "CUNI"))
    origin = parameters.numbers(
        *names("CRVAL", "CRVL"), "BASEFREQ", default=0 if is_image else np.nan
    )
    step = axis_steps(parameters, number, column)
    # The default of the standard is for images. The 1989 form counts from the first channel.
    is_standard = is_image and np.isnan(parameters.number("BASEFREQ"))
    pixel = parameters.numbers(*names("CRPIX", "CRPX"), default=0 if is_standard else 1)
    if is_standard and (ctype or not np.isnan(parameters.number(f"CRVAL{number}"))):
        step = axis_steps(parameters, number, default=1)
    rest = _rest_frequencies(parameters)
    axis = SpectralAxis("channel", origin[:, None], step[:, None], pixel[:, None], rest[:, None])
    if np.isnan(origin[0] + step[0]) or step[0] == 0:
        lack = f"CRVAL{number} and CDELT{number}, or BASEFREQ and DELTFREQ, do not give one"
        return replace(axis, name=lack)
    if _NOT_LINEAR.fullmatch(ctype) and ctype != "VOPT-F2W":
        return replace(axis, name=f"fvpy does not work out an axis of the type {ctype}")
    says_frequency = unit.upper().endswith("HZ") or not np.isnan(parameters.number("BASEFREQ"))
    if ctype[:4] not in ("FREQ", *VELOCITY_TYPES) and (ctype or (not says_frequency and is_image)):
        name = ctype.partition("-")[0] or f"Axis {number}"
        unit = unit or ("deg" if _SKY_TYPE.fullmatch(name) else "")
        return replace(axis, stored="world", name=name, unit=unit)
    factor = 1e3 if _KILOMETRES_A_SECOND.fullmatch(unit.upper()) else _FACTORS.get(unit.upper(), 1)
    axis = _in_its_frame(
        replace(axis, origin=axis.origin * factor, step=axis.step * factor), parameters, ctype
    )
    return axis if axis.stored == "velocity" else _as_class_wrote_it(axis, parameters, ctype)


def axis_steps(
    parameters: Parameters, number: int, column: int | None = None, *, default: float = np.nan
) -> Array:
    """CDELTn under any of its names, or its `default`, times PCn_n.

    CDn_n wins, since the standard allows a CDELTn beside it only for old readers.
    """
    in_cells = [] if column is None else [f"{number}CDLT{column + 1}"]
    diagonal = f"{number}_{number}"
    steps = parameters.numbers(f"CDELT{number}", *in_cells, "DELTFREQ", default=default)
    steps = steps * parameters.numbers(f"PC{diagonal}", default=1)
    own = parameters.numbers(f"CD{diagonal}", default=0)
    return np.where(own == 0, steps, own)


def _rest_frequencies(parameters: Parameters) -> Array:
    """Some programs write 0 for one that they do not know."""
    old, new = (parameters.numbers(name) for name in ("RESTFREQ", "RESTFRQ"))
    return np.where(old > 0, old, np.where(new > 0, new, np.nan))


def _in_its_frame(axis: SpectralAxis, parameters: Parameters, ctype: str) -> SpectralAxis:
    veldef = parameters.text("VELDEF").upper()
    definition = next((d for d in DEFINITIONS if d[:4].upper() == veldef[:4]), "radio")
    named = frame_of(veldef)
    own = _frame_name(ctype[4:]) if ctype[4:5] == "-" and ctype != "VOPT-F2W" else ""
    frame = own or parameters.text("SPECSYS").upper() or named or _UNSTATED
    axis = replace(axis, stored="frequency", definition=definition, frame=frame, stored_frame=frame)
    if ctype[:4] in VELOCITY_TYPES:
        return replace(
            axis,
            stored="velocity",
            definition=VELOCITY_TYPES[ctype[:4]] or definition,
            is_even_in_frequency=ctype[:4] == "FELO" or ctype == "VOPT-F2W",
        )
    if own != _OBSERVED:
        return axis
    beta = parameters.numbers("VFRAME")[:, None] / LIGHT_SPEED
    if np.isnan(beta[0, 0]):
        return axis
    with np.errstate(all="ignore"):
        stretch = np.sqrt((1 + beta) / (1 - beta))
    return replace(axis, stretch=stretch, frame=named or "frame of VFRAME")


def _as_class_wrote_it(axis: SpectralAxis, parameters: Parameters, ctype: str) -> SpectralAxis:
    """A CRVAL of 0 counts from the rest frequency, and VLSR is the reference channel's velocity."""
    is_offset = (axis.origin == 0) & np.isfinite(axis.rest)
    axis = replace(axis, origin=np.where(is_offset, axis.rest, axis.origin))
    is_plain_image = not isinstance(parameters.unit, TableUnit) and not parameters.text("VELDEF")
    if ctype == "FREQ-OBS" or not (is_offset[0, 0] or (is_plain_image and "-" not in ctype)):
        return axis
    velocity = parameters.numbers("VLSR", "VELO-LSR")[:, None]
    if np.isnan(velocity[0, 0]):
        return axis
    shift = axis.rest * ratio_of(velocity, axis.definition) - axis.origin
    is_at_rest = axis.origin[0, 0] == axis.rest[0, 0]
    stored_frame = "source frame" if is_at_rest else axis.stored_frame
    return replace(axis, shift=shift, frame="LSR", stored_frame=stored_frame)


def frame_of(veldef: str) -> str:
    """The frame in a VELDEF such as RADI-LSR, OPTIHELO or OPTICAL-BAR, if it names one."""
    start, hyphen, rest = veldef.upper().partition("-")
    return _frame_name(rest if hyphen else "" if start.lower() in DEFINITIONS else start[4:])


def _frame_name(suffix: str) -> str:
    name = suffix.strip("-_ ")
    return _OBSERVED if name == "OBS" else name
