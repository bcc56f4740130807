"""A document in the window: its file, its history, and the edits that wait their turn."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

import fvengine
from fvengine import HDU, Cancelled, Document, Error
from fvpy.state.history import History, Step
from fvpy.state.jobs import Jobs
from fvpy.state.reports import Reports

Done = Callable[[], object] | None
Failed = Callable[[Error], object] | None


@dataclass(frozen=True)
class _Request:
    title: str
    work: Callable[[Step], Document]
    finish: Callable[[Document], None]
    done: Done
    failed: Failed
    rearranges: bool = False


class OpenFile(QObject):
    """Edits and saves run in the background one at a time, each on what the last one left."""

    changed = Signal()
    saved = Signal(Path)

    def __init__(
        self, document: Document, name: str, jobs: Jobs, reports: Reports, *, is_modified: bool
    ) -> None:
        super().__init__()
        self.jobs, self.reports = jobs, reports
        self.path = None if document.path is None else document.path.absolute()
        self.name = name
        self.notes: Sequence[str] = ()  # about how it was imported
        self.is_outdated = False
        self.arrangement = 0  # counts the times that rows or columns may have moved
        self.history = History("Opened" if self.path else "Created", document)
        if self.path is not None:
            self.history.look_in(self.path.parent)
        self._saved_content = None if is_modified else self.history.current.content
        self._requests: deque[_Request] = deque()
        self._waiting: list[Callable[[], object]] = []

    @property
    def document(self) -> Document:
        return self.history.current.document

    @property
    def is_modified(self) -> bool:
        return self.history.current.content is not self._saved_content

    @property
    def is_busy(self) -> bool:
        return bool(self._requests)

    def title_of(self, hdu: HDU) -> str:
        return f"{self.name}[{hdu.name or hdu.index}]"

    def edit(
        self,
        label: str,
        work: Callable[[Step], Document],
        *,
        done: Done = None,
        failed: Failed = None,
        rearranges: bool = True,
        is_stored: bool = True,
    ) -> None:
        """Make one step of undo.

        An edit that `rearranges` rows, columns, cards or HDUs would change the meaning of any that
        was asked for meanwhile, so those are refused. One that is not `is_stored` changes nothing
        that a save would write.
        """
        blocking = next((request for request in self._requests if request.rearranges), None)
        if blocking is not None:
            (failed or self.reports.refusal)(Error(f"Wait for “{blocking.title}” to finish."))
            return

        def finish(document: Document) -> None:
            self.history.push(label, document, None if is_stored else self.history.current.content)
            self.reports.said.emit(f"Done: {label}")

        self._enqueue(_Request(label, work, finish, done, failed, rearranges))

    def save(
        self, path: Path, *, force: bool = False, done: Done = None, failed: Failed = None
    ) -> None:
        def work(step: Step) -> Document:
            step.document.save(path, overwrite=True, force=force)
            return step.document

        def finish(document: Document) -> None:
            self._saved_content = self.history.current.content
            self.path, self.name = path.absolute(), path.name
            self.history.look_in(self.path.parent)
            self.reports.said.emit(f"Saved {self.path}")
            self.saved.emit(self.path)

        self._enqueue(_Request(f"Save {path.name}", work, finish, done, failed))

    def revert(self) -> None:
        """Go back to what is on disk. That is a step like any other, so it can be undone."""
        path = self.path
        assert path is not None

        def finish(document: Document) -> None:
            self.history.push("Revert", document)
            self._saved_content = self.history.current.content

        def reopen(step: Step) -> Document:
            return fvengine.open(path).looking_in(path.parent)

        self._enqueue(_Request("Revert", reopen, finish, None, None, rearranges=True))

    def go_to(self, position: int) -> None:
        """Undo or redo as far as that step."""
        if not self.is_busy and 0 <= position < len(self.history.steps):
            self.history.position = position
            self.arrangement += 1
        self.changed.emit()

    def when_idle(self, then: Callable[[], object]) -> None:
        self._waiting.append(then)

    def close(self) -> None:
        self._requests.clear()
        self.jobs.discard(self)

    def _enqueue(self, request: _Request) -> None:
        self._requests.append(request)
        if len(self._requests) == 1:
            self._start()
        self.changed.emit()

    def _start(self) -> None:
        request, step = self._requests[0], self.history.current
        self.jobs.submit(
            self, request.title, lambda: request.work(step), self._finished, self._failed
        )

    def _finished(self, document: Document) -> None:
        request = self._requests.popleft()
        request.finish(document)
        self.arrangement += request.rearranges
        if self._requests:
            self._start()
        self.changed.emit()
        if request.done is not None:
            request.done()
        self._release_waiting()

    def _release_waiting(self) -> None:
        while self._waiting and not self.is_busy:
            self._waiting.pop(0)()

    def _failed(self, error: Error) -> None:
        # What was queued behind, such as a save, counted on this having worked.
        request, *dropped = self._requests
        self._requests.clear()
        self.changed.emit()
        (request.failed or self.reports.refusal)(error)
        for later in dropped:
            if later.failed is not None:
                later.failed(Cancelled(f"“{later.title}” was not done."))
        if dropped:
            titles = ", ".join(f"“{later.title}”" for later in dropped)
            self.reports.refused.emit(
                f"“{request.title}” did not finish, so these were not done: {titles}."
            )
        self._release_waiting()
