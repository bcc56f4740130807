"""Where a calculation goes and how it is stored, as astropy reads it back."""

import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from tests.engine.expressions.tables import NAN, ascii_table, binary, values, written

GAIA = 5853498713190525697
INT_MIN = -(2**31)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return written(
        tmp_path_factory.mktemp("results") / "table.fits",
        binary(
            N=("J", [1, -9, 3], {"TNULL": -9, "TUNIT": "count"}),
            SHORT=("I", [10, 20, 30]),
            X=("E", [0.5, NAN, -2.75]),
            FLAG=("L", ["T", "\0", "F"]),
            S=("5A", ["Crab", "M31", ""]),
            BITS=("3X", ["101", "010", "111"]),
            V=("3J", [[1, 2, 3]] * 3),
            SCALED=("I", [0, 0, 0], {"TSCAL": 0.5, "TZERO": 100.0}),
            ID=("K", [GAIA, -GAIA, 0], {"TNULL": 0}),
            UK=("K", [2**63 - 1, 1 - 2**63, 0], {"TZERO": 2**63}),
            VAR=("PJ", [[1], [], [2, 3]]),
            TEXT=("PA", ["a", "", "long text"]),
            keywords={"GAIN": 2.5, "SHORT": 1},
        ),
    )


@pytest.fixture
def catalogue(file_of):
    return file_of(
        ascii_table(
            N=("I4", ["   1", " -99", " ***"], {"TNULL": "-99"}),
            MAG=("F6.2", ["  1.50", "  2.25", " -3.00"]),
            S=("A5", ["Vega ", "Mira ", "Deneb"]),
        )
    )


class Saved:
    """A saved table: astropy's reading of its header, and the values as they are stored."""

    def __init__(self, path):
        self.path = path
        with fits.open(path, memmap=False) as hdus:
            hdus.verify("exception")
            self.header, self.names = hdus[1].header, hdus[1].columns.names
            self._rows = np.array(hdus[1].data.view(np.ndarray))

    def keyword(self, stem, name):
        return self.header.get(f"{stem}{self.names.index(name) + 1}")

    def stored(self, name):
        return self._rows[name].tolist()


@pytest.fixture(params=[2, 100], ids=["chunked", "whole"])
def calculated(request, tmp_path):
    def calculate(table, *arguments, **options):
        with fvengine.execution(chunk_rows=request.param):
            edited = table.calculate(*arguments, **options)
        edited.document.save(tmp_path / "out.fits", overwrite=True)
        return Saved(tmp_path / "out.fits")

    return calculate


TRUE, FALSE = ord("T"), ord("F")


