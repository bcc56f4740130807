import shutil
import subprocess
import threading
from itertools import islice

import numpy as np
import pytest
from astropy.io import votable
from astropy.table import MaskedColumn, Table
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.tasks.text_tables import batches, export_table, import_table
from fvengine.tasks.text_tables.splitting import Quoted, split
from tests.engine.tasks.text_tables.tables import values_of

CLEAN = "NAME,ID,FLUX,N\nCrab nebula,007,1234.5,12000\nVela,012,,3\nM31,100,-0.25,1500\n"
VALUES = {
    "NAME": ["Crab nebula", "Vela", "M31"],
    "ID": ["007", "012", "100"],
    "FLUX": [1234.5, None, -0.25],
    "N": [12000, 3, 1500],
}
SEMICOLONS = CLEAN.replace(",", ";")
ALIGNED = """\
NAME          ID     FLUX      N
Crab nebula   007  1234.5  12000
Vela          012              3
M31           100   -0.25   1500
"""
RULED = ALIGNED.replace("\n", "\n------------  ---  ------  -----\n", 1)


@pytest.fixture
def imported(tmp_path):
    def run(content, name="t.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        result = import_table(path, **options)
        return values_of(result.document[1]), " ".join(result.notes)

    return run


AS_PEOPLE_SAVE_IT = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "thousands points": SEMICOLONS.replace(".", ",")
    .replace("1234", "1.234")
    .replace("12000", "12.000"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("12000", '"12,000"'),
    "thousands spaces": SEMICOLONS.replace("1234.5", "1\xa0234,5").replace("0.25", "0,25"),
    "quoted decimal commas": CLEAN.replace("1234.5", '"1234,5"').replace("-0.25", '"-0,25"'),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "padded": CLEAN.replace(",", " , "),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "empty rows": "\n" + CLEAN.replace("Vela", "\n  \n,,,\nVela") + ",,,\n\n",
    "comments": "# made, by, hand, today\n#\n" + CLEAN.replace("Vela", '# a "remark\nVela'),
    "commented names": "# Sources\n#" + CLEAN,
    "title": "Bright sources, 2024\n\n" + CLEAN,
    "padded title": "Bright sources,,,\n,,,\n" + CLEAN,
    "details": "Exported:,today,,\nRows:,3,,\n" + CLEAN,
    "groups": "Source,,Measured,\n" + CLEAN,
    "units": CLEAN.replace("\n", "\n,,[mJy],count\n", 1),
    "delimiter line": "sep=;\n" + SEMICOLONS,
    "code fence": f"```csv\n{CLEAN}```\n",
    "Markdown": "".join(
        f"| {line.replace(',', ' | ')} |\n"
        for line in CLEAN.replace("\n", "\n---,---,---,---\n", 1).splitlines()
    ),
    "repeated names": CLEAN.replace("M31", "NAME,ID,FLUX,N\nM31"),
    "words for NULL": CLEAN.replace(",,", ",n/a,"),
    "spreadsheet error": CLEAN.replace(",,", ",#DIV/0!,"),
    "typeset minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "Fortran exponent": CLEAN.replace("1234.5", "1.2345D+03"),
    "ruled": RULED,
}
ONLY_IN_TEXT_FILES = {
    "aligned": ALIGNED,
    "IPAC": "\\fixlen = T\n|NAME         |ID  |FLUX   |N     |\n"
    "|char         |char|double |int   |\n"
    + "".join(f" {line}\n" for line in ALIGNED.splitlines()[1:]),
    "aligned under a title": "Bright sources of the year 2024\n\n" + ALIGNED,
    "aligned with decimal commas": ALIGNED.replace(".", ","),
    "aligned with no-break spaces": ALIGNED.replace(" ", "\xa0"),
    "ruled under a title": "Sources\n=======\n\n" + RULED + "(3 rows)\n",
    "blanks and quotes": 'NAME ID FLUX N\n"Crab nebula" 007 1234.5 12000\n'
    'Vela 012 "" 3\nM31 100 -.25 1500',
    "wide gaps": "NAME  ID  FLUX  N\nCrab nebula  007  1234.5  12000\n"
    "Vela  012  --  3\nM31  100  -.25  1500",
}


@pytest.mark.parametrize("name", ["t.csv", "t.txt"])
@pytest.mark.parametrize("way", AS_PEOPLE_SAVE_IT)
def test_the_result_is_that_of_the_clean_file(imported, way, name):
    assert imported(AS_PEOPLE_SAVE_IT[way], name)[0] == VALUES


@pytest.mark.parametrize("way", ONLY_IN_TEXT_FILES)
def test_columns_between_blanks(imported, way):
    assert imported(ONLY_IN_TEXT_FILES[way], "t.txt")[0] == VALUES


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2.5\n3 4.5\n", {"COL1": [1, 3], "COL2": [2.5, 4.5]}),
        ("1,5\n2,7\n", {"COL1": [1, 2], "COL2": [5, 7]}),
        ("Results of the run\n1 2.5\n3 4.5\n", {"COL1": [1, 3], "COL2": [2.5, 4.5]}),
        ("# run 7 of 9\n# t rate\n1 2.5\n3 4.5\n", {"t": [1, 3], "rate": [2.5, 4.5]}),
        ("% t\trate\n% s\tHz\n1\t2.5\n", {"t": [1], "rate": [2.5]}),
        ("A B\n1,5 2,5\n3,5 4,5\n", {"A": [1.5, 3.5], "B": [2.5, 4.5]}),
        ("FLUX\n1,5\n2,25\n", {"FLUX": [1.5, 2.25]}),
        ("NAME\nCrab nebula\nVela\n", {"NAME": ["Crab nebula", "Vela"]}),
        ("NAME\nNGC 1316\nNGC 253\n", {"NAME": ["NGC 1316", "NGC 253"]}),
        ("WHO      N\nDoe, J.  1\nRoe, R.  2\n", {"WHO": ["Doe, J.", "Roe, R."], "N": [1, 2]}),
        ("RA        N\n05 34 31  1\n12 00 01  2\n", {"RA": ["05 34 31", "12 00 01"], "N": [1, 2]}),
        (",a\n0,x\n1,y\n", {"COL1": [0, 1], "a": ["x", "y"]}),
        ("id,2019\n1,5.5\n2,6.5\n", {"id": [1, 2], "2019": [5.5, 6.5]}),
        ("A,B\nx,y\n", {"A": ["x"], "B": ["y"]}),
        ("T,F\n1.5,2\n3,4\n", {"T": [1.5, 3.0], "F": [2, 4]}),
        ("A,B\n", {"A": [], "B": []}),
        ("A,B,C\nx,,\ny,1,2\n", {"A": ["x", "y"], "B": [None, 1], "C": [None, 2]}),
        ("A,B\n#N/A,1\n2,3\n", {"A": [None, 2], "B": [1, 3]}),
        ("A,B\nNaN,NaN\n2,3\n", {"A": [None, 2], "B": [None, 3]}),
        ('A,B\n"two\n\nlines",1\n5" disk,2\n', {"A": ["two  lines", '5" disk'], "B": [1, 2]}),
        ('A,B\n"12",1\n"13",2\n', {"A": ["12", "13"], "B": [1, 2]}),
        ('A,B\n"1,2",1.5\n"3,4",2.5\n', {"A": ["1,2", "3,4"], "B": [1.5, 2.5]}),
        ("A,B\ntrue,-00\nFALSE,+05\n", {"A": [True, False], "B": ["-00", "+05"]}),
        (f"A,B\n{2**64 - 1},{2**64}\n1,1\n", {"A": [2**64 - 1, 1], "B": [str(2**64), "1"]}),
        (f"A,B\n{-(2**63)},1\n,2\n", {"A": [-(2**63), None], "B": [1, 2]}),
        ("A,B\n1_000,2024-01-31\n2,1e5\n", {"A": ["1_000", "2"], "B": ["2024-01-31", "1e5"]}),
    ],
)  # fmt: skip
def test_small_tables(imported, content, expected):
    assert repr(imported(content, "t.dat")[0]) == repr(expected)


