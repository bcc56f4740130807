"""The FILE and OUT arguments."""

import os
from argparse import Namespace
from dataclasses import dataclass

import fvengine
from fvengine import HDU, Document, Error, Table
from fvengine.fits.locate import parse_spec
from fvengine.tasks.summary import first_table
from fvpy.cli.reporting import checked, pointing_into


@dataclass(frozen=True)
class Input:
    """An opened FILE. `hdu` is the one that it names, or that its row filter applied to."""

    document: Document
    hdu: HDU | None

    def table(self) -> Table:
        return _table(self.document, self.hdu)


def open_input(text: str, seed: int | None = None) -> Input:
    spec = parse_spec(text)
    document = fvengine.open(spec.path)
    hdu = None if spec.hdu is None else document[spec.hdu]
    if not spec.row_filter:
        return Input(document, hdu)
    table = _table(document, hdu)
    checked(table, spec.row_filter, as_filter=True)
    with pointing_into(spec.row_filter):
        filtered = table.filter(spec.row_filter, seed=None if seed is None else seed + 2)
    return Input(filtered.document, filtered)


@dataclass(frozen=True)
class Output:
    path: str
    overwrite: bool

    @classmethod
    def of(cls, options: Namespace) -> "Output":
        """OUT, refused before any work is done if it must not be written."""
        output = cls(
            options.out.removeprefix("!"), options.overwrite or options.out.startswith("!")
        )
        if not output.overwrite and os.path.lexists(os.path.expanduser(output.path)):  # noqa: PTH111
            raise Error(f"{output.path} exists. To replace it, add --overwrite or put ! before it.")
        return output

    def save(self, document: Document) -> None:
        document.save(self.path, overwrite=self.overwrite)


def _table(document: Document, hdu: HDU | None) -> Table:
    if hdu is None:
        hdu = first_table(document)
    if hdu is None:
        raise Error(f"{document.path} has no table.")
    if not isinstance(hdu, Table):
        raise Error(f"HDU {hdu.index} of {document.path} is not a table: its kind is {hdu.kind}.")
    return hdu
