from contextlib import suppress

import numpy as np
import pytest

import fvengine
from tests.engine.files.building import filled, fitsverify_errors, listed, new_table, numbers


def test_new_rows_are_null_where_a_column_can_say_so(folder):
    hdu = new_table("J", "J", "U", "2E", "L", "3A", "2X", "C", "PD", nrows=0)
    hdu = folder.reopen(hdu.set_keyword("TNULL2", -9).insert_rows(0, 1))
    cells = [listed(hdu, position)[0] for position in range(9)]
    assert cells == [0, None, 0, [None, None], None, "", [False, False], None, []]


def test_rows_inserted_before_a_marker_stay_zero(folder):
    hdu = folder.table(numbers()).insert_rows(0, 1).set_cell(1, "N", None).insert_rows(4, 1)
    assert listed(hdu) == listed(folder.reopen(hdu)) == [0, None, 20, 30, None]


@pytest.mark.parametrize(
    ("rows", "left"),
    [
        (1, [10, 30]),
        (-1, [10, 20]),
        (slice(None, None, 2), [20]),
        (range(3), []),
        ([2, 0, 2], [20]),
        ([], [10, 20, 30]),
        ([True, False, False], [20, 30]),
        (np.ma.array([True, True, False], mask=[0, 1, 0]), [20, 30]),
    ],
    ids=str,
)
def test_the_ways_to_name_rows(folder, rows, left):
    assert listed(folder.reopen(folder.table(numbers()).delete_rows(rows))) == left


def test_subsets_follow_their_rows(folder):
    hdu = folder.table(numbers()).define_subset("low", "N < 25").insert_rows(1, 1).sort("-N")
    assert hdu.select('subset("low")').tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda hdu: hdu.delete_rows(2), "no row 2"),
        (lambda hdu: hdu.delete_rows([True]), "one entry for each"),
        (lambda hdu: hdu.delete_rows([0.5]), "whole numbers"),
        (lambda hdu: hdu.delete_rows(slice(0, 1, 0)), "whole numbers"),
        (lambda hdu: hdu.insert_rows(3, 1), "from 0 to 2"),
        (lambda hdu: hdu.insert_rows(0, -1), "from 0 up"),
        (lambda hdu: hdu.insert_rows(0, 10**17), "not enough room"),
        (lambda hdu: hdu.insert_column("a", "J"), "already"),
        (lambda hdu: hdu.insert_column(" ", "J"), "needs a name"),
        (lambda hdu: hdu.insert_column("x" * 69, "J"), "68 characters"),
        (lambda hdu: hdu.insert_column("N", "I2"), "not a format"),
        (lambda hdu: hdu.insert_column("N", "999999999D"), "limited to"),
        (lambda hdu: hdu.insert_column("N", "J", unit="µm"), "ASCII"),
        (lambda hdu: hdu.move_column("A", 2), "no column 2"),
        (lambda hdu: hdu.delete_column("Z"), "no column Z"),
        (lambda hdu: hdu.change_column("A", name="B"), "already"),
        (lambda hdu: hdu.change_column("A", display="A8"), "display format"),
        (lambda hdu: hdu.change_column("B", display="I8"), "display format"),
        (lambda hdu: hdu.change_column("B", display="F3.5"), "display format"),
    ],
)
def test_refusals(edit, reason):
    with pytest.raises(fvengine.Error, match=reason):
        edit(new_table("J", "D"))


def test_a_table_has_at_most_999_columns():
    hdu = fvengine.new().add_table("T", [(f"C{n}", "I2") for n in range(999)], 1, ascii=True)[1]
    assert listed(hdu.set_cell(0, "C998", 5).move_column("C998", 0)) == [5]
    with pytest.raises(fvengine.Error, match="999 columns"):
        hdu.insert_column("MORE", "I2")


def test_describing_a_column(folder):
    hdu = folder.reopen(new_table("D").change_column(0, name="E", unit="keV", display="f8.3"))
    [column] = hdu.columns
    assert (column.name, column.unit, column.display) == ("E", "keV", "F8.3")
    assert not {"TUNIT1", "TDISP1"} & set(hdu.change_column(0, unit="", display="").header)


def test_every_display_format_that_is_accepted_passes_fitsverify(folder):
    codes = ["A", "L", "I", "B", "O", "Z", "F", "E", "EN", "ES", "G", "D"]
    sizes = ["", "1", "8", "8.0", "8.3", "8.4", "8.8", "8.9", "12.4E3", "9.4E3"]
    document, accepted = fvengine.new(), set()
    for tform in ("L", "4X", "4A", "J", "E", "C"):
        for display in (code + size for code in codes for size in sizes):
            with suppress(fvengine.Error):
                hdu = new_table(tform).change_column(0, display=display)
                document = document.insert_hdu(1, hdu.rename("T", len(document)))
                accepted.add((tform, display))
    assert {("J", "Z8.8"), ("E", "F8.0"), ("E", "ES8.3"), ("4A", "A8"), ("L", "L1")} <= accepted
    assert fitsverify_errors(folder.save(document)) == 0


