"""Timing a piece of work."""

import statistics
import time

_RUNS, _PATIENCE_SECONDS = 5, 4


def timed(work):
    """The median time of five runs, or of as many as start within four seconds, and the result."""
    times = []
    while len(times) < _RUNS and sum(times) < _PATIENCE_SECONDS:
        result = None
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result
