import csv
import gzip
import threading
import tracemalloc

import numpy as np
import pytest
from astropy.io import fits, votable
from astropy.table import Table
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.tasks.text_tables import FORMATS, export_table, import_table
from tests.engine.tasks.text_tables.tables import (
    EVERY_TYPE,
    INF,
    TENTH,
    plain,
    table_of,
    values_of,
)

UNTYPED = [".csv", ".tsv", ".txt"]
TYPED = [".ecsv", ".vot"]
VECTORS = ("PAIR", "MATRIX", "WORDS", "RAGGED")


def text_of(table, path, **options):
    export_table(table, path, **options)
    return path.read_text()


def round_trip(table, path, **options):
    export_table(table, path, overwrite=True, **options)
    return import_table(path).document[1]


def test_csv_holds_every_type(every_type, tmp_path):
    names, *rows = csv.reader(text_of(every_type, tmp_path / "t.csv").splitlines())
    fields = dict(zip(names, zip(*rows, strict=True), strict=True))
    assert fields["FLAG"] == ("T", "F", "")
    assert fields["BITS"] == ("101", "001", "111")
    assert fields["UNSIGNED"] == ("18446744073709551615", "0", "9223372036854775808")
    assert fields["SINGLE"] == ("0.10000000149011612", "", "-inf")
    assert fields["COMPLEX"] == ("(1.5-2.0j)", "", "(1e-20+3e+30j)")
    assert fields["TEXT"] == ('a "b", <c> & d', "", "'=1+1")
    assert [fields[f"MATRIX_{n}"][0] for n in (1, 4, 6)] == ["1.0", "4.0", ""]
    assert [fields[f"RAGGED_{n}"] for n in (1, 3)] == [("1", "", "4"), ("3", "", "")]
    assert "RAGGED_4" not in fields


@pytest.mark.parametrize("suffix", UNTYPED)
def test_untyped_formats_come_back(every_type, tmp_path, suffix):
    with fvengine.execution(chunk_rows=2):
        back = values_of(round_trip(every_type, tmp_path / f"t{suffix}"))
    for name in EVERY_TYPE.keys() - {"BITS", *VECTORS}:
        assert back[name] == EVERY_TYPE[name], name
    assert back["BITS"] == ["101", "001", "111"]
    assert (back["PAIR_2"], back["WORDS_2"]) == ([None, 4, 6], ["c", "d e", "g"])


@pytest.mark.parametrize("suffix", TYPED)
def test_typed_formats_come_back_with_types_and_units(every_type, tmp_path, suffix):
    table = round_trip(every_type, tmp_path / f"t{suffix}")
    back, expected = values_of(table), dict(EVERY_TYPE)
    if suffix == ".vot":
        expected["WORDS_1"], expected["WORDS_2"] = np.transpose(expected.pop("WORDS")).tolist()
    assert back == expected
    columns = {column.name: column for column in table.columns}
    assert (columns["SINGLE"].tform, columns["SINGLE"].unit) == ("1E", "erg/cm**2/s")
    assert (table.name, columns["SHORT"].description) == ("EVERY", "photons & <noise>")
    table.document.save(tmp_path / "saved.fits")
    assert values_of(fvengine.open(tmp_path / "saved.fits")[1]) == expected


def test_astropy_reads_the_ecsv(every_type, tmp_path):
    export_table(every_type, tmp_path / "t.ecsv")
    table = Table.read(tmp_path / "t.ecsv")
    for name in EVERY_TYPE.keys() - {"TEXT", "STORY", "COMPLEX"}:
        assert plain(np.ma.asarray(table[name])) == EVERY_TYPE[name], name
    assert table["COMPLEX"].tolist() == [[1.5, -2], [None, None], [1e-20, 3e30]]
    assert table["TEXT"].filled("").tolist() == EVERY_TYPE["TEXT"]
    assert (table["SINGLE"].dtype, table["SHORT"].unit) == (np.float32, "count")


def test_astropy_reads_the_votable(every_type, tmp_path):
    export_table(every_type, tmp_path / "t.vot")
    table = votable.parse_single_table(tmp_path / "t.vot").to_table(use_names_over_ids=True)
    for name in EVERY_TYPE.keys() - {"UNSIGNED", "WORDS"}:
        assert plain(np.ma.asarray(table[name])) == EVERY_TYPE[name], name
    assert list(map(int, table["UNSIGNED"])) == EVERY_TYPE["UNSIGNED"]


