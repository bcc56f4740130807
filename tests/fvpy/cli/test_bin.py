import shutil

import numpy as np
import pytest
from astropy.io import fits


def pixels(path="out.fits"):
    return fits.getdata(path, memmap=False).tolist()


def test_one_axis(fvpy):
    assert fvpy("bin", "obs.fits", "out.fits", "PI", "--width", 20) == (0, "", "")
    assert pixels() == [1, 2, 1]
    assert fits.getval("out.fits", "EXPOSURE") == 2.5
    assert fits.getval("out.fits", "OBJECT") == "Crab"


def test_settings_for_each_axis(fvpy):
    flags = ["--width", "20,", "--count", ",2", "--range", "1:40,-4:0"]
    status, _, err = fvpy("bin", "obs.fits", "out.fits", "PI", "-X", *flags)
    assert (status, pixels()) == (0, [[0, 1], [2, 0]])
    assert "NULL or infinite: 1 point" in err


def test_one_setting_serves_both_axes(fvpy):
    assert (
        "beyond the range: 3 points"
        in fvpy("bin", "obs.fits", "out.fits", "PI", "PI", "--count", 2, "--range", "-9:10").err
    )
    assert pixels() == [[0, 0], [0, 1]]


def test_filter_weight_and_mean(fvpy):
    words = ["bin", "obs.fits[PI < 35]", "!out.fits", "PI", "--count", 1, "--weight", "X"]
    fvpy(*words)
    assert pixels() == [2.0]
    fvpy(*words, "--mean")
    assert pixels() == [1.0]
    assert "PI < 35" in str(fits.getval("out.fits", "HISTORY"))


def test_logarithmic_axis(fvpy):
    fvpy("bin", "obs.fits", "out.fits", "X", "--log", "x", "--width", 1)
    assert pixels() == [1, 2]


def test_seed_repeats_and_the_axes_draw_apart(fvpy):
    words = ["random()", "random()", "--count", 50, "--range", "0:1", "--seed", 3]
    fvpy("bin", "obs.fits", "a.fits", *words)
    fvpy("bin", "obs.fits", "b.fits", *words)
    assert pixels("a.fits") == pixels("b.fits")
    assert np.trace(pixels("a.fits")) < np.sum(pixels("a.fits")) == 4


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["out.fits", "PJ"], 1, "^^"),
        (["out.fits", "PI", "--weight", "'a'"], 1, "needs numbers"),
        (["out.fits", "PI", "--mean"], 1, "--weight"),
        (["out.fits", "PI", "--width", "1,2"], 1, "no YEXPR"),
        (["out.fits", "PI", "--log", "y"], 1, "no YEXPR"),
        (["out.fits", "PI", "--width", "0"], 1, "above 0"),
        (["out.fits", "PI", "--width", "1e999"], 1, "finite"),
        (["out.fits", "PI", "X", "--count", "20000"], 1, "limited"),
        (["out.csv", "PI"], 1, "text"),
        (["obs.fits", "PI"], 1, "--overwrite"),
        (["out.fits", "PI", "--width", "wide"], 2, "not a number"),
        (["out.fits", "PI", "--range", "5"], 2, "not a range"),
        (["out.fits", "PI", "--count", "1,2,3"], 2, "two axes"),
    ],
)
def test_refusals(fvpy, folder, words, status, message):
    outcome = fvpy("bin", "obs.fits", *words)
    assert outcome.status == status
    assert message in outcome.err
    assert [path.name for path in folder.iterdir()] == ["obs.fits"]


def test_an_hdu_number_can_follow_a_name_with_brackets(fvpy):
    shutil.copy("obs.fits", "a[1].fits")
    assert fvpy("eval", "a[1].fits+2", "START").out == "7.0\n"
    assert fvpy("eval", "a[1].fits+3[PI > 35]", "PI").out == "40\n"
