"""The sheets of an image, of two columns of a table, and of a REGION table."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from fvengine import Error, ExpressionError, Table
from fvengine.documents.table import scope_of
from fvengine.regions import Region
from fvengine.regions.drawing.editing import EMPTY, Part
from fvengine.regions.table import read_table
from fvengine.tasks.drawing.filter_text import term_for, with_term, without_term
from fvengine.tasks.gestures.combining import on_one_line
from fvengine.tasks.imaging.bare import BareSource
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.pixels import PixelSource
from fvengine.tasks.imaging.projected import centre_of_field
from fvengine.tasks.imaging.sky import PlainSky
from fvengine.tasks.imaging.source import Point, Source
from fvengine.tasks.imaging.surface import table_surface
from fvengine.tasks.plotting.axes import is_untouched
from fvengine.tasks.renaming import Renaming
from fvpy.state.open_hdu import OpenImage, OpenTable
from fvpy.state.sheet import Sheet

# The centre of each sheet's projection. Regions lie in that plane, so it must outlast any edit.
Centres: TypeAlias = dict[Hashable, Point | None]


class ImageSheet(Sheet):
    hdu: OpenImage

    def __init__(self, image: OpenImage) -> None:
        super().__init__(image, image.key)
        image.changed.connect(self.load)
        image.plane_changed.connect(self._turn_plane)

    def load(self) -> None:
        image, old = self.hdu.hdu, self.source
        is_alike = isinstance(old, PixelSource) and old.image.header is image.header
        surface = old.surface if old and is_alike else None
        work = partial(PixelSource.of, image, self.hdu.plane, surface)
        self.jobs.submit(self._reading, "Reading the picture", work, self._take, self._fail)

    def _turn_plane(self) -> None:
        if isinstance(self.source, PixelSource) and not self.jobs.is_running(self._reading):
            self._take(replace(self.source, plane=self.hdu.plane))
        else:
            self.load()


class EventSheet(Sheet):
    """Its regions are a term of the filter, and its picture is of the rows that the rest selects.

    Were the regions to count too, there would be nothing left to see outside them.
    """

    hdu: OpenTable

    def __init__(self, table: OpenTable, columns: tuple[str, str], centres: Centres) -> None:
        super().__init__(table, (table.key, columns))
        self.columns, self._centres = columns, centres
        self.part: Part = "source"
        self.follows_selection = True
        self._term = self._rest = ""
        self._read: Table | None = None
        self._is_wanted = False
        table.column_renamed.connect(self._follow_renaming)
        table.changed.connect(self._follow_table)
        table.selection.changed.connect(self._follow_selection)
        table.selection.dragged.connect(self._ask_for_draft)
        table.selection.drafted.connect(self._follow_draft)

    @property
    def is_in_filter(self) -> bool:
        return self._term in self._filter

    @property
    def draft(self) -> Source | None:
        draft, source = self.hdu.selection.draft, self.source
        is_current = self._read is self.hdu.hdu and self._shows_selection
        if draft and is_current and isinstance(source, EventSource) and source.thinned:
            return replace(source.thinned, rows=draft.mask)
        return None

    def select(self, part: Part) -> None:
        """Put that part of the regions in the filter."""
        self.part = part
        self._write_term(even_if_same=True)
        self.regions_changed.emit()

    def set_following(self, is_wanted: bool) -> None:
        self.follows_selection = is_wanted
        self.load()

    def close(self) -> None:
        super().close()
        self._is_wanted, self._read = False, None

    def load(self) -> None:
        self._is_wanted = True
        table, before, old, (x, y) = self.hdu.hdu, self._read, self.source, self.columns
        rest, seed = self._conditions, self.hdu.selection.seed
        self._rest = rest

        def work() -> Source:
            if isinstance(old, EventSource) and before is table:
                source = old
            elif isinstance(old, EventSource) and before and _are_untouched(x, y, before, table):
                surface = old.surface if old.surface.made_by else table_surface(table, x, y)
                source = replace(old, surface=surface)
            else:
                source = self._projected(EventSource.of(table, x, y), table)
            # The filter bar says what is wrong with a filter.
            with suppress(ExpressionError):
                return replace(source, rows=table.select(rest, seed=seed) if rest else None)
            return replace(source, rows=None)

        def done(source: Source) -> None:
            self._read = table
            self._take(source)

        self.jobs.submit(
            self._reading, "Reading the events", work, done, self._fail, patient=before is table
        )

    def _projected(self, source: EventSource, table: Table) -> EventSource:
        if not isinstance(source.surface.sky, PlainSky):
            return source
        centre = self._centres.setdefault(self.key, centre_of_field(source.x, source.y))
        return source.projected(table, centre) if centre else source

    @property
    def _filter(self) -> str:
        text = self.hdu.selection.text
        with suppress(Error):
            return on_one_line(self.hdu.hdu, text)
        return text

    @property
    def _conditions(self) -> str:
        return without_term(self._filter, self._term) if self.follows_selection else ""

    @property
    def _shows_selection(self) -> bool:
        return self._conditions == self.hdu.selection.text

    def _ask_for_draft(self) -> None:
        if self._is_wanted and self._shows_selection:
            self.hdu.selection.make_draft()

    def _follow_draft(self) -> None:
        if self._shows_selection or self.hdu.selection.draft is None:
            self.drafted.emit()

    def _follow_renaming(self, renaming: Renaming) -> None:
        x, y, self._term = map(renaming.of_expression, (*self.columns, self._term))
        if (x, y) != self.columns:
            self.columns, self._read = (x, y), None

    def _follow_table(self) -> None:
        if self._is_wanted:
            self.load()

    def _follow_selection(self) -> None:
        self.standing_changed.emit()
        selection, rest, source = self.hdu.selection, self._conditions, self.source
        is_current = self._read is self.hdu.hdu and not self.jobs.is_running(self._reading)
        if is_current and isinstance(source, EventSource) and rest == selection.text:
            self._rest = rest
            if source.rows is not selection.mask:
                self._take(replace(source, rows=selection.mask))
        elif self._is_wanted and (rest != self._rest or (rest and self._read is not self.hdu.hdu)):
            self.load()

    def _laid_out(self) -> None:
        self._write_term(even_if_same=False)
        super()._laid_out()

    def _write_term(self, *, even_if_same: bool) -> None:
        if self.layout is None:
            return
        try:
            x, y = self.layout.surface.made_by or self.columns
            term = term_for(self.layout.in_own_system(self.part), x, y)
        except Error as refusal:
            self.hdu.file.reports.said.emit(str(refusal))
            term = ""
        if even_if_same or term != self._term:
            text, self._term = with_term(self._filter, self._term, term), term
            self.hdu.selection.set_text(text, amend=self._is_dragged)


class RegionTableSheet(Sheet):
    """The shapes of the selected rows, or of all. They are changed by editing the rows."""

    hdu: OpenTable
    is_editable = False

    def __init__(self, table: OpenTable) -> None:
        self._of_rows = EMPTY
        super().__init__(table, table.key)
        table.changed.connect(self.load)
        table.selection.changed.connect(self.load)

    @property
    def stored(self) -> Region:
        return self._of_rows

    def load(self) -> None:
        def work() -> tuple[Region, Source]:
            region = read_table(unit, mask)
            return region, BareSource.of(region)

        def done(found: tuple[Region, Source]) -> None:
            self._of_rows = found[0]
            self.follow_history()
            self._take(found[1])

        def failed(error: Error) -> None:
            self._of_rows = EMPTY
            self.follow_history()
            self._fail(error)

        unit, mask = scope_of(self.hdu.hdu).table, self.hdu.selection.mask
        self.jobs.submit(self._reading, "Reading the regions", work, done, failed)


def _are_untouched(x: str, y: str, before: Table, after: Table) -> bool:
    return is_untouched(x, before, after) and is_untouched(y, before, after)
