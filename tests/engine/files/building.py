"""FITS files put together byte by byte, so that no writer has a chance to tidy them."""

import itertools
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import fvengine

BLOCK = 2880


def card(name, value):
    if isinstance(value, str):
        return f"{name:8}= '{value:8}'"
    written = "FT"[value] if isinstance(value, bool) else str(value).upper()
    return f"{name:8}= {written:>20}"


def header(*cards):
    """Each card is a name and a value, or else its very text."""
    lines = [line if isinstance(line, str) else card(*line) for line in cards]
    return padded("".join(line.ljust(80) for line in [*lines, "END"]).encode("latin-1"), b" ")


def padded(content, filler=b"\0"):
    return content + filler * (-len(content) % BLOCK)


PRIMARY = header(("SIMPLE", True), ("BITPIX", 8), ("NAXIS", 0), ("EXTEND", True))


def image(pixels, *cards, extension=False):
    bitpix = pixels.itemsize * (-8 if pixels.dtype.kind == "f" else 8)
    return header(
        ("XTENSION", "IMAGE") if extension else ("SIMPLE", True),
        ("BITPIX", bitpix),
        ("NAXIS", pixels.ndim),
        *((f"NAXIS{axis}", length) for axis, length in enumerate(pixels.shape[::-1], 1)),
        *([("PCOUNT", 0), ("GCOUNT", 1)] if extension else []),
        *cards,
    ) + padded(pixels.astype(pixels.dtype.newbyteorder(">")).tobytes())


def table(columns, rows, *cards, heap=b"", extension="BINTABLE", width=None):
    """`columns` are names and TFORMs, and `rows` the bytes of each row."""
    described = []
    for number, (name, tform) in enumerate(columns, 1):
        described += [(f"TTYPE{number}", name)] if name else []
        described.append((f"TFORM{number}", tform))
    return header(
        ("XTENSION", extension),
        ("BITPIX", 8),
        ("NAXIS", 2),
        ("NAXIS1", len(rows[0]) if width is None else width),
        ("NAXIS2", len(rows)),
        ("PCOUNT", len(heap)),
        ("GCOUNT", 1),
        ("TFIELDS", len(columns)),
        *described,
        *cards,
    ) + padded(b"".join(rows) + heap, b" " if extension == "TABLE" else b"\0")


def numbers(*cards, values=(10, 20, 30)):
    """A table with one column, N."""
    return table([("N", "J")], [value.to_bytes(4, "big", signed=True) for value in values], *cards)


class Folder:
    """Where a test keeps its files."""

    def __init__(self, path):
        self.path = path
        self._numbers = itertools.count()

    def write(self, content):
        path = self._new()
        path.write_bytes(content)
        # A later change must show in the time, however coarse the file system's clock is.
        os.utime(path, (1e9, 1e9))
        return path

    def open(self, *parts):
        return fvengine.open(self.write(b"".join(parts)))

    def table(self, content):
        return self.open(PRIMARY, content)[1]

    def save(self, item):
        path = self._new()
        getattr(item, "document", item).save(path)
        return path

    def saved_bytes(self, item):
        return self.save(item).read_bytes()

    def reopen(self, item):
        document = fvengine.open(self.save(item))
        return document[item.index] if isinstance(item, fvengine.HDU) else document

    def _new(self):
        return self.path / f"{next(self._numbers)}.fits"


def new_table(*tforms, nrows=2, ascii=False):
    """A table whose columns are named A, B, C and so on."""
    columns = [(chr(ord("A") + position), tform) for position, tform in enumerate(tforms)]
    return fvengine.new().add_table("T", columns, nrows, ascii=ascii)[1]


def filled(tform, values, **options):
    empty = new_table(tform, nrows=len(values), **options)
    return empty.set_cells(range(len(values)), [0], [[value] for value in values])


def listed(hdu, column=0):
    """A column as plain lists, with None for NULL."""
    return [
        cell.tolist() if isinstance(cell, np.ndarray) else cell
        for cell in hdu.read(column).tolist()
    ]


def fitsverify_errors(path):
    if shutil.which("fitsverify") is None:
        pytest.skip("fitsverify is not installed")
    report = subprocess.run(["fitsverify", "-q", path], capture_output=True, check=False).stdout
    if report.startswith(b"verification OK"):
        return 0
    return int(re.search(rb"(\d+) errors", report)[1])
