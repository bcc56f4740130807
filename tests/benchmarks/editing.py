"""Calculating a column, filtering and saving, in a process whose memory can be watched."""

import os
import re
import threading
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from astropy.io import fits

import fvengine
from tests.benchmarks.timing import timed

RADIUS, CUT = "sqrt((X - 4096.5)**2 + (Y - 4096.5)**2)", "PI > 30 && GRADE != 1"


def anonymous_megabytes():
    return int(re.search(r"RssAnon:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def edit(source, target):
    table = fvengine.open(source)[1]
    table.calculate("R", RADIUS).filter(CUT).document.save(target, overwrite=True)


def watched_edit(source, target):
    """The time, and the most anonymous memory that was seen."""
    seen, finished = [anonymous_megabytes()], threading.Event()

    def watch():
        while not finished.wait(0.005):
            seen.append(anonymous_megabytes())

    threading.Thread(target=watch).start()
    seconds, _ = timed(partial(edit, source, target))
    finished.set()
    return seconds, max(seen)


def measured(folder, name):
    source, target = folder / name, folder / "edited.fits"
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        figures = pool.submit(watched_edit, source, target).result()
    with fits.open(source) as before, fits.open(target) as after:
        kept, last = before[1].data[-100:], after[1].data[-1]
        kept = kept[(kept["PI"] > 30) & (kept["GRADE"] != 1)][-1]
        radius = np.hypot(float(kept["X"]) - 4096.5, float(kept["Y"]) - 4096.5)
        assert last["TIME"] == kept["TIME"]
        assert np.isclose(last["R"], radius, rtol=1e-15)
    return figures


def write_and_flush(path, size):
    block = np.random.default_rng(0).bytes(1 << 20)
    with path.open("wb") as stream:
        for _ in range(size >> 20):
            stream.write(block)
        stream.flush()
        os.fsync(stream.fileno())


def run(folder):
    seconds, memory = measured(folder, "events.fits")
    table, size = fvengine.open(folder / "events.fits")[1], (folder / "edited.fits").stat().st_size
    floor = timed(partial(write_and_flush, folder / "plain", size))[0]
    floor += timed(lambda: (table.evaluate(RADIUS), table.select(CUT)))[0]
    print(f"{'Write and flush, and the expressions':38}{floor:7.3f} s")
    print(
        f"{'Calculate, filter and save':38}{seconds:7.3f} s{seconds / floor:7.1f}×{memory:6.0f} MB"
    )
