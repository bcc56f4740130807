from threading import Event

import numpy as np
import pytest
from astropy.io import fits
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.tasks.binning import BinRequest, histogram, resolve

NAN = np.nan


@pytest.fixture
def table_of(tmp_path):
    def make(keywords=None, **columns):
        arrays = {name: np.asarray(data) for name, data in columns.items()}
        dtype = [(name, data.dtype, data.shape[1:]) for name, data in arrays.items()]
        hdu = fits.BinTableHDU(np.rec.fromarrays(list(arrays.values()), dtype=dtype))
        hdu.header.update(keywords or {})
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.fits"
        hdu.writeto(path)
        return fvengine.open(path)[1]

    return make


def limits(low, high, **others):
    return {"TLMIN1": low, "TLMAX1": high, **others}


@pytest.mark.parametrize(
    ("data", "keywords", "asked", "options", "edges", "counts"),
    [
        ([1, 4], limits(1, 4), {}, {}, [0.5, 1.5, 2.5, 3.5, 4.5], [1, 0, 0, 1]),
        ([1, 4], limits("1", "5", TDBIN1="2"), {}, {}, [0.5, 2.5, 4.5, 6.5], [1, 1, 0]),
        ([1, 4], limits(0.5, 4.5, TDBIN1=2), {}, {}, [0.5, 2.5, 4.5], [1, 1]),
        ([-1, 5], limits(1, 4, TDBIN1=2), {}, {}, [-1.5, 0.5, 2.5, 4.5, 6.5], [1, 0, 0, 1]),
        ([0.0, 4.0], limits(4, 0, TDBIN1=2), {}, {}, [0, 2, 4], [1, 1]),
        ([0.0, 5.0], limits(0, 5), {"width": 2}, {}, [0, 2, 4, 6], [1, 0, 1]),
        ([1.0, 5.0, 5.5], {}, {"width": 2, "low": 0, "high": 5}, {}, [0, 2, 4, 6], [1, 0, 1]),
        ([0.1, 0.3, 0.4], {}, {"width": 0.1}, {}, [0.1, 0.2, 0.3, 0.4], [1, 0, 2]),
        ([1.0, 2.0, 4.0], {}, {"count": 3}, {}, [1, 2, 3, 4], [1, 1, 1]),
        ([0, 1, 2, 3, 4], {}, {"count": 2}, {}, [-0.5, 2.5, 5.5], [3, 2]),
        ([1, 2], {}, {"width": 0.5}, {}, [1, 1.5, 2], [1, 1]),
        ([1, 2, 3, 4], {}, {"low": 1.2, "high": 3}, {}, [1.5, 2.5, 3.5], [1, 1]),
        ([7, 9], {}, {"high": 3}, {}, [2.5, 3.5], [0]),
        ([7.0, 9.0], {}, {"high": 3, "width": 1}, {}, [2, 3], [0]),
        ([1, 9], limits(1, 9), {}, {"most": 4}, [0.5, 3.5, 6.5, 9.5], [1, 0, 1]),
        ([1, 4], limits(1, 4), {"width": 2}, {"most": 1}, [0.5, 2.5, 4.5], [1, 1]),
        ([52, 58], limits(1, 999, TDBIN1=5), {}, {"trim": True}, [50.5, 55.5, 60.5], [1, 1]),
        ([52, 55], limits(1, 1e12), {}, {"trim": True, "most": 2}, [51.5, 54.5, 57.5], [1, 1]),
        ([1.0, 10.0, 1e3], {}, {"log": True, "width": 1}, {}, [1, 10, 100, 1e3], [1, 1, 1]),
        ([2.0, 200.0], {}, {"log": True, "count": 1}, {}, [2, 200], [2]),
        ([True, False, True], {}, {}, {}, [-0.5, 0.5, 1.5], [1, 2]),
        ([3, 3], {}, {}, {}, [2.5, 3.5], [2]),
        ([NAN, NAN], {}, {}, {}, [0, 1], [0]),
        (np.zeros(0), {}, {}, {}, [0, 1], [0]),
    ],
)
def test_bins(table_of, data, keywords, asked, options, edges, counts):
    table = table_of(keywords, X=data)
    bins = resolve(table, BinRequest("X", **asked), **options)
    assert (bins.count, bins.edges.tolist()) == (len(counts), edges)
    assert histogram(table, [bins]).values[0].tolist() == counts


def test_default_widths(table_of):
    table = table_of(limits(0, 5000), X=np.linspace(3, 997, 400))
    assert resolve(table, BinRequest("X")).count == 5000
    assert resolve(table, BinRequest("X + 0")).edges.tolist() == list(range(0, 1001, 50))
    assert resolve(table_of(limits(0, 2), X=[1.0]), BinRequest("X")).width == 0.2
    narrow = table_of(limits(0, 360), X=[83.1, 84.4])
    assert resolve(narrow, BinRequest("X"), trim=True).width == 0.1


@settings(max_examples=150)
@given(
    data=st.one_of(
        st.lists(st.floats(-1e307, 1e307), min_size=1, max_size=6),
        st.lists(st.floats(6e8, 6e8 + 1e-5), min_size=1, max_size=6),
        st.lists(st.integers(-(2**63) + 1, 2**63 - 1), min_size=1, max_size=6),
    ),
    log=st.booleans(),
    most=st.none() | st.integers(1, 9),
)
def test_default_bins_lose_nothing(data, log, most):
    form = "K" if isinstance(data[0], int) else "D"
    table = fvengine.new().add_table("T", [("X", form)], len(data))[1]
    table = table.set_cells(range(len(data)), ["X"], [[value] for value in data])
    bins = resolve(table, BinRequest("X", log=log), most=most)
    drawn = [float(value) for value in data if value > 0 or not log]
    counts = histogram(table, [bins]).values[0]
    assert bins.count <= (most or 202)
    assert counts.sum() == len(drawn)
    assert counts.tolist() == np.histogram(drawn, bins.edges)[0].tolist()