@pytest.mark.parametrize(
    ("expr", "given", "tform", "tnull", "stored"),
    [
        ("FLAG", None, "1L", None, [TRUE, 0, FALSE]),
        ("SHORT + 1", None, "1J", None, [11, 21, 31]),
        ("N", None, "1J", INT_MIN, [1, INT_MIN, 3]),
        ("X * 2", None, "1D", None, [1.0, NAN, -5.5]),
        ("S + '!'", None, "6A", None, [b"Crab! ", b"M31!  ", b" !    "]),
        ("N > 1 ? S : 'ab'", None, "5A", None, [b"ab   ", b"", b"     "]),
        ("TEXT", None, "9A", None, [b"a        ", b"", b"long text"]),
        ("BITS + b1", None, "4X", None, [[0b10110000], [0b01010000], [0b11110000]]),
        ("{SHORT, N}", None, "2J", INT_MIN, [[10, 1], [20, INT_MIN], [30, 3]]),
        ("#row == 3 ? 2**31 : N", None, "1K", -(2**63), [1, -(2**63), 2**31]),
        ("N - 1 - 2**31", None, "1J", INT_MIN + 1, [INT_MIN, INT_MIN + 1, INT_MIN + 2]),
        ("N", "B", "1B", 255, [1, 255, 3]),
        ("N + 252", "B", "1B", 254, [253, 254, 255]),
        ("N", "I", "1I", -32768, [1, -32768, 3]),
        ("N", "k", "1K", -(2**63), [1, -(2**63), 3]),
        ("N", "E", "1E", None, [1.0, NAN, 3.0]),
        ("X", "J", "1J", INT_MIN, [0, INT_MIN, -2]),
        ("FLAG", "I", "1I", -32768, [1, -32768, 0]),
        ("X - 0.5", "L", "1L", None, [FALSE, 0, TRUE]),
        ("V", "E", "3E", None, [[1.0, 2.0, 3.0]] * 3),
        ("SHORT", "2I", "2I", None, [[10, 10], [20, 20], [30, 30]]),
        ("V", "4J", "4J", None, [[1, 2, 3, 0]] * 3),
        ("S", "A", "5A", None, [b"Crab ", b"M31  ", b"     "]),
        ("S", "4A", "4A", None, [b"Crab", b"M31 ", b"    "]),
        ("BITS", "A", "3A", None, [b"101", b"010", b"111"]),
        ("ID", None, "1K", -(2**63), [GAIA, -GAIA, -(2**63)]),
        ("(ID{1})", "K", "1K", -(2**63), [-GAIA, -(2**63), -(2**63)]),
        ("UK", None, "1K", None, [2**63 - 1, 1 - 2**63, 0]),
        ("ID * 0", None, "1D", None, [0.0, -0.0, NAN]),
    ],
)
def test_new_binary_column(table, calculated, expr, given, tform, tnull, stored):
    saved = calculated(table, "NEW", expr, tform=given)
    assert saved.names[-1] == "NEW"
    assert (saved.keyword("TFORM", "NEW"), saved.keyword("TNULL", "NEW")) == (tform, tnull)
    assert repr(saved.stored("NEW")) == repr(stored)
    assert saved.keyword("TZERO", "NEW") == (2**63 if expr == "UK" else None)


def test_tdim_is_written_for_two_or_more_axes(table, calculated):
    saved = calculated(table, "M", "array({V, -V}, {3, 2})")
    assert saved.keyword("TDIM", "M") == "(3,2)"
    assert saved.stored("M")[0] == [[1, 2, 3], [-1, -2, -3]]
    assert calculated(table, "M", "V").keyword("TDIM", "M") is None


@pytest.mark.parametrize(
    ("name", "expr", "tnull", "stored"),
    [
        ("short", "X * 2 + 0.9", -32768, [1, -32768, -4]),
        ("SHORT", "7", None, [7, 7, 7]),
        ("N", "N * 2", -9, [2, -9, 6]),
        ("N", "N - 10", INT_MIN, [-9, INT_MIN, -7]),
        ("SCALED", "{100.2, 100.3, 98.7}[#row]", None, [0, 1, -3]),
        ("V", "SHORT", None, [[10] * 3, [20] * 3, [30] * 3]),
        ("V", "{8, 9}", None, [[8, 9, 0]] * 3),
        ("FLAG", "SHORT - 20", None, [TRUE, FALSE, TRUE]),
        ("X", "FLAG", None, [1.0, NAN, 0.0]),
        ("S", "'ab'", None, [b"ab   "] * 3),
        ("BITS", "!BITS", None, [[0b01000000], [0b10100000], [0]]),
        ("ID", "ID{-1}", 0, [0, GAIA, -GAIA]),
    ],
)
def test_existing_column_keeps_its_place_and_format(table, calculated, name, expr, tnull, stored):
    saved, column = calculated(table, name, expr), name.upper()
    assert [(n, saved.keyword("TFORM", n)) for n in saved.names] == [
        (old.name, old.tform) for old in table.columns
    ]
    assert saved.keyword("TNULL", column) == tnull
    assert repr(saved.stored(column)) == repr(stored)


def test_a_format_for_an_existing_column_replaces_its_scaling(table, calculated):
    saved = calculated(table, "SCALED", "1.25", rows=[0], tform="D")
    assert [saved.keyword(stem, "SCALED") for stem in ("TFORM", "TSCAL", "TZERO")] == [
        "1D", None, None,
    ]  # fmt: skip
    assert saved.stored("SCALED") == [1.25, 100.0, 100.0]


def test_units(table, calculated):
    assert calculated(table, "E", "X", unit="keV").keyword("TUNIT", "E") == "keV"
    assert calculated(table, "N", "N").keyword("TUNIT", "N") == "count"
    assert calculated(table, "N", "N", unit="").keyword("TUNIT", "N") is None


