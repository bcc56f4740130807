"""A table's one selection, which is an expression."""

import secrets
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from fvengine import Error, Table
from fvengine.arrays import Mask
from fvengine.documents.table import same_rows
from fvengine.tasks.gestures.combining import depends_on_row_numbers
from fvengine.tasks.plotting.axes import thinning
from fvengine.tasks.plotting.draft import Draft, draft_of
from fvpy.state.jobs import Jobs

_STEPS_KEPT = 200


class Selection(QObject):
    """`mask` is what `text` evaluates to, or None when there is no text or it cannot be evaluated.

    `caution` is set when an edit has changed what the text means. The seed is fixed, so that a
    random selection stays the same through edits. While a drag on a large table is ahead of `mask`,
    pictures show the `draft`.
    """

    text_changed = Signal()
    changed = Signal()
    dragged = Signal()  # the time to call `make_draft`
    drafted = Signal()

    def __init__(self, table: Table, jobs: Jobs) -> None:
        super().__init__()
        self._table, self._jobs = table, jobs
        self.seed = secrets.randbits(32)
        self.text = ""
        self.mask: Mask | None = None
        self.draft: Draft | None = None
        self.count = 0
        self.error: Error | None = None
        self.caution = ""
        self.is_being_retyped = False  # the filter bar shows other text, which is not applied yet
        self.earlier: list[str] = []
        self.later: list[str] = []
        self._is_respelt = self._is_draft_due = False
        self._drafting = object()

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

    def make_draft(self) -> None:
        """For a picture that is in view, and would show it."""
        if self._is_draft_due and (step := thinning(self._table.nrows)) > 1:
            self._is_draft_due = False
            self._jobs.submit(
                self._drafting,
                "",
                partial(draft_of, self._table, self.text, step),
                self._show_draft,
                lambda error: self._show_draft(None),
                patient=True,
            )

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
        self._is_draft_due = is_dragged and bool(text)
        if self._is_draft_due:
            self.dragged.emit()
        else:
            self._drop_draft()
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
        if not self.is_pending:
            self._drop_draft()

    def _drop_draft(self) -> None:
        self._jobs.discard(self._drafting)
        self._show_draft(None)

    def _show_draft(self, draft: Draft | None) -> None:
        if draft is not self.draft:
            self.draft = draft
            self.drafted.emit()
