import struct

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from tests.engine.files.building import (
    filled,
    fitsverify_errors,
    listed,
    new_table,
    numbers,
    table,
)


@pytest.mark.parametrize(
    ("tform", "given", "value"),
    [
        ("K", "9223372036854775807", 2**63 - 1),
        ("K", "9007199254740993.0", 2**53 + 1),
        ("W", "18446744073709551615", 2**64 - 1),
        ("U", np.uint16(65535), 65535),
        ("S", -128, -128),
        ("J", " 1e3 ", 1000),
        ("J", "0x1F", 31),
        ("J", "−5", -5),
        ("J", 4.0, 4),
        ("J", "", None),
        ("J", "null", None),
        ("J", np.ma.masked, None),
        ("J", float("nan"), None),
        ("D", "1.5D2", 150),
        ("D", "-inf", -np.inf),
        ("E", "NaN", None),
        ("L", "t", True),
        ("L", "False", False),
        ("L", None, None),
        ("3L", "T NULL F", [True, None, False]),
        ("4X", "0101", [0, 1, 0, 1]),
        ("10X", "11110000 01", [1, 1, 1, 1, 0, 0, 0, 0, 0, 1]),
        ("2X", np.array([True, False]), [1, 0]),
        ("C", "1+2j", 1 + 2j),
        ("M", "(1, -2.5)", 1 - 2.5j),
        ("M", "(1 - 2j)", 1 - 2j),
        ("2C", "[(1, 2), (3+4j)]", [1 + 2j, 3 + 4j]),
        ("2C", "1 NULL", [1, None]),
        ("3E", "1 2 3", [1, 2, 3]),
        ("3I", "{1, NULL,3}", [1, None, 3]),
        ("4B", "[[1, 2], [3, 4]]", [1, 2, 3, 4]),
        ("3I", np.ma.array([1, 2, 3], mask=[0, 1, 0]), [1, None, 3]),
        ("3D", 7, [7, 7, 7]),
        ("2D", None, [None, None]),
        ("4A", "NULL", "NULL"),
        ("4A", " a'b    ", " a'b"),
        ("4A", None, ""),
        ("PE", "[1.5, 2, NULL]", [1.5, 2, None]),
        ("PJ(1)", [1, None, 3], [1, None, 3]),
        ("QK", "9223372036854775807", [2**63 - 1]),
        ("PD", None, []),
        ("PD", "[]", []),
        ("PL", "T F", [True, False]),
        ("PX", "101", [1, 0, 1]),
        ("PM", "1j, 2", [1j, 2]),
        ("PA", "any length", "any length"),
        ("0D", None, []),
    ],
    ids=str,
)
def test_a_value_or_its_text_is_stored(folder, tform, given, value):
    hdu = new_table(tform)
    edited = hdu.set_cell(1, "A", given)
    assert listed(edited) == listed(folder.reopen(edited)) == [listed(hdu)[0], value]


@pytest.mark.parametrize(
    ("tform", "given", "value"),
    [
        ("I4", "-123", -123),
        ("I1", None, None),
        ("F6.2", 1.5, 1.5),
        ("D12.4", "NULL", None),
        ("A3", "ab", "ab"),
    ],
)
def test_cells_of_an_ascii_table(folder, tform, given, value):
    edited = new_table(tform, ascii=True).set_cell(0, 0, given)
    assert listed(folder.reopen(edited))[0] == value
    assert fitsverify_errors(folder.save(edited)) == 0


@pytest.mark.parametrize(
    ("tform", "given", "reason"),
    [
        ("B", 256, "0 to 255"),
        ("U", -1, "0 to 65535"),
        ("K", 2**63, "does not fit"),
        ("W", -1, "does not fit"),
        ("J", 10**400, "too large"),
        ("J", 2.5, "whole number"),
        ("J", "inf", "whole number"),
        ("J", "1,5", "holds 1 value, not 2"),
        ("J", "twelve", "not a number"),
        ("J", "1_000", "not a number"),
        ("J", {}, "not a number"),
        ("E", 1e39, "too large"),
        ("D", "1e999", "too large"),
        ("D", 1j, "complex"),
        ("L", 2, "neither true nor false"),
        ("L", "maybe", "T, F or NULL"),
        ("4X", "01", "4 bits, not 2"),
        ("4X", "0123", "0 and 1"),
        ("4X", None, "cannot be NULL"),
        ("3E", [1, 2], "3 values, not 2"),
        ("4A", "é", "printable ASCII"),
        ("4A", "a\0b", "printable ASCII"),
        ("4A", 5, "not text"),
        ("PB", [1, 2, 300], "0 to 255"),
        ("0D", 1, "repeat count is 0"),
    ],
    ids=lambda item: str(item)[:20],
)
def test_what_does_not_fit_is_refused(tform, given, reason):
    with pytest.raises(fvengine.Error, match=f"A, row 2: .*{reason}"):
        new_table(tform).set_cell(1, 0, given)


