"""Timing a piece of work."""

import time

_RUNS, _PATIENCE_SECONDS = 9, 4


def timed(work):
    """The best time of nine runs, or of as many as start within four seconds, and the result.

    The best, because whatever else a machine is doing can only add to a time.
    """
    times = []
    while len(times) < _RUNS and sum(times) < _PATIENCE_SECONDS:
        result = None
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return min(times), result
