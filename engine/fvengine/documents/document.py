"""A FITS file as an immutable sequence of HDUs."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

import numpy as np

from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.new_hdus import new_image, new_table
from fvengine.documents.records import Call, InputFile, Reference, Traced, record, recorded
from fvengine.documents.rows import index_among, place_among
from fvengine.documents.saving import KnownFiles, save
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.fits.create import empty_primary
from fvengine.fits.flaws import flaws_of, shared_names
from fvengine.fits.locate import HduKey, find_unit
from fvengine.fits.paths import as_path
from fvengine.fits.placement import arranged, can_be_primary, whole
from fvengine.fits.scan import Contents, scan
from fvengine.fits.units import NO_BYTES, TableUnit, Unit


def open(path: str | os.PathLike[str]) -> "Document":
    """Open a FITS file, which may be compressed. Only its headers are read."""
    contents = scan(as_path(path))
    document = Document(contents, KnownFiles(contents))
    return record(document, "open", InputFile.now(document.path or as_path(path)))


@recorded
def new() -> "Document":
    """A document that has only an empty primary HDU, and no file yet."""
    return new_document([empty_primary()])


class Document(Sequence[HDU], Traced):
    """HDUs by number, by name, or by name and version. An edit of one makes a new document."""

    def __init__(
        self, contents: Contents, known: KnownFiles, folders: tuple[Path, ...] = ()
    ) -> None:
        self._contents = contents
        self._known = known
        self._folders = folders
        self._origin: Call | None = None

    @property
    def path(self) -> Path | None:
        """The file that was opened, if the document came from one."""
        return None if self._contents.source is None else self._contents.source.path

    @property
    def notices(self) -> list[str]:
        """What is odd about the file."""
        of_hdus = [f"HDU {hdu.index}: {notice}" for hdu in self for notice in flaws_of(hdu._unit)]
        if self.is_cut_short and not any(
            "cut short" in n for n in (*of_hdus, *self._contents.notices)
        ):
            of_hdus.append("The file was cut short, and only the rows that were whole are here.")
        return [*of_hdus, *shared_names(self._contents.units), *self._contents.notices]

    @property
    def is_cut_short(self) -> bool:
        """Whether the file ends too early. It can then be saved only under another name."""
        return self._contents.cut_short

    def __len__(self) -> int:
        return len(self._contents.units)

    # The kind of an HDU is known only at run time, so a script may use what it knows it to be.
    @overload
    def __getitem__(self, key: HduKey) -> Any: ...
    @overload
    def __getitem__(self, key: slice) -> list[HDU]: ...
    def __getitem__(self, key: HduKey | slice) -> Any:
        if isinstance(key, slice):
            return [self[index] for index in range(len(self))[key]]
        index = find_unit(self._contents.units, _as_key(key))
        unit = self._contents.units[index]
        if isinstance(unit, TableUnit):
            return Table(self, index)
        return (Image if unit.kind in ("image", "compressed image") else HDU)(self, index)

    def __iter__(self) -> Iterator[HDU]:
        return (self[index] for index in range(len(self)))

    def __contains__(self, key: object) -> bool:
        if isinstance(key, HDU):
            return key.document is self
        try:
            self[_as_key(key)]
        except Error:
            return False
        return True

    def __repr__(self) -> str:
        return f"<Document of {len(self)} HDUs{f' from {self.path}' if self.path else ''}>"

    @recorded
    def looking_in(self, *folders: str | os.PathLike[str]) -> "Document":
        """The same document, whose expressions look for files there before the current folder."""
        return Document(self._contents, self._known, tuple(map(as_path, folders)))

    @recorded
    def insert_hdu(self, at: int, hdu: HDU) -> "Document":
        """Insert an HDU of any document.

        A primary HDU becomes an IMAGE extension, and an image at position 0 becomes the primary.
        What cannot be first goes after an empty primary HDU.
        """
        if not isinstance(hdu, HDU):
            raise Error(f"Only an HDU can be inserted, not {type(hdu).__name__}.")
        return self._inserted(self._contents.units, place_among(at, len(self), "HDU"), hdu._unit)

    @recorded
    def delete_hdu(self, key: HduKey) -> "Document":
        return self._with_units(arranged(self._others(key)))

    @recorded
    def move_hdu(self, key: HduKey, to: int) -> "Document":
        """Move an HDU to position `to`, by the rules of `insert_hdu`."""
        hdu, to = self[key], index_among(to, len(self), "HDU")
        return self if to == hdu.index else self._inserted(self._others(key), to, hdu._unit)

    @recorded
    def extract(self, *keys: HduKey) -> "Document":
        """A new document of those HDUs, which has no file."""
        units = arranged([whole(self[key]._unit) for key in keys])
        return new_document(units).looking_in(*self._folders)

    @recorded
    def add_table(
        self,
        name: str,
        columns: Sequence[Sequence[str | None]],
        nrows: int = 0,
        *,
        ascii: bool = False,
    ) -> "Document":
        """Add a table at the end. Each column is a name, a TFORM and perhaps a unit."""
        table = new_table(name, columns, nrows, is_ascii=ascii)
        return self._inserted(self._contents.units, len(self), table)

    @recorded
    def add_image(self, name: str, shape: Sequence[int], bitpix: int) -> "Document":
        """Add an image of zeros at the end. `shape` is the numpy shape."""
        return self._inserted(self._contents.units, len(self), new_image(name, shape, bitpix))

    def save(
        self, path: str | os.PathLike[str], *, overwrite: bool = False, force: bool = False
    ) -> None:
        """Write the document atomically. What was not edited is copied byte for byte.

        An existing file is replaced only with `overwrite`. If this document was opened from it or
        saved to it, and another program has changed it since, that takes `force` as well.
        """
        save(self._contents, self._known, as_path(path), overwrite=overwrite, force=force)

    @property
    def _whole(self) -> "Document":
        return self

    def _reference(self) -> Reference:
        return Reference(self._origin or self)

    def _others(self, key: HduKey) -> list[Unit]:
        index = find_unit(self._contents.units, _as_key(key))
        return [unit for at, unit in enumerate(self._contents.units) if at != index]

    def _inserted(self, units: Sequence[Unit], at: int, unit: Unit) -> "Document":
        # An empty primary HDU that is there already serves better than a new one.
        if at == 0 and not can_be_primary(unit) and units[0].is_primary:
            at = int(units[0].kind == "empty")
        return self._with_units(arranged([*units[:at], whole(unit), *units[at:]]))

    def _with_units(self, units: Sequence[Unit]) -> "Document":
        return Document(replace(self._contents, units=tuple(units)), self._known, self._folders)


def new_document(units: Sequence[Unit]) -> Document:
    """A document that has no file yet."""
    contents = Contents(tuple(units), NO_BYTES)
    return Document(contents, KnownFiles(contents))


def _as_key(key: object) -> HduKey:
    match key:
        case str():
            return key
        case int() | np.integer():
            return int(key)
        case (str() as name, int() | np.integer() as version):
            return name, int(version)
    raise Error(f"An HDU is given by a number, a name, or a name and a version, not by {key!r}.")
