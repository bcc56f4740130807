"""A table's one selection, which is an expression."""

import secrets

import numpy as np
from PySide6.QtCore import QObject, Signal

from fvengine import Error, Table
from fvengine.arrays import Mask
from fvpy.state.jobs import Jobs


class Selection(QObject):
    """`mask` is what `text` evaluates to, or None when there is no text or it cannot be evaluated.

    The seed is fixed, so that a random selection stays the same through edits.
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
        self.is_pending = False

    @property
    def is_ready(self) -> bool:
        return self.mask is not None and not self.is_pending

    def set_text(self, text: str) -> None:
        self.text = text.strip()
        self.text_changed.emit()
        self._evaluate()

    def follow(self, table: Table) -> None:
        if table.nrows != self._table.nrows:
            self.mask, self.count = None, 0
        self._table = table
        if self.text:
            self._evaluate()

    def _evaluate(self) -> None:
        table, text, seed = self._table, self.text, self.seed
        if not text:
            self._jobs.discard(self)
            self._settle(None, 0, None)
            return

        def work() -> tuple[Mask, int]:
            mask = table.select(text, seed=seed)
            return mask, int(np.count_nonzero(mask))

        self.is_pending = True
        self._jobs.submit(
            self,
            "Selecting rows",
            work,
            lambda found: self._settle(*found, None),
            lambda error: self._settle(None, 0, error),
        )

    def _settle(self, mask: Mask | None, count: int, error: Error | None) -> None:
        self.mask, self.count, self.error, self.is_pending = mask, count, error, False
        self.changed.emit()