def test_astropy_reads_the_fixed_width_text(tmp_path):
    table = table_of(tmp_path, NAME=["Crab nebula", "M1"], N=[1, 200])
    assert text_of(table, tmp_path / "t.txt").splitlines() == [
        "NAME           N",
        "-----------  ---",
        "Crab nebula    1",
        "M1           200",
    ]
    read = Table.read(tmp_path / "t.txt", format="ascii.fixed_width_two_line")
    assert read["NAME"].tolist() == ["Crab nebula", "M1"]


def test_latex_is_escaped(tmp_path):
    table = table_of(tmp_path, A_B=[r"\input{x} 5% & $#~^", "[1]"], X=np.float32([0.1, np.nan]))
    assert text_of(table.set_keyword("TUNIT2", "m^2"), tmp_path / "t.tex").splitlines() == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"A\_B & X \\",
        r" & m\textasciicircum{}2 \\",
        r"\hline",
        r"\textbackslash{}input\{x\} 5\% \& \$\#\textasciitilde{}\textasciicircum{} & 0.1 \\",
        r"{[}1] &  \\",
        r"\hline",
        r"\end{tabular}",
    ]


FORMULAS = ["=A1", "@SUM(1)", "+cmd", "-2+3", "-A1", "'=A1", "--x"]
HARMLESS = ["-12.5", "+1e3", "-12:34:56.7", "+05 34 31", "-12d30m15s", "-", "a=b", "'tis"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
def test_only_formulas_are_guarded(tmp_path, suffix):
    table = table_of(tmp_path, names=["=NAME"], S=FORMULAS + HARMLESS)
    path = tmp_path / f"t{suffix}"
    written = [row[0] for row in csv.reader(text_of(table, path).splitlines())]
    assert written == ["'=NAME", *(f"'{text}" for text in FORMULAS), *HARMLESS]
    assert values_of(import_table(path).document[1]) == {"=NAME": FORMULAS + HARMLESS}
    assert text_of(table, path, raw=True, overwrite=True).splitlines()[:2] == ["=NAME", "=A1"]
    assert "'=A1" in values_of(import_table(path, raw=True).document[1])["=NAME"]


@pytest.mark.parametrize("suffix", UNTYPED + TYPED)
def test_names_are_made_distinct(tmp_path, suffix):
    table = table_of(tmp_path, names=["X", "X", "", "X_2"], A=[1], B=[2], C=[3], D=[4])
    back = round_trip(table, tmp_path / f"t{suffix}")
    assert values_of(back) == {"X": [1], "X_3": [2], "COL3": [3], "X_2": [4]}


@pytest.mark.parametrize("suffix", UNTYPED + TYPED)
@pytest.mark.parametrize("names", [["A"], ["A", "B"]])
def test_rows_of_nulls_are_kept(tmp_path, suffix, names):
    table = table_of(tmp_path, **dict.fromkeys(names, (np.nan, 1.5, np.nan)))
    back = round_trip(table, tmp_path / f"t{suffix}")
    assert values_of(back) == {name: [None, 1.5, None] for name in names}


@pytest.mark.parametrize("suffix", UNTYPED + TYPED)
def test_no_rows(every_type, tmp_path, suffix):
    back = round_trip(every_type, tmp_path / f"t{suffix}", rows=[], columns=[2, 8])
    assert values_of(back) == {"BYTE": [], "DOUBLE": []}


@pytest.mark.parametrize("suffix", UNTYPED + TYPED)
@settings(max_examples=25)
@given(
    rows=st.lists(
        st.tuples(
            st.text(" \"'#,;|-=+.019eTn/a\\%", max_size=5).map(str.strip),
            st.floats(width=32, allow_nan=False),
            st.floats(allow_nan=False),
            st.integers(-(2**63), 2**63 - 1),
        ),
        min_size=1,
        max_size=5,
    ).filter(lambda rows: any(row[0] for row in rows))
)
def test_any_values_come_back_exactly(tmp_path, suffix, rows):
    columns = dict(zip("SEDK", map(list, zip(*rows, strict=True)), strict=True))
    table = table_of(tmp_path, **{**columns, "E": np.float32(columns["E"])})
    assert values_of(round_trip(table, tmp_path / f"t{suffix}")) == columns


@pytest.mark.parametrize("suffix", TYPED)
def test_rare_kinds_of_array(tmp_path, suffix):
    def ragged(*cells, dtype):
        return np.array([np.array(cell, dtype) for cell in cells], object)

    fits.BinTableHDU.from_columns(
        [
            fits.Column("PAIRS", "2C", array=[[1 + 2j, -3e-9j], [0.5, complex(INF, -INF)]]),
            fits.Column("WAVES", "PM()", array=ragged([1j], [2, 3 - 1j], dtype="c16")),
            fits.Column("REALS", "QE()", array=ragged([0.1, np.nan], [], dtype="f4")),
            fits.Column("GAPS", "PI()", null=9, array=ragged([9, 1], [2], dtype="i2")),
            fits.Column("FLAGS", "2L", array=[[True, False], [False, False]]),
            fits.Column("SIGNED", "B", bzero=-128, array=np.int8([-128, 127])),
        ]
    ).writeto(tmp_path / "rare.fits")
    back = round_trip(fvengine.open(tmp_path / "rare.fits")[1], tmp_path / f"t{suffix}")
    assert values_of(back) == {
        "PAIRS": [[1 + 2j, complex(np.complex64(-3e-9j))], [0.5, complex(INF, -INF)]],
        "WAVES": [[1j], [2, 3 - 1j]],
        "REALS": [[TENTH, None], []],
        "GAPS": [[None, 1], [2]],
        "FLAGS": [[True, False], [False, False]],
        "SIGNED": [-128, 127],
    }


@pytest.mark.parametrize("suffix", UNTYPED + TYPED)
def test_a_repeat_count_of_zero_is_an_empty_field(tmp_path, suffix):
    table_of(tmp_path, A=np.int16([1]), B=np.int16([2]))
    path = tmp_path / "table.fits"
    path.write_bytes(path.read_bytes().replace(b"TFORM2  = 'I ", b"TFORM2  = '0I"))
    back = values_of(round_trip(fvengine.open(path)[1], tmp_path / f"t{suffix}"))
    assert back in ({"A": [1], "B": [None]}, {"A": [1], "B": [""]})


def test_a_single_that_rounding_twice_would_spoil(tmp_path):
    singles = np.array([0x15AE43FD, 0x15AE43FE], np.uint32).view(np.float32)
    back = round_trip(table_of(tmp_path, E=singles), tmp_path / "t.ecsv")
    assert values_of(back) == {"E": singles.tolist()}


def test_vectors_too_long_for_fits_columns_are_joined_again(tmp_path):
    spectra = np.arange(2400.0).reshape(2, 1200)
    records = np.rec.fromrecords(
        [(1, spectra[0]), (2, spectra[1])], [("N", "i4"), ("V", "f8", 1200)]
    )
    Table(records).write(tmp_path / "wide.fits")
    back = round_trip(fvengine.open(tmp_path / "wide.fits")[1], tmp_path / "t.csv")
    assert values_of(back) == {"N": [1, 2], "V": spectra.tolist()}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(np.array([True, False, True]), [TENTH, -INF]), ([2, 0, 2], [-INF, TENTH, -INF])],
)
def test_rows_and_columns_come_in_the_order_given(every_type, tmp_path, rows, expected):
    with fvengine.execution(chunk_rows=1):
        back = values_of(round_trip(every_type, tmp_path / "t.csv", rows=rows, columns=[7, 2]))
    assert list(back) == ["SINGLE", "BYTE"]
    assert back["SINGLE"] == expected


