import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.fits.cards import parse_typed_value
from tests.engine.files.building import fitsverify_errors, image, new_table, numbers

LONG = "it's a long string, " * 9 + "and it ends here"
FIRST_FREE = 8


def keywords(hdu):
    return [card.keyword for card in hdu.header.cards]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("A", 4),
        ("A", 2**64),
        ("A", 4.0),
        ("A", 1e-300),
        ("A", True),
        ("A", 1.5 - 2j),
        ("A", "it's / not a comment"),
        ("A", LONG),
        ("ESO DET TEMP", 153.2),
        ("ESO DET NAME", LONG),
    ],
    ids=lambda item: str(item)[:12],
)
def test_astropy_reads_what_is_written(folder, name, value):
    hdu = new_table("J").insert_card(FIRST_FREE, name, value, "the comment")
    path = folder.save(hdu)
    card = fits.getheader(path, 1).cards[FIRST_FREE]
    assert (card.keyword, card.value, card.comment) == (name, value, "the comment")
    assert type(folder.reopen(hdu).header[name]) is type(value)
    assert fitsverify_errors(path) == 0


def test_cards_by_position(folder):
    hdu = folder.table(numbers(("A", 1), ("B", LONG[:8].replace("'", "")), "HISTORY old"))
    hdu = hdu.insert_card(10, "COMMENT", "word " * 20).replace_card(13, "C", LONG)
    hdu = hdu.move_card(13, 10).move_card(11, 13).delete_card(11).replace_card(13, "HISTORY", "new")
    hdu = folder.reopen(hdu)
    assert keywords(hdu)[10:] == ["C", "A", "COMMENT", "HISTORY", "LONGSTRN"]
    assert (hdu.header["C"], hdu.header.cards[13].value) == (LONG, "new")


def test_deleting_a_keyword_takes_all_its_cards(folder):
    hdu = folder.table(
        numbers("A       = 'x&'", "CONTINUE  'y'", ("A", 2), "HISTORY 1", "HISTORY 2")
    )
    assert keywords(folder.reopen(hdu.delete_keyword("a").delete_keyword("HISTORY")))[10:] == []


def test_keywords_of_a_column_take_effect_at_once(folder):
    hdu = folder.table(numbers()).set_keyword("TSCAL1", 2).set_keyword("TNULL1", np.int16(20))
    assert hdu.read("N").tolist() == [20, None, 60]
    assert hdu.delete_keyword("TNULL1").replace_card(8, "TTYPE1", "M").read("M")[1] == 40


def test_renaming(folder):
    hdu = folder.table(numbers(("EXTNAME", "OLD"), ("HDUNAME", "OLD")))
    document = folder.reopen(hdu.rename("NEW", 3).document)
    assert document["NEW", 3].index == 1
    assert "OLD" not in document
    assert hdu.rename("").name == ""


def test_a_structural_card_may_change_its_comment(folder):
    hdu = folder.reopen(folder.table(numbers()).replace_card(4, "NAXIS2", 3, "rows"))
    assert (hdu.nrows, hdu.header.cards[4].comment) == (3, "rows")


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda hdu: hdu.set_keyword("naxis2", 1), "how the data are stored"),
        (lambda hdu: hdu.set_keyword("HIERARCH TFORM1", "E"), "how the data are stored"),
        (lambda hdu: hdu.delete_keyword("TFORM1"), "how the data are stored"),
        (lambda hdu: hdu.delete_card(0), "how the data are stored"),
        (lambda hdu: hdu.replace_card(4, "NAXIS2", 5), "how the data are stored"),
        (lambda hdu: hdu.replace_card(4, "COMMENT", "gone"), "how the data are stored"),
        (lambda hdu: hdu.replace_card(8, "NAXIS3", 1), "how the data are stored"),
        (lambda hdu: hdu.insert_card(9, "END", None), "how the data are stored"),
        (lambda hdu: hdu.move_card(7, 9), "how the data are stored"),
        (lambda hdu: hdu.move_card(8, 7), "must come first"),
        (lambda hdu: hdu.insert_card(7, "COMMENT", "x"), "must come first"),
        (lambda hdu: hdu.insert_card(9, "TTYPE1", "M"), "already"),
        (lambda hdu: hdu.insert_card(9, "CONTINUE", "x"), "cannot be the name"),
        (lambda hdu: hdu.insert_card(99, "A", 1), "from 0 to"),
        (lambda hdu: hdu.delete_card(99), "no card 99"),
        (lambda hdu: hdu.delete_keyword("NONE"), "no keyword NONE"),
        (lambda hdu: hdu.insert_card(9, "A", 1, "c" * 70), "characters of comment"),
        (lambda hdu: hdu.set_keyword("A", 1, "c" * 70), "characters of comment"),
        (lambda hdu: hdu.insert_card(9, "HISTORY", "two\nlines"), "printable ASCII"),
        (lambda hdu: hdu.rename("x" * 69), "68 characters"),
        (lambda hdu: hdu.rename("T", 1.5), "whole number"),
    ],
)
def test_the_structure_is_protected(edit, reason):
    with pytest.raises(fvengine.Error, match=reason):
        edit(new_table("J"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TNULL1", "x"),
        ("TNULL1", 1.5),
        ("TNULL1", 40000),
        ("TNULL2", 0),
        ("TSCAL1", "2"),
        ("TSCAL1", 0),
        ("TZERO3", 1),
        ("TDIM2", "(2,2)"),
        ("TDIM2", "6"),
        ("TUNIT4", "m"),
        ("TTYPE1", LONG),
        ("EXTNAME", 5),
        ("EXTNAME", None),
        ("EXTVER", True),
        ("BLANK", 0),
        ("EXTEND", True),
        ("DATE-OBS", "2023-02-29"),
        ("A", float("nan")),
        ("A", 10**90),
        ("A", [1]),
        ("A", "é"),
    ],
    ids=lambda item: str(item)[:12],
)
def test_a_value_that_the_standard_forbids_is_refused(name, value):
    with pytest.raises(fvengine.Error):
        new_table("I", "6E", "2A").set_keyword(name, value)


@pytest.mark.parametrize(("dtype", "value"), [("i2", 1.5), ("i2", "0"), ("u1", -1), ("f4", 0)])
def test_blank_must_suit_the_pixels(folder, dtype, value):
    with pytest.raises(fvengine.Error, match="BLANK"):
        folder.open(image(np.zeros(2, dtype)))[0].set_keyword("BLANK", value)


def test_checksums_are_right_before_the_save_too(folder):
    hdu = folder.table(numbers()).update_checksums()
    assert hdu.header["DATASUM"] == "60"
    assert hdu.header["CHECKSUM"] == folder.reopen(hdu).header["CHECKSUM"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4", 4),
        (" 4.0 ", 4.0),
        ("1d3", 1000.0),
        ("T", True),
        ("F", False),
        ("'4'", "4"),
        ('"T"', "T"),
        ("'it''s'", "it's"),
        ("''", ""),
        ("Crab / M1", "Crab / M1"),
        ("(1, 2)", 1 + 2j),
        ("(3)", "(3)"),
        ("", None),
    ],
)
def test_what_a_person_types_as_a_value(text, value):
    found = parse_typed_value(text)
    assert (found, type(found)) == (value, type(value))