def test_inserted_ascii_columns_stay_apart(folder):
    hdu = new_table("I1", nrows=1, ascii=True).insert_column("B", "I1").insert_column("C", "I1")
    assert b"1 2 3" in folder.saved_bytes(hdu.set_cells([0], [0, 1, 2], [[1, 2, 3]]))


def test_the_heap_goes_with_the_last_column_that_needs_it(folder):
    hdu = filled("PD", [[1, 2]]).insert_column("N", "J").delete_column("A")
    assert folder.reopen(hdu).header["PCOUNT"] == 0


@pytest.mark.parametrize(
    ("old", "values", "new", "converted"),
    [
        ("J", [1, None, -32768], "I", [1, None, -32768]),
        ("I", [1, None], "D", [1, None]),
        ("D", [3.0, None], "B", [3, None]),
        ("D", [0.1], "E", [float(np.float32(0.1))]),
        ("U", [65535], "J", [65535]),
        ("K", [2**63 - 1], "W", [2**63 - 1]),
        ("L", [True, False, None], "B", [1, 0, None]),
        ("B", [1, 0], "L", [True, False]),
        ("2X", ["10"], "L", [[True, False]]),
        ("3X", ["101"], "5X", [[1, 0, 1, 0, 0]]),
        ("3X", ["101"], "4A", ["101"]),
        ("E", [1.5], "M", [1.5]),
        ("C", [2 + 0j], "J", [2]),
        ("2E", [[1, 2]], "D", [[1, 2]]),
        ("2E", [[1, 2]], "3D", [[1, 2, None]]),
        ("3J", [[1, 2, 0]], "2J", [[1, 2]]),
        ("2J", [[1, None]], "PK", [[1, None]]),
        ("PE", [[1], [], [2, 3]], "2E", [[1, None], [None, None], [2, 3]]),
        ("PI", [[1], [2, None]], "QD", [[1], [2, None]]),
        ("20A", ["9007199254740993", ""], "K", [2**53 + 1, None]),
        ("E", [0.1, None], "8A", ["0.1", ""]),
        ("9A", ["ab", ""], "2A", ["ab", ""]),
        ("3A", ["ab", ""], "PA", ["ab", ""]),
        ("PA", ["ab", ""], "3A", ["ab", ""]),
        ("J", [], "PD", []),
        ("I6", [12, None], "F5.1", [12, None]),
        ("F6.1", [3.0, None], "I1", [3, None]),
        ("A5", ["1.5", ""], "E12.4", [1.5, None]),
    ],
    ids=str,
)
def test_a_new_format_converts_the_values(folder, old, values, new, converted):
    is_ascii = old[0].isalpha() and old[-1].isdigit()
    with fvengine.execution(chunk_rows=2):
        hdu = filled(old, values, ascii=is_ascii).change_column(0, tform=new)
    assert listed(hdu) == listed(folder.reopen(hdu)) == converted
    assert fitsverify_errors(folder.save(hdu)) == 0


@pytest.mark.parametrize(
    ("old", "values", "new"),
    [
        ("J", [1, 2, 40000], "I"),
        ("D", [1, 2, 2.5], "J"),
        ("D", [1, 2, 1e300], "E"),
        ("D", [1, 2, 2.0**63], "K"),
        ("K", [1, 2, 2**53 + 1], "D"),
        ("K", [1, 2, 2**63 - 1], "D"),
        ("J", [1, 0, 2], "L"),
        ("L", [1, 0, None], "X"),
        ("C", [1, 2, 1j], "D"),
        ("2J", [[1, 0], [2, 0], [3, 4]], "1J"),
        ("4A", ["1", "2", "x"], "J"),
        ("4A", ["a", "b", "abc"], "2A"),
        ("J", [1, 2, 100], "2A"),
    ],
    ids=str,
)
def test_a_value_that_would_change_is_refused_by_its_row(old, values, new):
    with fvengine.execution(chunk_rows=2), pytest.raises(fvengine.Error, match="A, row 3: "):
        filled(old, values).change_column(0, tform=new)


def test_a_new_format_keeps_the_keywords_that_still_apply(folder):
    cards = ("TSCAL1", 0.5), ("TNULL1", 20), ("TDISP1", "I5"), ("TUNIT1", "s")
    hdu = folder.table(numbers(*cards))
    narrow, real = (hdu.change_column(0, tform=tform) for tform in "ID")
    assert listed(narrow) == listed(real) == [5, None, 15]
    assert [narrow.header.get(name) for name, _ in cards] == [0.5, 20, "I5", "s"]
    assert [real.header.get(name) for name, _ in cards] == [None, None, None, "s"]
