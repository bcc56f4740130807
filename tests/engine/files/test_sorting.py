import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from tests.engine.files.building import filled, listed, new_table, table

KEYS = {
    "K": st.none() | st.integers(-(2**63), 2**63 - 1) | st.sampled_from([2**62, 2**62 + 1]),
    "W": st.integers(0, 2**64 - 1),
    "S": st.integers(-128, 127),
    "D": st.none() | st.floats(allow_nan=False) | st.sampled_from([0.0, -0.0]),
    "E": st.floats(allow_nan=False, width=32),
    "L": st.none() | st.booleans(),
    "3A": st.text(" aB~", max_size=3).map(str.rstrip),
    "PA": st.text("ab", max_size=5),
    "9X": st.lists(st.booleans(), min_size=9, max_size=9),
}


@settings(max_examples=60)
@given(st.data())
def test_the_order_is_pythons(data):
    tforms = data.draw(st.lists(st.sampled_from(list(KEYS)), min_size=1, max_size=3))
    rows = data.draw(st.lists(st.tuples(*(KEYS[tform] for tform in tforms)), max_size=12))
    descending = [data.draw(st.booleans()) for _ in tforms]
    hdu = new_table(*tforms, nrows=len(rows)).set_cells(range(len(rows)), range(len(tforms)), rows)
    order = list(range(len(rows)))
    for key in reversed(range(len(tforms))):
        known = [row for row in order if rows[row][key] is not None]
        nulls = [row for row in order if rows[row][key] is None]
        order = sorted(known, key=lambda row: rows[row][key], reverse=descending[key]) + nulls
    names = ["-" * down + column.name for down, column in zip(descending, hdu.columns, strict=True)]
    with fvengine.execution(chunk_rows=3, threads=1):
        assert hdu.sort_order(*names).tolist() == order
        assert hdu.sort_order(*range(len(tforms)), descending=descending).tolist() == order
        assert hdu.sort(*names, unique=True).nrows == len(set(map(_hashable, rows)))


def _hashable(row):
    return tuple(tuple(cell) if isinstance(cell, list) else cell for cell in row)


def test_expressions_are_keys():
    hdu = filled("J", [-3, None, 2, 3, -1])
    assert listed(hdu.sort("abs(A)", "-A")) == [-1, 2, 3, -3, None]
    assert listed(hdu.sort("-#row")) == [-1, 3, 2, None, -3]
    assert listed(hdu.sort('A > 0 ? "b" : "ab"', descending=True)) == [2, 3, -3, -1, None]
    assert listed(hdu.sort("1")) == listed(hdu)


def test_names_that_are_not_identifiers():
    hdu = filled("2A", ["a", "c", "b"]).change_column(0, name="DATE-OBS")
    assert listed(hdu.sort("-date-obs")) == listed(hdu.sort("-$DATE-OBS$")) == ["c", "b", "a"]


def test_unique_keeps_the_first_row_of_each_key(folder):
    rows = [[2, "a"], [None, "b"], [2, "c"], [1, "d"], [None, "e"]]
    hdu = new_table("J", "A", nrows=5).set_cells(range(5), [0, 1], rows)
    assert listed(folder.reopen(hdu.sort("A", unique=True)), "B") == ["d", "a", "b"]


@pytest.mark.parametrize("keys", [(), ("A",), ("B",), ("C",), ("A + 1",), ("NONE",), (7,), (1.5,)])
def test_what_has_no_order_is_refused(keys):
    with pytest.raises(fvengine.Error):
        new_table("2E", "C", "PJ").sort(*keys)


def test_a_long_sort_reports_progress_and_can_be_cancelled(folder):
    values = np.random.default_rng(4).normal(size=200_000).round(3).astype(">f8")
    content = table([("A", "D")], values.view("V8").tolist())
    hdu, fractions, cancel = folder.table(content), [], threading.Event()
    with fvengine.execution(chunk_rows=65_536, progress=fractions.append, threads=2):
        assert np.array_equal(hdu.sort_order("A"), np.argsort(values, kind="stable"))
    assert fractions == sorted(fractions)
    assert max(np.diff([0, *fractions, 1])) < 0.1

    def cancel_halfway(fraction):
        if fraction > 0.5:
            cancel.set()

    with (
        fvengine.execution(progress=cancel_halfway, cancel=cancel),
        pytest.raises(fvengine.Cancelled),
    ):
        hdu.sort("A")