@pytest.mark.parametrize("rows", ["SHORT != 20", [0, 2], np.array([True, False, True])])
def test_other_rows_keep_their_values_or_are_null(table, calculated, rows):
    assert calculated(table, "SHORT", "-SHORT", rows=rows).stored("SHORT") == [-10, 20, -30]
    assert calculated(table, "N", "5", rows=rows).stored("N") == [5, -9, 5]
    assert calculated(table, "NEW", "#row", rows=rows).stored("NEW") == [1, INT_MIN, 3]
    assert calculated(table, "NEW", "'a'", rows=rows).stored("NEW") == [b"a", b"", b"a"]
    assert calculated(table, "NEW", "T", rows=rows).stored("NEW") == [TRUE, 0, TRUE]
    assert calculated(table, "NEW", "b1", rows=rows).stored("NEW") == [[128], [0], [128]]


def test_only_the_chosen_rows_must_fit(table, calculated):
    assert calculated(table, "SHORT", "SHORT * 3000", rows=[0]).stored("SHORT") == [30000, 20, 30]


def test_a_moved_tnull_takes_the_other_rows_along(table, calculated):
    saved = calculated(table, "N", "-9", rows=[0])
    assert (saved.keyword("TNULL", "N"), saved.stored("N")) == (INT_MIN, [-9, INT_MIN, 3])


def test_no_value_is_left_for_null(table_of):
    table = table_of(N=("I", range(257)))
    with pytest.raises(fvengine.Error, match="wider format"):
        table.calculate("B", "setnull(256, N)", tform="B")


@pytest.mark.parametrize(
    ("name", "expr", "keyword", "value"),
    [
        ("#NEW", "GAIN * 2", "NEW", 5.0),
        ("#new", "nelem(V)", "NEW", 3),
        ("#NEW", "1 < 2", "NEW", True),
        ("#$A-B$", "'it' + \"'s\"", "A-B", "it's"),
        ("gain", "7", "GAIN", 7),
        ("#SHORT", "2", "SHORT", 2),
    ],
)
def test_keyword(table, calculated, name, expr, keyword, value):
    saved = calculated(table, name, expr)
    assert repr(saved.header[keyword]) == repr(value)
    assert len(saved.names) == len(table.columns)
    assert saved.stored("SHORT") == [10, 20, 30]


def test_what_varies_makes_a_column_beside_a_keyword(table, calculated):
    saved = calculated(table, "GAIN", "#row")
    assert (saved.header["GAIN"], saved.stored("GAIN")) == (2.5, [1, 2, 3])


@pytest.mark.parametrize(
    ("expr", "given", "tform", "tnull", "stored"),
    [
        ("#row", None, "I11", None, [b"          1", b"          2", b"          3"]),
        ("setnull(2, #row)", "I4", "I4", "NULL", [b"   1", b"NULL", b"   3"]),
        ("10**11", None, "I20", None, [b"        100000000000"] * 3),
        ("-1.5", None, "D23.15", None, [b" -1.500000000000000E+00"] * 3),
        ("sqrt(MAG)", "F5.2", "F5.2", "NULL", [b" 1.22", b" 1.50", b"NULL "]),
        ("MAG", "I2", "I2", None, [b" 1", b" 2", b"-3"]),
        ("S + '!'", None, "A6", None, [b"Vega! ", b"Mira! ", b"Deneb!"]),
        ("strmid(S, 5, 4)", None, "A4", "NULL", [b"NULL", b"NULL", b"b   "]),
        ("b101", None, "A3", None, [b"101"] * 3),
    ],
)
def test_new_ascii_column(catalogue, calculated, expr, given, tform, tnull, stored):
    saved = calculated(catalogue, "NEW", expr, tform=given)
    assert (saved.keyword("TFORM", "NEW"), saved.keyword("TNULL", "NEW")) == (tform, tnull)
    assert saved.stored("NEW") == stored


@pytest.mark.parametrize(("given", "written"), [("I8.3", "I8"), ("1I8", "I8"), ("A10.2", "A10")])
def test_an_ascii_format_is_written_as_the_standard_has_it(catalogue, given, written):
    edited = catalogue.calculate("NEW", "S" if given[0] == "A" else "N", tform=given)
    assert edited.columns[-1].tform == written


