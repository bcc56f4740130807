"""HDUs to bytes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import checkpoint, map_chunks, stage
from fvengine.fits.cards import CARD_BYTES, make_card
from fvengine.fits.cells import Cells
from fvengine.fits.checksum import ZERO_CHECKSUM, Sum, encode_checksum
from fvengine.fits.columns import layout_of
from fvengine.fits.header import Header, card_of, header_bytes, padded_size, with_keyword
from fvengine.fits.scan import Contents
from fvengine.fits.source import Source
from fvengine.fits.units import TableUnit, Unit

_PIECE_BYTES = 1 << 20


def write_contents(contents: Contents, stream: IO[bytes], *, can_seek: bool) -> None:
    """Write a whole file. An HDU that was not edited is copied byte for byte."""
    sizes = [_data_size(unit) + 1 for unit in contents.units]
    total, done = sum(sizes), 0
    for index, (unit, size) in enumerate(zip(contents.units, sizes, strict=True)):
        with _intact(unit.source), stage(done / total, (done + size) / total):
            if unit.stored is None:
                _write_edited(unit, stream, can_seek)
            else:
                is_last = index == len(sizes) - 1 and len(contents.trailer) == 0
                _write_stored(unit, unit.stored, stream, is_last=is_last)
        done += size
    with _intact(contents.source if len(contents.trailer) else None):
        for piece in _split(contents.trailer):
            stream.write(piece.data)


@contextmanager
def _intact(source: Source | None) -> Iterator[None]:
    """Refuse before and after the block if another program has written into what it reads."""
    if source is not None:
        source.require_intact()
    yield
    if source is not None:
        source.require_intact()


def _pieces_of(content: Array) -> Iterator[Array]:
    """Bytes in pieces, with progress and a chance to cancel between them."""
    for finished, piece in enumerate(_split(content), 1):
        yield piece
        checkpoint(min(finished * _PIECE_BYTES / len(content), 1.0))


def _split(content: Array) -> Iterator[Array]:
    for start in range(0, len(content), _PIECE_BYTES):
        checkpoint()
        yield content[start : start + _PIECE_BYTES]


def _write_stored(unit: Unit, stored: Array, stream: IO[bytes], *, is_last: bool) -> None:
    for piece in _pieces_of(stored):
        stream.write(piece.data)
    if not is_last:
        stream.write(_lacking_padding(unit, stored))


def _lacking_padding(unit: Unit, stored: Array) -> bytes:
    # An HDU without data can lack only the padding of its header, which is blank.
    filler = _filler(unit) if _data_size(unit) else b" "
    return filler * (padded_size(len(stored)) - len(stored))


def _write_edited(unit: Unit, stream: IO[bytes], can_seek: bool) -> None:
    has_sums = "CHECKSUM" in unit.header or "DATASUM" in unit.header
    # A compressed stream cannot go back to the header, so there the sums take a pass of their own.
    sums_first = has_sums and not can_seek
    with stage(0, 0.1):
        header = _with_sums(unit.header, _data_sum(unit) if sums_first else 0)
    start, datasum = stream.tell(), Sum()
    stream.write(header_bytes(header))
    with stage(0.1 if sums_first else 0, 1):
        for piece in _data_pieces(unit):
            stream.write(piece.data)
            if has_sums and can_seek:
                datasum.add(piece)
    if has_sums and can_seek:
        end = stream.tell()
        stream.seek(start)
        stream.write(header_bytes(_with_sums(unit.header, datasum.value)))
        stream.seek(end)


def _data_sum(unit: Unit) -> int:
    """The DATASUM of an HDU, as it would be written after an edit."""
    total = Sum()
    for piece in _data_pieces(unit):
        total.add(piece)
    return total.value


def stored_sums(unit: Unit) -> tuple[Sum, Sum]:
    """The sums of the data and of the whole of an HDU that was not edited."""
    assert unit.stored is not None
    unit.require_unchanged()
    start, data = len(header_bytes(unit.header)), Sum()
    for piece in _pieces_of(unit.stored[start:]):
        data.add(piece)
    padding = np.frombuffer(_lacking_padding(unit, unit.stored), np.uint8)
    if _data_size(unit):
        data.add(padding)
    whole = Sum(data.value)
    whole.add(np.frombuffer(unit.stored[:start].tobytes().ljust(start), np.uint8))
    return data, whole


def header_with_checksums(unit: Unit) -> Header:
    unit.require_unchanged()
    header = unit.header if "CHECKSUM" in unit.header else with_keyword(unit.header, "CHECKSUM", "")
    return _with_sums(header, _data_sum(unit))


def _with_sums(header: Header, datasum: int) -> Header:
    if "CHECKSUM" in header and "DATASUM" not in header:
        # Without a DATASUM, astropy takes a right CHECKSUM for a wrong one.
        header = with_keyword(header, "DATASUM", "")
    old = card_of(header, "DATASUM")
    if old and (str(old.value).strip() != str(datasum) or len(old.image) > CARD_BYTES):
        header = _with_new_card(header, "DATASUM", str(datasum), "data unit checksum")
    if "CHECKSUM" in header:
        header = _with_new_card(header, "CHECKSUM", ZERO_CHECKSUM, "HDU checksum")
        total = Sum(datasum)
        total.add(np.frombuffer(header_bytes(header), np.uint8))
        header = _with_new_card(header, "CHECKSUM", encode_checksum(total.value), "HDU checksum")
    return header


def _with_new_card(header: Header, keyword: str, value: str, comment: str) -> Header:
    """Write the card afresh, since a checksum is right only in its standard columns."""
    old = card_of(header, keyword)
    return Header(make_card(keyword, value, comment) if c is old else c for c in header.cards)


def _data_size(unit: Unit) -> int:
    if unit.data is not None:
        return len(unit.data)
    assert isinstance(unit, TableUnit)
    return unit.nrows * unit.row_bytes + len(unit.heap_gap) + len(unit.heap)


def _filler(unit: Unit) -> bytes:
    return b" " if unit.kind == "ASCII table" else b"\0"


def _data_pieces(unit: Unit) -> Iterator[Array]:
    if unit.data is None:
        assert isinstance(unit, TableUnit)
        yield from _row_pieces(unit)
        yield from _split(unit.heap_gap)
        yield from _split(unit.heap)
    elif unit.pixels is None:
        yield from _pieces_of(unit.data)
    else:
        pixels = unit.pixels
        yield from map_chunks(len(pixels.block), lambda rows: pixels.take(rows).reshape(-1))
        yield from _split(unit.data[pixels.block.size :])
    size = _data_size(unit)
    yield np.frombuffer(_filler(unit) * (padded_size(size) - size), np.uint8)


def _row_pieces(table: TableUnit) -> Iterator[Array]:
    runs, row_bytes = _runs(table), table.row_bytes

    def assemble(rows: slice) -> Array:
        matrix = np.full((rows.stop - rows.start, row_bytes), ord(_filler(table)), np.uint8)
        for offset, cells in runs:
            item = f"V{cells.width}"
            matrix[:, offset : offset + cells.width].view(item)[...] = cells.take(rows).view(item)
        return matrix.reshape(-1)

    for chunk in map_chunks(table.nrows if row_bytes else 0, assemble, row_bytes=2 * row_bytes):
        yield from _split(chunk)


def _runs(table: TableUnit) -> list[tuple[int, Cells]]:
    """The parts of a row by their offset, with neighbours from one block joined."""
    offsets = (layout_of(column).offset for column in table.columns)
    parts = sorted(
        (*zip(offsets, table.cells, strict=True), *table.spare), key=lambda part: part[0]
    )
    runs: list[tuple[int, Cells]] = []
    for offset, cells in parts:
        is_next = runs and offset == runs[-1][0] + runs[-1][1].width
        if is_next and (run := runs[-1][1].joined(cells)):
            runs[-1] = (runs[-1][0], run)
        elif cells.width:
            runs.append((offset, cells))
    return runs
