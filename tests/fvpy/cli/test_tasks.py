import gzip
import math

import pytest
from astropy.io import fits


def column(path, name, hdu="EVENTS"):
    return fits.getdata(path, hdu, memmap=False)[name].tolist()


def test_info(fvpy):
    assert fvpy("info", "obs.fits").out.splitlines() == [
        "0  PRIMARY  image         3 × 2, 16-bit integers",
        "1  GTI,3    binary table  1 row, 2 columns",
        "2  GTI,7    binary table  1 row, 2 columns",
        "3  EVENTS   binary table  4 rows, 2 columns",
    ]
    assert fvpy("info", "obs.fits[PI > 25]").out == "3  EVENTS  binary table  2 rows, 2 columns\n"


def test_header(fvpy):
    assert fvpy("header", "obs.fits").out.startswith("SIMPLE  =")
    assert "EXTNAME = 'EVENTS  '" in fvpy("header", "obs.fits[3]").out
    assert fvpy("header", "obs.fits", "object") == (0, "Crab\n", "")
    assert fvpy("header", "obs.fits", "EXPOSURE").out == "2.5\n"
    assert fvpy("header", "obs.fits", "SIMPLE").out == "T\n"
    assert fvpy("header", "obs.fits", "HISTORY").out == "first\nsecond\n"
    status, out, err = fvpy("header", "obs.fits[3]", "EXPOSUR")
    assert (status, out) == (1, "")
    assert "Did you mean EXPOSURE?" in err


def test_eval(fvpy):
    assert fvpy("eval", "obs.fits", "X * 2") == (0, "1.0\n3.0\nNULL\n8.0\n", "")
    assert fvpy("eval", "obs.fits", "{PI, 1} > 15").out == "F F\nT F\nT F\nT F\n"
    drawn = [fvpy("eval", "obs.fits", "random()", "--seed", seed).out for seed in (1, 1, 2)]
    assert drawn[0] == drawn[1] != drawn[2]


def test_calc(fvpy, folder):
    options = ("--rows", "PI > 15", "--tform", "E", "--unit", "keV")
    assert fvpy("calc", "obs.fits", "out.fits", "E", "PI / 4.0", *options) == (0, "", "")
    assert column("out.fits", "E") == pytest.approx([math.nan, 5, 7.5, 10], nan_ok=True)
    header = fits.getheader("out.fits", "EVENTS")
    assert (header["TFORM3"], header["TUNIT3"]) == ("1E", "keV")
    assert fvpy("calc", "obs.fits", "key.fits", "#TWICE", "2 * EXPOSURE").status == 0
    assert fits.getval("key.fits", "TWICE", "EVENTS") == 5
    before_events = 6 * 2880
    old, new = ((folder / name).read_bytes()[:before_events] for name in ("obs.fits", "out.fits"))
    assert new == old


def test_select(fvpy, folder):
    assert fvpy("select", "obs.fits[PI < 40]", "out.fits", "PI > 10") == (0, "", "")
    assert column("out.fits", "PI") == [20, 30]
    assert fvpy("select", "obs.fits", "out.csv", "PI > 30").status == 0
    assert (folder / "out.csv").read_text() == "PI,X\n40,4.0\n"
    status, _, err = fvpy("select", "obs.fits", "none.fits", "PI > 99")
    assert (status, column("none.fits", "PI")) == (0, [])
    assert "warning: no row was selected" in err


def test_stats_of_every_column(fvpy):
    lines = [line.split() for line in fvpy("stats", "obs.fits").out.splitlines()]
    assert [line[:-1] for line in lines] == [
        ["name", "count", "nulls", "minimum", "maximum", "sum", "mean", "median"],
        ["PI", "4", "0", "10", "40", "100", "25.0", "25"],
        ["X", "3", "1", "0.5", "4.0", "6.0", "2.0", "1.5"],
    ]
    assert [float(line[-1]) ** 2 for line in lines[1:]] == pytest.approx([500 / 3, 3.25])


def test_stats_of_expressions_in_a_selection(fvpy):
    lines = fvpy("stats", "obs.fits[PI == 30]", "-PI", "#row", "X").out.splitlines()
    assert [" ".join(line.split()) for line in lines[1:]] == [
        "-PI 1 0 -30 -30 -30 -30.0 -30 NULL",
        "#row 1 0 3 3 3 3.0 3 NULL",
        "X 0 1 NULL NULL NULL NULL NULL NULL",
    ]
    assert fvpy("stats", "obs.fits", "PI", "nope")[:2] == (1, "")


def test_stats_of_a_name_that_is_no_identifier(fvpy):
    fits.setval("obs.fits", "TTYPE1", value="PI chan", extname="EVENTS")
    assert fvpy("stats", "obs.fits", "PI chan").out.splitlines()[1].split()[2] == "4"


