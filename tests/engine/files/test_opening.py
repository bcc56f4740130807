import bz2
import gzip
import shutil
import struct
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.fits.source import is_fits
from tests.engine.files.building import PRIMARY, header, image, listed, numbers, padded, table


@pytest.mark.parametrize("dtype", ["u1", "i2", "i4", "i8", "f4", "f8"])
@pytest.mark.parametrize("shape", [(5,), (2, 3), (1, 2, 1, 3, 2)])
def test_images_of_every_type_and_number_of_axes(folder, dtype, shape):
    pixels = np.arange(np.prod(shape), dtype=dtype).reshape(shape)
    document = folder.open(image(pixels), image(pixels, extension=True))
    assert [hdu.read().tolist() for hdu in document] == [pixels.tolist()] * 2


def test_scaling_and_blank(folder):
    cards = ("BSCALE", 0.5), ("BZERO", 10), ("BLANK", 2)
    assert folder.open(image(np.array([1, 2, 3], "i2"), *cards))[0].read().tolist() == [
        10.5,
        None,
        11.5,
    ]


def test_blank_means_nothing_for_reals(folder):
    document = folder.open(image(np.array([2, np.nan, np.inf], "f4"), ("BLANK", 2)))
    assert document[0].read().tolist() == [2, None, np.inf]
    assert "BLANK" in document.notices[0]


SECTIONS = [(), 1, (-1, 2), (2, 3, 4), np.s_[::-1, 1, 1::2], np.s_[:, 3:0:-2, ::-3], np.s_[1:1]]


@pytest.mark.parametrize("section", SECTIONS, ids=str)
@pytest.mark.parametrize("is_compressed", [False, True])
def test_sections_are_those_of_numpy(folder, section, is_compressed):
    pixels = np.arange(60, dtype="i2").reshape(3, 4, 5)
    path = folder.path / "cube.fits"
    (fits.CompImageHDU if is_compressed else fits.ImageHDU)(pixels).writeto(path)
    with fvengine.execution(chunk_rows=2):
        assert fvengine.open(path)[1].read(section).tolist() == pixels[section].tolist()


def test_a_large_image_is_read_in_chunks_that_can_be_cancelled(folder):
    pixels = np.random.default_rng(1).integers(0, 256, (1, 2, 600, 600), "u1")
    hdu, fractions, cancel = folder.open(image(pixels))[0], [], threading.Event()
    with fvengine.execution(chunk_rows=250, progress=fractions.append):
        assert np.array_equal(hdu.read(), pixels)
    assert len(fractions) == 5
    stopping = fvengine.execution(chunk_rows=250, cancel=cancel, progress=lambda _: cancel.set())
    with stopping, pytest.raises(fvengine.Cancelled):
        hdu.read()


@pytest.mark.parametrize("method", ["RICE_1", "GZIP_1", "GZIP_2", "HCOMPRESS_1"])
def test_compressed_images_keep_their_nulls_and_scaling(folder, method):
    reals = np.random.default_rng(2).normal(size=(16, 16)).astype("f4")
    reals[3, 4] = np.nan
    unsigned = np.arange(65280, 65536, dtype="u2").reshape(16, 16)
    path = folder.path / "tiles.fits"
    hdus = [fits.CompImageHDU(unsigned, compression_type=method), fits.CompImageHDU(reals)]
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(path)
    document = fvengine.open(path)
    assert np.array_equal(document[1].read(), unsigned)
    assert np.argwhere(document[2].read().mask).tolist() == [[3, 4]]
    assert np.ma.allclose(document[2].read(), reals, atol=0.2)


@pytest.mark.parametrize(
    ("tform", "cell", "cards", "value"),
    [
        ("3L", b"TF\0", [], [True, False, None]),
        ("10X", b"\xa0\x40", [], [1, 0, 1, 0, 0, 0, 0, 0, 0, 1]),
        ("B", b"\xff", [], 255),
        ("B", b"\x00", [("TZERO1", -128)], -128),
        ("I", b"\x7f\xff", [("TZERO1", 32768)], 65535),
        ("2I", b"\0\1\0\2", [("TSCAL1", 0.5), ("TZERO1", 1), ("TNULL1", 2)], [1.5, None]),
        ("J", struct.pack(">i", -5), [], -5),
        ("K", struct.pack(">q", 2**63 - 1), [], 2**63 - 1),
        ("K", struct.pack(">q", 2**63 - 1), [("TZERO1", 2**63)], 2**64 - 1),
        ("8A", b" ab c   ", [], " ab c"),
        ("8A", b"ab\0junk ", [], "ab"),
        ("6A", b"abcde ", [("TDIM1", "(2,3)")], ["ab", "cd", "e"]),
        ("2E", struct.pack(">2f", np.nan, np.inf), [], [None, np.inf]),
        ("D", struct.pack(">d", 0.1), [], 0.1),
        ("C", struct.pack(">2f", 1, -2), [], 1 - 2j),
        ("M", struct.pack(">2d", 0.1, 2), [], 0.1 + 2j),
        ("6B", bytes(range(6)), [("TDIM1", "(3,2)")], [[0, 1, 2], [3, 4, 5]]),
        ("0D", b"", [], []),
        ("0A", b"", [], ""),
        ("0X", b"", [], []),
        ("0L", b"", [], []),
        ("PI(2)", struct.pack(">2i", 2, 1), [], [0x6263, 0x6465]),
        ("QB", struct.pack(">2q", 3, 0), [("TNULL1", 98)], [97, None, 99]),
        ("PA", struct.pack(">2i", 4, 1), [], "bcde"),
        ("PX", struct.pack(">2i", 3, 0), [], [0, 1, 1]),
        ("PD", struct.pack(">2i", 0, 99), [], []),
    ],
)
def test_every_binary_format(folder, tform, cell, cards, value):
    hdu = folder.table(table([("A", tform), ("END", "B")], [cell + b"\7"], *cards, heap=b"abcde"))
    assert (listed(hdu, "A"), listed(hdu, "END")) == ([value], [7])


