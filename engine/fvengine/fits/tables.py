"""The data of a table, or of random groups, as columns of cells."""

import math
from dataclasses import fields, replace

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.executor import map_chunks
from fvengine.fits.cells import Cells
from fvengine.fits.columns import (
    BITPIX_CODES,
    MAX_ARRAY_AXES,
    MAX_CELLS,
    MAX_COLUMNS,
    Column,
    Format,
    Layout,
    layout_of,
    scaling,
    stored_bytes,
    table_columns,
)
from fvengine.fits.decode import outside_heap
from fvengine.fits.header import Header, integer_of, text_of
from fvengine.fits.units import NO_BYTES, TableUnit, Unit


def as_table(unit: Unit, axes: tuple[int, ...]) -> TableUnit:
    """The table that a stored HDU holds. Of one that was cut short, the rows that are whole."""
    assert unit.data is not None
    if unit.kind == "random groups":
        columns = _group_columns(unit.header, axes[1:])
        row_bytes = max((_end(column) for column in columns), default=0)
        groups = integer_of(unit.header, "GCOUNT")
        declared_rows = 1 if groups is None else groups
    elif len(axes) != 2:
        raise Error("A table must have NAXIS = 2.")
    else:
        columns = table_columns(unit.header, is_ascii=unit.kind == "ASCII table")
        row_bytes, declared_rows = axes
    if any(_end(column) > row_bytes for column in columns):
        raise Error(f"Its columns need more than the {row_bytes:,} bytes that NAXIS1 gives a row.")
    if any(layout_of(column).format.count > MAX_CELLS for column in columns):
        raise Error(f"A cell exceeds the limit of {MAX_CELLS:,} elements.")
    if row_bytes == 0 and declared_rows > MAX_CELLS:
        raise Error(f"It claims {declared_rows:,} rows that hold nothing.")
    nrows = min(declared_rows, len(unit.data) // row_bytes) if row_bytes else declared_rows
    block = unit.data[: nrows * row_bytes].reshape(nrows, row_bytes)
    after_rows = unit.data[nrows * row_bytes :] if nrows == declared_rows else NO_BYTES
    gap = max((integer_of(unit.header, "THEAP") or 0) - nrows * row_bytes, 0)
    if unit.missing:
        block = block[: _rows_with_arrays(block, columns, max(len(after_rows) - gap, 0))]
    return TableUnit(
        **{field.name: getattr(unit, field.name) for field in fields(Unit)},
        nrows=len(block),
        columns=columns,
        cells=tuple(Cells(block, layout_of(c).offset, layout_of(c).extent) for c in columns),
        spare=_spare_bytes(block, columns),
        heap_gap=after_rows[:gap],
        heap=after_rows[gap:],
    )


def _rows_with_arrays(block: Array, columns: tuple[Column, ...], heap_size: int) -> int:
    """How many of the first rows have their variable-length arrays in what is left of a heap."""
    layouts = [layout for layout in map(layout_of, columns) if layout.format.descriptor]

    def first_broken(rows: slice) -> int:
        is_broken = np.zeros(rows.stop - rows.start, bool)
        for layout in layouts:
            cells = block[rows, layout.offset : layout.offset + layout.format.width]
            is_broken |= outside_heap(layout, cells, heap_size)
        return int(rows.start + is_broken.argmax()) if is_broken.any() else len(block)

    return min(map_chunks(len(block) if layouts else 0, first_broken), default=len(block))


def _end(column: Column) -> int:
    return layout_of(column).offset + layout_of(column).extent


def _spare_bytes(block: Array, columns: tuple[Column, ...]) -> tuple[tuple[int, Cells], ...]:
    spare, covered = [], 0
    spans = sorted((layout_of(column).offset, _end(column)) for column in columns)
    for start, end in [*spans, (block.shape[1], block.shape[1])]:
        if start > covered:
            spare.append((covered, Cells(block, covered, start - covered)))
        covered = max(covered, end)
    return tuple(spare)


def _group_columns(header: Header, axes: tuple[int, ...]) -> tuple[Column, ...]:
    """A column for each parameter, with those of one name summed, and DATA for the array."""
    code = BITPIX_CODES[integer_of(header, "BITPIX") or 0]
    size = stored_bytes(code, 1)
    count = integer_of(header, "PCOUNT") or 0
    if count > MAX_COLUMNS:
        raise Error(f"PCOUNT is {count}, and the limit is {MAX_COLUMNS} parameters.")
    parts: dict[str, list[Layout]] = {}
    spellings: dict[str, str] = {}
    for number in range(1, count + 1):
        scale, zero = scaling(header, f"PSCAL{number}", f"PZERO{number}")
        part = Layout(Format(code, 1, size), (number - 1) * size, scale=scale, zero=zero)
        name = text_of(header, f"PTYPE{number}") or f"PARAM{number}"
        parts.setdefault(spellings.setdefault(name.upper(), name), []).append(part)
    columns = [
        Column(name, code, "", "", "", replace(first, addends=tuple(others)))
        for name, (first, *others) in parts.items()
    ]
    if len(axes) > MAX_ARRAY_AXES:
        raise Error(f"It has {len(axes)} axes, and the limit is {MAX_ARRAY_AXES}.")
    if axes:
        elements = math.prod(axes)
        form = Format(code, elements, elements * size)
        blank = integer_of(header, "BLANK") if form.kind == "int" else None
        shape = () if elements == 1 else axes[::-1] if elements else (0,)
        layout = Layout(form, count * size, shape, 0, *scaling(header, "BSCALE", "BZERO"), blank)
        columns.append(
            Column("DATA", f"{elements}{code}", text_of(header, "BUNIT"), "", "", layout)
        )
    return tuple(columns)
