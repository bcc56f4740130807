"""Where fvpy departs from CFITSIO or from fv's manual. Every value is worked out by hand."""

import math

import pytest

from tests.engine.expressions.tables import ascii_table, binary, gti, refusal, values, written

GAIA = 5853498713190525696


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return written(
        tmp_path_factory.mktemp("disagreements") / "table.fits",
        binary(
            N=("J", [1, 2, -9], {"TNULL": -9}),
            PHA=("I", [10, 20, 30]),
            X=("D", [0.5, 2.0, 7.0]),
            FLAG=("L", ["T", "F", "T"]),
            S=("6A", ["Crab", "M31", "N/A"], {"TNULL": "N/A"}),
            ID=("K", [GAIA, GAIA + 1, 7]),
            OTHER=("K", [GAIA + 1, GAIA + 1, 2]),
            SB=("B", [0, 129, 130], {"TZERO": -128}),
            UJ=("J", [2**31 - 1, 1 - 2**31, 2 - 2**31], {"TZERO": 2**31}),
            UK=("K", [2**63 - 1, 5 - 2**63, 0], {"TZERO": 2**63}),
            SCALED=("I", [2, 4, 6], {"TSCAL": 2.0, "TNULL": 4}),
            TINY=("E", [2.0**-140, 0, 1]),
            TINIER=("D", [5e-324, 0, 1]),
            BITS=("3X", ["101", "111", "000"]),
            WIDE=("40X", ["1" + "0" * 39, "0" + "1" * 39, "0" * 40]),
            V=("3J", [[1, 2, 3], [4, 5, 6], [7, 8, -9]], {"TNULL": -9}),
            LONG=("300A", ["a" * 299 + "z", "b", "c"]),
            Z=("C", [1j, 2, 3]),
            WORDS=("4A", ["abcd"] * 3, {"TDIM": "(2,2)"}),
            TIME=("D", [5, 25, math.nan]),
            keywords={"A-B": 3, "C-D": 4},
            **{"P*": ("I", [1, 2, 3])},
        ),
        gti("GTI", [(20, 30), (0, 10), (8, 12)]),
        gti("EMPTY", []),
    )


CONSTANTS = [
    ("4294967296 * 2", 8589934592),
    ("0x100000000 | 1", 4294967297),
    ("-1 & 0x7fffffffffffffff", 2**63 - 1),
    ("-9223372036854775808", -(2**63)),
    ("0o17", 15),
    ("0x1F", 31),
    ("1.5D2", 150.0),
    ("1.e2", 100.0),
    ("1/0", None),
    ("1.0/0", None),
    ("1%0", None),
    ("sqrt(-1)", None),
    ("log(0)", None),
    ("arccos(2)", None),
    ("(-8.0)**0.5", None),
    ("0**-1", None),
    ("3**39", 4052555153018976267),
    ("10000000000.0 % 3", 1.0),
    ("-10000000000.5 % 7", -4.5),
    ("1e18 % 7", 1.0),
    ("1.0 % 0.1", 0.0),
    ("erf(0)", 0.0),
    ("erf(1)", 0.8427007929497149),
    ("erfc(1)", 0.15729920705028513),
    ("gamma(5)", 24.0),
    ("gamma(0.5)", math.sqrt(math.pi)),
    ("gamma(0)", None),
    ("gamma(-2)", None),
    ("#$A-B$ + #$C-D$", 7),
    ("angsep(10, 0, 40, 0)", 30.0),
    ("angsep(0, 0, 0, 1e-9)", 1e-9),
    ("angsep(0, 0, 180, 1e-7)", 180 - 1e-7),
    ("strmid('abc', 4, 1)", None),
    ("strstr('abc', 'x')", None),
    ("strmid('abcdef', 2, 3)", "bcd"),
    ("''", ""),
    ("setnull(2, 2)", None),
    ("h100000000 > h0ffffffff", True),
    ("(b1X & b10) == b11", True),
    ("sum(b1011)", 3),
    ("min(b1011)", "0"),
    ("max(b1011)", "1"),
    ("gtifind('', 15)", None),
    ("gtioverlap('', 5, 25)", 12.0),
    ("gtioverlap('', 25, 5)", 0.0),
    ("sin (0)", 0.0),
    ("atan2(1, 1)", math.pi / 4),
    ("1 .Eq. 1", True),
    ("1 +\n2", 3),
    ("1 // 2 +", 1),
    ("naxes(V, 1.0) + nelem(array(0, 2.5))", 5),
]

