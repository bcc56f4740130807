"""Typing, pasting and clearing cells."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fvengine import Cancelled, Error, Table
from fvengine.arrays import Array
from fvengine.errors import StringTooLong
from fvengine.fits.columns import layout_of
from fvengine.spelling import counted
from fvengine.tasks.text_tables import MAX_BLOCK_CELLS, parse_block
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets import dialogs
from fvpy.widgets.formatting import column_name

Edit = Callable[[Table], Table]


class CellEdits:
    def __init__(self, table: OpenTable, parent: QWidget) -> None:
        self._table, self._parent = table, parent

    def set_cell(self, row: int, position: int, text: str, retype: Callable[[], object]) -> None:
        """`retype` is called once the user has read why the text was refused."""
        label = f"Edit {column_name(self._table.hdu, position)} in row {row + 1:,}"
        self._apply(label, lambda hdu: hdu.set_cell(row, position, text), retype)

    def set_element(self, row: int, position: int, element: int, value: object) -> None:
        """Change one element of a vector, counted in storage order."""

        def work(hdu: Table) -> Table:
            elements = hdu.read(position, [row])[0].ravel().tolist()
            elements[element] = value
            return hdu.set_cell(row, position, elements)

        self._apply(f"Edit {column_name(self._table.hdu, position)} in row {row + 1:,}", work)

    def clear(self, rows: Array, positions: Sequence[int]) -> None:
        count = len(rows) * len(positions)
        if count > MAX_BLOCK_CELLS:
            self._table.file.reports.refused.emit(
                f"At most {MAX_BLOCK_CELLS:,} cells can be cleared at once. For more, calculate"
                " the column as #null in the selected rows."
            )
            return
        columns = (layout_of(self._table.hdu.columns[position]) for position in positions)
        blanks = [
            False if layout.format.kind == "bits" and not layout.format.descriptor else None
            for layout in columns
        ]
        self._apply(
            f"Clear {counted(count, 'cell')} from row {rows[0] + 1:,}",
            lambda hdu: hdu.set_cells(rows, positions, [blanks] * len(rows)),
        )

    def paste(
        self, text: str, block_rows: range, block_width: int, positions: Sequence[int]
    ) -> None:
        """Paste from the corner of a block, over those columns. One value fills the block."""
        order, nrows = self._table.order.rows, len(self._table.order)
        layouts = [layout_of(self._table.hdu.columns[position]) for position in positions]
        numeric = [layout.format.kind in ("int", "float") for layout in layouts]
        vectors = [bool(layout.shape or layout.format.descriptor) for layout in layouts]

        def work(hdu: Table) -> Table:
            values = parse_block(text, numeric=numeric, vectors=vectors)
            if not values:
                raise Error("The clipboard holds no text to paste.")
            if (
                len(values) == len(values[0]) == 1
                and len(block_rows) * block_width <= MAX_BLOCK_CELLS
            ):
                values = [values[0] * block_width] * len(block_rows)
            places = range(block_rows.start, block_rows.start + len(values))
            if places.stop > nrows or len(values[0]) > len(positions):
                needed = f"{counted(len(values), 'row')} and {counted(len(values[0]), 'column')}"
                rows_left = counted(nrows - places.start, "row")
                left = f"{rows_left} and {counted(len(positions), 'column')}"
                raise Error(
                    f"The clipboard needs {needed}, but from the cursor the table has only {left}."
                    " Insert rows or columns first."
                )
            rows = places if order is None else order[places.start : places.stop]
            return hdu.set_cells(rows, positions[: len(values[0])], values)

        self._apply("Paste cells", work)

    def _apply(self, label: str, work: Edit, retype: Callable[[], object] | None = None) -> None:
        def failed(error: Error) -> None:
            if not isinstance(error, StringTooLong):
                if retype is None or isinstance(error, Cancelled):
                    self._table.file.reports.refusal(error)
                else:
                    dialogs.tell(self._parent, str(error)).finished.connect(lambda: retype())
                return
            column, tform = error.column, error.tform

            def widened(hdu: Table) -> Table:
                return work(hdu.change_column(column, tform=tform))

            dialogs.ask(
                self._parent,
                str(error),
                {f"&Widen to {tform}": lambda: self._apply(label, widened)},
            )

        self._table.edit(label, work, failed=failed, rearranges=False)
