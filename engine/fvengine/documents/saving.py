"""Saving, and knowing whether a file on disk is still the one that a document last saw."""

import os
from pathlib import Path
from typing import NamedTuple

from fvengine.errors import Error, FileChanged
from fvengine.fits.atomic import SUFFIX_COMPRESSION, replacing
from fvengine.fits.scan import Contents
from fvengine.fits.source import Compression, Stamp
from fvengine.fits.write import write_contents


class _Seen(NamedTuple):
    stamp: Stamp | None
    compression: Compression | None


class KnownFiles:
    """The files that any version of one document was opened from or saved to."""

    def __init__(self, contents: Contents) -> None:
        self._seen: dict[Path, _Seen] = {}
        self.origin: Path | None = None
        if (source := contents.source) is not None:
            self.origin = _resolved(source.path)
            self._seen[self.origin] = _Seen(source.stamp, source.compression)

    def has_changed(self, path: Path) -> bool:
        """Whether another program has rewritten or replaced the file since."""
        seen, now = self._seen.get(_resolved(path)), Stamp.at(path)
        return seen is not None and now is not None and now != seen.stamp

    def compression(self, path: Path) -> Compression | None:
        seen = self._seen.get(_resolved(path))
        return seen.compression if seen else SUFFIX_COMPRESSION.get(path.suffix.lower())

    def note_saved(self, path: Path) -> None:
        self._seen[_resolved(path)] = _Seen(Stamp.at(path), self.compression(path))


def save(
    contents: Contents, known: KnownFiles, path: Path, *, overwrite: bool, force: bool
) -> None:
    def require_unchanged() -> None:
        if overwrite and not force and known.has_changed(path):
            raise FileChanged(
                f"Another program changed {path.name} after it was opened. Saving over it would"
                " lose that change."
            )

    if contents.cut_short and _resolved(path) == known.origin:
        raise Error(f"{path.name} was cut short, so it can be saved only under another name.")
    require_unchanged()
    if force:
        accept_changes(contents, even_if_mixed=True)
    compression = known.compression(path)
    with replacing(path, overwrite=overwrite, compression=compression) as stream:
        write_contents(contents, stream, can_seek=compression is None)
        require_unchanged()
    known.note_saved(path)
    if contents.source is not None:
        contents.source.note_saved(_resolved(path))


def accept_changes(contents: Contents, *, even_if_mixed: bool) -> None:
    for source in {contents.source, *(unit.source for unit in contents.units)}:
        if source is not None:
            source.accept_change(even_if_mixed=even_if_mixed)


def _resolved(path: Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except ValueError:
        return path