BY_ROW = [
    ("PHA{-1}", [None, 10, 20]),
    ("OTHER/2 - 0.5 + (OTHER > 9 ? #null : 0)", [None, None, 0.5]),
    ("SB/2", [-64.0, 0.5, 1.0]),
    ("UJ/2", [2147483647.5, 0.5, 1.0]),
    ("ID & 1", [0, 1, 1]),
    ("SB & 3", [0, 1, 2]),
    ("UJ & 0xff000001", [0xFF000001, 1, 0]),
    ("UK & 7", [7, 5, 0]),
    ("(int)UK", [None, 5, None]),
    (f"ID == {GAIA}", [True, False, False]),
    (f"(ID) > {GAIA}", [False, True, False]),
    (f"ID ~ {GAIA}", [True, False, False]),
    (f"ID = {GAIA + 1}:{GAIA + 2}", [False, True, False]),
    (f"ID{{1}} == {GAIA}", [False, False, None]),
    (f"isnull(setnull({GAIA}, ID))", [True, False, False]),
    ("ID == OTHER", [False, True, False]),
    ("SCALED", [4.0, None, 12.0]),
    ("TINY", [2.0**-140, 0.0, 1.0]),
    ("TINIER", [5e-324, 0.0, 1.0]),
    ("$P*$", [1, 2, 3]),
    ("accum(2)", [2, 4, 6]),
    ("seqdiff(2)", [2, 0, 0]),
    ("accum(FLAG)", [1, 1, 2]),
    ("accum(PHA) = 20:40", [False, True, False]),
    ("strmid(S, 4, 2)", ["b", None, None]),
    ("defnull(S, 'none')", ["Crab", "M31", "none"]),
    ("FLAG ? S + '!' : '-'", ["Crab!", "-", None]),
    ("sum(array(FLAG, 2))", [2, 0, 2]),
    ("setnull(10.5, PHA)", [10, 20, 30]),
    ("setnull(10.0, PHA)", [None, 20, 30]),
    ("WIDE > h7fffffffff", [True, False, False]),
    ("min(BITS) == b1", [False, True, False]),
    ("max(BITS)", ["1", "1", "0"]),
    ("BITS{-1}", ["000", "101", "111"]),
    ("near(V, 2, 1.5)[3]", [True, False, None]),
    ("circle(0, 0, 5, V, 0)", [[True] * 3, [True, True, False], [False, False, None]]),
    ("strstr(LONG, 'z')", [300, None, None]),
    ("gtifind()", [2, 1, None]),
    ("gtifind() == 1", [False, True, None]),
    ("gtifilter('[EMPTY]')", [False, False, None]),
    ("V[N]", [1, 5, None]),
    ("BITS[N]", ["1", "1", None]),
    ("nvalid({FLAG, N > 0})", [2, 2, 1]),
    ("defnull(V, 0.5)[3]", [3.0, 6.0, 0.5]),
    ("X < 1 ? 'low' : X = 1:3 ? 'mid' : 'high'", ["low", "mid", "high"]),
]


@pytest.mark.parametrize(("expr", "expected"), CONSTANTS)
def test_constant(table, expr, expected):
    got = values(table, expr)[0]
    assert type(got) is type(expected)
    assert got == (pytest.approx(expected, rel=1e-14, abs=0) if type(got) is float else expected)


@pytest.mark.parametrize(("expr", "expected"), BY_ROW)
def test_by_row(table, expr, expected):
    assert repr(values(table, expr)) == repr(expected)


@pytest.mark.parametrize(
    ("expr", "words"),
    [
        (r"PHA\{-3\}", "PHA{-3}"),
        ("$P?A$", "no column"),
        ("$PH*$", "no column"),
        ("Z", "complex"),
        ("WORDS", "arrays of strings"),
        ("FLAG + 1", "(int)"),
        ("X = 1", "=="),
        ("FLAG ? BITS : BITS", "bit field"),
        ("BITS ^^ BITS", "two integers"),
        ("X + FLAG ? 1 : 2", "boolean"),
        ("X - 9223372036854775808", "64-bit"),
    ],
)
def test_refused(table, expr, words):
    assert words in str(refusal(table, expr))


def test_columns_that_count_as_real_serve_as_indices(table_of):
    table = table_of(
        V=("2J", [[5, 6]]),
        K=("K", [2]),
        SB=("B", [129], {"TZERO": -128}),
        UJ=("J", [2 - 2**31], {"TZERO": 2**31}),
    )
    assert values(table, "{V[K], V[SB], V[UJ]}") == [[6, 5, 6]]


def test_ascii_nulls_match_however_they_are_justified(file_of):
    table = file_of(ascii_table(N=("I5", ["  -99", "-99  ", "     ", "    7"], {"TNULL": "-99"})))
    assert values(table, "N") == [None, None, 0, 7]


def test_a_blank_tnull_makes_numbers_null_but_not_strings(file_of):
    blank = {"TNULL": " "}
    table = file_of(ascii_table(N=("I1", [" ", "1"], blank), S=("A1", [" ", "<"], blank)))
    assert values(table, "N") == [None, 1]
    assert values(table, "S == ' '") == [True, False]


def test_bit_offsets_on_a_long_table(table_of):
    table = table_of(BITS=("2X", ["11"] * 5000))
    assert values(table, "sum(BITS{4000})") == [2] * 1000 + [0] * 4000


def test_names_that_differ_only_in_case_need_dollar_signs(table_of):
    table = table_of(mag=("I", [1]), MAG=("I", [2]))
    error = refusal(table, "mag")
    assert "ambiguous" in str(error)
    assert error.suggestions == ("$mag$", "$MAG$")
    assert values(table, "{$mag$, $MAG$}") == [[1, 2]]
