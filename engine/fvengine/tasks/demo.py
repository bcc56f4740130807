"""A simulated X-ray observation, the same on every run."""

from collections.abc import Sequence

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document, new_document
from fvengine.documents.keywords import with_user_keyword
from fvengine.documents.records import recorded
from fvengine.fits.create import empty_primary
from fvengine.fits.units import Unit
from fvengine.tasks.demo_housekeeping import housekeeping
from fvengine.tasks.embedded.examples import with_calibration
from fvengine.tasks.new_tables import NewColumn, table_of
from fvengine.tasks.spectra.demo import single_dish

_SEED = 1999
_START = 600_000_000.0
_GOOD_TIMES = _START + np.array([[0.0, 11_000], [12_500, 27_000], [28_200, 40_000]])
_FLARE_PEAK, _FLARE_WIDTH = _START + 21_000, 900.0
_CENTRE, _HALF_FIELD, _ROLL = 4096.5, 520.0, np.radians(18.0)
_PIXEL_DEGREES = 0.492 / 3600
_EV_PER_CHANNEL = 14.6
_UNREAD_FRACTION = 0.002
# x, y, counts and typical energy in eV
_BRIGHT_SOURCES = (
    (4445.0, 3833.0, 24_000, 1_700.0),
    (4096.0, 4096.0, 14_000, 2_600.0),
    (3810.0, 4310.0, 7_000, 900.0),
    (4290.0, 4400.0, 3_500, 3_800.0),
)
_FAINT_SOURCES, _GLOW_COUNTS, _BACKGROUND_COUNTS, _FLARE_COUNTS = 28, 120_000, 80_000, 40_000

_OBSERVATION = (
    ("TELESCOP", "SIMULATED", "no telescope took these data"),
    ("OBJECT", "Simulated cluster field", "made by fvpy --demo"),
    ("TIMESYS", "TT", "time scale"),
    ("TIMEUNIT", "s", "unit of times"),
    ("MJDREF", 50814.0, "[d] the date at TIME = 0"),
    ("TIMEZERO", 0.0, "[s] clock correction"),
    ("TSTART", _GOOD_TIMES[0, 0], "[s] start of the observation"),
    ("TSTOP", _GOOD_TIMES[-1, 1], "[s] end of the observation"),
    ("COMMENT", "SIMULATED DATA, from fvpy --demo. Not for science.", ""),
)


@recorded
def demo() -> Document:
    """Point sources, a diffuse glow and a background flare, with their good time intervals."""
    primary = _with_keywords(empty_primary(), _OBSERVATION)
    monitor = _with_keywords(housekeeping(_GOOD_TIMES, _FLARE_PEAK, _FLARE_WIDTH), _OBSERVATION)
    units = [primary, _events(np.random.default_rng(_SEED)), _gti(), monitor]
    return with_calibration(new_document([*units, single_dish()]))


def _events(random: np.random.Generator) -> Unit:
    x, y, time, energy = _photons(random)
    channel = np.floor(energy / _EV_PER_CHANNEL) + 1
    along, across = _turned(x - _CENTRE, y - _CENTRE, -_ROLL)
    grade = random.choice([0, 2, 3, 4, 6], len(x), p=[0.42, 0.24, 0.1, 0.1, 0.14])
    unread = random.random(len(x)) < _UNREAD_FRACTION
    columns = [
        NewColumn.of("TIME", "1D", "s", time),
        _sky_column("X", x, "RA---TAN", 150.1192, -_PIXEL_DEGREES),
        _sky_column("Y", y, "DEC--TAN", 2.2058, _PIXEL_DEGREES),
        NewColumn.of("ENERGY", "1E", "eV", energy),
        NewColumn.of("PI", "1I", "chan", np.where(unread, 0, channel), TNULL=0),
        NewColumn.of("GRADE", "1B", "", grade),
        NewColumn.of("CCD_ID", "1B", "", (along > 0) + 2 * (across > 0)),
        NewColumn.of("STATUS", "8X", "", random.random((len(x), 8)) < 0.004),
    ]
    good_time = float(np.diff(_GOOD_TIMES).sum())
    return _with_keywords(
        table_of("EVENTS", len(x), columns),
        (
            ("HDUCLASS", "OGIP", "follows the OGIP conventions"),
            ("HDUCLAS1", "EVENTS", "an event list"),
            ("RADESYS", "ICRS", "frame of the sky coordinates"),
            ("ONTIME", good_time, "[s] sum of the good time intervals"),
            ("EXPOSURE", good_time, "[s] effective exposure"),
            *_OBSERVATION,
        ),
    )


