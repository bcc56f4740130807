import numpy as np
import pytest

import fvengine
from fvengine.tasks.text_tables import MAX_BLOCK_CELLS, block_text, parse_block
from tests.engine.tasks.text_tables.tables import table_of

NUMBER, TEXT = True, False


def test_a_block_is_tab_separated(every_type):
    assert block_text(every_type, [1, 0], [0, 1, 4, 7, 11, 14], with_names=True).splitlines() == [
        "FLAG\tBITS\tLONG\tSINGLE\tPAIR\tRAGGED",
        "F\t001\t-9223372036854775808\t\t3 4\t",
        "T\t101\t9223372036854775807\t0.1\t1 NULL\t1 2 3",
    ]
    assert block_text(every_type, [2], [10, 0]) == "'=1+1\t\n"


@pytest.mark.parametrize("text", ["=A1", "'=A1", '"q" r', "Doe, 1999", "a 1 2", "NGC 1316", ""])
def test_a_copied_string_is_pasted_as_it_was(tmp_path, text):
    block = block_text(table_of(tmp_path, S=[text, "x"]), [0], [0])
    assert parse_block(block, numeric=[TEXT, NUMBER, NUMBER]) == [[text]]


def test_the_limit(tmp_path):
    table = table_of(tmp_path, A=np.zeros(MAX_BLOCK_CELLS + 1, "u1"))
    with pytest.raises(fvengine.Error, match="limited to 1,000,000 cells"):
        block_text(table, None, [0])
    with pytest.raises(fvengine.Error, match="limited to 1,000,000 cells"):
        parse_block("1\n" * (MAX_BLOCK_CELLS + 1), numeric=[NUMBER])


@pytest.mark.parametrize(
    ("text", "numeric", "expected"),
    [
        ("", [NUMBER], []),
        ("a\t1\r\nb\t2\r\n", [TEXT, NUMBER], [["a", "1"], ["b", "2"]]),
        ("a\t1\r\rb", [TEXT, NUMBER], [["a", "1"], ["b", ""]]),
        ("1\n\n3\n", [NUMBER, NUMBER], [["1"], [""], ["3"]]),
        ('"a\t""b""\nc"\t1', [TEXT, NUMBER], [['a\t"b"\nc', "1"]]),
        ('"a\t1', [TEXT, NUMBER], [['"a', "1"]]),
        ("'=A1\t'tis", [TEXT, TEXT], [["=A1", "'tis"]]),
        ("1,5\t1,5\t1.234", [TEXT, NUMBER, NUMBER], [["1,5", "1.5", "1234"]]),
        ("1,234.5\n12,000", [NUMBER, NUMBER], [["1234.5"], ["12000"]]),
        ("1\xa0234,5\t\N{MINUS SIGN}2\t#N/A", [NUMBER] * 3, [["1234.5", "-2", ""]]),
        ("1,5 2,5\t7", [NUMBER, NUMBER], [["1.5 2.5", "7"]]),
        ("1,5\n2,5", [NUMBER, NUMBER], [["1.5"], ["2.5"]]),
        ("a,1.5\nb,2.5", [TEXT, NUMBER], [["a", "1.5"], ["b", "2.5"]]),
        ("1,5;2,5", [NUMBER, NUMBER], [["1.5", "2.5"]]),
        ("1.5, 2.5", [NUMBER, NUMBER], [["1.5", "2.5"]]),
        (" 1.5   2\n10.5  20", [NUMBER, NUMBER], [["1.5", "2"], ["10.5", "20"]]),
        ("1 2 3", [NUMBER, NUMBER], [["1 2 3"]]),
        ("Crab, the nebula", [TEXT, TEXT], [["Crab, the nebula"]]),
        ("1\tabc\textra", [NUMBER, NUMBER], [["1", "abc", "extra"]]),
    ],
)
def test_what_other_programs_put_on_the_clipboard(text, numeric, expected):
    assert parse_block(text, numeric=numeric) == expected


def test_single_blanks_separate_cells_where_there_is_no_vector():
    assert parse_block("1 2", numeric=[NUMBER] * 2, vectors=[False] * 2) == [["1", "2"]]


def test_a_doubtful_comma_is_refused():
    with pytest.raises(fvengine.Error, match="1,234 in line 2 could mark decimals or thousands"):
        parse_block("7\n1,234", numeric=[NUMBER])
    with pytest.raises(fvengine.Error, match="mix decimal points and commas"):
        parse_block("1.5\n2,5", numeric=[NUMBER])
    assert parse_block("1,234", numeric=[NUMBER], decimal=",") == [["1.234"]]
