"""An HDU in the window, followed through every edit of its file."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QObject, Signal

from fvengine import HDU, Document, Image, Table
from fvengine.documents.hdu import same_content
from fvengine.tasks.renaming import Renaming, renaming_between
from fvpy.state.history import Step
from fvpy.state.open_file import Done, Failed, OpenFile
from fvpy.state.row_order import RowOrder
from fvpy.state.selection import Selection
from fvpy.state.subsets import SubsetLooks


class OpenHdu(QObject):
    changed = Signal()

    def __init__(self, file: OpenFile, key: object) -> None:
        super().__init__()
        self.file, self.key, self.jobs = file, key, file.jobs
        self.hdu: HDU = self._in(file.history.current)

    @property
    def exists(self) -> bool:
        return self.key in self.file.history.current.keys

    def edit(
        self,
        label: str,
        work: Callable[[Any], HDU],
        *,
        done: Done = None,
        failed: Failed = None,
        rearranges: bool = True,
        is_stored: bool = True,
    ) -> None:
        """As `OpenFile.edit`, for work that takes this HDU and returns it edited."""

        def on_document(step: Step) -> Document:
            return work(self._in(step)).document

        self.file.edit(
            label, on_document, done=done, failed=failed, rearranges=rearranges, is_stored=is_stored
        )

    def refresh(self) -> None:
        if self.hdu.document is not self.file.document:
            old, self.hdu = self.hdu, self._in(self.file.history.current)
            self._follow(old)

    def close(self) -> None:
        self.jobs.discard(self)

    def _follow(self, old: HDU) -> None:
        if not same_content(old, self.hdu):
            self.changed.emit()

    def _in(self, step: Step) -> Any:
        return step.document[step.keys.index(self.key)]


class OpenImage(OpenHdu):
    """`plane` is the numpy index of the plane on show, along all axes but the last two."""

    hdu: Image
    plane_changed = Signal()

    def __init__(self, file: OpenFile, key: object) -> None:
        super().__init__(file, key)
        self.plane = (0,) * len(self.hdu.shape[:-2])

    def set_plane(self, plane: tuple[int, ...]) -> None:
        if plane != self.plane:
            self.plane = plane
            self.plane_changed.emit()


class OpenTable(OpenHdu):
    """What the views of one table share."""

    hdu: Table
    display_changed = Signal()
    column_changed = Signal()
    row_changed = Signal()
    row_wanted = Signal()
    column_renamed = Signal(object)  # a Renaming, before `changed`

    def __init__(self, file: OpenFile, key: object) -> None:
        super().__init__(file, key)
        self.selection = Selection(self.hdu, self.jobs)
        self.order = RowOrder(self.hdu, self.selection, self.jobs, file.reports)
        self.hidden_columns: frozenset[str] = frozenset()
        self.full_precision = False
        self.shows_virtual_columns = False
        self._column = 0
        self.row: int | None = None  # the current row, once one has been chosen
        self.subsets = SubsetLooks()
        self._position = file.history.position
        self.shown_columns = self._unhidden()

    @property
    def column(self) -> int:
        """The position of the column that commands apply to."""
        return max(min(self._column, len(self.hdu.columns) - 1), 0)

    @property
    def row_in_use(self) -> int | None:
        """The current row, or else the one that the table shows first."""
        if self.row is not None or not self.hdu.nrows:
            return self.row
        first = self.order.table_rows(0, 1)
        return int(first[0]) if len(first) and first[0] < self.hdu.nrows else 0

    def set_column(self, position: int) -> None:
        if position != self._column:
            self._column = position
            self.column_changed.emit()

    def set_row(self, row: int | None) -> None:
        if row != self.row:
            self.row = row
            self.row_changed.emit()

    def show_row(self, row: int) -> None:
        """Make a row the current one, and have the table scroll to it."""
        self.set_row(row)
        self.row_wanted.emit()

    def set_hidden(self, name: str, is_hidden: bool) -> None:
        self.hidden_columns = (
            self.hidden_columns | {name} if is_hidden else self.hidden_columns - {name}
        )
        self.shown_columns = self._unhidden()
        self.display_changed.emit()

    def set_full_precision(self, is_wanted: bool) -> None:
        self.full_precision = is_wanted
        self.display_changed.emit()

    def set_virtual_columns(self, are_shown: bool) -> None:
        self.shows_virtual_columns = are_shown
        self.display_changed.emit()

    def refresh(self) -> None:
        history = self.file.history
        before, self._position = self._position, history.position
        way = 1 if before <= history.position else -1
        passed = (history.steps[at] for at in range(before, history.position + way, way))
        for old, new in pairwise(self._in(step) for step in passed if self.key in step.keys):
            if (renaming := renaming_between(old, new)) is not None:
                self._follow_renaming(renaming)
        super().refresh()

    def close(self) -> None:
        for owner in (self, self.selection, self.order):
            self.jobs.discard(owner)

    def _follow_renaming(self, renaming: Renaming) -> None:
        self.hidden_columns = frozenset(map(renaming.of_name, self.hidden_columns))
        if (sort := self.order.sort) is not None:
            self.order.sort = replace(sort, name=renaming.of_name(sort.name))
        self.selection.respell(renaming.of_expression)
        self.column_renamed.emit(renaming)

    def _unhidden(self) -> list[int]:
        columns = enumerate(self.hdu.columns)
        return [position for position, column in columns if column.name not in self.hidden_columns]

    def _follow(self, old: HDU) -> None:
        self.shown_columns = self._unhidden()
        if self.row is not None and self.row >= self.hdu.nrows:
            self.row = None
        # An expression can read other HDUs, such as the GTI, so any edit may change the selection.
        self.selection.follow(self.hdu)
        if not same_content(old, self.hdu):
            self.order.follow(self.hdu)
            self.changed.emit()
