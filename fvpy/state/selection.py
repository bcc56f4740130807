"""A table's one selection, which is an expression."""

import secrets
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, Signal

from fvengine import Error, Table
from fvengine.arrays import Mask
from fvengine.documents.table import same_rows
from fvengine.tasks.gestures.combining import depends_on_row_numbers
from fvpy.state.jobs import Jobs

_STEPS_KEPT = 200


class Selection(QObject):
    """`mask` is what `text` evaluates to, or None when there is no text or it cannot be evaluated.

    `caution` is set when an edit has changed what the text means. The seed is fixed, so that a
    random selection stays the same through edits.
    """

    text_changed = Signal()
    changed = Signal()

    def __init__(self, table: Table, jobs: Jobs) -> None:
        super().__init__()
        self._table, self._jobs = table, jobs
        self.seed = secrets.randbits(32)
        self.text = ""
        self.mask: Mask | None = None
        self.count = 0
        self.error: Error | None = None
        self.caution = ""
        self.is_being_retyped = False  # the filter bar shows other text, which is not applied yet
        self.earlier: list[str] = []
        self.later: list[str] = []
        self._is_respelt = False

    @property
    def is_pending(self) -> bool:
        return self._jobs.is_running(self)

    @property
    def is_ready(self) -> bool:
        return self.mask is not None and not (self.is_pending or self.is_being_retyped)

    def set_text(self, text: str, *, amend: bool = False) -> None:
        """With `amend`, the text is the next state of a drag, and no new step to go back from."""
        if amend and text == self.text:
            return
        if not amend and text.strip() != self.text:
            self.earlier, self.later = [*self.earlier[-_STEPS_KEPT:], self.text], []
        self._show(text.strip(), is_dragged=amend)

    def go_back(self) -> None:
        self.later.append(self.text)
        self._show(self.earlier.pop())

    def go_forward(self) -> None:
        self.earlier.append(self.text)
        self._show(self.later.pop())

    def respell(self, change: Callable[[str], str]) -> None:
        """The same selections in other words, for the table that `follow` is given next."""
        self._is_respelt |= change(self.text) != self.text
        self.text = change(self.text)
        self.earlier, self.later = list(map(change, self.earlier)), list(map(change, self.later))

    def follow(self, table: Table) -> None:
        if table.nrows != self._table.nrows:
            self.mask, self.count = None, 0
        if not same_rows(self._table, table) and depends_on_row_numbers(self.text):
            self.caution = "The rows have moved, so #row may now select other rows than before."
        self._table = table
        if self.text:
            self._evaluate()
        if self._is_respelt:
            self._is_respelt = False
            self.text_changed.emit()

    def _show(self, text: str, *, is_dragged: bool = False) -> None:
        self.text, self.caution = text, ""
        self._evaluate(is_dragged=is_dragged)
        self.text_changed.emit()

    def _evaluate(self, *, is_dragged: bool = False) -> None:
        table, text, seed = self._table, self.text, self.seed
        if not text:
            self._jobs.discard(self)
            self._settle(None, 0, None)
            return

        def work() -> tuple[Mask, int]:
            mask = table.select(text, seed=seed)
            return mask, int(np.count_nonzero(mask))

        self._jobs.submit(
            self,
            "Selecting rows",
            work,
            lambda found: self._settle(*found, None),
            lambda error: self._settle(None, 0, error),
            patient=is_dragged,
        )

    def _settle(self, mask: Mask | None, count: int, error: Error | None) -> None:
        self.mask, self.count, self.error = mask, count, error
        self.changed.emit()
