import math
import statistics as exact
import threading
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.tasks.statistics import Statistics, statistics
from tests.engine.tasks.text_tables.tables import INF, TENTH, table_of, write_every_type


@pytest.fixture(scope="module")
def every_type(tmp_path_factory):
    path = tmp_path_factory.mktemp("statistics") / "every.fits"
    write_every_type(path)
    return fvengine.open(path)[1]


@pytest.mark.parametrize(
    ("what", "expected"),
    [
        ("FLAG", (2, 1, 0, 1, 1, 0.5, 0.5, math.sqrt(0.5))),
        ("SCALED", (3, 0, 9.5, 11, 31, 31 / 3, 10.5, math.sqrt(7 / 12))),
        ("PAIR", (5, 1, 1, 6, 19, 3.8, 4, math.sqrt(3.7))),
        ("PAIR * 2", (5, 1, 2, 12, 38, 7.6, 8, math.sqrt(14.8))),
        ("ragged", (4, 0, 1, 4, 10, 2.5, 2.5, math.sqrt(5 / 3))),
        ("BYTE > 5", (3, 0, 0, 1, 2, 2 / 3, 1, math.sqrt(1 / 3))),
        ("SINGLE", (2, 1, -INF, TENTH, -INF, -INF, -INF, None)),
        ("7", (3, 0, 7, 7, 21, 7, 7, 0)),
        ("TEXT", (3, 0)),
        ("STORY", (3, 0)),
        ("TEXT + 'x'", (3, 0)),
        ("BITS", (3, 0)),
        ("BITS & b101", (3, 0)),
        ("COMPLEX", (2, 1)),
    ],
)
def test_every_type(every_type, what, expected):
    assert vars(statistics(every_type, what)) == pytest.approx(vars(Statistics(*expected)))


@pytest.mark.parametrize("name", ["UNSIGNED", "$UNSIGNED$"])
def test_unsigned_integers_are_exact(every_type, name):
    result = statistics(every_type, name)
    assert (result.maximum, result.sum, result.median) == (2**64 - 1, 2**64 + 2**63 - 1, 2**63)


def test_a_column_by_position_or_by_a_name_that_is_no_identifier(tmp_path):
    table = table_of(tmp_path, names=["B", "V", "B-V", "V"], A=[9], B=[1], C=[2], D=[3])
    assert [statistics(table, what).sum for what in ("b-v", 3)] == [2, 3]
    with pytest.raises(fvengine.Error, match="ambiguous"):
        statistics(table, "V")
    with pytest.raises(fvengine.ExpressionError):
        statistics(table, "B +")


@pytest.mark.parametrize("what", ["BYTE", "BYTE + 0", "RAGGED"])
def test_chosen_rows(every_type, what):
    with fvengine.execution(chunk_rows=1):
        last = statistics(every_type, what, rows=np.array([False, False, True]))
        assert statistics(every_type, what, rows=np.zeros(3, bool)) == Statistics(0, 0)
    value = 4 if what == "RAGGED" else 7
    assert last == Statistics(1, 0, value, value, value, value, value, None)


@settings(max_examples=80)
@given(
    st.lists(st.floats(-1e300, 1e300), min_size=2, max_size=9)
    | st.lists(st.integers(-(2**63), 2**63 - 1), min_size=2, max_size=9)
)
def test_against_exact_arithmetic(tmp_path, numbers):
    table = table_of(tmp_path, X=numbers)
    result, fractions = statistics(table, "X"), list(map(Fraction, numbers))
    assert (result.minimum, result.maximum) == (min(numbers), max(numbers))
    assert result.sum == type(numbers[0])(sum(fractions))
    assert result.mean == float(exact.mean(fractions))
    assert float(result.median) == float(exact.median(fractions))
    assert result.stddev == pytest.approx(exact.stdev(numbers), rel=1e-13, abs=1e-320)
    with fvengine.execution(chunk_rows=2, threads=3):
        assert statistics(table, "X") == result


def test_the_deviation_at_mission_times(tmp_path):
    table = table_of(tmp_path, T=6e8 + np.array([0, 1, 2]) / 2**20, K=2**62 + np.arange(3))
    assert (statistics(table, "T").stddev, statistics(table, "K").stddev) == (2**-20, 1)


@pytest.mark.parametrize(
    "make",
    [
        lambda random, n: random.normal(size=n),
        lambda random, n: np.append(6e8 + random.random(n - 1), -1e30),
        lambda random, n: random.integers(0, 3, n),
        lambda random, n: np.repeat([-1.5, 1e9], n // 2),
    ],
)
def test_the_median_of_more_values_than_are_ever_sorted(tmp_path, make):
    numbers = make(np.random.default_rng(1), 2_200_000)
    table = table_of(tmp_path, X=numbers)
    tracemalloc.start()
    result = statistics(table, "X")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.median == np.median(numbers)
    assert peak < numbers.nbytes


def test_every_pass_sees_the_same_random_numbers(tmp_path):
    table = table_of(tmp_path, X=[1, 2, 3])
    result = statistics(table, "random()")
    assert result.median == pytest.approx(result.sum - result.minimum - result.maximum)
    assert statistics(table, "random()", seed=4).sum == pytest.approx(
        table.evaluate("random()", seed=4).sum()
    )


def test_progress_and_cancel(every_type):
    seen, cancel = [], threading.Event()
    with fvengine.execution(chunk_rows=1, progress=seen.append):
        statistics(every_type, "BYTE")
    assert (seen, seen[-1]) == (sorted(seen), 1)
    with (
        fvengine.execution(chunk_rows=1, cancel=cancel, progress=lambda done: cancel.set()),
        pytest.raises(fvengine.Cancelled),
    ):
        statistics(every_type, "BYTE")
