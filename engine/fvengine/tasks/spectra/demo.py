"""A simulated single-dish table: a galaxy's 21 cm line, on and off source, over a small raster."""

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.keywords import with_user_keyword
from fvengine.fits.units import Unit
from fvengine.tasks.new_tables import NewColumn, table_of
from fvengine.tasks.spectra.velocities import ratio_of, velocity_of

_SEED = 1989
_REST, _CHANNELS, _CHANNEL_WIDTH = 1_420_405_751.768, 1024, -6103.515625
_VELOCITY, _FRAME_VELOCITY, _ROTATION, _DISPERSION = 1_250e3, 18_400.0, 170e3, 28e3
# The raster straddles RA = 0.
_SIDE, _STEP, _RA, _DEC = 9, 4 / 60, 0.05, 16.15
_EXPOSURE, _COUNTS_PER_KELVIN = 30.0, 1000.0


def single_dish() -> Unit:
    """Each row on the source is followed by one off it, which `DATA{1}` reaches."""
    random = np.random.default_rng(_SEED)
    north, east = (offsets.ravel().repeat(2) for offsets in np.indices((_SIDE, _SIDE)) - _SIDE // 2)
    is_on = np.arange(len(east)) % 2 == 0
    temperatures = random.normal(20, 0.15, len(east) // 2).repeat(2)
    centre = (
        _REST
        * ratio_of(np.array(_VELOCITY), "optical")
        * ratio_of(np.array(_FRAME_VELOCITY), "relativistic")
    )
    channels = np.arange(_CHANNELS) - _CHANNELS // 2
    kelvins = temperatures[:, None] + is_on[:, None] * _line(
        east, north, 1 + channels * _CHANNEL_WIDTH / centre
    )
    noise = random.normal(1, (abs(_CHANNEL_WIDTH) * _EXPOSURE) ** -0.5, kelvins.shape)
    bandpass = 1 - 0.12 * (2 * channels / _CHANNELS) ** 8 + 0.004 * np.sin(channels / 37)
    counts = _COUNTS_PER_KELVIN * kelvins * noise * bandpass
    columns = [
        NewColumn.of("SCAN", "1J", "", np.arange(len(east)) // 2 + 1),
        NewColumn.of("BEAM", "3A", "", np.where(is_on, b"ON", b"OFF")),
        NewColumn.of("CRVAL2", "1D", "deg", (_RA + east * _STEP / np.cos(np.radians(_DEC))) % 360),
        NewColumn.of("CRVAL3", "1D", "deg", _DEC + north * _STEP),
        NewColumn.of("TSYS", "1E", "K", temperatures),
        NewColumn.of("DATA", f"{_CHANNELS}E", "count", counts),
    ]
    table: Unit = table_of("SINGLE DISH", len(east), columns)
    for keyword in _keywords(float(centre)):
        table = with_user_keyword(table, *keyword)
    return table


def _line(east: Array, north: Array, ratios: Array) -> Array:
    """The kelvins of a tilted, rotating disc, at those frequencies over the central one."""
    along, across = 0.8 * east + 0.6 * north, 0.8 * north - 0.6 * east
    peaks = 2.5 * np.exp(-((along / 3.6) ** 2) - (across / 1.9) ** 2)
    offsets = velocity_of(ratios, "optical") - _ROTATION * np.tanh(along / 2)[:, None]
    return np.asarray(peaks[:, None] * np.exp(-0.5 * (offsets / _DISPERSION) ** 2))


def _keywords(centre: float) -> list[tuple[str, object, str]]:
    return [
        ("TELESCOP", "SIMULATED", "no telescope took these data"),
        ("OBJECT", "Simulated galaxy", "made by fvpy --demo"),
        ("CTYPE1", "FREQ-OBS", "frequency as observed"),
        ("CRVAL1", round(centre, 3), "[Hz] frequency of the reference channel"),
        ("CRPIX1", _CHANNELS // 2 + 1.0, "reference channel"),
        ("CDELT1", _CHANNEL_WIDTH, "[Hz] width of a channel"),
        ("CTYPE2", "RA", "CRVAL2 is the right ascension"),
        ("CTYPE3", "DEC", "CRVAL3 is the declination"),
        ("RADESYS", "ICRS", "frame of the sky coordinates"),
        ("RESTFREQ", _REST, "[Hz] neutral hydrogen"),
        ("VELDEF", "OPTI-LSR", "definition and frame of velocities"),
        ("VELOCITY", _VELOCITY, "[m/s] of the source"),
        ("VFRAME", _FRAME_VELOCITY, "[m/s] from the telescope to that frame"),
        ("EXPOSURE", _EXPOSURE, "[s] for each row"),
        ("COMMENT", "SIMULATED DATA, from fvpy --demo. Not for science.", ""),
    ]
