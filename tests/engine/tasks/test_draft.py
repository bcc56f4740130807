"""The selection among every third row."""

import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.plotting.draft import draft_of


@pytest.fixture
def table(tmp_path):
    columns = [fits.Column("N", "J", array=range(10)), fits.Column("S", "2A", array=["a", "b"] * 5)]
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "ten.fits")
    return fvengine.open(tmp_path / "ten.fits")[1].define_subset("low", "N < 4")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("N > 4", [0, 0, 1, 1]), ("S == 'b'", [0, 1, 0, 1]), ('subset("low") && N > 0', [0, 1, 0, 0])],
)
def test_it_is_of_rows_0_3_6_and_9(table, text, expected):
    assert draft_of(table, text, 3).mask.tolist() == expected


def test_keywords_are_those_of_the_whole_table(table):
    assert draft_of(table, "N < #NAXIS2 / 2", 3).mask.tolist() == [1, 1, 0, 0]


def test_it_follows_edits(table):
    edited = table.sort("N", descending=True).set_cell(3, "N", 0)
    assert draft_of(edited, "N > 2", 3).mask.tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    "text",
    ["#row > 3", "N{-1} > 3", "S{1} == 'a'", "accum(N) > 3", "seqdiff(N) > 1", "random() < .5"],
)
def test_there_is_none_where_the_place_of_a_row_matters(table, text):
    assert draft_of(table, text, 3) is None
