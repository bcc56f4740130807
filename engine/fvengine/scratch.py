"""Room for results that may be larger than memory."""

import math
import mmap
import os
import shutil
import tempfile
from contextlib import suppress

import numpy as np
from numpy.typing import DTypeLike

from fvengine.arrays import Array, Shape
from fvengine.errors import Error
from fvengine.executor import checkpoint
from fvengine.textfiles import reason

_LARGEST_IN_MEMORY = 32 << 20
_DISK_RESERVE = 64 << 20
_COPY_BYTES = 4 << 20


def allocate(shape: Shape, dtype: DTypeLike) -> Array:
    """An array of zeros, which is held in a nameless temporary file when it is large."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if size <= _LARGEST_IN_MEMORY:
        return np.zeros(shape, dtype)
    require_room(size)
    try:
        with tempfile.TemporaryFile() as stream:
            stream.truncate(size)
            # Writing to a sparse map on a full disk would kill the process.
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(stream.fileno(), 0, size)
            room = mmap.mmap(stream.fileno(), size)
            if hasattr(mmap, "MADV_HUGEPAGE"):
                # Filling it then takes far fewer page faults, where the file system can oblige.
                with suppress(OSError):
                    room.madvise(mmap.MADV_HUGEPAGE)
            return np.frombuffer(room, dtype).reshape(shape)
    except OSError as failure:
        raise Error(f"No temporary file could be made: {reason(failure)}.") from None


class Spool:
    """Bytes that are gathered a piece at a time. Those already there never change."""

    def __init__(self) -> None:
        self._room: Array = np.zeros(0, np.uint8)
        self._used = 0

    @property
    def bytes(self) -> Array:
        return self._room[: self._used]

    def add(self, piece: Array) -> None:
        end = self._used + len(piece)
        if end > len(self._room):
            room = allocate((end + end // 2,), np.uint8)
            _copy(self.bytes, room[: self._used])
            self._room = room
        _copy(piece, self._room[self._used : end])
        self._used = end


def _copy(source: Array, target: Array) -> None:
    for start in range(0, len(source), _COPY_BYTES):
        checkpoint()
        target[start : start + _COPY_BYTES] = source[start : start + _COPY_BYTES]


def require_room(size: int) -> None:
    """Refuse, unless the temporary disk can take `size` more bytes and still not be full."""
    folder = tempfile.gettempdir()
    if shutil.disk_usage(folder).free < size + _DISK_RESERVE:
        raise Error(
            f"There is not enough room in {folder} for {size / 1e6:,.0f} MB more of temporary"
            " data. Free some, or set TMPDIR to a larger disk."
        )