def test_late_rows_count_as_much_as_the_first(imported):
    values, notes = imported("A,B\n" + "1,2\n" * 80_000 + "1.5,x\n")
    assert (values["A"][-2:], values["B"][-2:]) == ([1.0, 1.5], ["2", "x"])
    assert "B was read as text, since x in line 80002 is not a number" in notes
    values, _ = imported("A  B  C\n" + "1  2  3\n" * 300 + "4     5\n", "t.txt")
    assert (values["B"][-1], values["C"][-1]) == (None, 5)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (AS_PEOPLE_SAVE_IT["title"], "Skipped line 1 (Bright sources, 2024)"),
        (AS_PEOPLE_SAVE_IT["units"], "Line 2 was read as the units"),
        (AS_PEOPLE_SAVE_IT["decimal commas"], "The decimal mark is a comma"),
        (CLEAN + "Total,,1234.25,13503\n", "Line 5 looks like totals"),
        (CLEAN + "M33,101\n", "Line 5 had too few fields"),
        ("1,2\n3,4\n", "No line holds column names"),
        ("A;B\n1.234;1\n", "The point of 1.234 in line 2 was read as a decimal point"),
        ("A,A\n1,2\n", "Column 2 is called A_2"),
        ("E,N\n1.5 keV,1\n2 keV,2\n", "1.5 keV in line 2 is not a number"),
    ],
)
def test_what_was_skipped_or_assumed_is_noted(imported, content, note):
    assert note in imported(content)[1]


