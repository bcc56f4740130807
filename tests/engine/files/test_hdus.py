import numpy as np
import pytest
from astropy.io import fits

import fvengine
from tests.engine.files.building import (
    PRIMARY,
    fitsverify_errors,
    header,
    image,
    listed,
    numbers,
    padded,
)

PIXELS = np.arange(6, dtype="i2").reshape(2, 3)
FIRST = image(PIXELS, ("EXTEND", True), ("EXTNAME", "P"), ("CHECKSUM", "stale"))
TABLE = numbers(("EXTNAME", "T"))
IMAGE = image(PIXELS, ("EXTNAME", "I"), ("INHERIT", True), extension=True)


@pytest.mark.parametrize(
    ("edit", "names"),
    [
        (lambda d: d.move_hdu("I", 0), "I P T"),
        (lambda d: d.move_hdu("T", 0), "PRIMARY T P I"),
        (lambda d: d.move_hdu(0, 2), "PRIMARY T I P"),
        (lambda d: d.delete_hdu(0), "PRIMARY T I"),
        (lambda d: d.delete_hdu("T").delete_hdu(0), "I"),
        (lambda d: d.extract("I").delete_hdu(0), "PRIMARY"),
        (lambda d: d.extract("I", "T", "P"), "I T P"),
        (lambda d: d.extract("T"), "PRIMARY T"),
        (lambda d: fvengine.new().insert_hdu(1, d[0]), "PRIMARY P"),
        (lambda d: fvengine.new().insert_hdu(0, d["T"]), "PRIMARY T"),
    ],
)
def test_hdus_take_the_form_that_their_place_needs(folder, edit, names):
    path = folder.save(edit(folder.open(FIRST, TABLE, IMAGE)))
    with fits.open(path, checksum=True) as hdus:
        hdus.verify("exception")
        assert [hdu.name for hdu in hdus] == names.split()
        assert all(np.array_equal(hdu.data, PIXELS) for hdu in hdus if hdu.name in "PI")
    assert ("T" in names.split()) == (TABLE in path.read_bytes())
    assert fitsverify_errors(path) == 0


def test_extensions_move_byte_for_byte(folder):
    document = folder.open(FIRST, TABLE, IMAGE)
    assert folder.saved_bytes(document.move_hdu("T", -1)) == FIRST + IMAGE + TABLE
    assert document.extract("T").path is None


def test_random_groups_stay_first(folder):
    cards = ("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", 0), ("NAXIS2", 1), ("GROUPS", True)
    groups = header(("SIMPLE", True), *cards, ("PCOUNT", 0), ("GCOUNT", 1)) + padded(b"\1")
    with pytest.raises(fvengine.Error, match="first HDU"):
        folder.open(groups, TABLE).move_hdu(0, 1)


def test_new_tables_and_images(folder):
    document = fvengine.new().add_table("T", [("E", "D", "keV"), ("N", "U", None)], 2)
    document = document.add_table("A", [("X", "F8.2", "")], 1, ascii=True).add_image(
        "I", (2, 3), -32
    )
    path = folder.save(document)
    with fits.open(path) as hdus:
        assert hdus["T"].columns["E"].unit == "keV"
        assert hdus["T"].data["N"].tolist() == [0, 0]
        assert isinstance(hdus["A"], fits.TableHDU)
        assert hdus["I"].data.tolist() == [[0, 0, 0]] * 2
    assert listed(document["T"], "E") == [None, None]
    assert fitsverify_errors(path) == 0


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: d.add_image("I", (), 8),
        lambda d: d.add_image("I", (2, 0), 8),
        lambda d: d.add_image("I", (2,), 12),
        lambda d: d.add_image("I", (10**9, 10**9), 8),
        lambda d: d.add_table("T", ["A"]),
        lambda d: d.add_table("T", [("A", "J"), ("a", "J")]),
        lambda d: d.add_table("T", [("A", "J")], ascii=True),
        lambda d: d.add_table("T", [("A", "J")], -1),
        lambda d: d.insert_hdu(2, d[0]),
        lambda d: d.insert_hdu(0, d),
        lambda d: d.move_hdu(0, 1),
        lambda d: d.delete_hdu("NONE"),
    ],
)
def test_refusals(edit):
    with pytest.raises(fvengine.Error):
        edit(fvengine.new())


def test_a_pixel_changes_only_its_own_bytes(folder):
    cards = ("BZERO", 32768), "OBJECT  = Crab"
    hdu = folder.open(image(PIXELS, *cards), TABLE)[0]
    edited = hdu.set_pixel((1, 0), 65535).set_pixel((0, -1), "32775")
    stored = np.array([[0, 1, 7], [32767, 4, 5]], "i2")
    assert folder.saved_bytes(edited) == image(stored, *cards) + TABLE
    for section in ((), 1, (0, 2), np.s_[::-1, ::2], np.s_[:, 1]):
        assert edited.read(section).tolist() == (stored[section].astype(int) + 32768).tolist()
    assert hdu.read((1, 0)) == 32771


def test_a_null_pixel_gets_a_blank_that_no_other_uses(folder):
    hdu = folder.open(image(np.array([255, 254, 3], "u1")))[0].set_pixel(2, None)
    assert folder.reopen(hdu).read().tolist() == [255, 254, None]
    moved = folder.open(PRIMARY).insert_hdu(1, hdu)
    assert folder.reopen(moved)[1].read().tolist() == [255, 254, None]


@pytest.mark.parametrize(
    ("index", "value"), [((2, 0), 1), (0, 1), ((0, slice(2)), 1), ((0, 0), 1e6)]
)
def test_a_pixel_that_is_not_there_or_does_not_fit(folder, index, value):
    with pytest.raises(fvengine.Error):
        folder.open(FIRST)[0].set_pixel(index, value)


def test_compressed_pixels_cannot_be_edited_but_their_header_can(folder):
    fits.CompImageHDU(PIXELS).writeto(folder.path / "tiles.fits")
    hdu = fvengine.open(folder.path / "tiles.fits")[1]
    with pytest.raises(fvengine.Error, match="tile-compressed"):
        hdu.set_pixel((0, 0), 1)
    with pytest.raises(fvengine.Error, match="how the data are stored"):
        hdu.delete_keyword("TTYPE1")
    copy = folder.reopen(hdu.rename("SKY").document.extract("SKY"))
    assert copy[1].read().tolist() == PIXELS.tolist()
