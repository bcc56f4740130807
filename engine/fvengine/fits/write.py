"""HDUs to bytes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from fvengine.arrays import Array
from fvengine.executor import checkpoint, map_chunks, stage
from fvengine.fits.cells import Cells
from fvengine.fits.checksum import ZERO_CHECKSUM, Sum, encode_checksum
from fvengine.fits.columns import layout_of
from fvengine.fits.header import Header, header_bytes, padded_size, with_keyword
from fvengine.fits.scan import Contents
from fvengine.fits.units import TableUnit, Unit

_PIECE_BYTES = 4 << 20


def write_contents(contents: Contents, stream: IO[bytes], *, can_seek: bool) -> None:
    """Write a whole file. An HDU that was not edited is copied byte for byte."""
    sizes = [_data_size(unit) + 1 for unit in contents.units]
    total, done = sum(sizes), 0
    for index, (unit, size) in enumerate(zip(contents.units, sizes, strict=True)):
        unit.require_unchanged()
        with stage(done / total, (done + size) / total):
            if unit.stored is None:
                _write_edited(unit, stream, can_seek)
            else:
                _write_stored(unit, unit.stored, stream, is_last=index == len(sizes) - 1)
        unit.require_unchanged()
        done += size
    if contents.source is not None:
        contents.source.require_unchanged()
    for piece in pieces_of(contents.trailer):
        stream.write(piece.data)


def pieces_of(content: Array) -> Iterator[Array]:
    """Bytes in pieces, with progress and a chance to cancel between them."""
    for start in range(0, len(content), _PIECE_BYTES):
        yield content[start : start + _PIECE_BYTES]
        checkpoint(min((start + _PIECE_BYTES) / len(content), 1.0))


def _write_stored(unit: Unit, stored: Array, stream: IO[bytes], *, is_last: bool) -> None:
    for piece in pieces_of(stored):
        stream.write(piece.data)
    if not is_last:
        # An HDU without data can lack only the padding of its header, which is blank.
        filler = _filler(unit) if _data_size(unit) else b" "
        stream.write(filler * (padded_size(len(stored)) - len(stored)))


def _write_edited(unit: Unit, stream: IO[bytes], can_seek: bool) -> None:
    header = unit.header
    has_sums = "CHECKSUM" in header or "DATASUM" in header
    datasum = Sum()
    if has_sums and not can_seek:
        for piece in _data_pieces(unit):
            datasum.add(piece)
    start = stream.tell()
    stream.write(header_bytes(_with_sums(header, datasum.value)))
    for piece in _data_pieces(unit):
        stream.write(piece.data)
        if has_sums and can_seek:
            datasum.add(piece)
    if has_sums and can_seek:
        end = stream.tell()
        stream.seek(start)
        stream.write(header_bytes(_with_sums(header, datasum.value)))
        stream.seek(end)


def _with_sums(header: Header, datasum: int) -> Header:
    if "DATASUM" in header:
        header = with_keyword(header, "DATASUM", str(datasum), "data unit checksum")
    if "CHECKSUM" in header:
        header = with_keyword(header, "CHECKSUM", ZERO_CHECKSUM, "HDU checksum")
        total = Sum(datasum)
        total.add(np.frombuffer(header_bytes(header), np.uint8))
        header = with_keyword(header, "CHECKSUM", encode_checksum(total.value), "HDU checksum")
    return header


def _data_size(unit: Unit) -> int:
    if unit.data is not None:
        return len(unit.data)
    assert isinstance(unit, TableUnit)
    return unit.nrows * unit.row_bytes + len(unit.heap_gap) + len(unit.heap)


def _filler(unit: Unit) -> bytes:
    return b" " if unit.kind == "ASCII table" else b"\0"


def _data_pieces(unit: Unit) -> Iterator[Array]:
    if unit.data is not None:
        yield from pieces_of(unit.data)
    else:
        assert isinstance(unit, TableUnit)
        yield from _row_pieces(unit)
        yield from pieces_of(unit.heap_gap)
        yield from pieces_of(unit.heap)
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

    return map_chunks(table.nrows if row_bytes else 0, assemble, row_bytes=2 * row_bytes)


def _runs(table: TableUnit) -> list[tuple[int, Cells]]:
    """The parts of a row by their offset, with neighbours from one block joined."""
    offsets = (layout_of(column).offset for column in table.columns)
    parts = sorted(
        (*zip(offsets, table.cells, strict=True), *table.spare), key=lambda part: part[0]
    )
    runs: list[tuple[int, Cells]] = []
    for offset, cells in parts:
        if runs and offset == runs[-1][0] + runs[-1][1].width and cells.continues(runs[-1][1]):
            start, run = runs.pop()
            runs.append((start, replace(run, width=run.width + cells.width)))
        elif cells.width:
            runs.append((offset, cells))
    return runs
