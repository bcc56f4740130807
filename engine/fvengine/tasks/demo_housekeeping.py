"""The housekeeping data of the simulated observation."""

import numpy as np

from fvengine.arrays import Array
from fvengine.fits.cards import make_card
from fvengine.fits.units import TableUnit
from fvengine.tasks.new_tables import NewColumn, table_of

_SEED = 2000
_STEP = 10.0
_QUIET_RATE, _FLARE_RATE, _ANOMALY_RATE = 40.0, 420.0, 260.0
_LIMB_DEGREES, _DEGREES_PER_SECOND = 10.0, 0.02


def housekeeping(good_times: Array, flare_peak: float, flare_width: float) -> TableUnit:
    """A particle monitor that sees the flare, and the causes of the two gaps in the good time."""
    random = np.random.default_rng(_SEED)
    time = np.arange(good_times[0, 0], good_times[-1, 1] + _STEP, _STEP)
    (_, anomaly_start), (anomaly_stop, eclipse_start), (eclipse_stop, _) = good_times
    through_anomaly = ((time - anomaly_start) / (anomaly_stop - anomaly_start)).clip(0, 1)
    particles = (
        _QUIET_RATE
        + _FLARE_RATE * np.exp(-(((time - flare_peak) / flare_width) ** 2) / 2)
        + _ANOMALY_RATE * np.sin(np.pi * through_anomaly) ** 2
    )
    clear_of_the_earth = np.maximum(eclipse_start - time, time - eclipse_stop)
    elevation = _LIMB_DEGREES + 70 * np.tanh(_DEGREES_PER_SECOND * clear_of_the_earth / 70)
    temperature = -110 + 0.3 * np.sin((time - time[0]) / 900) + random.normal(0, 0.03, len(time))
    columns = [
        NewColumn.of("TIME", "1D", "s", time),
        NewColumn.of("PARTICLES", "1E", "count/s", random.poisson(particles * _STEP) / _STEP),
        NewColumn.of("SAA", "1B", "", (through_anomaly > 0) & (through_anomaly < 1)),
        NewColumn.of("ELV", "1E", "deg", elevation),
        NewColumn.of("CCD_TEMP", "1E", "Celsius", temperature),
    ]
    classes = [
        make_card("HDUCLASS", "OGIP", "follows the OGIP conventions"),
        make_card("HDUCLAS1", "TEMPORALDATA", "values through time"),
        make_card("HDUCLAS2", "HKP", "housekeeping"),
    ]
    return table_of("HK", len(time), columns, classes)
