"""The one executor: chunking, threads, progress and cancellation."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from threading import Event
from typing import TypeVar

import numpy as np

from fvengine.errors import Cancelled, Error

Result = TypeVar("Result")

# Wide rows get shorter chunks, so that one chunk's working memory stays near this.
_CHUNK_BYTES = 16 << 20
_LARGE_BLOCK_BYTES = 31 << 20


@dataclass(frozen=True)
class _Settings:
    chunk_rows: int = 131_072
    threads: int = min(os.cpu_count() or 1, 8)
    progress: Callable[[float], None] | None = None
    cancel: Event | None = None
    wait_for_turn: Callable[[], None] | None = None


_DEFAULTS = _Settings()
_settings: ContextVar[_Settings] = ContextVar("fvengine.executor", default=_DEFAULTS)


@contextmanager
def execution(
    *,
    chunk_rows: int | None = None,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> Iterator[None]:
    """Say how the engine runs the work that this thread asks for inside the block.

    `progress` is called with the finished fraction of each pass over the data. Setting `cancel`
    makes the work raise `Cancelled`. Neither `chunk_rows` nor `threads` ever changes a result.
    """
    if any(number is not None and number < 1 for number in (chunk_rows, threads)):
        raise Error("chunk_rows and threads must be at least 1.")
    outer = _settings.get()
    settings = _Settings(
        chunk_rows or outer.chunk_rows,
        threads or outer.threads,
        progress or outer.progress,
        cancel or outer.cancel,
        outer.wait_for_turn,
    )
    with _using(settings):
        yield


@contextmanager
def taking_turns(wait: Callable[[], None]) -> Iterator[None]:
    """Have every thread of the work call `wait` at each point where it could be cancelled."""
    with _using(replace(_settings.get(), wait_for_turn=wait)):
        yield


@contextmanager
def stage(begin: float, end: float) -> Iterator[None]:
    """Report the progress of the block as that part of the whole."""
    outer = _settings.get()
    tell = outer.progress

    def tell_part(fraction: float) -> None:
        if tell is not None:
            tell(min(begin + fraction * (end - begin), end))

    with _using(replace(outer, progress=tell_part)):
        yield


@contextmanager
def unreported() -> Iterator[None]:
    """Leave a small pass out of the progress. It can still be cancelled."""
    with _using(replace(_settings.get(), progress=None)):
        yield


@contextmanager
def _using(settings: _Settings) -> Iterator[None]:
    token = _settings.set(settings)
    try:
        yield
    finally:
        _settings.reset(token)


def checkpoint(fraction: float | None = None) -> None:
    """Stop here if the work is cancelled, and report progress if there is any."""
    settings = _settings.get()
    if settings.wait_for_turn is not None:
        settings.wait_for_turn()
    if settings.cancel is not None and settings.cancel.is_set():
        raise Cancelled
    if fraction is not None and settings.progress is not None:
        settings.progress(fraction)


def map_chunks(
    count: int, work: Callable[[slice], Result], *, row_bytes: int = 8, in_order: bool = False
) -> Iterator[Result]:
    """Call `work` on each chunk of `count` rows, and yield the results in row order.

    `row_bytes` is the memory that `work` needs for a row. With `in_order`, a chunk does not
    start before the one above it has finished.
    """
    settings = _settings.get()
    step = _chunk_length(row_bytes)
    chunks = (slice(start, min(start + step, count)) for start in range(0, count, step))
    checkpoint()
    if in_order or settings.threads == 1 or count <= step:
        results = (work(chunk) for chunk in chunks)
    else:
        results = _in_threads(work, chunks, settings)
    try:
        for finished, result in enumerate(results, 1):
            checkpoint(min(finished * step / count, 1.0))
            yield result
    finally:
        results.close()


def each_chunk(
    count: int, work: Callable[[slice], None], *, row_bytes: int = 8, in_order: bool = False
) -> None:
    """As `map_chunks`, for work that puts its results in place."""
    settings, step = _settings.get(), _chunk_length(row_bytes)
    if in_order or settings.threads == 1 or count <= step:
        deque(map_chunks(count, work, row_bytes=row_bytes, in_order=True), maxlen=0)
        return
    # Each thread takes the next chunk for itself, which spares waking another for every one.
    starts, failures = iter(range(0, count, step)), dict[int, BaseException]()
    finished, told = list[int](), 0
    inside = replace(settings, threads=1, progress=None)

    def take_part(after_each: Callable[[], object]) -> None:
        while not failures and (start := next(starts, None)) is not None:
            try:
                with _using(inside):
                    checkpoint()
                    work(slice(start, min(start + step, count)))
                finished.append(start)
                after_each()
            except BaseException as failure:
                failures[start] = failure

    def report() -> None:
        nonlocal told
        while told < len(finished):
            told += 1
            checkpoint(min(told * step / count, 1.0))

    with ThreadPoolExecutor(settings.threads - 1, "fvengine") as pool:
        for _ in range(settings.threads - 1):
            pool.submit(take_part, tuple)
        take_part(report)
    if failures:
        # The first by row, however the threads ran.
        raise failures[min(failures)]
    report()


def _chunk_length(row_bytes: int) -> int:
    _keep_working_memory()
    return max(1, min(_settings.get().chunk_rows, _CHUNK_BYTES // max(row_bytes, 1)))


@cache
def _keep_working_memory() -> None:
    """glibc gives freed memory back, to fault it in again for the next chunk, at thrice the time.

    Once it has seen a large block freed, it keeps up to twice that much.
    """
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)


def _in_threads(
    work: Callable[[slice], Result], chunks: Iterator[slice], settings: _Settings
) -> Generator[Result, None, None]:
    # Workers can see a cancel, but neither report progress nor start threads of their own.
    inside = replace(settings, threads=1, progress=None)
    pool = ThreadPoolExecutor(settings.threads, "fvengine", _settings.set, (inside,))
    pending: deque[Future[Result]] = deque()
    try:
        for chunk in chunks:
            pending.append(pool.submit(work, chunk))
            if len(pending) > 2 * settings.threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
