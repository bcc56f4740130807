import io

import numpy as np
import pytest

from tests.engine.files.building import PRIMARY, numbers
from tests.engine.spectra.dishes import SAMPLES, class_spectrum, dish, groups, table_of_1989


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "old.fits").write_bytes(PRIMARY + numbers() + table_of_1989(("TUNIT3", "K")))
    (folder / "class.fits").write_bytes(class_spectrum())
    (folder / "groups.fits").write_bytes(groups(SAMPLES))
    keywords = {"CDELT1": 1.0, "TSYS": 2.0}
    table = dish(
        [[1, 1], [5, 9], [7, 7]], keywords=keywords, EXPOSURE=[3, 1, 1], CRVAL1=[10, 10, 20]
    )
    table.document.save(folder / "dish.fits")


def test_a_row_is_two_columns_under_their_names(fvpy):
    assert fvpy("spectrum", "old.fits", "--axis", "channel").out == (
        "# Channel\tSPECTRUM [K]\n1\t1.0\n2\t2.0\n3\tNaN\n4\t4.0\n"
    )
    outcome = fvpy("spectrum", "old.fits", "--row", 2)
    assert outcome.out.startswith("# Frequency, frame not stated [Hz]\tSPECTRUM [K]\n")
    assert np.loadtxt(io.StringIO(outcome.out)).tolist() == [[999e6, 5], [998e6, 6], [997e6, 7]]


def test_an_image_in_velocity(fvpy):
    title, *lines = fvpy("spectrum", "class.fits", "--axis", "velocity").out.splitlines()
    assert title == "# Radio velocity, LSR [km/s]\tValue [K]"
    assert [float(word) for word in lines[2].split()] == pytest.approx([9, 151])


def test_the_row_filter_chooses_the_rows(fvpy):
    assert fvpy("spectrum", "dish.fits[1][CRVAL1 < 15]", "--average").out.endswith(
        "10.0\t2.0\n11.0\t3.0\n"
    )
    assert fvpy("spectrum", "dish.fits[EXPOSURE == 1]", "--row", 2).out.endswith("21.0\t7.0\n")
    assert fvpy("spectrum", "groups.fits[0][RA > 1]", "--average").out.endswith(
        "\t40.0\n5001000000.0\t20.0\n"
    )
    assert fvpy("eval", "groups.fits[0][RA < 1]", "DATA[1,1,2] + CDELT4").out == "1000008.0\n"
    fvpy("convert", "groups.fits[0][RA > 1]", "fewer.fits")
    assert "random groups  2 rows" in fvpy("info", "fewer.fits").out


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["dish.fits[1][#row > 1]", "--average"], 1, "rows 2 and 3 are 10.00 channels apart"),
        (["old.fits", "--average"], 1, "row 1 has 4 channels, and row 2 has 3"),
        (["dish.fits", "--row", "0"], 1, "There is no row 0: the table has 3 rows"),
        (["dish.fits[1][F]", "--average"], 1, "the filter leaves no rows"),
        (["dish.fits", "--axis", "velocity"], 1, "RESTFREQ"),
        (["class.fits", "--row", "2"], 1, "no rows to choose"),
        (["obs.fits"], 1, "has no spectra"),
        (["old.fits+1"], 1, "no vector column"),
        (["dish.fits", "--row", "1", "--average"], 2, "not allowed with"),
    ],
)
def test_refusals(fvpy, words, status, message):
    outcome = fvpy("spectrum", *words)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err


def test_the_header_task_follows_a_path(fvpy, folder):
    cards = ("KHBEGIN", "A"), ("X", 1), ("X", 2), "KHEND", ("KHBEGIN", "B"), ("X", 3), "KHEND"
    (folder / "blocks.fits").write_bytes(PRIMARY + numbers(*cards) + numbers())
    assert fvpy("header", "blocks.fits", "A X").out == "1\n2\n"
    assert "A X or B X" in fvpy("header", "blocks.fits", "X").err


def test_select_and_calc_take_random_groups(fvpy):
    fvpy("select", "groups.fits", "fewer.fits", "RA > 1")
    assert "random groups  2 rows" in fvpy("info", "fewer.fits").out
    assert "binary table" in fvpy("calc", "fewer.fits", "table.fits", "N", "2 * #row").err
    assert fvpy("eval", "table.fits", "N").out == "2\n4\n"
    assert fvpy("calc", "fewer.fits", "keyword.fits", "#N", "7").err == ""
    assert "random groups  2 rows" in fvpy("info", "keyword.fits").out
