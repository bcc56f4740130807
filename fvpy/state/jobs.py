"""Work that runs off the GUI thread."""

import os
import sys
import time
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from fvengine import Cancelled, Error, execution
from fvengine.executor import checkpoint, taking_turns
from fvpy.state.turns import WINDOW_PULSE, Claim, Turns

Result = TypeVar("Result")

_MOST_AT_ONCE = 32
_WORKER_NICENESS = 10
_PULSE_MS = 5
# A paint takes the interpreter's lock hundreds of times, and must not wait 5 ms for each.
_SWITCH_SECONDS = 0.0002


@dataclass(eq=False)
class Job:
    """`title` is shown with the progress; a job without one runs unseen."""

    key: Hashable
    title: str
    done: Callable[[Any], object]
    failed: Callable[[Error], object]
    fraction: float | None = None
    began: float = field(default_factory=time.monotonic)
    cancel: Event = field(default_factory=Event)
    is_wanted: bool = True


class Jobs(QObject):
    """Runs each request in a thread, and hands its outcome to the GUI thread.

    The work must touch only frozen values. A newer request with the same key supersedes an older
    one, which is cancelled and never heard of again. So are those whose key is `(key, anything)`.
    """

    changed = Signal()
    _finished = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._running: list[Job] = []
        self._pool = ThreadPoolExecutor(_MOST_AT_ONCE, "fvpy", _give_way_to_the_window)
        self._next: dict[Hashable, Callable[[], None]] = {}
        self._is_closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._turns = Turns()
        self._pulse = QTimer(self, interval=_PULSE_MS, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(self._beat)

    @property
    def is_idle(self) -> bool:
        return not self._running

    @property
    def visible(self) -> list[Job]:
        return [job for job in self._running if job.title and job.is_wanted]

    def submit(
        self,
        key: Hashable,
        title: str,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[Error], object],
        *,
        patient: bool = False,
    ) -> None:
        """A `patient` request lets the older one finish, so that a long drag shows results."""
        if self._is_closed:
            return
        if patient and self.is_running(key):
            self._next[key] = partial(self.submit, key, title, work, done, failed)
            return
        self.discard(key)
        job = Job(key, title, done, failed)
        self._running.append(job)
        if not self._pulse.isActive():
            self._pulse.start()
            self._beat()
        self._pool.submit(self._run, job, work)
        self.changed.emit()

    def is_running(self, key: Hashable) -> bool:
        return any(job.key == key and job.is_wanted for job in self._running)

    def discard(self, key: Hashable) -> None:
        """Forget the job with that key, and any whose key is a tuple that starts with it."""
        for job in self._running:
            if job.key == key or (isinstance(job.key, tuple) and job.key[0] is key):
                self._next.pop(job.key, None)
                job.is_wanted = False
                job.cancel.set()

    def cancel_visible(self) -> None:
        """Cancel for the user. Each job is told, as a `Cancelled` failure."""
        for job in self.visible:
            job.cancel.set()

    def close(self) -> None:
        self._is_closed = True
        for job in self._running:
            job.is_wanted = False
            job.cancel.set()
        self._pool.shutdown()

    def _run(self, job: Job, work: Callable[[], object]) -> None:
        def note(fraction: float) -> None:
            job.fraction = fraction

        claim = Claim(job.cancel, should_be_brief=not job.title)
        try:
            with execution(progress=note, cancel=job.cancel):
                checkpoint()
                with taking_turns(partial(self._turns.wait, claim)):
                    result = work()
        except Exception as failure:
            self._finished.emit(job, None, failure)
        else:
            self._finished.emit(job, [result], None)
        finally:
            self._turns.leave(claim)

    def _beat(self) -> None:
        WINDOW_PULSE.beat()
        if self.is_idle:
            self._pulse.stop()

    def _deliver(self, job: Job, result: list[object] | None, failure: Exception | None) -> None:
        self._running.remove(job)
        if job.is_wanted and job.key in self._next:
            self._next.pop(job.key)()
        try:
            if job.is_wanted and result is not None:
                job.done(result[0])
            elif job.is_wanted and failure is not None:
                job.failed(_as_refusal(failure))
                if not isinstance(failure, Error | MemoryError):
                    raise failure
        finally:
            self.changed.emit()


def _give_way_to_the_window() -> None:
    """Workers would otherwise fill every core. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_WORKER_NICENESS)


def _as_refusal(failure: Exception) -> Error:
    if isinstance(failure, MemoryError):
        return Error("There is not enough memory for that.")
    # A fault of ours is reported where it is raised again; the caller need only stand down.
    return failure if isinstance(failure, Error) else Cancelled("Stopped by an unexpected fault.")
