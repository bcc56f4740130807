"""The picture of an HDU: what it is made from, and the regions that are drawn on it."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable

from PySide6.QtCore import QObject, Signal

from fvengine import Error
from fvengine.regions import Region
from fvengine.regions.drawing.editing import EMPTY, Part, leaves
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.source import Source
from fvpy.state.history import Step
from fvpy.state.open_hdu import OpenHdu


class Sheet(QObject):
    """Regions are steps in the history of the HDU's file, though they are not saved with it.

    `source` is None until it has been read, or if it cannot be; `trouble` then says why. `chosen`
    are the numbers of the figures that commands apply to. `frame` names the system that the user
    last gave or asked for regions in.
    """

    source_changed = Signal()
    drafted = Signal()
    regions_changed = Signal()
    chosen_changed = Signal()
    standing_changed = Signal()  # whether the regions are saved, or are in the filter
    is_editable = True

    def __init__(self, hdu: OpenHdu, key: Hashable) -> None:
        super().__init__()
        self.hdu, self.key, self.jobs = hdu, key, hdu.jobs
        self.source: Source | None = None
        self.layout: Layout | None = None
        self.trouble = self.frame = ""
        self.chosen: tuple[int, ...] = ()
        self.region = self.stored
        self._is_dragged = False
        self._last_nudge: tuple[Step, tuple[int, ...]] | None = None
        self._saved: list[tuple[Region, Part, object]] = []

    @property
    def title(self) -> str:
        return self.hdu.file.title_of(self.hdu.hdu)

    @property
    def stored(self) -> Region:
        """Unlike `region`, it leaves out a drag that is under way."""
        return self.hdu.file.history.current.regions.get(self.key, EMPTY)

    @property
    def draft(self) -> Source | None:
        """What stands in for the source while a selection is dragged."""
        return None

    @property
    def can_be_drawn_on(self) -> bool:
        return self.is_editable and self.layout is not None

    @property
    def is_unsaved(self) -> bool:
        keys, stored = self.hdu.file.history.current.keys, self.stored
        parts = {part for own, part, hdu in self._saved if own is stored and hdu in (None, *keys)}
        is_saved = "all" in parts or parts == {"source", "background"}
        return self.is_editable and bool(stored.entries) and not is_saved

    @property
    def is_in_filter(self) -> bool:
        """False only if there is a filter that should follow the regions, and does not."""
        return True

    def note_saved(self, region: Region, part: Part = "all", hdu_key: object = None) -> None:
        """What was saved as an HDU counts as saved for as long as that HDU is there."""
        self._saved.append((region, part, hdu_key))
        self.standing_changed.emit()

    def choose(self, numbers: Iterable[int]) -> None:
        if (chosen := tuple(sorted(set(numbers)))) != self.chosen:
            self.chosen = chosen
            self.chosen_changed.emit()

    def drag(self, region: Region) -> None:
        """Show the next state of a drag, which `edit` or `drop` ends."""
        self._show(region)
        self._is_dragged = True

    def drop(self) -> None:
        self._show(self.stored)
        self._is_dragged = False

    def edit(
        self,
        label: str,
        region: Region,
        chosen: Iterable[int] | None = None,
        *,
        is_nudge: bool = False,
    ) -> None:
        """Make one step of undo. A run of nudges of the same figures is one step."""
        file = self.hdu.file
        amend = is_nudge and self._last_nudge == (file.history.current, self.chosen)
        if region != self.stored:
            file.history.draw(label, self.key, region, amend=amend)
        self._last_nudge = (file.history.current, self.chosen) if is_nudge else None
        self._is_dragged |= amend
        self.drop()
        self.choose(self.chosen if chosen is None else chosen)
        file.changed.emit()

    def follow_history(self) -> None:
        if not self._is_dragged:
            self._show(self.stored)
        self.standing_changed.emit()

    def close(self) -> None:
        self.jobs.discard(self)
        self.source = None

    @abstractmethod
    def load(self) -> None:
        """Bring `source` up to date."""

    @property
    def _reading(self) -> Hashable:
        """The key of the job for `source`. The sheet itself would supersede all its other jobs."""
        return self, "source"

    def _take(self, source: Source) -> None:
        self.source, self.trouble = source, ""
        if self.layout is None or self.layout.surface is not source.surface:
            self.layout = Layout(self.region, source.surface)
            self._laid_out()
        self.source_changed.emit()

    def _fail(self, error: Error) -> None:
        self.source, self.trouble = None, str(error)
        self.source_changed.emit()

    def _show(self, region: Region) -> None:
        if region is self.region:
            return
        if len(leaves(region)) != len(leaves(self.region)):
            self.chosen = ()
        self.region = region
        self.layout = self.layout and Layout(region, self.layout.surface)
        self._laid_out()

    def _laid_out(self) -> None:
        self.regions_changed.emit()
