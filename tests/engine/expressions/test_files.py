"""Expressions that read something else: GTIs, regions and `@file`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fvengine
from fvengine.intervals import Intervals
from tests.engine.expressions.tables import NAN, binary, general, gti, refusal, values, written

TIMES = ("D", [5, 10, 15, 110])


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ({}, {}, [True, True, False, False]),
        ({}, {"TIMEZERO": 100}, [False, False, False, True]),
        ({"TIMEZERO": -5.0}, {}, [True, True, True, False]),
        ({"TIMEZERO": 100}, {"TIMEZERO": 100}, [True, True, False, False]),
        ({}, {"TIMEZERI": 5, "TIMEZERF": 0.5}, [False, True, True, False]),
        ({}, {"TIMEZERF": 0.5 + 5}, [True, True, False, False]),
        ({}, {"TIMEZERO": 0, "TIMEZERI": 100}, [True, True, False, False]),
        ({"MJDREF": 50814.0}, {"MJDREF": 51910.0}, [True, True, False, False]),
        (
            {"TIMEZERI": 10**9, "TIMEZERF": 1e-9},
            {"TIMEZERI": 10**9},
            [True, False, False, False],
        ),
    ],
)
def test_time_zero(file_of, ours, theirs, expected):
    table = file_of(binary(TIME=TIMES, keywords=ours), gti("GTI", [(0, 10)], theirs))
    assert values(table, "gtifilter()") == expected
    assert values(table, "gtifind()") == [1 if inside else None for inside in expected]


def test_overlap_is_shifted_too(file_of):
    table = file_of(binary(TIME=TIMES), gti("GTI", [(0, 10)], {"TIMEZERO": 8}))
    assert values(table, "gtioverlap('', TIME, TIME + 4)") == [1, 4, 3, 0]


@pytest.mark.parametrize(
    ("spec", "found"),
    [
        ("", 5), ("[late]", 10), ("[3]", 10), ("+3", 10), ("other.fits", 15),
        ("other.fits[FIRST]", 110), ("other.fits[1]", 110), ("other.fits+1", 110),
    ],
)  # fmt: skip
def test_which_table_holds_the_intervals(file_of, tmp_path, spec, found):
    written(tmp_path / "other.fits", gti("FIRST", [(110, 110)]), gti("GTI7", [(15, 15)]))
    table = file_of(binary(TIME=TIMES), gti("stdgti", [(5, 5)]), gti("LATE", [(10, 10)]))
    assert values(table.filter(f"gtifilter('{spec}')"), "TIME") == [found]


def test_named_columns_vectors_and_empty_intervals(file_of):
    windows = binary("W", T_ON=("E", [9, NAN, 14]), T_OFF=("J", [1, 200, 16]))
    table = file_of(binary(TIME=TIMES), windows)
    assert values(table, "gtifind('[W]', {TIME, TIME + 5}, 't_?n', '*OFF')") == [
        [None, None], [None, 3], [3, None], [None, None],
    ]  # fmt: skip


def test_an_edited_gti_table_counts(file_of):
    document = file_of(binary(TIME=TIMES), gti("GTI", [(0, 10)])).document
    edited = document["GTI"].calculate("STOP", "STOP + 5").document[1]
    assert values(edited, "gtifilter()") == [True, True, True, False]


ENDS = st.integers(0, 12)


@given(st.lists(st.tuples(ENDS, ENDS), max_size=6), ENDS, ENDS)
def test_intervals_agree_with_counting_seconds(pairs, begin, end):
    intervals = Intervals(*np.array(pairs, float).reshape(-1, 2).T)
    good = {second for start, stop in pairs for second in range(start, stop)}
    begins, ends = np.array([begin], float), np.array([end], float)
    assert intervals.overlap(begins, ends)[0] == len(good & set(range(begin, end)))
    holding = [row for row, (start, stop) in enumerate(pairs) if start <= begin <= stop]
    (row,), (is_found,) = intervals.find(begins)
    assert row in holding if is_found else not holding


def sky_axis(kind, value, step):
    return {"TCTYP": kind, "TCRVL": value, "TCRPX": 100.0, "TCDLT": step / 3600}


RA, DEC = sky_axis("RA---TAN", 30.0, -1), sky_axis("DEC--TAN", 0.0, 1)


@pytest.fixture
def events(file_of, tmp_path):
    """One pixel is an arcsecond, and (100, 100) is at RA 30°, Dec 0°."""
    (tmp_path / "sky.reg").write_text('fk5\ncircle(30, 0, 5")\n')
    (tmp_path / "pixels.reg").write_text("circle(110, 100, 1)\n")
    circle = {"SHAPE": ("8A", ["circle"]), "R": ("D", [2])}
    doubled = sky_axis("RA---TAN", 30.0, -2), sky_axis("DEC--TAN", 0.0, 2)
    return file_of(
        binary(
            X=("D", [100, 104, 110, NAN], RA),
            Y=("D", [100] * 4, DEC),
            U=("D", [110, 100, 100, 100]),
            W=("D", [100] * 4),
        ),
        binary("REGION", X=("D", [100]), Y=("D", [100]), **circle),
        binary(
            "SRCREG",
            {"HDUCLAS1": "REGION"},
            X=("D", [105], doubled[0]),
            Y=("D", [100], doubled[1]),
            **circle,
        ),
    )


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("'sky.reg'", [True, True, False, None]),
        ("'sky.reg', X - 6, Y", [False, True, True, None]),
        ("'sky.reg', U, W, 'X,Y'", [False, True, True, True]),
        ("'sky.reg', (X + U) / 2 - 1, Y, 'x y'", [True, True, True, None]),
        ("'pixels.reg'", [False, False, True, None]),
        ("'pixels.reg', U, W", [True, False, False, False]),
        ("'pixels.reg', {U, 110}, 100", [[True, True]] + [[False, True]] * 3),
        ("'[REGION]'", [True, False, False, None]),
        ("'table0.fits[2]'", [True, False, False, None]),
        ("'table0.fits'", [False, False, True, None]),
        ("'table0.fits', X + 3, Y", [False, True, True, None]),
        ("'table0.fits', U - 4, W", [True, False, False, False]),
    ],
)
def test_regfilter(events, arguments, expected):
    assert values(events, f"regfilter({arguments})") == expected


@pytest.mark.parametrize(
    ("expr", "place", "words"),
    [
        ("regfilter('sky.rag')", "'sky.rag'", "Did you mean sky.reg"),
        ("regfilter('sky.reg', U, W)", "regfilter('sky.reg', U, W)", "no sky WCS"),
        ("regfilter('sky.reg', X + U, Y)", "X + U", '"X,Y"'),
        ("regfilter('sky.reg', X, Y, 'X')", "'X'", "two columns"),
        ("regfilter('sky.reg', X, Y, 'column X')", "'column X'", "no column"),
        ("regfilter('sky.reg[1]')", "'sky.reg[1]'", "not a FITS file"),
        ("gtifilter()", "gtifilter()", "no GTI extension"),
        ("gtifilter('SRCREG', X)", "'SRCREG'", '"[SRCREG]"'),
        ("gtifilter('[SRCREG]', X)", "'[SRCREG]'", "*START*"),
        ("gtifilter('[SRCREG]', X, '?', 'R')", "'?'", "matches X, Y and R"),
        ("gtifilter('[SRCREG]', X, 'X', 'SHAPE')", "'SHAPE'", "times"),
    ],
)
def test_what_is_missing_is_named(events, expr, place, words):
    error = refusal(events, expr)
    assert (expr[error.start : error.end], words in str(error)) == (place, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_expression_file(tmp_path, encoding, line_end):
    lines = ["// Å, and an unclosed ' quote", "#row * 2 +", "", "// between", "nelem('a", "b')", ""]
    (tmp_path / "my filter.txt").write_bytes(line_end.join(lines).encode(encoding))
    assert values(general(), " @my filter.txt ", first=2) == [5, 7]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("// one\nJV +\nNOSUCH", "In f.txt, line 3: There is no column or keyword NOSUCH"),
        ("JV +", "line 1"),
        ("@f.txt", "cannot include"),
        ("// nothing else", "empty"),
        ("1" + " " * 2**20, "1 MB"),
    ],
    ids=["unknown", "incomplete", "included", "empty", "large"],
)
def test_a_fault_in_a_file_is_put_down_to_its_name(tmp_path, content, words):
    (tmp_path / "f.txt").write_text(content)
    error = refusal(general(), "@f.txt")
    assert words in str(error)
    assert (error.start, error.end, error.unfinished) == (0, 6, False)


def test_a_half_typed_file_name_is_unfinished(tmp_path):
    (tmp_path / "filter.txt").write_text("T")
    assert [refusal(general(), text).unfinished for text in ("@", "@filt", "@x")] == [
        True, True, False,
    ]  # fmt: skip


def test_files_are_looked_for_in_the_given_folders_first(tmp_path):
    (tmp_path / "beside").mkdir()
    for name, content in {"beside/a": "1", "a": "2", "b": "3"}.items():
        (tmp_path / name).write_text(content)
    table = general().document.looking_in(tmp_path / "beside")[1]
    assert (values(table, "@a")[0], values(table, "@b")[0], values(general(), "@a")[0]) == (1, 3, 2)


def test_history_records_the_expression_and_not_the_file(tmp_path):
    (tmp_path / "f.txt").write_text("// why\nJV >\n3\n")
    assert "JV > 3" in str(general().filter("@f.txt").header)


def test_real_events_lie_in_their_own_good_times(samples):
    events = fvengine.open(samples / "nicer_events.evt")["EVENTS"]
    assert events.select("gtifilter() && gtioverlap('', TIME - 1, TIME + 1) > 0").all()
