"""Comparing a column of strings with a constant, on its stored bytes."""

from functools import partial

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.expressions.loading import strings_of
from fvengine.expressions.terms import Chunk, Kernel, Term
from fvengine.fits.cells import Cells
from fvengine.fits.columns import Layout, layout_of
from fvengine.fits.units import TableUnit

_LONGEST_COMPARED = 64


def equality_kernel(table: TableUnit, column: Term, constant: Term) -> Kernel | None:
    """For `column == constant`, if both are plain enough. It takes only the chunk."""
    if column.reads is None or column.key != ("string", column.reads, 0) or constant.value is None:
        return None
    layout, text = layout_of(table.columns[column.reads]), constant.value.data.item()
    is_plain = not (layout.null or layout.format.descriptor or constant.value.nulls().any())
    is_trimmed = text and not text.endswith(b" ") and b"\0" not in text
    if not (is_plain and is_trimmed and len(text) <= layout.length <= _LONGEST_COMPARED):
        return None
    return partial(_is_equal, layout, table.cells[column.reads], text)


def _is_equal(layout: Layout, column: Cells, text: bytes, chunk: Chunk) -> Values:
    cells = column.take(slice(chunk.start, chunk.stop))[:, : layout.length]
    is_equal = _begins_with(cells, text)
    if len(text) == layout.length:
        return Values(is_equal)
    rest = cells[:, len(text) :]
    following = rest[:, 0].copy()
    is_ended = (following == 0) | _begins_with(rest, b" " * rest.shape[1])
    # Blanks may also lead to a zero byte, or to more text.
    unsure = np.flatnonzero(is_equal & ~is_ended & (following == ord(" ")))
    is_equal &= is_ended
    is_equal[unsure] = strings_of(layout, cells[unsure]).data == text
    return Values(is_equal)


def _begins_with(cells: Array, text: bytes) -> Mask:
    """As many bytes at a time as an integer holds."""
    matches, at = np.ones(len(cells), bool), 0
    while at < len(text) and matches.any():
        size = next(size for size in (8, 4, 2, 1) if at + size <= len(text))
        wanted = np.frombuffer(text, f"u{size}", 1, at)[0]
        matches &= cells[:, at : at + size].view(wanted.dtype)[:, 0].copy() == wanted
        at += size
    return matches
