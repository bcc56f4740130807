"""Stored bytes to values."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fvengine.arrays import Array, Mask, Values, either, if_any
from fvengine.errors import Error
from fvengine.fits.columns import DESCRIPTOR_DTYPES, DTYPES, MAX_CELLS, Layout, stored_bytes

_BLANK = ord(" ")
_LONGEST_SHORT_VECTOR = 16
_FIRST_NON_ASCII = 0x80
_FORTRAN_NUMBER = re.compile(rb"([+-]?)(\d*)(\.\d*)?(?:[EDed]([+-]?\d+)|([+-]\d+))?")

# The TZERO by which FITS changes the signedness of each integer type.
_OTHER_SIGNEDNESS: dict[tuple[str, float], np.dtype[Any]] = {
    ("B", -(2**7)): np.dtype("i1"),
    ("I", 2**15): np.dtype("u2"),
    ("J", 2**31): np.dtype("u4"),
    ("K", 2**63): np.dtype("u8"),
}


def decode(layout: Layout, cells: Array) -> Values:
    """The physical values of fixed-length cells, given as a matrix of bytes."""
    form = layout.format
    if form.kind == "string":
        strings = decode_strings(layout, cells)
        return Values(as_text(np.strings.rstrip(strings.data, b" ")), strings.null)
    if form.kind == "bits":
        return Values(np.unpackbits(cells, axis=1, count=form.count).view(bool))
    if form.kind == "bool":
        flags = np.ascontiguousarray(cells).reshape(len(cells), *layout.shape)
        return Values(flags == ord("T"), if_any((flags == 0) | (flags == _BLANK)))
    values = _physical(layout, decode_stored(layout, cells[:, : form.width]))
    for addend in layout.addends:
        start = addend.offset - layout.offset
        part = decode(addend, cells[:, start : start + addend.format.width])
        values = Values(values.data.astype(float) + part.data, either(values.null, part.null))
    return values


def decode_stored(layout: Layout, cells: Array) -> Values:
    """The numbers of a column before any scaling, in native byte order."""
    if layout.format.is_ascii:
        return _ascii_numbers(layout, cells)
    numbers = stored_numbers(layout, cells)
    if numbers.dtype.kind in "fc":
        return Values(numbers, if_any(np.isnan(numbers)))
    return Values(numbers, None if layout.null is None else if_any(numbers == layout.null))


def stored_numbers(layout: Layout, cells: Array) -> Array:
    dtype, shape = DTYPES[layout.format.code], (len(cells), *layout.shape)
    native = dtype.newbyteorder("=")
    if cells.size == 0:
        return np.zeros(shape, native)
    stored = cells.view(dtype)
    # numpy is slow over many short rows, so short vectors are laid out element by element.
    is_short = len(shape) == 2 and shape[1] <= _LONGEST_SHORT_VECTOR
    return stored.astype(native, order="F" if is_short else "C").reshape(shape)


def decode_strings(layout: Layout, cells: Array) -> Values:
    """Byte strings, each cut at its first zero byte but with its blanks."""
    shape = (len(cells), *layout.shape)
    if cells.size == 0:
        return Values(np.zeros(shape, f"S{max(layout.length, 1)}"))
    characters = cells.view(f"V{cells.shape[1]}").copy().view(np.uint8).reshape(-1, layout.length)
    ends = characters == 0
    resumes = ends.ravel()[:-1] > ends.ravel()[1:]
    resumes[layout.length - 1 :: layout.length] = False
    if resumes.any():
        characters[np.logical_or.accumulate(ends, axis=1)] = 0
    strings = characters.view(f"S{layout.length}").reshape(shape)
    if not isinstance(layout.null, str):
        return Values(strings)
    return Values(strings, if_any(np.strings.strip(strings) == layout.null.encode("latin-1")))


def as_text(strings: Array) -> Array:
    """Byte strings as text. FITS allows only ASCII, but real files hold UTF-8 and Latin-1."""
    width = max(strings.itemsize, 1)
    codes = np.ascontiguousarray(strings, f"S{width}").view(np.uint8)
    # ASCII needs only widening, which is far quicker than numpy's decoding of each string.
    if codes.max(initial=0) < _FIRST_NON_ASCII:
        return codes.astype(np.uint32).view(f"U{width}").reshape(strings.shape)
    texts = [_decoded(string) for string in strings.ravel().tolist()]
    return np.array(texts, f"U{width}").reshape(strings.shape)


def whole_dtype(layout: Layout) -> np.dtype[np.integer] | None:
    """The integer type that holds a column's physical values exactly, if there is one."""
    form = layout.format
    if form.kind != "int" or layout.scale != 1 or layout.addends:
        return None
    if layout.zero == 0:
        return np.dtype("i8") if form.is_ascii else DTYPES[form.code].newbyteorder("=")
    if not form.is_ascii and (form.code, layout.zero) in _OTHER_SIGNEDNESS:
        return _OTHER_SIGNEDNESS[form.code, int(layout.zero)]
    is_small_and_whole = isinstance(layout.zero, int) and abs(layout.zero) < 2**62
    return np.dtype("i8") if is_small_and_whole else None


