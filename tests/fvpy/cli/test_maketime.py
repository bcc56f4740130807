"""`fvpy maketime`, with the habits of HEASoft."""

import shlex
from pathlib import Path

import pytest
from astropy.io import fits

from tests.engine.tasks.timing.tables import gti, hdu, written

DEFAULT, AFTER = [[5, 25], [65, 120]], [[10, 30], [100, 120]]


@pytest.fixture(autouse=True)
def housekeeping(folder):
    times = [0.0, 10, 20, 30, 100, 110, 120]
    written(
        folder / "hk.fits",
        gti([(0, 1)]),
        hdu("EVENTS", TIME=[1.0], PI=[1]),
        hdu("HK", TIME=times, MET=[2 * t for t in times], OK=[0, 1, 1, 0, 1, 1, 1]),
        hdu("SHORT", TIME=times[:4], WHAT=["A", "B", "A", "B"], HOW=[1, 0, 2, 0]),
    )
    (folder / "good.txt").write_text("OK == 1\n")


def intervals():
    return fits.getdata("out.fits", 1, memmap=False).tolist()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("hk.fits out.fits OK==1", DEFAULT),
        ("hk.fits[HK] out.fits @good.txt", DEFAULT),
        ("hk.fits+3 out.fits 'OK == 1' anything at_all TIME NO", DEFAULT),
        ("hk.fits out.fits OK==1 NAME VALUE met no", [[10, 50], [130, 240]]),
        ("hk.fits out.fits OK==1 prefr=0 postfr=1", AFTER),
        ("hk.fits out.fits OK==1 --prefr 0 --postfr=1 --premax -1 --histkw No", AFTER),
        (
            "expr=OK==1 PREFR=0 outfile=out.fits postfr=1.0 infile=hk.fits[3] mode=h chatter=0",
            AFTER,
        ),
        ("outfile=out.fits hk.fits --expr -OK<0 name= value= compact=n", DEFAULT),
        ("hk.fits out.fits -OK==-1 premax=10 postmax=2", [[5, 22], [90, 120]]),
        ("hk.fits out.fits OK==1 mingti=30 maxgap=none", [[65, 120]]),
        ("hk.fits[HK] out.fits TIME=5:25", [[5, 25]]),
        ("hk.fits[HK] out.fits TIME=5:25 name=a:b value=c|d", [[5, 25]]),
        ("hk.fits[HK] out.fits TIME==10", [[5, 15]]),
        ("'hk.fits[HK][TIME < 115]' out.fits OK==1", [[5, 25], [65, 110]]),
        ("hk.fits out.fits A==1 WHAT HOW TIME Yes", [[0, 15]]),
        ("hk.fits out.fits a==2 name=what value=how", [[15, 30]]),
    ],
)
def test_the_ways_to_give_parameters(fvpy, line, expected):
    assert fvpy("maketime", *shlex.split(line)) == (0, "", "")
    assert intervals() == expected


@pytest.mark.parametrize(
    "words",
    [
        ["out.fits", "clobber=YES"],
        ["!out.fits"],
        ["out.fits", "--overwrite"],
        ["out.fits", "--clobber"],
    ],
)
def test_a_file_is_replaced_only_on_request(fvpy, words):
    Path("out.fits").write_text("old")
    status, _, err = fvpy("maketime", "hk.fits", "out.fits", "OK==1", "clobber=no")
    assert (status, Path("out.fits").read_text()) == (1, "old")
    assert "exists" in err
    assert fvpy("maketime", "hk.fits", *words, "OK==1").status == 0
    assert intervals() == DEFAULT


def test_warnings_go_to_standard_error(fvpy):
    status, out, err = fvpy("maketime", "hk.fits", "out.fits", "OK>1", "emptygti=APPLY")
    assert (status, out, intervals()) == (0, "", [[0, 0]])
    assert err.startswith("fvpy: warning: There is no good time")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("hk.fits out.fits", 2, "required: expr"),
        ("hk.fits out.fits OK==1 prefer=0", 2, "no parameter prefer. Did you mean prefr?"),
        ("hk.fits out.fits OK==1 prefr=half", 2, "not a number"),
        ("hk.fits out.fits OK==1 prefr=0 --prefr 1", 2, "given twice"),
        ("hk.fits out.fits OK==1 --compact maybe", 2, "neither yes nor no"),
        ("hk.fits out.fits OK==1 N V TIME no more", 2, "unrecognized arguments: more"),
        ("hk.fits out.fits OK==1 --mingti", 2, "expected one argument"),
        ("hk.fits out.fits OK==1 --bogus", 2, "unrecognized"),
        ("hk.fits out.fits OK==1 prefr=2", 1, "from 0 to 1"),
        (
            "hk.fits out.fits 'OK==1 && METT>0'",
            1,
            "Did you mean MET?\n  OK==1 && METT>0\n           ^^^^",
        ),
        ("hk.fits[HK] out.fits OK", 1, "true or false"),
        ("hk.fits[GTI] out.fits STOP>0", 1, "give time=START"),
        ("hk.fits[0] out.fits T", 1, "not a table"),
    ],
)
def test_what_is_refused_writes_nothing(fvpy, line, status, message):
    outcome = fvpy("maketime", *shlex.split(line))
    assert (outcome.status, outcome.out, Path("out.fits").exists()) == (status, "", False)
    assert message in outcome.err


@pytest.mark.parametrize("word", ["MODE=1", "mode=1", "TIME=5"])
def test_a_condition_that_reads_as_a_parameter_gets_advice(fvpy, word):
    outcome = fvpy("maketime", "hk.fits", "out.gti", word)
    assert outcome.status == 2
    assert f"write {word.replace('=', '==')}" in outcome.err
