"""Timing a piece of work."""

import time

_FEWEST_RUNS, _MOST_RUNS, _PATIENCE_SECONDS = 3, 9, 4


def timed(work):
    """The best time of three to nine runs, as many as start within four seconds, and the result.

    The best, because whatever else a machine is doing can only add to a time.
    """
    return timed_in_turn(work)[0]


def timed_in_turn(*works):
    """The same for each of several rivals. They take turns, so a busy spell slows them all."""
    times, results = [[] for _ in works], [None] * len(works)
    for run in range(_MOST_RUNS):
        for number, work in enumerate(works):
            if run < _FEWEST_RUNS or sum(times[number]) < _PATIENCE_SECONDS:
                results[number] = None
                began = time.perf_counter()
                results[number] = work()
                times[number].append(time.perf_counter() - began)
    return list(zip(map(min, times), results, strict=True))