def test_the_format_goes_by_suffix_unless_it_is_given(tmp_path):
    table = table_of(tmp_path, A=[1], B=[2])
    assert [known.key for known in FORMATS] == ["csv", "tsv", "ecsv", "text", "votable", "latex"]
    assert text_of(table, tmp_path / "T.CSV") == "A,B\n1,2\n"
    assert text_of(table, tmp_path / "t.out", format="tsv") == "A\tB\n1\t2\n"
    assert values_of(round_trip(table, tmp_path / "t.csv.gz")) == {"A": [1], "B": [2]}
    assert gzip.decompress((tmp_path / "t.csv.gz").read_bytes()) == b"A,B\n1,2\n"
    with pytest.raises(fvengine.Error, match=r"End it in \.csv"):
        export_table(table, tmp_path / "t.new")
    with pytest.raises(fvengine.Error, match="no format 'xls'"):
        export_table(table, tmp_path / "t.new", format="xls")


def test_an_existing_file_survives_a_refusal_and_a_cancel(every_type, tmp_path):
    path, cancel = tmp_path / "t.csv", threading.Event()
    path.write_text("old")
    with pytest.raises(fvengine.Error, match="exists already"):
        export_table(every_type, path)
    with (
        fvengine.execution(
            chunk_rows=1, cancel=cancel, progress=lambda done: done and cancel.set()
        ),
        pytest.raises(fvengine.Cancelled),
    ):
        export_table(every_type, path, overwrite=True)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("t.csv", "old")]


def test_memory_does_not_grow_with_the_rows(tmp_path):
    table = table_of(tmp_path, X=np.arange(60_000) / 7)
    tracemalloc.start()
    with fvengine.execution(chunk_rows=500):
        export_table(table, tmp_path / "t.csv")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (tmp_path / "t.csv").stat().st_size / 3
