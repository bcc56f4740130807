"""Values to stored bytes. What does not fit is refused, never wrapped or cut."""

import math
import re

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.errors import Error, RowError
from fvengine.fits.columns import DTYPES, Format, Layout

_BLANK = ord(" ")


def encode(layout: Layout, values: Values) -> Array:
    """Cells for booleans, numbers or byte strings, as a matrix of bytes.

    A scalar fills a vector cell, and a short vector is padded with zeros. Where NULL needs a TNULL,
    its bytes are left for `null_marker` to settle.
    """
    form = layout.format
    if (values.data.dtype.kind == "S") != (form.kind == "string"):
        raise Error("Strings and numbers do not convert into each other.")
    if form.width == 0:
        raise Error("The column has no room for a value: its repeat count is 0.")
    data, null = _fitted(layout, values)
    if form.kind == "string":
        return _strings(layout, data, null)
    if form.kind == "bool":
        return np.where(null, 0, np.where(data != 0, ord("T"), ord("F"))).astype(np.uint8)
    if form.kind == "bits":
        ones = data.astype(bool, copy=False)
        _refuse(null | (ones != data), data, "A bit must be 0 or 1, and cannot be NULL.")
        return np.packbits(ones, axis=1)
    if data.dtype.kind == "c" and form.kind != "complex":
        raise Error("Only a complex column can hold a complex number.")
    numbers = _integers(layout, data, null) if form.kind == "int" else _reals(layout, data, null)
    if form.is_ascii:
        return _ascii_numbers(form, numbers[:, 0], null[:, 0])
    return np.ascontiguousarray(numbers, DTYPES[form.code]).view(np.uint8)


def elements_per_cell(layout: Layout) -> int:
    return math.prod(layout.shape)


def cell_nulls(layout: Layout, values: Values) -> Mask:
    """Which elements of the cells that `encode` makes are NULL, as a matrix."""
    return _fitted(layout, Values(values.nulls(), values.null))[1]


def _fitted(layout: Layout, values: Values) -> tuple[Array, Mask]:
    rows, room = len(values.data), elements_per_cell(layout)
    given = math.prod(values.data.shape[1:])
    data, null = values.data.reshape(rows, given), values.nulls().reshape(rows, given)
    if values.data.ndim == 1:
        return np.broadcast_to(data, (rows, room)), np.broadcast_to(null, (rows, room))
    if given > room:
        raise Error(f"{given:,} elements do not fit a cell of {room:,}.")
    padding = ((0, 0), (0, room - given))
    if given < room:
        filler = b"" if data.dtype.kind == "S" else 0
        return np.pad(data, padding, constant_values=filler), np.pad(null, padding)
    return data, null


def _refuse(faulty: Mask, data: Array, message: str) -> None:
    """Refuse the first faulty element; `{}` in the message stands for its value."""
    if faulty.any():
        where = np.unravel_index(faulty.argmax(), faulty.shape)
        value = data[where].item()
        shown = repr(value.decode(errors="replace")) if isinstance(value, bytes) else str(value)
        raise RowError(message.replace("{}", shown), int(where[0]))


def _strings(layout: Layout, data: Array, null: Mask) -> Array:
    strings = np.where(null, b"", data)
    if strings.itemsize > layout.length:
        too_long = np.strings.str_len(np.strings.rstrip(strings, b" ")) > layout.length
        _refuse(too_long, strings, f"{{}} is longer than the column's {layout.length} characters.")
    characters = (
        strings.astype(f"S{layout.length}", order="C")
        .view(np.uint8)
        .reshape(*strings.shape, layout.length)
    )
    forbidden = ((characters < _BLANK) & (characters != 0)) | (characters > ord("~"))
    _refuse(
        np.asarray(forbidden.any(axis=2)),
        strings,
        "{} has a character that FITS forbids: only printable ASCII is allowed.",
    )
    # An empty string keeps its leading zero byte, which tells it from a blank one.
    is_padding = characters == 0
    if not layout.format.is_ascii:
        is_padding &= characters[:, :, :1] != 0
    characters[is_padding] = _BLANK
    return characters.reshape(len(strings), layout.format.width)


def _integers(layout: Layout, data: Array, null: Mask) -> Array:
    form = layout.format
    limits = np.iinfo(np.int64 if form.is_ascii else DTYPES[form.code])
    ends = sorted(end * layout.scale + layout.zero for end in (limits.min, limits.max))
    message = f"{{}} does not fit: format {form.code} holds {ends[0]} to {ends[1]} here."
    if layout.scale == 1 and isinstance(layout.zero, int):
        whole, zero = data, layout.zero
        if data.dtype.kind == "f":
            whole = _rounded(data) if layout.is_scaled else np.trunc(data)
    else:
        with np.errstate(all="ignore"):
            whole, zero = _rounded((data - float(layout.zero)) / layout.scale), 0
    if whole.dtype.kind == "b":
        whole = whole.astype(np.int64)
    # A real cannot tell the largest 64-bit integer from the one after it, but can tell that one.
    fits = (whole >= limits.min + zero) & (whole < limits.max + zero + 1)
    _refuse(~fits & ~null, data, message)
    whole = np.where(null, 0, whole)
    if whole.dtype.kind == "f":
        whole = whole.astype(np.uint64 if limits.min + zero >= 0 else np.int64)
    stored = (whole.astype(np.uint64) - np.uint64(zero % 2**64)).view(np.int64)
    return np.where(null, 0, stored) if zero else stored


def _rounded(reals: Array) -> Array:
    """To the nearest whole number, with halves away from zero."""
    whole = np.trunc(reals)
    with np.errstate(invalid="ignore"):
        return np.asarray(whole + np.trunc(2 * (reals - whole)))


def _reals(layout: Layout, data: Array, null: Mask) -> Array:
    form = layout.format
    with np.errstate(all="ignore"):
        scaled = (data - float(layout.zero)) / layout.scale if layout.is_scaled else data
        stored = scaled.astype(np.float64 if form.is_ascii else DTYPES[form.code])
    if form.is_ascii or form.code in "EC":
        overflows = ~np.isfinite(stored) & (True if form.is_ascii else np.isfinite(data))
        _refuse(overflows & ~null, data, f"{{}} is too large for format {form.code}.")
    stored[null] = np.nan
    return stored


def _ascii_numbers(form: Format, numbers: Array, null: Mask) -> Array:
    if form.code == "I":
        pattern = f"%{form.width}d"
    else:
        pattern = f"%#{form.width}.{form.decimals}{'f' if form.code == 'F' else 'E'}"

    def written(number: float) -> str:
        text = pattern % number
        # Fortran drops the zero before the point when the field is that narrow.
        return re.sub(r"^(-?)0\.(?=\d)", r"\1.", text) if len(text) > form.width else text

    fields = np.array([written(number) for number in np.where(null, 0, numbers).tolist()], "S")
    too_wide = (np.strings.str_len(fields) > form.width) & ~null
    _refuse(too_wide, numbers, f"{{}} does not fit a field of {form.width} characters.")
    return fields.astype(f"S{form.width}").view(np.uint8).reshape(len(fields), form.width)
