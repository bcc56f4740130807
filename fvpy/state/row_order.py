"""Which rows a table's view shows, and in what order. The table itself is not changed."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from fvengine import Error, Table
from fvengine.arrays import Array, Mask
from fvpy.state.jobs import Jobs
from fvpy.state.reports import Reports
from fvpy.state.selection import Selection


@dataclass(frozen=True)
class ViewSort:
    position: int
    name: str
    is_descending: bool

    def followed_into(self, table: Table) -> "ViewSort | None":
        """The same sort, wherever its column has gone."""
        places = [at for at, column in enumerate(table.columns) if column.name == self.name]
        if not places:
            return None
        return self if self.position in places else replace(self, position=places[0])


class RowOrder(QObject):
    """`rows` are the table's rows as shown, or None for all of them in their stored order."""

    changed = Signal()

    def __init__(self, table: Table, selection: Selection, jobs: Jobs, reports: Reports) -> None:
        super().__init__()
        self._table, self._selection, self._jobs, self._reports = table, selection, jobs, reports
        self.rows: Array | None = None
        self.sort: ViewSort | None = None
        self.only_selected = False
        self.sorted_rows: Array | None = None
        selection.changed.connect(self._selection_changed)

    def __len__(self) -> int:
        return self._table.nrows if self.rows is None else len(self.rows)

    def table_rows(self, start: int, stop: int) -> Array:
        """The table's rows at those places in the view."""
        return (
            np.arange(start, min(stop, len(self))) if self.rows is None else self.rows[start:stop]
        )

    def place_of(self, row: int) -> int | None:
        if self.rows is None:
            return row
        matches = self.rows == row
        return int(matches.argmax()) if matches.any() else None

    def set_sort(self, sort: ViewSort | None) -> None:
        self.sort, self.sorted_rows = sort, None
        self._rebuild()

    def set_only_selected(self, is_wanted: bool) -> None:
        self.only_selected = is_wanted
        self._rebuild()

    def follow(self, table: Table) -> None:
        if table.nrows != self._table.nrows:
            self.rows = None
        self.sort = self.sort and self.sort.followed_into(table)
        self._table, self.sorted_rows = table, None
        self._rebuild()

    def _selection_changed(self) -> None:
        if self.only_selected:
            self._rebuild()

    def _rebuild(self) -> None:
        table, sort, known = self._table, self.sort, self.sorted_rows
        mask = self._selection.mask if self.only_selected else None
        if sort is None and mask is None:
            self._jobs.discard(self)
            self._settle((None, None))
            return

        def work() -> tuple[Array | None, Array | None]:
            order = known
            if order is None and sort is not None:
                order = table.sort_order(sort.position, descending=sort.is_descending)
            return order, _shown(order, mask)

        self._jobs.submit(
            self, "Sorting the view" if sort else "", work, self._settle, self._failed
        )

    def _settle(self, result: tuple[Array | None, Array | None]) -> None:
        self.sorted_rows, self.rows = result
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        self._reports.said.emit(str(error))
        if self.sort is not None:
            self.set_sort(None)


def _shown(order: Array | None, mask: Mask | None) -> Array | None:
    if mask is None:
        return order
    return np.flatnonzero(mask) if order is None else order[mask[order]]