def test_a_clean_file_has_no_notes(imported):
    assert imported(CLEAN)[1] == ""


def test_characters_are_respelt_and_reported(imported):
    values, notes = imported("Größe,N\n\N{GREEK SMALL LETTER ALPHA} Cen 5°,1\n10⁻³ µm 星,2\n")
    assert values["Grosse"] == ["alpha Cen 5deg", r"10^-3 um \u661f"]
    assert "'ö' as 'o', 'ß' as 'ss'" in notes
    values, notes = imported("A,N\nCafé,1\n".encode("cp1252"))
    assert values["A"] == ["Cafe"]
    assert "Line 2 is not UTF-8, and was read as Windows-1252" in notes


@pytest.mark.parametrize(
    ("content", "message", "option", "expected"),
    [
        ("A;B\n1,234;1\n", "1,234 in line 2 could mark", {"decimal": ","}, [1.234]),
        ("A;B\n1,234;1\n", "Give the decimal mark", {"decimal": "."}, [1234]),
        ("A;B\n1,5;2.5\n", "both decimal points and commas", {"decimal": ","}, [1.5]),
        ("A,B\nВега,1\n".encode("cp1251"), "Line 2 is neither", {"encoding": "cp1251"},  # noqa: RUF001
         [r"\u0412\u0435\u0433\u0430"]),
        ("first,second\nA,other\n1,2\n", "Lines 1 and 2 could each", {"header_line": 2}, [1]),
        ("Stars, version 2\nA,flux\nM1,83.6\nM2,1\n", "Lines 1 and 2", {"header_line": 2},
         ["M1", "M2"]),
        ("A\n10 2\n3 4 5\n6 7\n", "Line 3 has 3 fields", {"delimiter": "tab"},
         ["10 2", "3 4 5", "6 7"]),
    ],
)  # fmt: skip
def test_an_option_settles_what_is_refused(imported, content, message, option, expected):
    with pytest.raises(fvengine.Error, match=message):
        imported(content, "t.txt")
    values = imported(content, "t.txt", **option)[0]
    assert values["A"] == expected


def test_options_override_a_guess(imported):
    assert imported("a,b\nc,d\n", header_line=0)[0] == {"COL1": ["a", "c"], "COL2": ["b", "d"]}
    assert imported("1,2\n3,4\n", header_line=1)[0] == {"1": [3], "2": [4]}
    assert imported("A:B\n1:2\n", delimiter=":")[0] == {"A": [1], "B": [2]}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (" \n", {}, "It is empty"),
        (bytes(range(256)), {}, "not a text file"),
        (b"PK\x03\x04", {}, "Save the sheet as CSV"),
        (b"SIMPLE  =   T", {}, "It is a FITS file"),
        (b"\x1f\x8b broken", {}, "cannot be read"),
        ("<html><table>", {}, "web page"),
        ("\\begin{tabular}{r}\n", {}, "LaTeX can be written, but not read"),
        (CLEAN + "a,1,2,3,4\n", {}, "Line 5 has 5 fields, but the table has 4 columns"),
        (CLEAN + '"a,1,2,3\n', {}, "Line 5 opens a double quote"),
        (",".join(f"c{n}" for n in range(1000)), {}, "1,000 columns, and FITS is limited to 999"),
        (CLEAN, {"header_line": 9}, "no column names in line 9"),
        (CLEAN, {"encoding": "klingon"}, "no encoding klingon"),
        (CLEAN, {"delimiter": "::"}, "one character"),
        (CLEAN, {"decimal": ";"}, "a point or a comma"),
        ("# %ECSV 1.0\n# ---\n# datatype: [\n", {}, "ECSV header is damaged"),
        ("# %ECSV 1.0\n# ---\n# datatype:\n# - {name: a, datatype: int8}\na\n1\n300\n", {},
         "Line 7: 300 is not of the type"),
        ("<VOTABLE>\n<RESOURCE>", {}, "Line 2 is not valid XML"),
        ("<VOTABLE/>", {}, "without a table"),
        ('<VOTABLE><STREAM href="other.bin"/></VOTABLE>', {}, "in another file"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><VOTABLE/>', {}, "declares XML entities"),
    ],
)  # fmt: skip
def test_refusals_name_the_cause(imported, content, options, message):
    with pytest.raises(fvengine.Error, match=message):
        imported(content, **options)


