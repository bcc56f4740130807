import bz2
import errno
import gzip
import os
import signal
import stat
import struct
import subprocess
import sys
import threading

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from tests.engine.files.building import (
    PRIMARY,
    card,
    fitsverify_errors,
    image,
    listed,
    numbers,
    table,
)

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")
ODD_CARDS = "TSCAL2  = 5.0e-1 / odd  spelling", "TNULL2  =   7", "", "COMMENT   as it was"


def odd_table(last_cell):
    """Bytes that a reader and writer would tidy: a NaN's payload, text after a zero, spare bits."""
    columns = [("L", "2L"), ("I", "1I"), ("E", "E"), ("S", "4A"), ("X", "3X"), ("P", "PB(2)")]
    row = b"\0T" + b"\0\7" + b"\x7f\xc1\x23\x45" + b"a\0zz" + b"\xff" + struct.pack(">2i", 2, 1)
    rows = [row + b"\1??", row + last_cell + b"??"]
    return table([*columns, ("N", "B")], rows, *ODD_CARDS, heap=b"_ab_")


def test_an_edit_changes_only_its_own_bytes(folder):
    flawed = numbers("OBJECT  = Crab", ("CHECKSUM", "stale"))
    document = folder.open(PRIMARY, odd_table(b"\2"), flawed, b"tail")
    saved = folder.saved_bytes(document[1].set_cell(1, "N", 9))
    assert saved == PRIMARY + odd_table(b"\x09") + flawed + b"tail"


def test_edits_that_cancel_out_give_the_same_bytes(folder):
    hdu = folder.table(odd_table(b"\2"))
    hdu = hdu.insert_column("NEW", "3D", at=1).insert_rows(1, 2).move_column("I", 5)
    hdu = hdu.move_column("I", 2).delete_rows([1, 2]).delete_column("NEW").sort("-N").sort("N")
    assert folder.saved_bytes(hdu) == PRIMARY + odd_table(b"\2")


def test_an_ascii_table_keeps_what_lies_between_its_fields(folder):
    def content(field):
        cards = ("TBCOL1", 6), ("TBCOL2", 2)
        rows = [b"[- 1|+2.]", b"[" + field + b"| 30]"]
        return table([("A", "F3.1"), ("B", "I3")], rows, *cards, extension="TABLE")

    hdu = folder.table(content(b"007"))
    assert folder.saved_bytes(hdu.set_cell(1, "B", 5)) == PRIMARY + content(b"  5")


def test_overlapping_ascii_fields_are_parted_before_one_changes(folder):
    cards = ("TBCOL1", 1), ("TBCOL2", 3)
    hdu = folder.table(table([("A", "A4"), ("B", "I2")], [b"ab12"], *cards, extension="TABLE"))
    edited = folder.reopen(hdu.set_cell(0, "B", 34))
    assert (listed(edited, "A"), listed(edited, "B")) == (["ab12"], [34])


def test_an_unpadded_block_is_padded_when_it_must_be(folder):
    document = folder.open(PRIMARY, numbers()[: 2880 + 12])
    assert folder.saved_bytes(document[1].set_cell(0, 0, 10)) == PRIMARY + numbers()
    assert folder.saved_bytes(document.insert_hdu(2, document[1])).startswith(PRIMARY + numbers())
    with_tail = folder.open(PRIMARY, b"tail").insert_hdu(1, document[1])
    assert folder.saved_bytes(with_tail) == PRIMARY + numbers() + b"tail"


NUMBERED = (
    *("TUNIT{}", "TLMIN{}", "TDMAX{}", "TCTYP{}", "TCRVL{}", "TCTY{}A", "TCRP{}B", "1CTYP{}"),
    *("2CRV{}A", "12PC{}", "21CD{}A", "TV{}_1", "TPV{}_2", "1V{}_3", "1S{}_0", "WCSN{}A", "LONP{}"),
    *("EQUI{}A", "RFRQ{}", "MJDOB{}", "TCOMM{}", "TUCD{}", "TDRPX{}", "TP{0}_{0}"),
)