def test_other_ascii_fields_keep_their_bytes(catalogue, calculated):
    assert calculated(catalogue, "N", "#null", rows=[0]).stored("N") == [b"-99 ", b" -99", b" ***"]


@pytest.mark.parametrize(
    ("name", "expr", "words"),
    [
        ("NEW", "MAG > 0", "logical"),
        ("NEW", "{1, 2}", "vectors"),
        ("NEW", "1e308 * 10", "too large"),
        ("MAG", "1000", "6 characters"),
    ],
)
def test_ascii_refusals(catalogue, name, expr, words):
    with pytest.raises(fvengine.Error, match=words):
        catalogue.calculate(name, expr)


@pytest.mark.parametrize(
    ("name", "expr", "options", "words"),
    [
        ("SHORT", "SHORT * 1100", {}, "row 3: 33000 does not fit"),
        ("N", "2**31", {}, "does not fit"),
        ("NEW", "2**31", {"tform": "J"}, "does not fit"),
        ("NEW", "2.0**63", {"tform": "K"}, "does not fit"),
        ("NEW", "-1", {"tform": "B"}, "0 to 255"),
        ("SCALED", "20000", {}, "does not fit"),
        ("X", "1e39", {}, "too large"),
        ("V", "{1, 2, 3, 4}", {}, "too few"),
        ("N", "V", {}, "too few"),
        ("N", "S", {}, "cannot hold"),
        ("S", "N", {}, "cannot hold"),
        ("N", "BITS", {}, "cannot hold"),
        ("BITS", "2", {}, "0 or 1"),
        ("S", "'too long'", {}, "longer"),
        ("NEW", "'é'", {}, "ASCII"),
        ("VAR", "1", {}, "variable-length"),
        ("NEW", "V[#row + 1]", {}, "Row 3"),
        ("NEW", "1", {"tform": "Z"}, "not a format"),
        ("NEW", "1", {"tform": "0J"}, "too few"),
        ("NEW", "1", {"tform": "999999999J"}, "limited"),
        ("NEW", "1", {"tform": "9" * 5000 + "J"}, "not a format"),
        ("NEW", "1", {"unit": "Å"}, "unit"),
        ("'" * 35, "1", {}, "limited to 68"),
        ("NEW", "1", {"rows": "N"}, "true or false"),
        ("", "1", {}, "name"),
        ("#NEW", "N", {}, "constant"),
        ("#NEW", "{1, 2}", {}, "one value"),
        ("#NEW", "#null", {}, "NULL"),
        ("#NEW", "1e308 * 10", {}, "(?i)finite|inf"),
        ("NAXIS2", "5", {}, "how the data are stored"),
    ],
)
def test_a_refusal_leaves_nothing(table, tmp_path, name, expr, options, words):
    with pytest.raises(fvengine.Error, match=words):
        table.calculate(name, expr, **options)
    table.document.save(tmp_path / "out.fits")
    assert (tmp_path / "out.fits").read_bytes() == table.document.path.read_bytes()


def test_history_has_the_expression_on_one_line(table, calculated):
    saved = calculated(table, "NEW", "N − 1 // note\n + nelem(‘a’)", rows="FLAG")
    (history,) = saved.header["HISTORY"]
    assert "NEW = N - 1 + nelem('a') where FLAG" in history


def test_a_calculation_reads_the_old_values_of_its_own_column(table):
    with fvengine.execution(chunk_rows=1):
        assert values(table.calculate("SHORT", "defnull(SHORT{-1}, 0)"), "SHORT") == [0, 10, 20]


@pytest.mark.skipif(not shutil.which("fitsverify"), reason="fitsverify is not installed")
def test_fitsverify_finds_no_error(table, tmp_path):
    for number, expr in enumerate(["N", "X", "FLAG", "S", "BITS", "array(V, {1, 3})", "UK"]):
        table = table.calculate(f"C{number}", expr, rows="#row < 3", unit="m")
    table.document.save(tmp_path / "out.fits")
    report = subprocess.run(["fitsverify", "-e", tmp_path / "out.fits"], capture_output=True)
    assert b" 0 error" in report.stdout