def _photons(random: np.random.Generator) -> list[Array]:
    """The x, y, time and energy of every photon that lands on the detector in good time."""

    def emission(x: Array, y: Array, energy: float, spread: float) -> Array:
        time = random.uniform(_GOOD_TIMES[0, 0], _GOOD_TIMES[-1, 1], len(x))
        return np.array([x, y, time, energy * random.lognormal(0, spread, len(x))])

    def blob(x: float, y: float, count: int, core: float, slope: float) -> tuple[Array, Array]:
        radius = core * np.sqrt(random.random(count) ** (-1 / slope) - 1)
        angle = random.uniform(0, 2 * np.pi, count)
        return x + radius * np.cos(angle), y + radius * np.sin(angle)

    def everywhere(count: int) -> tuple[Array, Array]:
        along, across = random.uniform(-_HALF_FIELD, _HALF_FIELD, (2, count))
        x, y = _turned(along, across, _ROLL)
        return x + _CENTRE, y + _CENTRE

    counts = (60 * (1 + random.pareto(1.1, _FAINT_SOURCES))).clip(max=1500).astype(int)
    faint = zip(*everywhere(_FAINT_SOURCES), counts, [1_400.0] * _FAINT_SOURCES, strict=True)
    parts = [
        emission(*blob(x, y, n, 5, 1.6), ev, 0.55) for x, y, n, ev in (*_BRIGHT_SOURCES, *faint)
    ]
    parts.append(emission(*blob(4060, 4120, _GLOW_COUNTS, 130, 0.9), 1_150, 0.45))
    parts.append(emission(*everywhere(_BACKGROUND_COUNTS), 2_600, 0.9))
    parts.append(emission(*everywhere(_FLARE_COUNTS), 5_500, 0.5))
    parts[-1][2] = random.normal(_FLARE_PEAK, _FLARE_WIDTH, _FLARE_COUNTS)
    x, y, time, energy = photons = np.concatenate(parts, axis=1)
    on_detector = np.abs(_turned(x - _CENTRE, y - _CENTRE, -_ROLL)).max(axis=0) < _HALF_FIELD
    in_good_time = np.searchsorted(_GOOD_TIMES.ravel(), time) % 2 == 1
    seen = photons[:, on_detector & in_good_time & (energy > 200) & (energy < 12_000)]
    return list(seen[:, np.argsort(seen[2])])


def _turned(x: Array, y: Array, angle: float) -> tuple[Array, Array]:
    return x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle)


def _sky_column(name: str, pixels: Array, axis: str, centre: float, step: float) -> NewColumn:
    return NewColumn.of(
        name, "1E", "pixel", pixels, TLMIN=0.5, TLMAX=8192.5, TCTYP=axis, TCRVL=centre,
        TCRPX=_CENTRE, TCDLT=step, TCUNI="deg",
    )  # fmt: skip


def _gti() -> Unit:
    starts, stops = _GOOD_TIMES.T
    columns = [NewColumn.of("START", "1D", "s", starts), NewColumn.of("STOP", "1D", "s", stops)]
    classes = (
        ("HDUCLASS", "OGIP", "follows the OGIP conventions"),
        ("HDUCLAS1", "GTI", "good time intervals"),
    )
    return _with_keywords(table_of("GTI", len(starts), columns), (*classes, *_OBSERVATION))


def _with_keywords(unit: Unit, keywords: Sequence[tuple[str, object, str]]) -> Unit:
    for name, value, comment in keywords:
        unit = with_user_keyword(unit, name, value, comment)
    return unit