@pytest.mark.parametrize(
    ("edit", "number"),
    [
        (lambda hdu: hdu.insert_column("NEW", "J", at=0), 10),
        (lambda hdu: hdu.move_column("C9", 1), 2),
        (lambda hdu: hdu.move_column("C1", 8), 8),
        (lambda hdu: hdu.delete_column("C2"), 8),
        (lambda hdu: hdu.delete_column("C9"), None),
    ],
)
def test_numbered_keywords_follow_their_column(folder, edit, number):
    cards = [(name.format(9), name) for name in NUMBERED] + [("ONTIME9", 1), ("TEMP9", 2)]
    hdu = folder.table(table([(f"C{n}", "B") for n in range(1, 10)], [bytes(9)], *cards))
    found = folder.reopen(edit(hdu)).header
    followed = {name: value for name, value in found.items() if value in NUMBERED}
    assert followed == {name.format(number): name for name in NUMBERED if number}
    assert (found["ONTIME9"], found["TEMP9"]) == (1, 2)


def test_a_wcs_matrix_follows_both_its_columns(folder):
    hdu = folder.table(table([("X", "B"), ("Y", "B")], [bytes(2)], ("TP1_2", 0.5)))
    assert hdu.move_column("Y", 0).header["TP2_1"] == 0.5
    assert not [name for name in hdu.delete_column("Y").header if name.startswith("TP")]


@pytest.mark.parametrize("name", ["out.fits", "out.fits.gz"])
def test_an_edited_hdu_gets_right_checksums(folder, name):
    stale = "CHECKSUM= 'stale' / free format", ("DATASUM", "")
    ascii_table = table([("A", "I3")], [b"  1"], ("TBCOL1", 1), *stale, extension="TABLE")
    document = folder.open(
        image(np.arange(3, dtype="u1"), ("EXTEND", True)), numbers(*stale), ascii_table
    )
    document = document[0].update_checksums().set_pixel(1, 7).document
    document = document[1].insert_column("S", "3A").set_cell(0, "S", "abc").document
    with fvengine.execution(chunk_rows=1):
        document[2].insert_rows(0, 1).document.save(folder.path / name)
    unpack = gzip.decompress if name.endswith(".gz") else bytes
    path = folder.write(unpack((folder.path / name).read_bytes()))
    with fits.open(path) as hdus:
        assert [(hdu.verify_checksum(), hdu.verify_datasum()) for hdu in hdus] == [(1, 1)] * 3
    assert fitsverify_errors(path) == 0


def test_calculations_and_filters_leave_history(folder):
    hdu = folder.reopen(folder.table(numbers()).calculate("M", "N * 2").filter("M > 20"))
    first, second = (found.value for found in hdu.header.cards if found.keyword == "HISTORY")
    assert "M = N * 2" in first
    assert "M > 20" in second


def test_no_file_is_overwritten_unasked(folder):
    path = folder.write(b"precious")
    with pytest.raises(fvengine.Error, match="exists already"):
        fvengine.new().save(path)
    assert path.read_bytes() == b"precious"


@posix_only
def test_a_save_keeps_permissions_and_follows_a_link(folder):
    path, link = folder.write(PRIMARY + numbers()), folder.path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    fvengine.open(link)[1].delete_rows(0).document.save(link, overwrite=True)
    assert link.is_symlink()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert listed(fvengine.open(path)[1]) == [20, 30]


def test_compression_follows_the_file_or_else_the_suffix(folder):
    content = PRIMARY + numbers()
    document = folder.open(bz2.compress(content))
    document.save(document.path, overwrite=True)
    assert bz2.decompress(document.path.read_bytes()) == content
    for name, unpack in {"a.fits": bytes, "a.gz": gzip.decompress, "a.bz2": bz2.decompress}.items():
        document.save(folder.path / name)
        assert unpack((folder.path / name).read_bytes()) == content


def test_a_cancelled_save_leaves_only_the_original(folder):
    hdu, cancel = folder.table(numbers()).delete_rows(0), threading.Event()
    stopping = fvengine.execution(chunk_rows=1, cancel=cancel, progress=lambda _: cancel.set())
    with stopping, pytest.raises(fvengine.Cancelled):
        hdu.document.save(hdu.document.path, overwrite=True)
    assert [path.read_bytes() for path in folder.path.iterdir()] == [PRIMARY + numbers()]