def test_the_heap_starts_at_theap(folder):
    content = table([("A", "PA")], [struct.pack(">2i", 2, 0)], ("THEAP", 11), heap=b"...ok")
    assert listed(folder.table(content)) == ["ok"]


@pytest.mark.parametrize("name", ["A3DTABLE", "3DTABLE"])
def test_old_names_of_the_binary_table(folder, name):
    assert listed(folder.table(table([("A", "B")], [b"\5"], extension=name))) == [5]


@pytest.mark.parametrize(
    ("tform", "field", "value"),
    [
        ("I5", "- 2 3", -23),
        ("I5", "     ", 0),
        ("I5", "  ***", None),
        ("F6.2", "  1234", 12.34),
        ("F6.2", "  12.5", 12.5),
        ("D9.2", " 1.5D+02 ", 150),
        ("E9.2", "  125E+01", 12.5),
        ("E9.2", " 1.25-101", 1.25e-101),
        ("A4", "ab  ", "ab"),
    ],
)
def test_ascii_tables_follow_fortran(folder, tform, field, value):
    cards = ("TBCOL1", 2), ("TNULL1", "***")
    content = table([("A", tform)], [f"|{field}|".encode()], *cards, extension="TABLE")
    assert listed(folder.table(content)) == [value]


def test_random_groups_are_a_table(folder):
    cards = [("SIMPLE", True), ("BITPIX", 16), ("NAXIS", 2), ("NAXIS1", 0), ("NAXIS2", 2)]
    cards += [("GROUPS", True), ("PCOUNT", 2), "GCOUNT  = 2.", ("BSCALE", 2)]
    cards += [("PTYPE1", "DATE"), ("PZERO1", 2450000), ("PTYPE2", "DATE"), ("PSCAL2", 0.25)]
    groups = folder.open(header(*cards), padded(struct.pack(">8h", *range(8))), numbers())[0]
    assert listed(groups, "DATE") == [2450000.25, 2450005.25]
    assert listed(groups, "DATA") == [[4, 6], [12, 14]]
    assert listed(groups.document[1]) == [10, 20, 30]
    assert folder.reopen(groups.set_keyword("OBJECT", "M1")).header["OBJECT"] == "M1"
    with pytest.raises(fvengine.Error, match="random groups"):
        groups.set_cell(0, "DATE", 1)


def test_continue_and_hierarch(folder):
    cards = "LONG    = 'it''s &' / one", "CONTINUE  'long' / two", "HIERARCH ESO DET TEMP = 153.2"
    found = folder.table(numbers(*cards)).header
    assert (found["LONG"], found["eso det temp"]) == ("it's long", 153.2)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
def test_compression_is_known_by_the_first_bytes(folder, compress):
    path, fractions = folder.write(compress(PRIMARY + numbers()) + b"tape junk"), []
    with fvengine.execution(progress=fractions.append):
        assert listed(fvengine.open(path)[1]) == [10, 20, 30]
    assert fractions[-1] == 1
    assert is_fits(path)
    assert not is_fits(folder.write(compress(b"a,b\n1,2\n")))


def test_unpacking_stops_before_the_disk_is_full(folder, monkeypatch):
    path = folder.write(gzip.compress(PRIMARY))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(fvengine.Error, match="not enough room"):
        fvengine.open(path)


def test_an_unknown_extension_is_kept(folder):
    cards = ("BITPIX", 8), ("NAXIS", 1), ("NAXIS1", 3000), ("PCOUNT", 0), ("GCOUNT", 1)
    foreign = header(("XTENSION", "FOREIGN"), *cards) + padded(b"x" * 3000)
    document = folder.open(PRIMARY, foreign, numbers())
    assert (document[1].kind, document[1].header["NAXIS1"]) == ("unknown", 3000)
    assert foreign in folder.saved_bytes(document[2].delete_rows(0))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"a,b\n1,2\n", "not a FITS file"),
        (gzip.compress(b"a,b\n1,2\n", mtime=0), "not a FITS file"),
        (gzip.compress(PRIMARY, mtime=0)[:10], "cut short"),
        (gzip.compress(PRIMARY, mtime=0)[:-8] + bytes(8), "damaged gzip"),
        (PRIMARY[:200], "cut short"),
    ],
    ids=range(6),
)
def test_a_refusal_says_why(folder, content, message):
    with pytest.raises(fvengine.Error, match=message):
        folder.open(content)


def test_a_name_is_only_ever_a_local_path(folder):
    for name in (folder.path / "absent.fits", "file:///absent.fits", "| cat"):
        with pytest.raises(fvengine.Error, match="There is no file"):
            fvengine.open(name)
    with pytest.raises(fvengine.Error, match="a folder"):
        fvengine.open(folder.path)


def test_too_many_cards_are_refused(folder):
    with pytest.raises(fvengine.Error, match="1,000,000 cards"):
        folder.open(PRIMARY[:240], b"HISTORY".ljust(80) * 1_000_000, b"END".ljust(80))


def test_a_cancel_is_not_mistaken_for_a_flaw(folder):
    class AfterTwoLooks(threading.Event):
        looks = 0

        def is_set(self):
            self.looks += 1
            return self.looks > 2

    path = folder.write(PRIMARY + numbers(*["HISTORY"] * 5000))
    with fvengine.execution(cancel=AfterTwoLooks()), pytest.raises(fvengine.Cancelled):
        fvengine.open(path)
