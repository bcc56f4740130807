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

_MAGIC: dict[bytes, Compression] = {b"\x1f\x8b": "gzip", b"BZh": "bzip2"}
_OPENERS: dict[Compression, Callable[[IO[bytes]], Any]] = {"gzip": gzip.open, "bzip2": bz2.open}
_UNPACK_BYTES = 1 << 20
_FITS_START = b"SIMPLE"


class Stamp(NamedTuple):
    """What changes when a file is rewritten or replaced."""

    inode: int
    size: int
    modified: int

    @classmethod
    def of(cls, status: os.stat_result) -> "Stamp":
        return cls(status.st_ino, status.st_size, status.st_mtime_ns)


class Source:
    """The bytes of a file as they were when it was opened.

    A save renames a new file over the old one, so the map, and every document that reads from
    it, outlives the save.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.compression: Compression | None = None
        self.cut_short = False
        try:
            self._map(path)
        except FileNotFoundError:
            raise Error(f"There is no file {path}.") from None
        except (OSError, ValueError) as failure:
            raise Error(f"{path} cannot be read: {reason(failure)}.") from None

    def require_unchanged(self) -> None:
        """Refuse if another program wrote into the mapped file, which could crash a read."""
        if Stamp.of(os.fstat(self._descriptor)) != self._mapped_stamp:
            raise FileChanged(
                f"Another program changed {self.path.name} after it was opened. Open it again."
            )

    def _map(self, path: Path) -> None:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            kind = "a folder, not a file" if stat.S_ISDIR(mode) else "not an ordinary file"
            raise Error(f"{path} is {kind}.")
        with path.open("rb") as stream:
            self.stamp = Stamp.of(os.fstat(stream.fileno()))
            head = stream.read(3)
            stream.seek(0)
            self.compression = next((c for m, c in _MAGIC.items() if head.startswith(m)), None)
            if self.compression is None:
                self._hold(stream)
                return
            with tempfile.TemporaryFile() as unpacked:
                self._unpack(stream, self.compression, unpacked)
                unpacked.flush()
                self._hold(unpacked)

    def _hold(self, stream: IO[bytes]) -> None:
        self._mapped_stamp = Stamp.of(os.fstat(stream.fileno()))
        if self._mapped_stamp.size == 0:
            raise Error(f"{self.path} is empty.")
        self._descriptor = os.dup(stream.fileno())
        weakref.finalize(self, os.close, self._descriptor)
        mapped = mmap.mmap(self._descriptor, 0, access=mmap.ACCESS_READ)
        self.bytes: Array = np.frombuffer(mapped, np.uint8)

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
            raise Error(
                f"{self.path} is a damaged {self.compression} file: {reason(failure)}."
            ) from None


def is_fits(path: Path) -> bool:
    """Whether a file starts as FITS does, once unpacked."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            head = stream.read(10)
    except (OSError, ValueError):
        return False
    return head.startswith((b"SIMPLE  =", *_MAGIC))