def test_a_disk_that_fills_at_the_flush_leaves_only_the_original(folder, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    document = folder.table(numbers()).delete_rows(0).document
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(fvengine.Error, match="no space left"):
        document.save(document.path, overwrite=True)
    assert [path.read_bytes() for path in folder.path.iterdir()] == [PRIMARY + numbers()]


SAVE_IN_A_CHILD = """
import os, resource, signal, sys, threading
import fvengine

path, mishap = sys.argv[1:]
document = fvengine.open(path)[1].insert_rows(0, 500_000).document
if mishap == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

def progress(fraction):
    if mishap == "killed" and fraction > 0.5:
        os.kill(os.getpid(), signal.SIGKILL)

try:
    with fvengine.execution(progress=progress, threads=2):
        document.save(path, overwrite=True)
except fvengine.Error as refusal:
    print(refusal, threading.active_count())
"""


def save_in_a_child(path, mishap):
    command = [sys.executable, "-c", SAVE_IN_A_CHILD, path, mishap]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@posix_only
def test_a_killed_save_leaves_the_original_whole(folder):
    path = folder.write(PRIMARY + numbers())
    assert save_in_a_child(path, "killed").returncode == -signal.SIGKILL
    assert path.read_bytes() == PRIMARY + numbers()


@posix_only
def test_a_save_that_runs_out_of_room_leaves_only_the_original(folder):
    child = save_in_a_child(folder.write(PRIMARY + numbers()), "full")
    assert child.stdout.endswith("could not be saved: file too large. 1\n")
    assert [path.read_bytes() for path in folder.path.iterdir()] == [PRIMARY + numbers()]


@pytest.mark.parametrize("content", [b"", PRIMARY + numbers(values=(1, 2, 3))], ids=["cut", "same"])
def test_a_file_rewritten_in_place_is_neither_read_nor_copied(folder, content):
    hdu = folder.table(numbers())
    path = hdu.document.path
    path.write_bytes(content)
    for use in (
        lambda: hdu.read("N"),
        lambda: hdu.evaluate("N"),
        lambda: hdu.sort("N"),
        lambda: hdu.set_cell(0, "N", None),
        lambda: hdu.change_column("N", tform="D"),
        hdu.update_checksums,
        lambda: folder.save(hdu),
        lambda: folder.save(fvengine.new().insert_hdu(1, hdu)),
        lambda: hdu.document.save(path, overwrite=True),
    ):
        with pytest.raises(fvengine.FileChanged):
            use()
    assert path.read_bytes() == content


@posix_only
@pytest.mark.parametrize("is_forced", [False, True])
def test_a_replaced_file_is_reported_and_the_edits_can_still_be_saved(folder, is_forced):
    hdu = folder.table(numbers()).delete_rows(0)
    path = hdu.document.path
    folder.write(PRIMARY).replace(path)
    for use in (lambda: hdu.read("N"), lambda: hdu.document.save(path, overwrite=True)):
        with pytest.raises(fvengine.FileChanged):
            use()
    assert path.read_bytes() == PRIMARY
    target = path if is_forced else folder.path / "rescued.fits"
    hdu.document.save(target, overwrite=True, force=is_forced)
    assert listed(fvengine.open(target)[1]) == listed(hdu) == [20, 30]


@posix_only
def test_older_versions_outlive_a_save(folder):
    first = folder.table(numbers())
    path = first.document.path
    first.delete_rows(0).document.save(path, overwrite=True)
    assert listed(first) == [10, 20, 30]
    first.document.save(path, overwrite=True)
    assert path.read_bytes() == PRIMARY + numbers()


def test_a_count_in_an_odd_spelling_keeps_its_bytes(folder):
    odd = b"NAXIS2  =                   3."
    hdu = folder.table(numbers().replace(card("NAXIS2", 3).encode(), odd))
    assert odd in folder.saved_bytes(hdu.insert_column("NEW", "J"))


def test_edits_of_a_small_file_outlive_its_being_rewritten_in_place(folder):
    hdu = folder.table(numbers()).calculate("ONE", "1")
    expected, path = hdu.read("N").tolist(), hdu.document.path
    path.write_bytes(b"gone")
    hdu.document.save(path.with_name("rescued.fits"), force=True)
    assert fvengine.open(path.with_name("rescued.fits"))[1].read("N").tolist() == expected


def test_a_mapped_file_that_was_touched_can_be_saved_by_force_but_not_one_that_shrank(
    folder, monkeypatch
):
    monkeypatch.setattr("fvengine.fits.source.LARGEST_COPIED", 0)
    hdu = folder.table(numbers()).calculate("ONE", "1")
    path = hdu.document.path
    os.utime(path, ns=(0, 0))
    with pytest.raises(fvengine.FileChanged, match="as they are now"):
        hdu.document.save(path.with_name("a.fits"))
    hdu.document.save(path.with_name("a.fits"), force=True)
    path.write_bytes(b"gone")
    with pytest.raises(fvengine.FileChanged, match="gone"):
        hdu.document.save(path.with_name("b.fits"), force=True)
