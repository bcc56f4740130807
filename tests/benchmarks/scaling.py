"""Ten times the rows."""

import os
from functools import partial

import fvengine
from tests.benchmarks import data, editing, expressions, pictures, window
from tests.benchmarks.cases import CASES
from tests.benchmarks.timing import timed


def run(folder):
    small, large = folder / "events.fits", folder / "large.fits"
    data.write_events(large, 10 * fvengine.open(small)[1].nrows)
    os.sync()
    wanted = ("arithmetic", "five-term cut", "gtifilter")
    works = {
        case.title: partial(expressions.ours, expression=case.expression)
        for case in CASES
        if case.title in wanted
    }
    print(f"{'':28}{'rows':>9}{'× 10':>9}")
    for title, work in (works | {"event image": pictures.event_image}).items():
        before, after = (timed(partial(work, path))[0] for path in (small, large))
        print(f"{title:28}{before:7.3f} s{after:7.3f} s{after / before:7.1f}×")
    (before, _), (after, memory) = (editing.measured(folder, path.name) for path in (small, large))
    title = "calculate, filter and save"
    print(f"{title:28}{before:7.3f} s{after:7.3f} s{after / before:7.1f}×{memory:6.0f} MB")
    window.reach_the_last_row(large)
    large.unlink()