def test_convert_to_text_and_back(fvpy, folder):
    assert fvpy("convert", "obs.fits[EVENTS][PI > 15]", "t.tsv") == (0, "", "")
    assert (folder / "t.tsv").read_text() == "PI\tX\n20\t1.5\n30\t\n40\t4.0\n"
    assert fvpy("convert", "t.tsv[PI < 40]", "t.fits") == (0, "", "")
    assert column("t.fits", "PI", 1) == [20, 30]
    assert fvpy("convert", "t.tsv", "t.vot").status == 0
    assert "<TD>40</TD><TD>4.0</TD>" in (folder / "t.vot").read_text()


def test_convert_between_fits_files(fvpy, folder):
    original = (folder / "obs.fits").read_bytes()
    assert fvpy("convert", "obs.fits", "obs.evt.gz").status == 0
    assert gzip.decompress((folder / "obs.evt.gz").read_bytes()) == original
    assert fvpy("convert", "obs.evt.gz", "copy.evt").status == 0
    assert (folder / "copy.evt").read_bytes() == original
    assert fvpy("convert", "copy.evt[PI > 30]", "few.fits").status == 0
    assert (column("few.fits", "PI"), column("few.fits", "START", 2)) == ([40], [7])


def test_convert_takes_for_fits_whatever_opens_as_such(fvpy, folder):
    askew = (folder / "obs.fits").read_bytes().replace(b"SIMPLE  = ", b"SIMPLE =  ")
    (folder / "askew.evt").write_bytes(askew)
    assert fvpy("convert", "askew.evt", "copy.evt").status == 0
    assert (folder / "copy.evt").read_bytes() == askew


def test_convert_raw(fvpy, folder):
    (folder / "in.csv").write_text("S,N\n'=A1,1\n")
    fvpy("convert", "in.csv", "plain.fits")
    fvpy("convert", "in.csv", "raw.fits", "--raw")
    assert (column("plain.fits", "S", 1), column("raw.fits", "S", 1)) == (["=A1"], ["'=A1"])
    fvpy("convert", "plain.fits", "plain.csv")
    fvpy("convert", "plain.fits", "raw.csv", "--raw")
    assert (folder / "plain.csv").read_text() == "S,N\n'=A1,1\n"
    assert (folder / "raw.csv").read_text() == "S,N\n=A1,1\n"


def test_convert_names_the_flag_that_settles_a_doubt(fvpy, folder):
    (folder / "in.csv").write_text("Title\nA;B\n1,234;1\n")
    status, _, err = fvpy("convert", "in.csv", "out.fits")
    assert (status, (folder / "out.fits").exists()) == (1, False)
    assert "Give the decimal mark (--decimal)." in err
    status, out, err = fvpy("convert", "in.csv", "out.fits", "--decimal", ",")
    assert (status, out, column("out.fits", "A", 1)) == (0, "", [1.234])
    assert err.startswith("fvpy: note: Skipped line 1 (Title)")
    (folder / "in.lis").write_bytes("1:é\n2:x\n".encode("cp850"))
    flags = ("--delimiter", ":", "--encoding", "cp850", "--header-line", "0")
    assert fvpy("convert", "in.lis", "!out.fits", *flags).status == 0
    assert column("out.fits", "COL2", 1) == ["e", "x"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("obs.fits", "t.xlsx"), "does not write .xlsx files"),
        (("obs.fits[0]", "t.csv"), "not a table"),
        (("obs.fits", "t.csv", "--delimiter", ";"), "--delimiter can only say how to read text"),
        (("absent.csv", "t.fits"), "There is no file absent.csv"),
    ],
)
def test_convert_refuses(fvpy, folder, words, message):
    status, _, err = fvpy("convert", *words)
    assert (status, [path.name for path in folder.iterdir()]) == (1, ["obs.fits"])
    assert message in err


def test_verify(fvpy, folder):
    assert fvpy("verify", "obs.fits") == (0, "", "fvpy: no flaws were found in obs.fits.\n")
    content = (folder / "obs.fits").read_bytes()
    (folder / "flawed.fits").write_bytes(content.replace(b"Crab", b"Vela"))
    status, out, err = fvpy("verify", "flawed.fits")
    assert (status, err) == (0, "")
    assert out.startswith("HDU 0: CHECKSUM is wrong")
    (folder / "text.fits").write_text("not FITS")
    assert fvpy("verify", "text.fits")[:2] == (1, "")


def test_a_file_that_was_cut_short_is_never_read_silently(fvpy, folder):
    (folder / "cut.fits").write_bytes((folder / "obs.fits").read_bytes()[: -2880 + 30])
    status, out, err = fvpy("eval", "cut.fits", "PI")
    assert (status, out) == (0, "10\n20\n")
    assert "warning: cut.fits was cut short" in err


def test_real_files(fvpy, samples):
    paths = [path for path in samples.iterdir() if path.suffix not in (".md", ".reg")]
    assert paths
    for path in paths:
        listing = fvpy("info", path)
        assert (listing.status, fvpy("verify", path).status) == (0, 0), path.name
        assert fvpy("header", path).out.startswith("SIMPLE"), path.name
        if " row" in listing.out:
            assert fvpy("stats", f"{path}[#row < 3]").status == 0, path.name
            assert fvpy("convert", f"{path}[#row < 3]", "!t.ecsv").status == 0, path.name
