"""Finding a value in a table."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from fvengine.arrays import Array, Mask, Masked
from fvengine.documents.table import Table
from fvengine.executor import map_chunks
from fvengine.fits.cards import parse_number
from fvengine.fits.columns import layout_of


def find(
    table: Table, text: str, columns: Sequence[int], order: Array | None, after: tuple[int, int]
) -> tuple[int, int] | None:
    """The next cell that matches, going along each row and wrapping round at the end.

    Cells are given as a place in `order` (or a row, without one) and a place in `columns`.
    """
    nrows = table.nrows if order is None else len(order)
    if not (nrows and columns and text.strip()):
        return None

    # The starting row comes up twice: first for the cells after the cursor, last for the others.
    def first_in(chunk: slice) -> tuple[int, int] | None:
        places = (np.arange(chunk.start, chunk.stop) + after[0]) % nrows
        rows = places if order is None else order[places]
        hits = np.column_stack([_matches(table, column, rows, text.strip()) for column in columns])
        if chunk.start == 0:
            hits[0, : after[1] + 1] = False
        row, column = divmod(int(hits.argmax()), len(columns))
        return (int(places[row]), column) if hits[row, column] else None

    row_bytes = 8 * max(layout_of(table.columns[column]).format.width for column in columns)
    found = map_chunks(nrows + 1, first_in, row_bytes=row_bytes + len(columns))
    return next(filter(None, found), None)


def _matches(table: Table, column: int, rows: Array, text: str) -> Mask:
    values = table.read(column, rows)
    if layout_of(table.columns[column]).format.kind == "bits" and values.dtype.kind == "b":
        pattern = np.array([digit == "1" for digit in text])
        is_pattern = set(text) <= set("01") and len(text) == values.shape[1]
        return (
            np.asarray((values.data == pattern).all(axis=1))
            if is_pattern
            else np.zeros(len(rows), bool)
        )
    if values.dtype.kind == "O":
        return np.array([_equal(np.ma.asarray(cell), text).any() for cell in values.data])
    return np.asarray(_equal(values, text).reshape(len(rows), -1).any(axis=1))


def _equal(values: Masked, text: str) -> Mask:
    data, null = values.data, np.ma.getmaskarray(values)
    number = parse_number(text) if len(text) < 100 else None
    hits = np.zeros(data.shape, bool)
    if data.dtype.kind == "U":
        hits = np.strings.find(np.strings.lower(data), text.lower()) >= 0
    elif data.dtype.kind == "b" and text.upper() in ("T", "F"):
        hits = data == (text.upper() == "T")
    elif data.dtype.kind in "iu" and number is not None:
        hits = data == number
    elif data.dtype.kind == "f" and number is not None:
        # A real matches if it rounds to the digits that were typed, as a displayed one does.
        last_digit = int(Decimal(text.upper().replace("D", "E")).as_tuple().exponent)
        tolerance = 0 if isinstance(number, int) else 0.5 * 10.0 ** min(last_digit, 300)
        with np.errstate(all="ignore"):
            hits = (np.abs(data.astype(float) - number) <= tolerance) | (
                data == data.dtype.type(number)
            )
    return np.asarray(np.where(null, text.upper() == "NULL", hits))
