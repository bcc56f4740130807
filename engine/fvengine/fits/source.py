"""A file on disk as a memory map, unpacked first if it is compressed."""

import bz2
import gzip
import mmap
import os
import stat
import tempfile
import weakref
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error, FileChanged
from fvengine.executor import checkpoint
from fvengine.scratch import require_room
from fvengine.textfiles import reason

Compression: TypeAlias = Literal["gzip", "bzip2"]

SIGNATURE_BYTES = 9

_MAGIC: dict[bytes, Compression] = {b"\x1f\x8b": "gzip", b"BZh": "bzip2"}
_OPENERS: dict[Compression, Callable[[IO[bytes]], Any]] = {"gzip": gzip.open, "bzip2": bz2.open}
_UNPACK_BYTES = 1 << 20
_FITS_START = b"SIMPLE"
# A file this small is copied, so that edits of it outlive whatever another program does to it.
LARGEST_COPIED = 16 << 20


class Stamp(NamedTuple):
    """What changes when a file is rewritten or replaced."""

    inode: int
    size: int
    modified: int

    @classmethod
    def of(cls, status: os.stat_result) -> "Stamp":
        return cls(status.st_ino, status.st_size, status.st_mtime_ns)

    @classmethod
    def at(cls, path: Path) -> "Stamp | None":
        try:
            return cls.of(path.stat())
        except (OSError, ValueError):
            return None


# The files that this program wrote, to tell them from those of another.
own_files: set[Stamp] = set()


class Source:
    """The bytes of a file as they were when it was opened.

    A save renames a new file over the old one, so the map, and every document that reads from
    it, outlives the save.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.compression: Compression | None = None
        self.cut_short = False
        self._held_stamp: Stamp | None = None
        self._is_copied = False
        try:
            self._watched: Path | None = Path(os.path.realpath(path))
            self._map(path)
        except FileNotFoundError:
            raise Error(f"There is no file {path}.") from None
        except (OSError, ValueError) as failure:
            raise Error(f"{path} cannot be read: {reason(failure)}.") from None

    def require_unchanged(self) -> None:
        """Refuse if another program wrote into the file, or put another in its place."""
        self.require_intact()
        now = self._watched and Stamp.at(self._watched)
        if now and now != self.stamp and now not in own_files:
            raise FileChanged(
                f"Another program changed {self.path.name} after it was opened. What was read from"
                " it is intact, and can still be saved."
            )

    def require_intact(self) -> None:
        """Refuse if another program wrote into the mapped bytes, which could crash a read."""
        if self._held_stamp is None:
            return
        now = Stamp.of(os.fstat(self._descriptor))
        if now == self._held_stamp:
            return
        if self._is_copied:
            advice = "What was read from it is intact, and can still be saved."
        elif now.size == self._held_stamp.size:
            advice = "A save would take the data that you did not edit as they are now."
        else:
            advice = "The data that were in it are gone."
        raise FileChanged(f"Another program changed {self.path.name} after it was opened. {advice}")

    def accept_change(self, *, even_if_mixed: bool) -> None:
        """Go on reading after the user has been told, if that is safe.

        It is with `even_if_mixed` as long as the map cannot reach past the end of the file.
        """
        now = Stamp.of(os.fstat(self._descriptor))
        if self._is_copied or self._held_stamp is None:
            self._held_stamp = self._watched = None
        elif now == self._held_stamp or (even_if_mixed and now.size == self._held_stamp.size):
            self._held_stamp, self._watched = now, None

    def note_saved(self, path: Path) -> None:
        """Once the bytes are safe under another name, what becomes of this one is no matter."""
        if path != self._watched:
            self._watched = None

    def _map(self, path: Path) -> None:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            kind = "a folder, not a file" if stat.S_ISDIR(mode) else "not an ordinary file"
            raise Error(f"{path} is {kind}.")
        with path.open("rb") as stream:
            self.stamp = Stamp.of(os.fstat(stream.fileno()))
            self.compression = _compression(stream)
            if self.compression is None:
                self._hold(stream)
                return
            with tempfile.TemporaryFile() as unpacked:
                self._unpack(stream, self.compression, unpacked)
                unpacked.flush()
                self._hold(unpacked)

    def _hold(self, stream: IO[bytes]) -> None:
        stamp = Stamp.of(os.fstat(stream.fileno()))
        if stamp.size == 0:
            state = "was cut short before its first byte of data" if self.cut_short else "is empty"
            raise Error(f"{self.path} {state}.")
        self._descriptor = os.dup(stream.fileno())
        weakref.finalize(self, os.close, self._descriptor)
        self._held_stamp = stamp
        self._is_copied = stamp.size <= LARGEST_COPIED
        stream.seek(0)
        content = (
            stream.read(stamp.size)
            if self._is_copied
            else mmap.mmap(self._descriptor, 0, access=mmap.ACCESS_READ)
        )
        self.bytes: Array = np.frombuffer(content, np.uint8)

    def _unpack(self, packed: IO[bytes], compression: Compression, unpacked: IO[bytes]) -> None:
        with _OPENERS[compression](packed) as stream:
            while block := self._next_block(stream):
                require_room(len(block))
                is_first = unpacked.tell() == 0
                unpacked.write(block)
                if is_first and not block.startswith(_FITS_START[: len(block)]):
                    return
                checkpoint(packed.tell() / self.stamp.size)

    def _next_block(self, stream: Any) -> bytes:
        try:
            return bytes(stream.read1(_UNPACK_BYTES))
        except EOFError:
            self.cut_short = True
            return b""
        except (OSError, zlib.error) as failure:
            # Tapes and downloads leave bytes after a whole stream, which gzip takes for a new one.
            if str(failure).startswith("Not a gzipped file") and stream.tell():
                return b""
            raise Error(
                f"{self.path} is a damaged {self.compression} file: {reason(failure)}."
            ) from None


def is_fits(path: Path) -> bool:
    """Whether a file starts as FITS does, once unpacked."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            if (compression := _compression(stream)) is None:
                return starts_as_fits(stream.read(SIGNATURE_BYTES))
            with _OPENERS[compression](stream) as unpacked:
                return starts_as_fits(unpacked.read(SIGNATURE_BYTES))
    except (OSError, ValueError, EOFError, zlib.error):
        return False


def starts_as_fits(head: bytes) -> bool:
    return head.replace(b" ", b"").startswith(_FITS_START + b"=")


def _compression(stream: IO[bytes]) -> Compression | None:
    head = stream.read(3)
    stream.seek(0)
    return next((name for magic, name in _MAGIC.items() if head.startswith(magic)), None)
