"""Making, applying and showing good time intervals."""

import numpy as np

import fvengine
from fvengine.intervals import Intervals
from fvengine.tasks.plotting.axes import axis
from fvengine.tasks.timing.applying import apply_gti
from fvengine.tasks.timing.cuts import time_cut
from fvengine.tasks.timing.events import observed_time
from fvengine.tasks.timing.light_curve import time_bins
from tests.benchmarks.timing import timed
from tests.engine.tasks.timing.tables import gti, hdu, written

NROWS = 10_000_000
CONDITION = "ELV > 10 && SAA == 0 && COR > 6"


def write(path):
    random, time = np.random.default_rng(0), 6e8 + np.arange(NROWS) / 64
    orbit = (time - time[0]) / 900
    columns = {
        "TIME": time,
        "ELV": np.float32(60 * np.sin(orbit)),
        "COR": np.float32(9 + 4 * np.cos(0.7 * orbit)),
        "SAA": np.int32(np.sin(0.1 * orbit) > 0.9),
        "PI": random.integers(0, 1024, NROWS, np.int32),
    }
    names = np.array([b"ELV", b"SAA", b"COR", b"VOLT"], "S8")[np.arange(NROWS) % 4]
    values = np.choose(np.arange(NROWS) % 4, [columns[n] for n in ("ELV", "SAA", "COR", "PI")])
    compact = hdu("HK", TIME=6e8 + np.arange(NROWS) // 4, NAME=names, VALUE=values)
    written(path, hdu("EVENTS", **columns), gti([(time[0], time[-1])]), compact)


def light_curve(events):
    times = axis(events, "TIME")
    return time_bins(times.values[:, 0], times.extent, observed_time(events))


def run(folder):
    write(path := folder / "timed.fits")
    events = fvengine.open(path)["EVENTS"]
    bins, selected = light_curve(events), events.select("PI > 500")
    early = "TIME < 600050000"
    steps = {
        "Evaluate the condition alone": lambda: events.select(CONDITION),
        "maketime": lambda: fvengine.maketime(events, CONDITION),
        "maketime, compact": lambda: fvengine.maketime(fvengine.open(path)["HK"], CONDITION),
        "A light curve": lambda: light_curve(events).curve(),
        "That of a new selection": lambda: bins.curve(selected),
        "Apply a GTI": lambda: apply_gti(events, Intervals.between(6e8, 6.001e8), "a range"),
        "Recognise a cut in time": lambda: time_cut(events, events.select(early), early),
        "Clear a cut in energy": lambda: time_cut(events, selected, "PI > 500"),
    }
    for title, step in steps.items():
        print(f"{title:32}{timed(step)[0]:7.3f} s")
