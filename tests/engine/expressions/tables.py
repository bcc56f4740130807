"""Small tables, written byte by byte so that a test says exactly what is stored."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

import fvengine

CONFORMANCE = Path(__file__).parents[2] / "data" / "conformance"
NAN = float("nan")

_DTYPES = {"B": "u1", "I": ">i2", "J": ">i4", "K": ">i8", "E": ">f4", "D": ">f8"}


@cache
def general():
    """24 rows with a column of every kind."""
    return fvengine.open(CONFORMANCE / "general.fits")[1]


def binary(extname="DATA", keywords=(), **columns):
    """The bytes of a binary table. A column is (TFORM, stored values[, unnumbered keywords])."""
    heap = bytearray()
    cells = [[_cell(form, value, heap) for value in rows] for form, rows, *_ in columns.values()]
    cards = [("PCOUNT", len(heap)), ("GCOUNT", 1), ("TFIELDS", len(columns))]
    cards += _column_cards(columns)
    return _hdu("BINTABLE", cells, [*cards, ("EXTNAME", extname), *dict(keywords).items()], heap)


def ascii_table(**columns):
    """The bytes of an ASCII table, whose values are the text of its fields."""
    cells = [[field.encode() for field in rows] for _, rows, *_ in columns.values()]
    starts = np.cumsum([1, *(len(fields[0]) for fields in cells)])[:-1].tolist()
    cards = [("PCOUNT", 0), ("GCOUNT", 1), ("TFIELDS", len(columns)), *_column_cards(columns)]
    cards += [(f"TBCOL{number}", start) for number, start in enumerate(starts, 1)]
    return _hdu("TABLE", cells, cards, b"")


def gti(extname, intervals, keywords=()):
    """A GTI extension, which may have no rows."""
    starts, stops = np.array(intervals, float).reshape(-1, 2).T
    hdu = fits.BinTableHDU.from_columns(
        [fits.Column("START", "D", array=starts), fits.Column("STOP", "D", array=stops)],
        name=extname,
    )
    hdu.header.update(dict(keywords))
    data = np.array(intervals, ">f8").tobytes()
    return hdu.header.tostring().encode() + data + bytes(-len(data) % 2880)


def written(path, *extensions):
    """The first of those extensions, once they are in a file."""
    path.write_bytes(fits.PrimaryHDU().header.tostring().encode() + b"".join(extensions))
    return fvengine.open(path)[1]


def values(table, expr, **options):
    """A list with None for NULL, and bit fields as strings of digits."""
    rows = table.evaluate(expr, **options).tolist()
    if table.check(expr).type == "bits":
        return [None if None in row else "".join("01"[bit] for bit in row) for row in rows]
    return rows


def refusal(table, expr, **options):
    with pytest.raises(fvengine.ExpressionError) as caught:
        table.check(expr, **options)
    return caught.value


def remarks(table, expr, kind):
    """The text that each remark of that kind is about, and its message."""
    found = table.check(expr).remarks
    return [(expr[r.start : r.end], r.message) for r in found if r.kind == kind]


def _column_cards(columns):
    cards = []
    for number, (name, (form, _, *more)) in enumerate(columns.items(), 1):
        keywords = {"TTYPE": name, "TFORM": form, **(more[0] if more else {})}
        cards += [(f"{stem}{number}", value) for stem, value in keywords.items()]
    return cards


def _cell(form, value, heap):
    count, descriptor, code = re.match(r"(\d*)(P?)(.)", form).groups()
    if code == "X":
        stored = np.packbits(np.array(list(value), str) == "1").tobytes()
    elif code in "AL":
        stored = value.encode().ljust(int(count or 0))
    else:
        stored = np.array(value, {**_DTYPES, "C": ">c8"}[code]).tobytes()
    if not descriptor:
        return stored
    heap += stored
    return np.array([len(value), len(heap) - len(stored)], ">i4").tobytes()


def _hdu(kind, cells, cards, heap):
    rows = [b"".join(row) for row in zip(*cells, strict=True)]
    shape = [("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", len(rows[0])), ("NAXIS2", len(rows))]
    data = b"".join(rows) + heap
    padding = (b" " if kind == "TABLE" else b"\0") * (-len(data) % 2880)
    return fits.Header([("XTENSION", kind), *shape, *cards]).tostring().encode() + data + padding
