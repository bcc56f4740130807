"""The commands on the rows and cells of a table."""

from functools import partial

from fvengine.spelling import counted
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.views.table.exporting import ask_to_export
from fvpy.views.table.forms import ask_insert_rows, ask_row, ask_sort
from fvpy.views.table.view import TableView
from fvpy.widgets.gti.dropping import Dropping, drop_rows
from fvpy.widgets.shell import Shell, table_action


def actions(shell: Shell) -> list[Action]:
    command = partial(table_action, shell)

    def view() -> TableView:
        shown: TableView = shell.show_view("table")
        return shown

    def has_cells(table: OpenTable) -> bool:
        return bool(len(table.order) and table.shown_columns)

    def has_cursor(table: OpenTable) -> bool:
        return has_cells(table) and isinstance(shell.current_view(), TableView)

    def is_on_array(table: OpenTable) -> bool:
        shown = shell.current_view()
        if not isinstance(shown, TableView) or not has_cells(table):
            return False
        return shown.source.holds_arrays(
            min(shown.grid.at.cell.column, len(table.shown_columns) - 1)
        )

    def delete_rows(table: OpenTable) -> None:
        grid = view().grid
        places = grid.at.block.rows
        rows = table.order.table_rows(places.start, places.stop)
        drop_rows(shell, table, f"Delete {counted(len(rows), 'row')}", Dropping.of_rows(rows))
        grid.go_to(grid.at.cell._replace(row=places.start))

    return [
        command(
            "File",
            "table.export",
            2,
            "&Export the Table…",
            "Write the table or the selected rows as CSV, ECSV, VOTable or other text",
            partial(ask_to_export, shell),
        ),
        command(
            "Edit",
            "table.copy_named",
            1,
            "Copy &with Names",
            "Copy the marked cells under their column names",
            lambda table: view().copy(with_names=True),
            has_cursor,
            key="Ctrl+Shift+C",
            needs="the cursor on a cell, in the Table tab",
        ),
        command(
            "Table",
            "table.go_to",
            1,
            "&Go to Row…",
            "Scroll to a row by its number",
            lambda table: ask_row(view(), table),
            has_cells,
            key="Ctrl+G",
            needs="a table with rows and columns on show",
        ),
        command(
            "Table",
            "table.open_cell",
            1,
            "&Open the Cell",
            "Show a vector as a grid, a curve or an image",
            lambda table: view().open_cell(view().grid.at.cell),
            is_on_array,
            needs="the cursor on a vector, in the Table tab",
        ),
        command(
            "Table",
            "table.insert_rows",
            2,
            "&Insert Rows…",
            "Add empty rows",
            lambda table: ask_insert_rows(view(), table),
        ),
        command(
            "Table",
            "table.delete_rows",
            2,
            "&Delete Rows at the Cursor",
            "Delete the rows of the marked cells",
            delete_rows,
            has_cursor,
            needs="the cursor on a cell, in the Table tab",
        ),
        command(
            "Table",
            "table.sort",
            2,
            "&Sort Rows…",
            "Reorder the table by one or more keys",
            lambda table: ask_sort(view(), table),
            has_cells,
            icon="sort",
            needs="a table with rows and columns on show",
        ),
        command(
            "View",
            "table.precision",
            2,
            "&Full Precision",
            "Show every digit, whatever the display format",
            lambda table: table.set_full_precision(not table.full_precision),
            checked=lambda: (
                shell.workspace.table is not None and shell.workspace.table.full_precision
            ),
        ),
    ]
