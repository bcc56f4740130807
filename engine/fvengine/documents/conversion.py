"""Converting the values of a column to another format."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.cell_edits import PYTHON_BYTES_PER_ELEMENT
from fvengine.documents.cell_values import (
    Encoded,
    cell_of,
    element_layout,
    encode_cells,
    encode_elements,
    items_of,
    packed,
)
from fvengine.documents.column_formats import changed_format
from fvengine.documents.typed_values import spell_element
from fvengine.errors import Error, RowError
from fvengine.executor import map_chunks, stage
from fvengine.fits.blanks import null_element
from fvengine.fits.cells import Cells
from fvengine.fits.column_cards import with_column_keywords
from fvengine.fits.columns import Layout, layout_of, table_columns
from fvengine.fits.decode import decode, decode_strings
from fvengine.fits.encode import elements_per_cell
from fvengine.fits.heap import tform_for, with_arrays
from fvengine.fits.null_marker import holds, mark_nulls, needs_marker
from fvengine.fits.restructure import ColumnPlan
from fvengine.fits.units import TableUnit
from fvengine.scratch import Spool, require_room
from fvengine.spelling import counted


def converted(table: TableUnit, position: int, tform: str) -> tuple[TableUnit, ColumnPlan]:
    """The plan for a column in a new format, and the table with any arrays that it needs."""
    column = table.columns[position]
    keywords = changed_format(layout_of(column), column.display, tform)
    header = with_column_keywords(table.header, {position + 1: keywords})
    layout = layout_of(table_columns(header, is_ascii=table.is_ascii)[position])
    if layout == layout_of(column):
        return table, ColumnPlan(position, None, {"TFORM": keywords["TFORM"]})
    table.require_unchanged()
    require_room(table.nrows * layout.format.width)
    with stage(0, 0.9):
        (elements, null, counts), must_mark = _all_rows(table, position, layout)
    with stage(0.9, 1):
        if must_mark:
            keywords["TNULL"] = mark_nulls(element_layout(layout), elements, null[:, None]).null
        elif layout.null is not None and null_element(layout) is None:
            keywords["TNULL"] = None
    content = packed(layout, elements, counts)
    if layout.format.descriptor:
        table, content = with_arrays(table, layout.format, content, counts)
        keywords["TFORM"] = tform_for(layout.format, int(counts.max(initial=0)))
    cells = Cells.of(content.reshape(table.nrows, layout.format.width))
    return table, ColumnPlan(position, cells, keywords)


def _all_rows(table: TableUnit, position: int, layout: Layout) -> tuple[Encoded, bool]:
    """Every element in the new format, and whether the TNULL has to be settled."""
    single, method = element_layout(layout), _method(layout_of(table.columns[position]), layout)
    is_slow = method is _through_python

    def convert(rows: slice) -> Encoded:
        try:
            return method(table, position, layout, rows)
        except RowError as refusal:
            row = rows.start + refusal.row + 1
            raise Error(f"{table.label(position)}, row {row}: {refusal}") from None

    cost = table.row_cost(position) + 8 * layout.format.width
    row_bytes = cost * PYTHON_BYTES_PER_ELEMENT // 64 if is_slow else cost
    spools, must_mark = (Spool(), Spool(), Spool()), False
    for part in map_chunks(table.nrows, convert, row_bytes=row_bytes, in_order=is_slow):
        for spool, array in zip(spools, part, strict=True):
            spool.add(np.ascontiguousarray(array).reshape(-1).view(np.uint8))
        if needs_marker(single) and len(part.elements) and not must_mark:
            is_taken = single.null is not None and holds(single, part.elements, single.null).any()
            must_mark = bool(part.null.any() or is_taken)
    elements, null, counts = (spool.bytes for spool in spools)
    elements = elements.reshape(len(null), single.format.width)
    return Encoded(elements, null.view(bool), counts.view(np.int64)), must_mark


def _method(old: Layout, new: Layout) -> Callable[[TableUnit, int, Layout, slice], Encoded]:
    was, form = old.format, new.format
    is_alike = elements_per_cell(old) == elements_per_cell(new) and was.width and form.width
    if was.descriptor or form.descriptor or (was.kind == "string") != (form.kind == "string"):
        return _through_python
    if is_alike:
        return _as_strings if form.kind == "string" else _as_numbers
    if (was.kind == "bits") != (form.kind == "bits"):
        raise Error("Bits convert to another type only one element for one bit.")
    return _through_python


def _as_strings(table: TableUnit, position: int, layout: Layout, rows: slice) -> Encoded:
    """Strings keep their bytes, even those that FITS forbids."""
    values = decode_strings(layout_of(table.columns[position]), table.cells[position].take(rows))
    strings, null = values.data.reshape(-1), values.nulls().reshape(-1)
    counts = np.full(rows.stop - rows.start, elements_per_cell(layout))
    too_long = (np.strings.str_len(np.strings.rstrip(strings, b" ")) > layout.length) & ~null
    if too_long.any():
        message = f"The string is longer than {counted(layout.length, 'character')}."
        raise RowError(message, cell_of(int(too_long.argmax()), counts))
    characters = strings.astype(f"S{layout.length}").view(np.uint8).reshape(-1, layout.length)
    if layout.format.is_ascii:
        characters[characters == 0] = ord(" ")
    return Encoded(characters, null, counts)


def _as_numbers(table: TableUnit, position: int, layout: Layout, rows: slice) -> Encoded:
    values = table.values(position, rows)
    given, null = values.data.reshape(-1), values.nulls().reshape(-1)
    counts = np.full(rows.stop - rows.start, elements_per_cell(layout))
    kind = layout.format.kind
    data = given if kind == "complex" else given.real
    if data.dtype.kind == "f":
        data = data.astype(float)
    encoded = encode_elements(layout, Values(data, null), counts)
    is_changed = data != given
    # Reals may be rounded to other reals, but every other value must read back as it was.
    if kind not in ("float", "complex") or data.dtype.kind in "iu":
        back = decode(replace(element_layout(layout), null=None), encoded.elements).data.reshape(-1)
        with np.errstate(invalid="ignore"):
            is_changed |= (back != data) | (back.real.astype(data.dtype) != data)
    if (is_changed & ~null).any():
        element = int((is_changed & ~null).argmax())
        message = f"Format {layout.format.code} cannot hold {given[element]} exactly."
        raise RowError(message, cell_of(element, counts))
    return encoded


def _through_python(table: TableUnit, position: int, layout: Layout, rows: slice) -> Encoded:
    old, values = layout_of(table.columns[position]), table.values(position, rows)
    adapt = partial(_as_text, old) if layout.format.kind == "string" else partial(_resized, layout)
    cells = []
    for row, cell in enumerate(values.data if old.format.descriptor else values.masked()):
        try:
            cells.append(adapt(cell))
        except Error as refusal:
            raise RowError(str(refusal), row) from None
    return encode_cells(layout, cells)


def _as_text(old: Layout, cell: Any) -> str | None:
    if cell is np.ma.masked or isinstance(cell, str):
        return None if cell is np.ma.masked else str(cell)
    elements: Array = np.ma.ravel(cell)
    if old.format.kind == "bits":
        return "".join("01"[bit] for bit in elements.tolist())
    return " ".join(map(spell_element, elements))


def _resized(layout: Layout, cell: Any) -> object:
    """A longer cell is filled up with NULL or zero, and a shorter one may lose only those."""
    items = items_of(layout, str(cell) if isinstance(cell, str) else cell)
    if layout.format.descriptor or (items is None and layout.format.kind != "bits"):
        return items
    items, room = items if isinstance(items, list) else [items], elements_per_cell(layout)
    if any(items[room:]):
        raise Error(f"The cell has {counted(len(items), 'value')}, and there is room for {room:,}.")
    can_be_null = layout.format.kind not in ("int", "bits") or layout.null is not None
    return items[:room] + [None if can_be_null else 0] * (room - len(items))
