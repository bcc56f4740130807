"""The commands by which keywords and columns stand in for each other."""

from functools import partial

from fvengine import Table
from fvengine.documents.table import scope_of
from fvengine.fits.virtual import is_scalar, virtual_columns
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.formatting import column_name, printable
from fvpy.widgets.keyword_cursor import HasKeyword, is_on_stored_column
from fvpy.widgets.shell import Shell, table_action

_MOST_OFFERED = 5000


def actions(shell: Shell) -> list[Action]:
    command, workspace = partial(table_action, shell), shell.workspace

    def is_editable(table: OpenTable) -> bool:
        return table.hdu.kind != "random groups" and table.hdu.nrows > 0

    def is_on_scalar(table: OpenTable) -> bool:
        columns = table.hdu.columns if is_on_stored_column(shell.current_view()) else ()
        return is_editable(table) and bool(columns) and is_scalar(columns[table.column])

    def name() -> str:
        table = workspace.table
        return column_name(table.hdu, table.column) if table and is_on_scalar(table) else ""

    return [
        command(
            "Table/Co&lumn",
            "column.to_keyword",
            6,
            "Make a &Keyword of Column",
            "Replace the current column, which must be constant, by a keyword",
            _to_keyword,
            is_on_scalar,
            subject=name,
            needs="the cursor in a scalar column of a table with rows",
        ),
        command(
            "Table/Co&lumn",
            "column.from_keyword",
            6,
            "Make a &Column of a Keyword…",
            "Replace a keyword by a column that has its value in every row",
            partial(_ask_keyword, shell),
            is_editable,
            needs="a binary or ASCII table with rows",
        ),
        command(
            "Table",
            "table.from_groups",
            2,
            "Convert to a &Binary Table",
            "Make random groups into a table that can be edited",
            lambda table: table.edit("Convert to a binary table", Table.to_binary_table),
            lambda table: table.hdu.kind == "random groups",
            needs="random groups",
        ),
        command(
            "View",
            "table.virtual",
            2,
            "&Virtual Columns",
            "Show the keywords as columns, after those of the table",
            lambda table: table.set_virtual_columns(not table.shows_virtual_columns),
            checked=lambda: workspace.table is not None and workspace.table.shows_virtual_columns,
        ),
    ]


def _to_keyword(table: OpenTable) -> None:
    position = table.column
    table.edit(
        f"Make a keyword of {column_name(table.hdu, position)}",
        lambda hdu: hdu.column_to_keyword(position),
    )


def _ask_keyword(shell: Shell, table: OpenTable) -> None:
    keywords = virtual_columns(scope_of(table.hdu).table)[:_MOST_OFFERED]
    if not keywords:
        dialogs.inform(shell.window(), "This header has no keyword that could be a column.")
        return
    box, view = choice("Keyword", (keyword.name for keyword in keywords)), shell.current_view()
    if isinstance(view, HasKeyword):
        box.setCurrentText(view.keyword_at_cursor())

    def note() -> str:
        values = ", ".join(map(str, keywords[box.currentIndex()].values[:10]))
        return f"A new last column will hold {printable(values[:200])}, and the card will go."

    def convert() -> None:
        name = box.currentText()
        table.edit(
            f"Make a column of {name}",
            lambda hdu: hdu.keyword_to_column(name),
            done=lambda: table.set_column(len(table.hdu.columns) - 1),
        )

    dialogs.Form(shell.window(), "Make a Column of a Keyword", {"&Keyword": box}).run(convert, note)
