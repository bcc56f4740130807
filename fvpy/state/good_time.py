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
from fvpy.state.workspace import Workspace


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


@dataclass(frozen=True, eq=False)
class Cuts:
    """Edits by hand, and the GTI that they start from."""

    draft: Draft
    source: GtiChoice | None


class GoodTime(QObject):
    """`intervals` are on the table's own clock, and None while there is nothing to shade.

    They are those of `source`, or without one the table's own, after the `cuts`, which are
    steps in the history of the file.
    They lag behind a drag; `recipe` is frozen, and works out those of the latest state.
    """

    changed = Signal()

    def __init__(self, table: OpenTable) -> None:
        super().__init__(table)
        self._table = table
        self._source: GtiChoice | None = None
        self.is_shown = True
        self._dragged: Cuts | None = None
        self._saved: list[tuple[Cuts | None, object]] = []
        self.intervals: Intervals | None = None
        self.recipe: Callable[[], Intervals | None] = lambda: None
        self._read: tuple[Table, Table | None, Cuts | None] | None = None
        self._observed: tuple[Table, Callable[[], Intervals]] | None = None
        table.file.changed.connect(self._follow_edits)
        self._follow_edits()

    @property
    def cuts(self) -> Cuts | None:
        return self._dragged or self._table.file.history.current.cuts.get(self._table.key)

    @property
    def draft(self) -> Draft:
        return self.cuts.draft if self.cuts else Draft()

    @property
    def source(self) -> GtiChoice | None:
        return self.cuts.source if self.cuts else self._source

    @property
    def is_own(self) -> bool:
        """Whether these are just the intervals that the table has already."""
        return self.source is None and self.cuts is None

    @property
    def is_unsaved(self) -> bool:
        places = (None, *self._table.file.history.current.keys)
        is_saved = any(cuts is self.cuts and key in places for cuts, key in self._saved)
        return self.cuts is not None and not is_saved

    def note_saved(self, cuts: Cuts | None, hdu_key: object = None) -> None:
        """What was saved as an HDU counts as saved for as long as that HDU is there."""
        self._saved.append((cuts, hdu_key))

    def show(self, source: GtiChoice | None = None, *, is_shown: bool = True) -> None:
        """Start afresh from that table."""
        if source is not None and source.file is not None:
            source.file.changed.connect(self._follow_edits)
        self._source, self.is_shown = source, is_shown
        if self.cuts is not None:
            self._step("Drop the edits of the good time", None)
        self._work_out()

    def note_applied(self) -> None:
        """The last edit of the file has made a GTI the table's own."""
        self._table.file.history.use_up_cuts(self._table.key)
        self.show()

    def drag(self, draft: Draft) -> None:
        """Show the next state of a drag, which `edit` or `drop` ends."""
        self._dragged = Cuts(draft, self.source)
        self._work_out(is_dragged=True)

    def drop(self) -> None:
        self._dragged = None
        self._work_out()

    def edit(self, label: str, draft: Draft) -> None:
        """Make one step of undo."""
        self.is_shown = True
        self._step(label, Cuts(draft, self.source))

    def _step(self, label: str, cuts: Cuts | None) -> None:
        self._dragged = None
        self._table.file.history.cut(label, self._table.key, cuts)
        self._table.file.changed.emit()

    def _inputs(self) -> tuple[Table, Table | None, Cuts | None]:
        return self._table.hdu, self.source.current() if self.source else None, self.cuts

    def _follow_edits(self) -> None:
        if self._table.exists and self._inputs() != self._read:
            self._work_out()

    def _work_out(self, *, is_dragged: bool = False) -> None:
        hdu, gti, cuts = self._read = self._inputs()
        if self._observed is None or self._observed[0] != hdu:
            self._observed = hdu, cache(partial(observed_time, hdu))
        draft, observed = cuts.draft if cuts else None, self._observed[1]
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


def unsaved_good_times(workspace: Workspace, file: OpenFile) -> list[OpenTable]:
    """The tables whose light curves have cuts that are neither saved nor applied."""
    step = file.history.current
    edited = (workspace.hdu_at(file, at) for at, key in enumerate(step.keys) if step.cuts.get(key))
    return [hdu for hdu in edited if isinstance(hdu, OpenTable) and good_time_of(hdu).is_unsaved]
