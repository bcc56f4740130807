"""Selecting rows by their numbers."""

from itertools import count

from fvengine.arrays import Array
from fvengine.tasks.gestures.combining import Combination, rows_text, run_text
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import Gesture, Tools
from fvpy.widgets.grid.grid import RowPick

_MOST_ROWS_LISTED = 100_000


class RowPicker:
    def __init__(self, table: OpenTable, tools: Tools) -> None:
        self._table, self._tools = table, tools
        self._gesture = Gesture(table, "replace")
        self._order: Array | None = None

    def _combination(self, pick: RowPick) -> Combination:
        """With Ctrl, a selected row is taken out and any other is added."""
        mask, first = self._table.selection.mask, pick.rows.start
        if not pick.is_added:
            return self._tools.combination
        return (
            "subtract"
            if mask is not None and mask[self._table.order.table_rows(first, first + 1)].all()
            else "add"
        )

    def pick(self, pick: RowPick) -> None:
        table, places = self._table, pick.rows
        if pick.is_first:
            self._gesture = Gesture(table, self._combination(pick))
            self._order = table.order.rows
        # With only the selected rows on show, selecting would take rows from under the mouse.
        if table.order.only_selected and not pick.is_last:
            return
        if self._order is None:
            self._gesture.select(run_text(places.start, places.stop - 1))
            return
        rows, gesture = self._order[places.start : places.stop], self._gesture
        text = rows_text(rows) if 0 < len(rows) <= _MOST_ROWS_LISTED else None
        if text is not None:
            gesture.select(text)
        elif pick.is_last and len(rows):
            name = next(n for n in (f"picked {i}" for i in count(1)) if n not in table.hdu.subsets)
            table.edit(
                f"Name the subset {name}",
                lambda hdu: hdu.define_subset(name, rows),
                done=lambda: gesture.select(f'subset("{name}")'),
                is_stored=False,
            )
