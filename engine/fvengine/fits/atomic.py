"""Replacing a file so that it is always either the old one or the new one, whole."""

import bz2
import gzip
import io
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from fvengine.errors import Error
from fvengine.executor import checkpoint
from fvengine.fits.source import Compression, Stamp, own_files
from fvengine.textfiles import reason

SUFFIX_COMPRESSION: dict[str, Compression] = {".gz": "gzip", ".bz2": "bzip2"}

_FLUSHED_TOGETHER = 16 << 20
# Beyond this much, a file would only push what is being read out of the system's cache.
_LEFT_IN_CACHE = 512 << 20


class _FlushedEarly(io.BufferedWriter):
    """Sends what it has to the disk as it goes, since the last flush cannot be cancelled."""

    _sent = 0

    def write(self, content: Any) -> int:
        count = super().write(content)
        waiting = self.tell() - self._sent
        if waiting >= _FLUSHED_TOGETHER and hasattr(os, "posix_fadvise"):
            # Linux begins to write such pages, waits for none, and frees those already written.
            start = min(self._sent, _LEFT_IN_CACHE)
            with suppress(OSError):
                os.posix_fadvise(self.fileno(), start, self.tell() - start, os.POSIX_FADV_DONTNEED)
            self._sent += waiting
        return count


@contextmanager
def replacing(
    path: Path, *, overwrite: bool, compression: Compression | None = None
) -> Iterator[IO[bytes]]:
    """A stream to a file beside `path`, which takes that name if the block finishes."""
    try:
        target = Path(os.path.realpath(path))
        _require_writable(path, target, overwrite)
        temporary = target.with_name(f".{target.name[:60]}.{secrets.token_hex(4)}.part")
        try:
            with _FlushedEarly(io.FileIO(temporary, "xb")) as stream:
                _copy_permissions(target, temporary)
                with _packing(stream, compression) as packed:
                    yield packed
                stream.flush()
                os.fsync(stream.fileno())
                own_files.add(Stamp.of(os.fstat(stream.fileno())))
            checkpoint()
            _require_writable(path, target, overwrite)
            _take_the_place_of(target, temporary)
        finally:
            temporary.unlink(missing_ok=True)
    except (OSError, ValueError) as failure:
        raise Error(f"{path} could not be saved: {reason(failure)}.") from None


def _require_writable(path: Path, target: Path, overwrite: bool) -> None:
    if not target.parent.is_dir():
        raise Error(f"{path} could not be saved: there is no folder {target.parent}.")
    if not target.exists():
        return
    if not target.is_file():
        raise Error(f"{path} could not be saved: it is not an ordinary file.")
    if not overwrite:
        raise Error(f"{path} exists already, and is replaced only if you ask to overwrite it.")
    if not os.access(target, os.W_OK):
        raise Error(f"{path} is read-only. Save under another name.")


def _copy_permissions(target: Path, temporary: Path) -> None:
    if not target.exists():
        return
    status = target.stat()
    if hasattr(os, "chown"):
        # Anyone may keep a group that they belong to, but only root can keep another's ownership.
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(temporary, owner, status.st_gid)
    temporary.chmod(stat.S_IMODE(status.st_mode))


@contextmanager
def _packing(stream: IO[bytes], compression: Compression | None) -> Iterator[IO[bytes]]:
    if compression is None:
        yield stream
    elif compression == "gzip":
        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream) as packed:
            yield cast(IO[bytes], packed)
    else:
        with bz2.BZ2File(stream, "wb") as squeezed:
            yield squeezed


def _take_the_place_of(target: Path, temporary: Path) -> None:
    """The one step that Windows refuses while the target is mapped."""
    temporary.replace(target)
    # The new name is safe from a power cut only once the folder is flushed too.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