@settings(max_examples=300)
@given(st.text('a1 ,;\t"\n\n#-.|', max_size=30), st.sampled_from([None, 0, 2]))
def test_any_text_gives_a_table_or_a_refusal(tmp_path, text, header_line):
    (tmp_path / "t.txt").write_text(text)
    try:
        table = import_table(tmp_path / "t.txt", header_line=header_line).document[1]
    except fvengine.Error:
        return
    assert table.columns
    assert all(len(values) == table.nrows for values in values_of(table).values())


@settings(max_examples=500)
@given(st.lists(st.text('a ,\t"', max_size=6), min_size=1, max_size=3), st.sampled_from(", \t"))
def test_lines_split_at_once_as_they_do_one_by_one(lines, delimiter):
    def marked(rows):
        return [[(field, isinstance(field, Quoted)) for field in row] for row in rows]

    rows = [split(line, delimiter) for line in lines]
    if columns := batches.regular_columns(lines, delimiter, len(rows[0] or "?")):
        assert marked(zip(*columns, strict=True)) == marked(rows)


@pytest.mark.parametrize("rows_in_a_batch", [1, 2, 3, 7])
def test_odd_lines_count_wherever_a_batch_ends(imported, monkeypatch, rows_in_a_batch):
    monkeypatch.setattr(batches, "_next_block", lambda lines: list(islice(lines, rows_in_a_batch)))
    values, notes = imported(
        'N,S\n1,a\n2,"b\nc"\n3,"d"\n# 4,e\n\n,\nN,S\n---,---\n5\n6,"f,g"\nnull,h\n8,i\n'
    )
    assert values == {
        "N": [1, 2, 3, 5, 6, None, 8],
        "S": ["a", "b c", "d", "", "f,g", "h", "i"],
    }
    assert "Line 9 repeated the column names" in str(notes)
    assert "Line 11 had too few fields" in str(notes)


@pytest.mark.parametrize("style", ["ecsv", "ecsv with commas", "tabledata", "binary", "binary2"])
def test_what_astropy_writes(tmp_path, style):
    table = Table(
        {
            "name": ["a b", "c"],
            "flux": MaskedColumn([1.5, 2.5], mask=[False, True], dtype="f4", unit="mJy"),
            "pair": np.array([[1, 2], [3, 4]], "i2"),
        }
    )
    path = tmp_path / "table"
    if style.startswith("ecsv"):
        table.write(path, format="ascii.ecsv", delimiter="," if "commas" in style else " ")
    else:
        votable.from_table(table).to_xml(str(path), tabledata_format=style)
    back = import_table(path).document[1]
    assert values_of(back) == {"name": ["a b", "c"], "flux": [1.5, None], "pair": [[1, 2], [3, 4]]}
    assert [(c.tform, c.unit) for c in back.columns] == [("3A", ""), ("1E", "mJy"), ("2I", "")]


def test_xml_declares_its_encoding(imported):
    content = (
        '<?xml version="1.0" encoding="windows-1251"?><VOTABLE><RESOURCE><TABLE>'
        '<FIELD name="A" datatype="unicodeChar" arraysize="*"/><DATA><TABLEDATA>'
        "<TR><TD>Я</TD></TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )
    assert imported(content.encode("cp1251"), "t.xml")[0] == {"A": [r"\u042f"]}


@pytest.mark.parametrize("suffix", [".csv", ".ecsv", ".vot"])
def test_the_document_is_new_and_valid(every_type, tmp_path, suffix):
    export_table(every_type, tmp_path / f"t{suffix}")
    document = import_table(tmp_path / f"t{suffix}").document
    assert (document.path, [hdu.kind for hdu in document]) == (None, ["empty", "binary table"])
    if not shutil.which("fitsverify"):
        pytest.skip("fitsverify is not installed")
    document.save(tmp_path / "t.fits")
    report = subprocess.run(["fitsverify", tmp_path / "t.fits"], capture_output=True, text=True)
    assert "0 warning(s) and 0 error(s)" in report.stdout


def test_progress_and_cancel(tmp_path):
    (tmp_path / "t.csv").write_text("A,B\n" + "1234567,1234567\n" * 40_000)
    seen, cancel = [], threading.Event()
    with fvengine.execution(progress=seen.append):
        import_table(tmp_path / "t.csv")
    assert (seen, seen[-1]) == (sorted(seen), 1)
    with (
        fvengine.execution(cancel=cancel, progress=lambda done: cancel.set()),
        pytest.raises(fvengine.Cancelled),
    ):
        import_table(tmp_path / "t.csv")