def test_a_number_too_wide_for_its_field_is_refused():
    with pytest.raises(fvengine.Error, match="3 characters"):
        new_table("I3", ascii=True).set_cell(0, 0, -100)


@pytest.mark.parametrize(("tform", "wider"), [("2A", "5A"), ("A2", "A5")])
def test_a_long_string_names_the_format_that_holds_the_whole_block(folder, tform, wider):
    hdu = new_table(tform, tform, nrows=3, ascii=tform == "A2").set_cell(2, "B", "z")
    block = [0, 1], ["B"], [["abc"], ["abcde"]]
    with fvengine.execution(chunk_rows=1), pytest.raises(fvengine.StringTooLong) as refusal:
        hdu.set_cells(*block)
    assert (refusal.value.column, refusal.value.tform) == (1, wider)
    widened = hdu.change_column(1, tform=wider).set_cells(*block)
    assert listed(folder.reopen(widened), "B") == ["abc", "abcde", "z"]


def test_an_array_of_strings_is_widened_string_by_string():
    hdu = new_table("4A").set_keyword("TDIM1", "(2,2)").set_cell(0, 0, "['a', 'b']")
    with pytest.raises(fvengine.StringTooLong) as refusal:
        hdu.set_cell(1, 0, ["x", "y z"])
    widened = hdu.change_column(0, tform=refusal.value.tform).set_cell(1, 0, ["x", "y z"])
    assert listed(widened) == [["a", "b"], ["x", "y z"]]


def test_null_gets_a_marker_that_no_row_uses(folder):
    hdu = filled("B", [255, 254, 0]).set_cells([2, 0], [0], [[None], [253]])
    assert listed(folder.reopen(hdu)) == [253, 254, None]
    assert hdu.header["TNULL1"] == 255
    arrays = filled("PB", [[255], [254, 1]]).set_cell(0, 0, [None, 255])
    assert listed(arrays) == [[None, 255], [254, 1]]


def test_null_is_refused_when_every_value_is_used():
    with pytest.raises(fvengine.Error, match="every value"):
        filled("B", [*range(256), 0]).set_cell(256, 0, None)


def test_the_marker_is_not_taken_for_a_value(folder):
    with pytest.raises(fvengine.Error, match="stands for NULL"):
        folder.table(numbers(("TNULL1", -1))).set_cell(0, "N", -1)


def test_scaling_is_undone_when_a_value_is_stored(folder):
    hdu = folder.table(numbers(("TSCAL1", 0.5), ("TZERO1", 100))).set_cell(0, "N", "101.5")
    assert struct.pack(">3i", 3, 20, 30) in folder.saved_bytes(hdu)


def test_versions_of_a_heap_do_not_disturb_each_other(folder):
    rows = [struct.pack(">2i", 2, 0)] * 2
    first = folder.table(table([("A", "PB(2)")], rows, ("THEAP", 18), heap=b"..\1\2"))
    second = first.set_cell(0, 0, [3])
    third, other = second.set_cell(1, 0, [4, 5, 6]), second.set_cell(1, 0, [7]).insert_rows(0, 1)
    expected = [[[1, 2], [1, 2]], [[3], [1, 2]], [[3], [4, 5, 6]], [[], [3], [7]]]
    assert [listed(folder.reopen(hdu)) for hdu in (first, second, third, other)] == expected
    assert third.columns[0].tform == "1PB(3)"
    assert [cell.tolist() for cell in fits.getdata(folder.save(third))["A"]] == expected[2]
    assert fitsverify_errors(folder.save(other)) == 0


def test_a_block_is_one_edit():
    hdu = new_table("J", "2A", "D", nrows=3)
    edited = hdu.set_cells([2, 0], ["C", 1], [["1.5", "x"], [2, "y"]])
    assert (listed(edited, "B"), listed(edited, "C")) == (["y", "", "x"], [2, None, 1.5])
    assert listed(hdu, "C") == [None] * 3
    with pytest.raises(fvengine.Error, match="2 lists of 1 value"):
        hdu.set_cells([0, 1], [0], [[1], [2, 3]])


@pytest.mark.parametrize("row", [2, -3, 1.0, None, "0"])
def test_a_row_that_is_not_there(row):
    with pytest.raises(fvengine.Error, match="no row"):
        new_table("J").set_cell(row, 0, 1)
