"""Expressions, from opening the file to the finished array, beside CFITSIO and code by hand."""

import contextlib
from functools import partial
from statistics import geometric_mean

import numpy as np
from astropy.io import fits

import fvengine
from tests.benchmarks import cfitsio
from tests.benchmarks.cases import CASES
from tests.benchmarks.timing import timed, timed_in_turn


def ours(path, expression):
    table = fvengine.open(path)[1]
    is_filter = table.check(expression).type == "bool"
    return (table.select if is_filter else table.evaluate)(expression)


def by_hand(path, way):
    with fits.open(path) as hdus:
        return way(hdus)


def one_pass(path):
    """Every byte is touched once, by one thread."""
    return np.bitwise_or.reduce(np.memmap(path, np.uint64, "r"))


def require_agreement(title, answer, other):
    if answer.dtype == bool:
        assert np.array_equal(answer, other), f"{title}: {np.sum(answer != other)} rows differ"
    else:
        reals = answer.astype(float).filled(np.nan)
        assert np.allclose(reals, other, rtol=1e-9, atol=1e-12, equal_nan=True), title


def run(folder):
    print(f"One pass over the file: {timed(partial(one_pass, folder / 'events.fits'))[0]:.3f} s\n")
    print(f"{'':16}{'fvpy':>9}{'CFITSIO':>10}{'ratio':>8}{'by hand':>10}{'ratio':>8}")
    ratios = []
    for title, expression, ways, file in CASES:
        path = folder / f"{file}.fits"
        with contextlib.chdir(folder):
            is_filter = fvengine.open(path)[1].check(expression).type == "bool"
            (own, answer), *peers = timed_in_turn(
                partial(ours, path, expression),
                partial(cfitsio.evaluate, path, expression, is_filter=is_filter),
                *(partial(by_hand, path, way) for way in ways),
            )
        for _, other in peers:
            require_agreement(title, answer, other)
        library, hand = peers[0][0], min(seconds for seconds, _ in peers[1:])
        ratios.append((library / own, hand / own))
        peers = (f"{seconds:8.3f} s{seconds / own:7.1f}×" for seconds in (library, hand))
        print(f"{title:16}{own:7.3f} s{''.join(peers)}")
    for name, summary in ("geometric mean", geometric_mean), ("least", min):
        library, hand = map(summary, zip(*ratios, strict=True))
        print(f"{name:35}{library:7.1f}×{hand:17.1f}×")
