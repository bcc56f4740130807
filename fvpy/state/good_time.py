"""The good time that is shaded on a table's plots, and the edits made to it by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from PySide6.QtCore import QObject, Signal

from fvengine import Error, Table
from fvengine.intervals import Intervals
from fvengine.tasks.summary import label
from fvengine.tasks.timing.draft import Draft
from fvengine.tasks.timing.events import observed_time
from fvengine.tasks.timing.gti_tables import gti_tables, intervals_of, is_gti, own_good_time
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenTable


@dataclass(frozen=True)
class GtiChoice:
    """A GTI table. That of an open `file` is followed through its edits, by its `key`."""

    title: str
    chosen: Table
    file: OpenFile | None = None
    key: object = None

    def current(self) -> Table | None:
        """None once it is deleted, or is no longer a GTI table."""
        if self.file is None:
            return self.chosen
        keys = self.file.history.current.keys
        table = self.file.document[keys.index(self.key)] if self.key in keys else None
        return table if table is not None and is_gti(table) else None


def gti_title(file_name: str, table: Table) -> str:
    return f"{file_name}: {table.index} {label(table)}".strip()


def open_gtis(files: list[OpenFile]) -> list[GtiChoice]:
    return [
        GtiChoice(gti_title(file.name, table), table, file, file.history.current.keys[table.index])
        for file in files
        for table in gti_tables(file.document)
    ]


class GoodTime(QObject):
    """`intervals` are on the table's own clock, and None while there is nothing to shade.

    They are those of `source`, or without one the table's own, after the last of the `drafts`.
    They lag behind a drag; `recipe` is frozen, and works out those of the latest state.
    """

    changed = Signal()

    def __init__(self, table: OpenTable) -> None:
        super().__init__(table)
        self._table = table
        self.source: GtiChoice | None = None
        self.is_shown = True
        self.drafts: list[Draft] = []
        self.intervals: Intervals | None = None
        self.recipe: Callable[[], Intervals | None] = lambda: None
        self._read: tuple[Table, Table | None] | None = None
        self._observed: tuple[Table, Callable[[], Intervals]] | None = None
        table.file.changed.connect(self._follow_edits)
        self._follow_edits()

    @property
    def draft(self) -> Draft:
        return self.drafts[-1] if self.drafts else Draft()

    @property
    def is_own(self) -> bool:
        """Whether these are just the intervals that the table has already."""
        return self.source is None and not self.drafts

    def show(self, source: GtiChoice | None = None, *, is_shown: bool = True) -> None:
        """Start afresh from that table."""
        if source is not None and source.file is not None:
            source.file.changed.connect(self._follow_edits)
        self.source, self.is_shown, self.drafts = source, is_shown, []
        self._work_out()

    def edit(self, draft: Draft, *, amend: bool = False) -> None:
        """With `amend`, the draft is the next state of a drag, and no new step to take back."""
        self.drafts = [*(self.drafts[:-1] if amend else self.drafts), draft]
        self.is_shown = True
        self._work_out(is_dragged=amend)

    def take_back(self) -> None:
        self.drafts = self.drafts[:-1]
        self._work_out()

    def _tables(self) -> tuple[Table, Table | None]:
        return self._table.hdu, self.source.current() if self.source else None

    def _follow_edits(self) -> None:
        if self._table.exists and self._tables() != self._read:
            self._work_out()

    def _work_out(self, *, is_dragged: bool = False) -> None:
        hdu, gti = self._read = self._tables()
        if self._observed is None or self._observed[0] != hdu:
            self._observed = hdu, cache(partial(observed_time, hdu))
        draft, observed = self.drafts[-1] if self.drafts else None, self._observed[1]
        is_shown = self.is_shown

        def work() -> Intervals | None:
            base = None if gti is None else intervals_of(gti, hdu)
            if draft is not None:
                return draft.intervals(observed(), base)
            return (own_good_time(hdu) if base is None else base) if is_shown else None

        self.recipe = work
        self._table.jobs.submit(
            (self._table, "good time"), "", work, self._settle, self._failed, patient=is_dragged
        )

    def _settle(self, intervals: Intervals | None) -> None:
        self.intervals = intervals
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        self._table.file.reports.said.emit(f"No good time is shaded: {error}")
        self._settle(None)


def good_time_of(table: OpenTable) -> GoodTime:
    """The one that all the views of a table share."""
    return table.findChild(GoodTime) or GoodTime(table)
