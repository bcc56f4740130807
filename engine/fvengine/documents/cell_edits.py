"""Changing single cells, and blocks of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.documents.cell_values import (
    Encoded,
    TooLongError,
    cell_of,
    element_layout,
    encode_cells,
    packed,
)
from fvengine.errors import Error, RowError, StringTooLong
from fvengine.executor import map_chunks, stage
from fvengine.fits.blanks import null_element
from fvengine.fits.columns import Layout, layout_of
from fvengine.fits.decode import by_length
from fvengine.fits.encode import elements_per_cell
from fvengine.fits.heap import tform_for, with_arrays
from fvengine.fits.null_marker import Reader, free_marker, holds, needs_marker
from fvengine.fits.restructure import ColumnPlan, kept_columns, require_editable, with_columns
from fvengine.fits.units import TableUnit
from fvengine.spelling import counted

# Python objects take far more room, and time, than the bytes that they become.
PYTHON_BYTES_PER_ELEMENT = 2000


def with_cells(
    table: TableUnit, rows: Array, positions: Sequence[int], values: Sequence[Sequence[object]]
) -> TableUnit:
    """The table with `values[i][j]` in row `rows[i]` of column `positions[j]`."""
    require_editable(table)
    table.require_unchanged()
    _require_block(values, len(rows), len(positions))
    if len(set(positions)) < len(positions):
        raise Error("A column can be given only once.")
    if not (len(rows) and positions):
        return table
    plans = kept_columns(table)
    for number, position in enumerate(positions):
        with stage(number / len(positions), (number + 1) / len(positions)):
            own = [line[number] for line in values]
            try:
                table, plans[position] = _planned(table, position, rows, own)
            except RowError as refusal:
                raise _located(table, position, int(rows[refusal.row]), refusal) from None
    return with_columns(table, plans)


def _encode_values(layout: Layout, values: Sequence[object]) -> Encoded:
    """As `encode_cells`, with progress, and with the longest string of all in a refusal."""

    def encode_chunk(chunk: slice) -> Encoded | TooLongError:
        try:
            return encode_cells(layout, values[chunk])
        except RowError as refusal:
            refusal.row += chunk.start
            if isinstance(refusal, TooLongError):
                return refusal
            raise

    row_bytes = PYTHON_BYTES_PER_ELEMENT * elements_per_cell(layout)
    parts = list(map_chunks(len(values), encode_chunk, row_bytes=row_bytes, in_order=True))
    if too_long := [part for part in parts if isinstance(part, TooLongError)]:
        raise TooLongError(str(too_long[0]), too_long[0].row, max(p.length for p in too_long))
    encoded = [part for part in parts if isinstance(part, Encoded)]
    return Encoded(*(np.concatenate(field) for field in zip(*encoded, strict=True)))


def settle_nulls(layout: Layout, encoded: Encoded, nrows: int, read: Reader) -> int | str | None:
    """Write the TNULL into the NULL elements, and give it if it had to be chosen.

    `read` gives the elements that are there already, which a new TNULL must differ from.
    """
    single, (elements, null, counts) = element_layout(layout), encoded
    if not needs_marker(single) or len(elements) == 0:
        return None
    if single.null is not None and single.format.kind != "string":
        is_marker = holds(single, elements, single.null)[:, 0] & ~null
        if is_marker.any():
            message = "That value is the one that stands for NULL here. Choose another."
            raise RowError(message, cell_of(int(is_marker.argmax()), counts))
    if not null.any():
        return None
    chosen = None
    if null_element(single) is None:

        def read_all(rows: slice) -> tuple[Array, Mask]:
            old, old_null = read(rows)
            if rows.start:
                return old, old_null
            return np.concatenate([old, elements]), np.concatenate([old_null, null[:, None]])

        # The width of a whole cell keeps the chunks of a wide column small.
        chosen = free_marker(single if layout.format.descriptor else layout, nrows, read_all)
        single = replace(single, null=chosen)
    elements[null] = np.frombuffer(null_element(single) or b"", np.uint8)
    return chosen


def _require_block(values: Sequence[Sequence[object]], nrows: int, ncolumns: int) -> None:
    def has_length(items: object, length: int) -> bool:
        is_list = isinstance(items, Sequence) or (isinstance(items, np.ndarray) and items.ndim > 0)
        return is_list and not isinstance(items, str) and len(items) == length  # type: ignore[arg-type]

    if not (has_length(values, nrows) and all(has_length(line, ncolumns) for line in values)):
        raise Error(f"Give {counted(nrows, 'list')} of {counted(ncolumns, 'value')}.")


def _planned(
    table: TableUnit, position: int, rows: Array, values: Sequence[object]
) -> tuple[TableUnit, ColumnPlan]:
    layout = layout_of(table.columns[position])
    form = layout.format
    with stage(0, 0.5):
        encoded = _encode_values(layout, values)
    with stage(0.5, 1):
        marker = settle_nulls(layout, encoded, table.nrows, _kept_elements(table, position, rows))
    keywords: dict[str, object] = {} if marker is None else {"TNULL": marker}
    content = packed(layout, encoded.elements, encoded.counts)
    if form.descriptor:
        table, content = with_arrays(table, form, content, encoded.counts)
        longest = int(encoded.counts.max())
        if longest > form.count and "(" in table.columns[position].tform:
            keywords["TFORM"] = tform_for(form, longest)
    cells = map(bytes, content.reshape(len(rows), form.width))
    changed = table.cells[position].changed(dict(zip(rows.tolist(), cells, strict=True)))
    return table, ColumnPlan(position, changed, keywords)


def _kept_elements(table: TableUnit, position: int, replaced: Array) -> Reader:
    layout = layout_of(table.columns[position])
    width = element_layout(layout).format.width

    def read(rows: slice) -> tuple[Array, Mask]:
        is_kept = np.ones(rows.stop - rows.start, bool)
        is_kept[replaced[(replaced >= rows.start) & (replaced < rows.stop)] - rows.start] = False
        cells = table.cells[position].take(rows)[is_kept]
        if layout.format.descriptor:
            groups = (group.reshape(-1) for _, _, group in by_length(layout, cells, table.heap))
            cells = np.concatenate([np.zeros(0, np.uint8), *groups])
        elements = cells.reshape(-1, width)
        return elements, np.zeros((len(elements), 1), bool)

    return read


def _located(table: TableUnit, position: int, row: int, refusal: RowError) -> Error:
    message = f"{table.label(position)}, row {row + 1}: {refusal}"
    if not isinstance(refusal, TooLongError):
        return Error(message)
    count = refusal.length * elements_per_cell(layout_of(table.columns[position]))
    return StringTooLong(message, position, f"A{count}" if table.is_ascii else f"{count}A")
