import gzip
import warnings

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.verify import verify
from tests.engine.files.building import fitsverify_errors, listed

# astropy cannot read these, so they have tests of their own.
BEYOND_ASTROPY = {"random_groups_real_gcount.fits", "RadVel"}


@pytest.fixture(scope="module")
def documents(samples):
    paths = [path for path in sorted(samples.iterdir()) if path.suffix not in (".reg", ".md")]
    assert paths
    return {path.name: fvengine.open(path) for path in paths}


def unpacked(document):
    content = document.path.read_bytes()
    return gzip.decompress(content) if document.path.suffix == ".gz" else content


def assert_same(ours, theirs, where):
    theirs = np.asarray(theirs).reshape(ours.shape)
    known = ~np.ma.getmaskarray(ours)
    if theirs.dtype.kind in "SU":
        assert ours.data[known].tolist() == np.strings.rstrip(theirs.astype(str))[known].tolist()
    elif theirs.dtype == ours.dtype.newbyteorder(">") or theirs.dtype.kind != "f":
        assert np.array_equal(ours.data[known], theirs[known]), where
    else:
        # astropy scales in single precision where the stored type is narrow.
        tolerance = 2 * np.finfo(theirs.dtype).eps * np.abs(theirs[known]).max(initial=0)
        assert np.allclose(ours.data[known], theirs[known], 0, tolerance), where


def compare_table(hdu, peer, where):
    for position, column in enumerate(hdu.columns):
        ours = hdu.read(position)
        if column.name in BEYOND_ASTROPY or ours.size == 0:
            continue
        if hdu.kind == "random groups":
            theirs = peer.data.data if column.name == "DATA" else peer.data.par(column.name)
        else:
            theirs = peer.data.field(position)
        if ours.dtype == object:
            assert listed(hdu, position) == [cell.tolist() for cell in theirs], where
            continue
        assert_same(ours, theirs, (where, column.name))
        if hdu.kind == "binary table" and ours.dtype.kind in "iuf":
            stored = np.asarray(peer.data).view(np.ndarray)[peer.data.dtype.names[position]]
            is_real = stored.dtype.kind == "f"
            null = np.isnan(stored) if is_real else stored == peer.columns[position].null
            assert np.array_equal(ours.mask, null.reshape(ours.shape)), (where, column.name)


def test_values_agree_with_astropy(documents):
    for name, document in documents.items():
        if name in BEYOND_ASTROPY:
            continue
        with warnings.catch_warnings(action="ignore"), fits.open(document.path) as peers:
            assert len(document) == len(peers), name
            for hdu, peer in zip(document, peers, strict=True):
                assert hdu.kind != "unknown"
                if isinstance(hdu, fvengine.Table):
                    compare_table(hdu, peer, (name, hdu.index))
                elif isinstance(hdu, fvengine.Image):
                    part = slice(500 if hdu.kind == "compressed image" else None)
                    theirs = peer.section[part] if part.stop else peer.data
                    assert_same(hdu.read(part), theirs, (name, hdu.index))


def test_a_blank_after_a_sign(documents):
    hdu = documents["planetary_nebulae_ascii_table.fit"][1]
    number = [column.name for column in hdu.columns].index("RadVel") + 1
    start = unpacked(hdu.document).rindex(b"END".ljust(80)) // 2880 * 2880 + 2880
    rows = np.frombuffer(unpacked(hdu.document), f"S{hdu.header['NAXIS1']}", hdu.nrows, start)
    fields = [row[hdu.header[f"TBCOL{number}"] - 1 :][:4] for row in rows.tolist()]
    assert b"- 23" in fields
    null = hdu.header.get(f"TNULL{number}")
    expected = [
        None if field.strip().decode() == null else int(field.replace(b" ", b"") or 0)
        for field in fields
    ]
    assert listed(hdu, "RadVel") == expected


def test_groups_with_a_real_gcount(documents, folder):
    document = documents["random_groups_real_gcount.fits"]
    mended = folder.write(unpacked(document).replace(b"12151.", b" 12151", 1))
    with warnings.catch_warnings(action="ignore"), fits.open(mended) as peers:
        compare_table(document[0], peers[0], "groups")
    assert document[0].nrows == 12151
    assert [len(document[1].read(n)) for n in range(len(document[1].columns))]


def test_an_unedited_save_is_identical(documents, folder):
    for name, document in documents.items():
        assert folder.saved_bytes(document) == unpacked(document), name


def test_a_new_column_adds_no_error(documents, folder):
    for name, document in documents.items():
        edited = document
        for hdu in document:
            if hdu.kind in ("binary table", "ASCII table"):
                tform = "D" if hdu.kind == "binary table" else "D23.15"
                table = edited[hdu.index].insert_column("FIRST", tform, at=0)
                edited = table.calculate("LAST", "#row").document
        if edited is not document:
            path = folder.save(edited)
            assert fitsverify_errors(path) <= fitsverify_errors(folder.save(document)), name
            assert len(verify(fvengine.open(path))) <= len(verify(document)), name


def test_stale_checksums_are_found(documents):
    assert any("is wrong" in notice for notice in verify(documents["nicer_events.evt"]))
    assert verify(documents["ngc1316_optical.fit"]) == []
