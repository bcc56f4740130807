"""The FILE and OUT arguments."""

import os
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

import fvengine
from fvengine import HDU, Document, Error, Table
from fvengine.arrays import Mask
from fvengine.fits.locate import parse_spec
from fvengine.spelling import listed
from fvengine.tasks.summary import first_table
from fvengine.tasks.text_tables import FORMATS, export_table, format_of
from fvpy.cli.reporting import checked, pointing_into, warn

# FITS files go by any suffix, but nobody who asks for one of these wants FITS.
_FOREIGN_SUFFIXES = frozenset({
    ".xls", ".xlsx", ".ods", ".json", ".html", ".htm", ".md", ".parquet", ".h5", ".hdf5", ".png",
    ".jpg", ".jpeg", ".pdf", ".zip", ".xz",
})  # fmt: skip


@dataclass(frozen=True)
class Input:
    """An opened FILE, with the HDU that it names, if any, and its row filter."""

    name: str
    document: Document
    hdu: HDU | None
    row_filter: str
    seed: int | None

    def table(self) -> Table:
        """The table that is named, or else the first, with all its rows."""
        hdu = self.hdu or first_table(self.document)
        if hdu is None:
            raise Error(f"{self.name} has no table.")
        if not isinstance(hdu, Table):
            raise Error(f"HDU {hdu.index} of {self.name} is not a table: its kind is {hdu.kind}.")
        return hdu

    def selection(self) -> Mask | None:
        """The rows of `table` that the filter lets through."""
        if not self.row_filter:
            return None
        checked(self.table(), self.row_filter, as_filter=True)
        with pointing_into(self.row_filter):
            return self.table().select(self.row_filter, seed=self.seed)

    def filtered(self) -> Table:
        """`table`, without the rows that the filter rejects."""
        table = self.table()
        if not self.row_filter:
            return table
        checked(table, self.row_filter, as_filter=True)
        with pointing_into(self.row_filter):
            return table.filter(self.row_filter, seed=self.seed)

    def named(self) -> HDU | None:
        """The HDU that is named or filtered."""
        return self.filtered() if self.row_filter else self.hdu


def open_input(
    text: str, seed: int | None = None, *, read: Callable[[str], Document] = fvengine.open
) -> Input:
    spec = parse_spec(text)
    document = read(spec.path)
    if document.is_cut_short:
        warn(f"{spec.path} was cut short, and only what is whole was read. See fvpy verify.")
    hdu = None if spec.hdu is None else document[spec.hdu]
    # The filter must not repeat the random numbers of the task, which takes seed and seed + 1.
    return Input(spec.path, document, hdu, spec.row_filter, None if seed is None else seed + 2)


@dataclass(frozen=True)
class Output:
    path: str
    overwrite: bool

    @classmethod
    def of(cls, options: Namespace) -> "Output":
        """OUT, refused before any work is done if it must not be written."""
        path = options.out.removeprefix("!")
        output = cls(path, options.overwrite or options.out.startswith("!"))
        if not path:
            raise Error("OUT needs the name of a file.")
        if (suffix := PurePath(path).suffix.lower()) in _FOREIGN_SUFFIXES:
            known = listed([".fits", *(each.suffixes[0] for each in FORMATS)], "or")
            raise Error(f"fvpy does not write {suffix} files. End the name in {known}.")
        if not output.overwrite and os.path.lexists(os.path.expanduser(path)):  # noqa: PTH111
            raise Error(f"{path} exists. To replace it, add --overwrite or put ! before it.")
        return output

    @property
    def is_text(self) -> bool:
        return format_of(self.path) is not None

    def save(self, table: Table) -> None:
        """Write the table as text, or its whole document as FITS."""
        if self.is_text:
            export_table(table, self.path, overwrite=self.overwrite)
        else:
            table.document.save(self.path, overwrite=self.overwrite)
