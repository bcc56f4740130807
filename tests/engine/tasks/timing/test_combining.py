"""Intersecting, uniting and inverting good time."""

import numpy as np
import pytest

import fvengine
from fvengine.intervals import Intervals
from fvengine.tasks.timing.combining import combine
from tests.engine.tasks.timing.tables import gti, rows_of, written


@pytest.mark.parametrize("seed", range(5))
def test_the_operations_agree_with_those_on_sets(seed):
    random, cells = np.random.default_rng(seed), np.arange(40) + 0.5
    for _ in range(40):
        ends = [random.integers(0, 40, (2, random.integers(0, 7))).astype(float) for _ in "ab"]
        a, b = (Intervals(*each) for each in ends)
        in_a, in_b = (((e[0] < cells[:, None]) & (cells[:, None] < e[1])).any(axis=1) for e in ends)
        for result, inside in ((a & b, in_a & in_b), (a | b, in_a | in_b), (a - b, in_a & ~in_b)):
            turns = np.flatnonzero(np.diff(inside, prepend=False, append=False))
            assert result.starts.tolist() == turns[::2].tolist()
            assert result.stops.tolist() == turns[1::2].tolist()
            assert result.total == inside.sum()


@pytest.fixture
def tables(tmp_path):
    first = gti([(10, 20), (30, 40)], TIMEZERO=1.0, TSTART=0.0, TSTOP=50.0, MJDREF=50814.0)
    second = gti([(13, 33)], TIMEZERO=3.0)
    return written(tmp_path / "gti.fits", first, second, gti([(0, 1)], MJDREF=51910.0))[1:]


def test_the_result_is_on_the_clock_of_the_first_table(tables):
    both = combine("intersect", tables[:2])
    assert rows_of(both) == [(15, 20), (30, 35)]
    assert (both.header["TIMEZERO"], both.header["ONTIME"]) == (1, 10)
    assert rows_of(combine("unite", tables[1::-1])) == [(8, 38)]


def test_inverting_covers_the_observation_or_a_range(tables):
    assert rows_of(combine("invert", tables[:1])) == [(0, 10), (20, 30), (40, 50)]
    assert rows_of(combine("invert", tables[:1], (15, 45))) == [(20, 30), (40, 45)]
    assert rows_of(combine("invert", tables[:2])) == [(0, 10), (40, 50)]


def test_what_cannot_be_combined(tables):
    with pytest.raises(fvengine.Error, match="different dates"):
        combine("unite", tables[::2])
    with pytest.raises(fvengine.Error, match="two GTI tables"):
        combine("intersect", tables[:1])
    with pytest.raises(fvengine.Error, match="earlier time to a later"):
        combine("invert", tables[:1], (5, 5))
