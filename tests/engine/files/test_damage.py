"""Whatever is done to a file, it gives values, notices or a clear refusal."""

import gzip
import io
import random
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.verify import verify
from tests.engine.files.building import Folder, card, header, new_table, padded

WILD_VALUES = (
    *("0", "-1", "1", "2", "3", "64", "999", "1000", "70000", "200000000", "2147483648", "9" * 19),
    *("9" * 60, "1E400", "1E-320", "1.5", "T", "", "'", "''", "'x'", "(1,2)", "'0A'", "'0PE'"),
    *("'200000000X'", "'99999999999E'", "'QM(99999999999)'", "'PA'", "'I99'", "'F3.999999999'"),
    *("'(0,5)'", "'(99999,99999)'", "'TABLE'", "'BINTABLE'", "'IMAGE'", "'GZIP_1'", "'PLIO_1'"),
)
MOST_MEMORY = 100 << 20


@pytest.fixture(scope="module")
def sound_files(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("sound"))
    binary = new_table("U", "6E", "4A", "9X", "L", "PJ", "QA", nrows=3).set_keyword(
        "TDIM2", "(3,2)"
    )
    binary = binary.set_cells([0], [0, 2, 5, 6], [[None, "ab", [1, 2, 3], "text"]])
    ascii_table = new_table("I4", "F8.2", "A3", ascii=True).set_cell(0, 0, None)
    picture = fvengine.new().add_image("I", (2, 3), 16)[1].set_keyword("BSCALE", 2)
    cards = ("BITPIX", 16), ("NAXIS", 2), ("NAXIS1", 0), ("NAXIS2", 3), ("GROUPS", True)
    groups = header(("SIMPLE", True), *cards, ("PCOUNT", 1), ("GCOUNT", 2), ("PSCAL1", 2))
    tiles = io.BytesIO()
    fits.CompImageHDU(np.arange(600, dtype="i2").reshape(20, 30)).writeto(tiles)
    return {
        "binary": folder.saved_bytes(binary.update_checksums()),
        "ascii": folder.saved_bytes(ascii_table),
        "image": folder.saved_bytes(picture.document.move_hdu(1, 0)),
        "groups": groups + padded(bytes(range(16))),
        "tiles": tiles.getvalue(),
    }


def damaged(content, chance):
    content = bytearray(content)
    cards = [at for at in range(0, len(content), 80) if content[at + 8 : at + 10] == b"= "]
    for _ in range(chance.randint(1, 2)):
        at, kind = chance.choice(cards), chance.random()
        if kind < 0.6:
            content[at + 10 : at + 80] = chance.choice(WILD_VALUES).encode().ljust(70)
        elif kind < 0.7:
            content[at : at + 80] = b" " * 80
        elif kind < 0.8:
            content[at + chance.randrange(30)] = chance.randrange(256)
        else:
            content[-2880 + chance.randrange(200)] = chance.randrange(256)
    if chance.random() < 0.1:
        content = bytearray(gzip.compress(content, mtime=0))
        content[chance.randrange(len(content))] ^= chance.randrange(2)
    if chance.random() < 0.2:
        del content[chance.randrange(len(content)) :]
    return bytes(content)


def use(document, folder):
    """Do what the window does on opening a file, and some edits."""
    assert all(isinstance(notice, str) for notice in verify(document))
    for hdu in document:
        steps = [lambda hdu=hdu: folder.save(hdu.set_keyword("NOTE", 1))]
        if isinstance(hdu, fvengine.Image):
            steps.append(lambda hdu=hdu: hdu.read((slice(100),) * len(hdu.shape)))
        if isinstance(hdu, fvengine.Table):
            steps += [lambda hdu=hdu, n=n: hdu.read(n, slice(100)) for n in range(len(hdu.columns))]
        if isinstance(hdu, fvengine.Table) and 0 < hdu.nrows < 1000:
            steps.append(lambda hdu=hdu: folder.save(hdu.insert_rows(0, 1).delete_column(0)))
        for step in steps:
            with suppress(fvengine.Error):
                step()


@pytest.mark.parametrize("kind", ["binary", "ascii", "image", "groups", "tiles"])
def test_random_damage(folder, sound_files, kind):
    chance, opened = random.Random(kind), 0
    tracemalloc.start()
    try:
        for _ in range(40):
            content = damaged(sound_files[kind], chance)
            try:
                document = folder.open(content)
            except fvengine.Error:
                continue
            opened += 1
            use(document, folder)
            assert content.startswith(b"\x1f\x8b") or folder.saved_bytes(document) == content
        assert tracemalloc.get_traced_memory()[1] < MOST_MEMORY
    finally:
        tracemalloc.stop()
    assert opened


@pytest.mark.parametrize(
    ("name", "value"), [("TFIELDS", 2**31), ("ZNAXIS2", 10**6), ("ZTILE1", -1), ("ZVAL1", 0)]
)
def test_tiles_that_do_not_suit_their_header_are_refused(folder, sound_files, name, value):
    content = sound_files["tiles"]
    at = content.index(f"{name:8}=".encode())
    document = folder.open(content[:at], card(name, value).encode().ljust(80), content[at + 80 :])
    with pytest.raises(fvengine.Error, match="cannot be unpacked"):
        document[1].read()


def test_tiles_are_read_despite_flawed_cards_and_without_their_usual_size(folder, sound_files):
    content = sound_files["tiles"]
    at = content.index(b"ZTILE1  =")
    document = folder.open(content[:at], b"OBJECT  = Crab".ljust(160), content[at + 160 :])
    assert document[1].read().ravel().tolist() == list(range(600))


def test_every_cut_is_reported(folder, sound_files):
    content = sound_files["binary"]
    for length in range(1, len(content), 131):
        with suppress(fvengine.Error):
            document = folder.open(content[:length])
            assert document.notices
            use(document, folder)
