"""Averages, and keeping them."""

import numpy as np
import pytest

import fvengine
from fvengine import Error, average_spectra, read_spectrum
from fvengine.tasks.spectra.keeping import with_average_row, with_average_table
from tests.engine.files.building import fitsverify_errors, listed
from tests.engine.spectra.dishes import SAMPLES, C, dish, groups, table_of_1989

AXIS = {"CRVAL1": 1000.0, "CDELT1": -1.0, "CRPIX1": 1.0, "RESTFREQ": 1000.0}


def test_rows_are_weighted_and_blank_channels_ignored():
    data = [[1, None, None], [6, 4, None]]
    table = dish(data, keywords=AXIS, EXPOSURE=[8, 2], TSYS=[1, 1], CDELT1=[-1, -1])
    assert average_spectra(table).values.tolist() == [2, 4, None]
    assert average_spectra(table.set_cell(0, "TSYS", 4)).values.tolist() == [5, 4, None]
    assert average_spectra(table.set_cell(1, "CDELT1", -1.25)).values[0] == pytest.approx(23 / 10.5)
    assert average_spectra(table.delete_column("TSYS")).values.tolist() == [3.5, 4, None]
    assert average_spectra(table, "EXPOSURE < 5").values.tolist() == [6, 4, None]


def test_a_row_without_a_weight_is_left_out_with_a_note():
    table = dish([[1, 1], [3, 3], [9, 9]], keywords={**AXIS, "EXPOSURE": 1}, TSYS=[0, 2, 2])
    mean = average_spectra(table)
    assert mean.values.tolist() == [6, 6]
    assert "Left out 1 row without a positive weight, starting with row 1" in mean.notes[1]


def test_chunks_and_threads_change_no_digit():
    random = np.random.default_rng(5)
    table = dish(
        random.normal(size=(40, 2)), keywords={**AXIS, "TSYS": 3}, EXPOSURE=random.random(40)
    )
    with fvengine.execution(chunk_rows=3, threads=2):
        in_chunks = average_spectra(table).values.tolist()
    assert in_chunks == average_spectra(table).values.tolist()


def test_different_lengths_are_refused(folder):
    with pytest.raises(Error, match="row 1 has 4 channels, and row 2 has 3"):
        average_spectra(folder.table(table_of_1989()))
    with pytest.raises(Error, match="row 1 has 2 channels, and row 3 has 1"):
        average_spectra(dish([[1, 2], [3, 4], [5]], tform="PE"))
    with pytest.raises(Error, match="no row"):
        average_spectra(dish([[1, 2]]), [])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"CRVAL1": [1000, 1000, 1001.5]}, "rows 1 and 3 are 1.50 channels apart"),
        ({"CRPIX1": [1, 3, 1]}, "rows 1 and 2 are 2.00 channels apart"),
        ({"CDELT1": [-1, -1, 1]}, "rows 1 and 3 are 4.00 channels apart"),
        ({"CRVAL1": [1000, 1000.8, 999.2]}, "rows 2 and 3 are 1.60 channels apart"),
        ({"CRVAL1": [1000, None, 1000]}, "row 2 lacks a parameter"),
        ({"CTYPE1": ["FREQ-OBS", "FREQ-OBS", "FREQ-LSR"]}, "'FREQ-LSR' in row 3"),
    ],
)
@pytest.mark.parametrize("chunk_rows", [1, 100])
def test_different_axes_are_refused(columns, message, chunk_rows):
    with fvengine.execution(chunk_rows=chunk_rows), pytest.raises(Error, match=message):
        average_spectra(dish([[1, 2, 3]] * 3, keywords=AXIS, **columns))


def test_only_the_channels_in_use_need_be_as_many():
    table = dish([[1, 2, 9], [3, 4]], tform="PJ", NCHAN=[2, 2])
    assert average_spectra(table).values.tolist() == [2, 3]
    assert listed(with_average_row(table, np.arange(2), 0, None))[2] == [2, 3, None]


def test_one_channel_is_near_enough():
    mean = average_spectra(dish([[1, 2], [3, 4]], keywords=AXIS, CRVAL1=[1000, 1001]))
    assert (mean.values.tolist(), mean.axis().tolist()) == ([2, 3], [1000, 999])


def test_rows_that_a_telescope_tracked_agree_in_velocity():
    keywords = {**AXIS, "CTYPE1": "FREQ-OBS", "VELDEF": "RADI-LSR"}
    table = dish([[1, 2], [3, 4]], keywords=keywords, CRVAL1=[1000, 990], VFRAME=[0, 10 * C])
    with pytest.raises(Error, match="In velocity they agree"):
        average_spectra(table)
    assert average_spectra(table, axis="velocity").values.tolist() == [2, 3]


def test_an_average_is_kept_as_a_row(folder):
    table = dish(
        [[1, 2], [9, 9], [2, 7]], tform="2I", keywords={**AXIS, "EXPOSURE": 5.0}, TSYS=[1, 1, 2]
    )
    table = table.calculate("TWICE", "2.0 * DATA").define_subset("all", [0, 1, 2])
    kept = with_average_row(table, np.array([0, 2]), 0, None)
    assert kept.select('subset("all")').tolist() == [True, True, True, False]
    kept = folder.reopen(kept)
    assert listed(kept, "DATA") == [[1, 2], [9, 9], [2, 7], pytest.approx([1.2, 3])]
    assert listed(kept, "TWICE")[3] == pytest.approx([2.4, 6])
    assert listed(kept, "EXPOSURE") == [5, 5, 5, 10]
    assert listed(kept, "TSYS")[3] == pytest.approx(1.6**0.5)
    assert fitsverify_errors(kept.document.path) == 0


def test_each_average_of_groups_gets_a_version_of_its_own(folder):
    once = fvengine.append_average(folder.open(groups(SAMPLES))[0], as_table=True)
    twice = fvengine.append_average(once.document[0], as_table=True)
    assert twice.document["GROUPS", twice.version] == twice


def test_the_average_of_groups_is_kept_as_a_table(folder):
    stored = folder.open(groups(SAMPLES))[0]
    kept = folder.reopen(with_average_table(stored, np.arange(3), 3, None))
    assert (kept.index, kept.nrows, kept.document[0].kind) == (1, 1, "random groups")
    assert kept.read("DATA").ravel().tolist() == [40, 1000, 8, 12, 1000, 6]
    assert read_spectrum(kept).axis().tolist() == [5e9, 5.001e9]
    with pytest.raises(Error, match="Convert them"):
        with_average_row(stored, np.arange(3), 3, None)


def test_the_average_of_green_bank_rows(samples, folder):
    table = fvengine.open(samples / "gbt_sdfits_two_tables.fits")[2]
    expected = np.average(table.read("DATA")[:4].astype(float), 0, table.read("EXPOSURE")[:4])
    kept = folder.reopen(with_average_table(table, np.arange(4), 6, "velocity"))
    assert (kept.index, kept.name, kept.version) == (3, "SINGLE DISH", 2)
    assert np.allclose(read_spectrum(kept).values, expected, rtol=1e-7)
    with pytest.raises(Error, match="rows 1 and 5"):
        average_spectra(table)
