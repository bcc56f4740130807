"""A FITS file as an immutable sequence of HDUs."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

import numpy as np

from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.saving import KnownFiles, save
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.fits.locate import HduKey, find_unit
from fvengine.fits.scan import Contents, scan
from fvengine.fits.units import NO_BYTES, TableUnit, Unit


def open(path: str | os.PathLike[str]) -> "Document":
    """Open a FITS file, which may be compressed. Only its headers are read."""
    contents = scan(_as_path(path))
    return Document(contents, KnownFiles(contents))


class Document(Sequence[HDU]):
    """HDUs by number, by name, or by name and version. An edit of one makes a new document."""

    def __init__(
        self, contents: Contents, known: KnownFiles, folders: tuple[Path, ...] = ()
    ) -> None:
        self._contents = contents
        self._known = known
        self._folders = folders

    @property
    def path(self) -> Path | None:
        """The file that was opened, if the document came from one."""
        return None if self._contents.source is None else self._contents.source.path

    @property
    def notices(self) -> list[str]:
        """What is odd about the file."""
        of_hdus = [f"HDU {hdu.index}: {notice}" for hdu in self for notice in hdu._unit.notices]
        return [*of_hdus, *self._contents.notices]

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

    def looking_in(self, *folders: str | os.PathLike[str]) -> "Document":
        """The same document, whose expressions look for files there before the current folder."""
        return Document(self._contents, self._known, tuple(map(_as_path, folders)))

    def save(
        self, path: str | os.PathLike[str], *, overwrite: bool = False, force: bool = False
    ) -> None:
        """Write the document atomically. What was not edited is copied byte for byte.

        An existing file is replaced only with `overwrite`. If this document was opened from it or
        saved to it, and another program has changed it since, that takes `force` as well.
        """
        save(self._contents, self._known, _as_path(path), overwrite=overwrite, force=force)

    def _with_units(self, units: Sequence[Unit]) -> "Document":
        return Document(replace(self._contents, units=tuple(units)), self._known, self._folders)


def new_document(units: Sequence[Unit]) -> Document:
    """A document that has no file yet."""
    contents = Contents(tuple(units), NO_BYTES)
    return Document(contents, KnownFiles(contents))


def _as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise Error(f"{path!r} is not the name of a file.")
    return Path(os.path.expanduser(path))  # noqa: PTH111  (Path's own raises for an unknown user)


def _as_key(key: object) -> HduKey:
    match key:
        case str():
            return key
        case int() | np.integer():
            return int(key)
        case (str() as name, int() | np.integer() as version):
            return name, int(version)
    raise Error(f"An HDU is given by a number, a name, or a name and a version, not by {key!r}.")
