"""Choosing and writing a TNULL, which must be a value that no row uses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.errors import Error
from fvengine.executor import each_chunk, map_chunks
from fvengine.fits.columns import DTYPES, Layout

# Gives the cells of some rows, and which of their elements are NULL.
Reader = Callable[[slice], tuple[Array, Mask]]

_TEXT_MARKERS = ("NULL", "*", "?", "~", "#", "N/A")
_SEARCH_WINDOW = 1 << 20


def needs_marker(layout: Layout) -> bool:
    """Whether the column says NULL through TNULL."""
    return layout.format.is_ascii or layout.format.kind == "int" or layout.null is not None


def marker_bytes(layout: Layout, marker: int | str) -> bytes | None:
    """One element that holds the marker, or None if the format cannot hold it."""
    if isinstance(marker, str):
        width = layout.length or layout.format.width
        return marker.encode("latin-1").ljust(width) if len(marker) <= width else None
    dtype = DTYPES[layout.format.code]
    is_in_range = np.iinfo(dtype).min <= marker <= np.iinfo(dtype).max
    return np.array([marker], dtype).tobytes() if is_in_range else None


def holds(layout: Layout, cells: Array, marker: int | str) -> Mask:
    """Which elements of the cells would read as NULL under that marker."""
    if isinstance(marker, str):
        fields = np.ascontiguousarray(cells).view(f"S{layout.length or layout.format.width}")
        return np.asarray(np.strings.strip(fields) == marker.encode("latin-1"))
    return np.asarray(cells.view(DTYPES[layout.format.code]) == marker)


def free_marker(layout: Layout, nrows: int, read: Reader) -> int | str:
    """A marker that no value uses: the column's own if it will do, else the customary one."""

    def is_free(marker: int | str) -> bool:
        def is_used(rows: slice) -> bool:
            cells, null = read(rows)
            return bool((holds(layout, cells, marker) & ~null).any())

        fits = marker_bytes(layout, marker) is not None
        return fits and True not in list(
            map_chunks(nrows, is_used, row_bytes=2 * layout.format.width)
        )

    if layout.null is not None and is_free(layout.null):
        return layout.null
    if layout.format.is_ascii or layout.format.kind == "string":
        marker: int | str | None = next(filter(is_free, _TEXT_MARKERS), None)
    else:
        marker = _free_integer(layout, nrows, read)
    if marker is None:
        raise Error(
            f"The rows use every value of format {layout.format.code}, so none is left to stand"
            " for NULL. Choose a wider format."
        )
    return marker


def mark_nulls(layout: Layout, cells: Array, null: Mask) -> Layout:
    """Write a free marker into the NULL elements of new cells, and give the layout that has it."""
    marker = free_marker(layout, len(cells), lambda rows: (cells[rows], null[rows]))
    element = np.frombuffer(marker_bytes(layout, marker) or b"", np.uint8)

    def write(rows: slice) -> None:
        # A NULL that is marked already keeps its bytes, however its text is justified.
        unmarked = null[rows] & ~holds(layout, cells[rows], marker)
        cells[rows].reshape(-1, null.shape[1], len(element))[unmarked] = element

    each_chunk(len(cells), write, row_bytes=layout.format.width)
    return replace(layout, null=marker)


def _free_integer(layout: Layout, nrows: int, read: Reader) -> int | None:
    """The lowest unused value, or for bytes the highest."""
    dtype = DTYPES[layout.format.code]
    limits = np.iinfo(dtype)
    for low in range(limits.min, limits.max, _SEARCH_WINDOW):
        high = min(low + _SEARCH_WINDOW - 1, limits.max)
        unused = np.ones(high - low + 1, bool)

        def cross_off(rows: slice, low: int = low, high: int = high, unused: Mask = unused) -> None:
            cells, null = read(rows)
            stored = cells.view(dtype)
            unused[stored[(stored >= low) & (stored <= high) & ~null].astype(np.int64) - low] = (
                False
            )

        each_chunk(nrows, cross_off, row_bytes=2 * layout.format.width)
        if unused.any():
            return low + int(np.flatnonzero(unused)[-1 if dtype.kind == "u" else 0])
    return None
