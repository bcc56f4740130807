"""Holding chunks between two passes, on disk if they are many."""

import pickle
import tempfile
import weakref
from collections.abc import Iterator
from typing import Generic, TypeVar

from fvengine.executor import checkpoint
from fvengine.scratch import require_room

Chunk = TypeVar("Chunk")

_LARGEST_IN_MEMORY = 32 << 20


class ChunkSpool(Generic[Chunk]):
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_LARGEST_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, chunk: Chunk) -> None:
        content = pickle.dumps(chunk)
        if self._file.tell() + len(content) > _LARGEST_IN_MEMORY:
            require_room(len(content))
        self._file.write(content)

    def drain(self) -> Iterator[Chunk]:
        """The chunks in order, once, with progress."""
        with self._file as file:
            end = file.tell()
            file.seek(0)
            while file.tell() < end:
                yield pickle.load(file)
                checkpoint(file.tell() / end)
