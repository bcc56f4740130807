import gzip
import struct

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.verify import checksum_state, verify
from tests.engine.files.building import PRIMARY, card, image, listed, numbers, table

ROWS = [struct.pack(">i", value) for value in (10, 20, 30)]
TWICE = [row * 2 for row in ROWS]


def swapped(content, first, second):
    cards = [content[at : at + 80] for at in range(0, len(content), 80)]
    cards[first], cards[second] = cards[second], cards[first]
    return b"".join(cards)


def respelt(name, value, text):
    return numbers().replace(card(name, value).encode(), f"{name:8}= {text:>20}".encode())


FLAWS = {
    "not padded": numbers()[: 2880 + 12],
    "7 extra bytes": numbers() + b"garbage",
    "2,880 extra bytes": numbers() + bytes(2880),
    "CHECKSUM is wrong": numbers(("CHECKSUM", "9c2EAc0D9c0DAc0D")),
    "DATASUM is wrong": numbers(("DATASUM", "61")),
    "CHECKSUM is blank": numbers(("CHECKSUM", "")),
    "DATASUM is blank": numbers("DATASUM ="),
    "DATASUM is not a number": numbers(("DATASUM", "unknown")),
    "TSCAL1 has a lower-case exponent": numbers("TSCAL1  = 1.0e0"),
    "NAXIS2 has a real number": respelt("NAXIS2", 3, "3."),
    "TLMAX1 has a number written as quoted text": numbers(("TLMAX1", "4096")),
    "OBJECT has a string without quotes": numbers("OBJECT  = Crab nebula"),
    "out of order": swapped(numbers(), 2, 7),
    "OBSERVER has bytes that are not printable ASCII": numbers(("OBSERVER", "Ångström")),
    "Column 1 has no name": table([("", "J")], ROWS),
    "Columns 1 and 2 have the same name": table([("N", "J"), ("n", "J")], TWICE),
    "not an identifier": table([("N-1", "J")], ROWS),
    "HDUs 1 and 2 have the same name": numbers(("EXTNAME", "GTI")) * 2,
    "TFORM1 is not standard: 'J4'": table([("N", "J4")], ROWS),
    "TFORM1 is not standard: ' 1 J'": table([("N", " 1 J")], ROWS),
    "TDIM1 is ignored": numbers(("TDIM1", "(2,2)")),
    "TNULL2 has no meaning": table([("N", "J"), ("E", "E")], TWICE, ("TNULL2", 0)),
}


@pytest.mark.parametrize(("notice", "content"), FLAWS.items(), ids=FLAWS)
def test_a_flaw_is_noticed_read_past_and_kept(folder, notice, content):
    document = folder.open(PRIMARY, content)
    [found] = verify(document)
    assert notice in found
    assert "is wrong" in notice or document.notices == [found]
    assert listed(document[1]) == [10, 20, 30]
    assert folder.saved_bytes(document) == PRIMARY + content
    edited = folder.reopen(document[1].insert_column("NEW", "D", at=0).set_cell(1, 1, 21))
    assert listed(edited, 1) == [10, 21, 30]


def test_a_sound_file_has_no_notices(folder):
    versions = [numbers(("EXTNAME", "GTI"), ("EXTVER", version)) for version in (1, 2)]
    assert verify(folder.open(PRIMARY, *versions)) == []


def test_flawed_cards_have_the_right_values(folder):
    cards = (
        "A       = 1.5e3",
        "B       = 2.5d-1",
        "C       = 12/03/98 / a date",
        "D       = 'caf\xe9'",
    )
    found = folder.table(numbers(*cards)).header
    assert [found[name] for name in "ABCD"] == [1500, 0.25, "12/03/98", "café"]


def test_a_tdim_that_disagrees_hides_nothing(folder):
    hdu = folder.table(table([("V", "4B")], [bytes([1, 2, 3, 4])], ("TDIM1", "(1,2)")))
    assert listed(hdu) == [[1, 2, 3, 4]]


def test_a_notice_goes_when_its_flaw_is_mended(folder):
    hdu = folder.table(table([("N-1", "J4")], ROWS, "OBJECT  = Crab"))
    mended = hdu.change_column(0, name="N", tform="J").set_keyword("OBJECT", "M1")
    assert (len(hdu.document.notices), mended.document.notices) == (3, [])


def test_the_state_of_checksums(folder):
    path = folder.path / "sums.fits"
    fits.PrimaryHDU(np.arange(5, dtype="u1")).writeto(path, checksum=True)
    content, hdu = path.read_bytes(), fvengine.open(path)[0]
    assert checksum_state(hdu) == "CHECKSUM and DATASUM are right."
    assert checksum_state(folder.open(content[:2885])[0]) == "CHECKSUM and DATASUM are right."
    assert "DATASUM is wrong" in checksum_state(folder.open(content[:-1], b"\1")[0])
    assert "cut short" in checksum_state(folder.open(content[:2882])[0])
    assert "when the file is saved" in checksum_state(hdu.set_pixel(0, 9))
    assert "no checksums" in checksum_state(fvengine.new()[0])


def test_a_file_cut_short_shows_its_whole_rows(folder):
    document = folder.open(PRIMARY, numbers()[: 2880 + 9])
    assert document.is_cut_short
    assert listed(document[1]) == [10, 20]
    assert "3 bytes" in document.notices[0]
    with pytest.raises(fvengine.Error, match="another name"):
        document.save(document.path, overwrite=True, force=True)
    assert listed(folder.reopen(document)[1]) == [10, 20]
    for edited in (document[1].rename("T").document, document.add_image("I", (2,), 8)):
        reopened = folder.reopen(edited)
        assert (reopened.notices, listed(reopened[1])) == ([], [10, 20])


def test_a_row_is_not_whole_without_its_array(folder):
    rows = [struct.pack(">2i", 2, offset) for offset in (0, 2, 4)]
    hdu = folder.table(table([("A", "PA")], rows, heap=b"aabbcc")[: 2880 + 24 + 5])
    assert listed(hdu) == ["aa", "bb"]
    assert listed(folder.reopen(hdu.set_cell(0, 0, "x"))) == ["x", "bb"]


def test_the_lost_part_of_an_image_is_null(folder):
    document = folder.open(image(np.arange(6, dtype="i2").reshape(3, 2))[: 2880 + 7])
    assert document[0].read().tolist() == [[0, 1], [2, None], [None, None]]
    for edit in (
        lambda: document[0].set_pixel((0, 0), 1),
        lambda: document.add_image("I", (1,), 8),
    ):
        with pytest.raises(fvengine.Error, match="cut short"):
            edit()


def test_a_cut_in_a_header_or_a_compressed_stream(folder):
    noise = np.random.default_rng(3).integers(0, 256, 50_000, "u1")
    packed = gzip.compress(PRIMARY + numbers() + image(noise, extension=True))
    for content in (PRIMARY + numbers() + numbers()[:400], packed[:30_000]):
        document = folder.open(content)
        assert document.is_cut_short
        assert "cut short" in document.notices[-1]
        assert listed(document[1]) == [10, 20, 30]