@pytest.mark.parametrize(
    "asked",
    [
        {"low": 0.1, "high": 7.3, "count": 77},
        {"low": 6e8 + 0.1, "high": 6e8 + 1, "width": 1 / 30},
        {"low": 3e-14, "high": 2e-9, "count": 41, "log": True},
    ],
)
def test_values_on_and_beside_the_edges(table_of, asked):
    bins = resolve(table_of(X=[1.0]), BinRequest("X", **asked))
    lower, upper = bins.edges[:-1], np.nextafter(bins.edges[1:-1], -np.inf)
    counts = histogram(table_of(X=np.concatenate([lower, upper])), [bins]).values[0]
    assert counts.tolist() == [2] * (bins.count - 1) + [1]


@pytest.mark.parametrize("statistic", ["sum", "mean"])
def test_weights_and_masks_for_any_chunks(table_of, statistic):
    x, y, w = np.random.default_rng(1).normal(size=(3, 500))
    table, chosen = table_of(X=x, Y=y, W=w), w > 0
    bins = [resolve(table, BinRequest("X", count=7)), resolve(table, BinRequest("Y", count=4))]
    options = {"weight": "W", "statistic": statistic, "masks": [None, chosen]}
    result = histogram(table, bins, **options)
    with fvengine.execution(chunk_rows=3, threads=2):
        np.testing.assert_array_equal(histogram(table, bins, **options).values, result.values)
    for values, rows in zip(result.values, [slice(None), chosen], strict=True):
        arguments = y[rows], x[rows], [bins[1].edges, bins[0].edges]
        expected = np.histogram2d(*arguments, weights=w[rows])[0]
        if statistic == "mean":
            counts = np.histogram2d(*arguments)[0]
            expected /= np.where(counts, counts, NAN)
        np.testing.assert_allclose(values, expected)


def test_points_that_are_left_out_are_counted(table_of):
    table = table_of(X=[NAN, np.inf, -1, 0, 2, 3, 50, 60], W=[1, 1, 1, 1, NAN, 5, 1, 1])
    bins = resolve(table, BinRequest("X", count=1, low=1, high=10, log=True))
    result = histogram(table, [bins], weight="W", masks=[np.arange(8) % 7 > 0, None])
    assert (result.undrawable, result.outside, result.values[0].tolist()) == (4, 1, [5])


def test_vectors_count_every_element(table_of):
    table = table_of(V=[[0, 0, 1], [1, 1, 1]], S=[0, 1], P=[[1, 2], [3, 4]])
    v, s = (resolve(table, BinRequest(name)) for name in "VS")
    result = histogram(table, [v, s], masks=[None, np.array([True, False])])
    assert [values.tolist() for values in result.values] == [[[2, 1], [0, 3]], [[2, 1], [0, 0]]]
    assert histogram(table, [s], weight="P").values[0].tolist() == [3, 7]
    with pytest.raises(fvengine.Error, match="same dimensions"):
        histogram(table, [v], weight="P")


def test_running_and_random_expressions(table_of):
    table = table_of(X=np.ones(200, "i4"))
    with fvengine.execution(chunk_rows=3, threads=2):
        running = resolve(table, BinRequest("accum(X)", count=4))
        assert histogram(table, [running]).values[0].tolist() == [50] * 4
    drawn = [resolve(table, BinRequest("randomn()", count=9)) for _ in "xy"]
    assert histogram(table, drawn).values[0].sum() == 200


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"width": 0}, "above 0"),
        ({"width": NAN}, "finite"),
        ({"count": 0}, "from 1 up"),
        ({"count": 2, "width": 1}, "not both"),
        ({"low": 2, "high": 1}, "below"),
        ({"low": 0, "log": True}, "above 0"),
        ({"count": 2**28 + 1}, "limited"),
        ({"width": 1e-300}, "limited"),
        ({"low": 1e9, "high": 1e9 + 1e-3, "width": 1e-9}, "too narrow"),
        ({"expr": "#row", "low": 1.2, "high": 1.8}, "No whole number"),
        ({"expr": "'text'"}, "needs numbers"),
    ],
)
def test_refusals(table_of, asked, message):
    with pytest.raises(fvengine.Error, match=message):
        resolve(table_of(X=[1.0, 2.0]), BinRequest(**{"expr": "X", **asked}))


def test_too_many_cells_and_cancelling(table_of):
    table = table_of(X=[1.0, 2.0])
    bins = resolve(table, BinRequest("X", count=2**14 + 1))
    with pytest.raises(fvengine.Error, match="16,385 × 16,385"):
        histogram(table, [bins, bins])
    cancel = Event()
    cancel.set()
    with fvengine.execution(cancel=cancel), pytest.raises(fvengine.Error, match="Cancelled"):
        histogram(table, [bins])


def test_a_logarithmic_bin_stops_at_the_largest_real(table_of):
    table = table_of(X=[2.0, 30.0])
    bins = resolve(table, BinRequest("X", width=1000, log=True))
    assert bins.edges.tolist() == [1, np.finfo(float).max]
    assert histogram(table, bins).values[0].tolist() == [2]
