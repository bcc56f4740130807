"""The random functions."""

import numpy as np
import pytest
from scipy import stats

import fvengine
from tests.engine.expressions.tables import general, values

MANY = "array(0, 1000)"


def draws(expr):
    return general().evaluate(expr, seed=1).compressed()


@pytest.mark.parametrize(("function", "distribution"), [("random", "uniform"), ("randomn", "norm")])
def test_continuous_distributions(function, distribution):
    assert stats.kstest(draws(f"{function}({MANY})"), distribution).pvalue > 0.001


@pytest.mark.parametrize("mean", [0.01, 0.7, 5, 300, 3e6])
def test_poisson_distribution(mean):
    counts = np.sort(draws(f"randomp({MANY} + {mean})"))
    seen = np.searchsorted(counts, counts, "right") / len(counts)
    assert np.abs(seen - stats.poisson.cdf(counts, mean)).max() < 2 / np.sqrt(len(counts))


def test_poisson_edges():
    assert general().check("randomp(1.5)").type == "int"
    assert values(general(), "randomp({0, -1, #null})") == [[0, None, None]] * 24


def test_a_row_has_one_draw_unless_a_vector_is_given():
    assert set(values(general(), "stddev(array(0, 4) + random()) < 1e-15")) == {True}
    assert len(set(draws("random(VIN)"))) == 24 * 4


def test_each_call_draws_its_own_numbers():
    first, second = draws(f"{{random({MANY}), random({MANY})}}").reshape(24, 2, -1).swapaxes(0, 1)
    assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 0.03


def test_seeds():
    def drawn(seed):
        return values(general(), "random()", seed=seed)

    assert drawn(7) == drawn(7) != drawn(8)
    assert drawn(None) != drawn(None)
    with pytest.raises(fvengine.Error, match="seed"):
        drawn(-1)


@pytest.mark.parametrize("expr", ["random()", "randomn(MAT)", "randomp(abs(VD))", "randomp(3)"])
def test_chunks_and_threads_do_not_change_the_draws(expr):
    whole = values(general(), expr, seed=3)
    for chunk_rows in (1, 5):
        with fvengine.execution(chunk_rows=chunk_rows, threads=3):
            assert values(general(), expr, seed=3) == whole
    assert values(general(), expr, seed=3, first=4) == whole[:4]
    assert general().calculate("R", expr, seed=3).read("R").tolist() == whole


def test_chosen_rows_do_not_share_the_draws_that_are_stored():
    stored = general().calculate("R", "random()", rows="random() < 0.5", seed=1).read("R")
    assert stored.max() > 0.5