def outside_heap(layout: Layout, cells: Array, heap_size: int) -> Mask:
    """Which variable-length cells point past the ends of the heap."""
    lengths, offsets = _pairs(layout, cells)
    # The first tests keep the last from overflowing.
    is_wild = (lengths < 0) | (offsets < 0) | (lengths // 8 > heap_size) | (offsets > heap_size)
    return np.asarray(is_wild | (offsets + stored_bytes(layout.format.code, lengths) > heap_size))


def _pairs(layout: Layout, cells: Array) -> tuple[Array, Array]:
    pairs = cells.view(DESCRIPTOR_DTYPES[layout.format.descriptor]).astype(np.int64)
    return pairs[:, 0], np.where(pairs[:, 0] == 0, 0, pairs[:, 1])


def descriptors(layout: Layout, cells: Array, heap_size: int) -> tuple[Array, Array]:
    """The lengths and heap offsets of variable-length cells."""
    if outside_heap(layout, cells, heap_size).any():
        raise Error("A variable-length array lies outside the table's heap: the file is damaged.")
    lengths, offsets = _pairs(layout, cells)
    if lengths.max(initial=0) > MAX_CELLS:
        raise Error(f"A variable-length array exceeds the limit of {MAX_CELLS:,} elements.")
    return lengths, offsets


def _of_length(layout: Layout, heap: Array, offsets: Array, length: int) -> tuple[Layout, Array]:
    """Variable-length cells of one length, as the fixed-length cells that they amount to."""
    form = layout.format
    width = stored_bytes(form.code, length)
    fixed = replace(
        layout,
        format=replace(form, count=length, width=width, descriptor=""),
        shape=() if form.code == "A" else (length,),
        length=length,
    )
    if width == 0:
        return fixed, np.zeros((len(offsets), 0), np.uint8)
    return fixed, np.lib.stride_tricks.sliding_window_view(heap, width)[offsets]


def by_length(layout: Layout, cells: Array, heap: Array) -> Iterator[tuple[Array, Layout, Array]]:
    """Variable-length cells in groups of one length: their rows, a fixed layout and the bytes."""
    lengths, offsets = descriptors(layout, cells, len(heap))
    order = np.argsort(lengths, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(lengths[order])) + 1):
        if len(rows):
            yield rows, *_of_length(layout, heap, offsets[rows], int(lengths[rows[0]]))


def decode_variable(layout: Layout, cells: Array, heap: Array) -> Array:
    """An object array with each row's own masked array, or its text."""
    arrays = np.empty(len(cells), object)
    for rows, fixed, group in by_length(layout, cells, heap):
        values = decode(fixed, group)
        items = values.data.tolist() if fixed.format.kind == "string" else values.masked()
        for row, item in zip(rows, items, strict=True):
            arrays[row] = item
    return arrays


def _physical(layout: Layout, stored: Values) -> Values:
    if not layout.is_scaled:
        return stored
    whole = whole_dtype(layout)
    if whole is not None:
        # Both the cast and the sum may wrap, and together they give the exact value.
        return Values(stored.data.astype(whole) + whole.type(layout.zero), stored.null)
    wide = stored.data.astype(complex if layout.format.kind == "complex" else float)
    with np.errstate(all="ignore"):
        return Values(wide * float(layout.scale) + float(layout.zero), stored.null)


def _decoded(string: bytes) -> str:
    try:
        return string.decode()
    except UnicodeDecodeError:
        return string.decode("latin-1")


def _ascii_numbers(layout: Layout, cells: Array) -> Values:
    form = layout.format
    fields = np.strings.strip(np.array(cells).view(f"S{form.width}")[:, 0])
    null = np.zeros(len(fields), bool)
    if isinstance(layout.null, str):
        null = fields == layout.null.encode("latin-1")
    numbers = np.zeros(len(fields), np.int64 if form.kind == "int" else np.float64)
    wanted = np.flatnonzero(~null & (fields != b""))
    try:
        numbers[wanted] = _plain_numbers(fields[wanted], numbers.dtype, form.decimals)
    except (ValueError, OverflowError):
        for row, field in zip(wanted.tolist(), fields[wanted].tolist(), strict=True):
            try:
                numbers[row] = _fortran_number(field, form.kind == "int", form.decimals)
            except (ValueError, OverflowError):
                null[row] = True
    return Values(numbers, if_any(null | np.isnan(numbers)))


def _plain_numbers(fields: Array, dtype: np.dtype[np.generic], decimals: int) -> Array:
    """The quick way, which raises ValueError on anything that needs Fortran's rules."""
    if dtype.kind == "f" and decimals and (np.strings.find(fields, b".") < 0).any():
        raise ValueError("an implied decimal point")
    return (np.strings.replace(fields, b"D", b"E") if len(fields) else fields).astype(dtype)


def _fortran_number(field: bytes, is_integer: bool, decimals: int) -> int | float:
    match = _FORTRAN_NUMBER.fullmatch(field.replace(b" ", b""))
    if match is None:
        raise ValueError(field)
    sign, digits, fraction, exponent, bare_exponent = match.groups(b"")
    if is_integer and not (fraction or exponent or bare_exponent):
        return int(sign + (digits or b"0"))
    power = int(exponent or bare_exponent or 0) - (0 if fraction else decimals)
    return float(b"%b0%b%be%d" % (sign, digits, fraction, power))
