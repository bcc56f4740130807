"""Inserting, changing, moving, hiding and deleting the current column."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox

from fvengine import Table
from fvengine.tasks.trial import without_rows
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import LineEdit
from fvpy.widgets.dialogs import Form
from fvpy.widgets.formatting import column_name
from fvpy.widgets.keyword_cursor import is_on_stored_column
from fvpy.widgets.shell import Shell, table_action
from fvpy.widgets.tform_box import TformBox

_COLUMN = "the cursor in a stored column of a table"
Edit = Callable[[Table], Table]


def actions(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, "Table/Co&lumn")

    def has_column(table: OpenTable) -> bool:
        return bool(table.hdu.columns) and is_on_stored_column(shell.current_view())

    def name() -> str:
        table = shell.workspace.table
        return column_name(table.hdu, table.column) if table and has_column(table) else ""

    def show_all(table: OpenTable) -> None:
        for hidden in table.hidden_columns:
            table.set_hidden(hidden, False)

    return [
        command(
            "column.insert",
            3,
            "&Insert Column…",
            "Add an empty column",
            partial(_ask_insert, shell),
            icon="add",
        ),
        command(
            "column.edit",
            3,
            "&Edit Column…",
            "Change the name, unit, format or display of the current column",
            partial(_ask_change, shell),
            has_column,
            icon="edit",
            needs=_COLUMN,
        ),
        command(
            "column.delete",
            3,
            "&Delete Column",
            "Delete the current column",
            _delete,
            has_column,
            icon="delete",
            subject=name,
            needs=_COLUMN,
        ),
        command(
            "column.up",
            4,
            "Move Column Ea&rlier",
            "Swap with the column before",
            partial(_move, -1),
            lambda table: has_column(table) and table.column > 0,
            icon="up",
            needs="the cursor in a column that is not the first",
        ),
        command(
            "column.down",
            4,
            "Move Column &Later",
            "Swap with the column after",
            partial(_move, 1),
            lambda table: has_column(table) and table.column + 1 < len(table.hdu.columns),
            icon="down",
            needs="the cursor in a column that is not the last",
        ),
        command(
            "column.hide",
            5,
            "&Hide Column",
            "Hide the current column; it stays in the file",
            lambda table: table.set_hidden(table.hdu.columns[table.column].name, True),
            has_column,
            subject=name,
            needs=_COLUMN,
        ),
        command(
            "column.show_all",
            5,
            "&Show All Columns",
            "Show the hidden columns again",
            show_all,
            lambda table: bool(table.hidden_columns),
            needs="a table with a hidden column",
        ),
    ]


def _delete(table: OpenTable) -> None:
    position = table.column
    table.edit(
        f"Delete {column_name(table.hdu, position)}", lambda hdu: hdu.delete_column(position)
    )


def _move(by: int, table: OpenTable) -> None:
    position = table.column
    table.edit(
        f"Move {column_name(table.hdu, position)}",
        lambda hdu: hdu.move_column(position, position + by),
        done=lambda: table.set_column(position + by),
    )


def _tform_box(table: OpenTable, text: str) -> TformBox:
    box = TformBox()
    box.offer(is_ascii=table.hdu.kind == "ASCII table")
    box.setEditText(text)
    return box


def _ask_insert(shell: Shell, table: OpenTable) -> None:
    hdu = table.hdu
    name, unit, place = LineEdit("Name"), LineEdit("Unit", "none"), QComboBox()
    tform = _tform_box(table, "D23.15" if hdu.kind == "ASCII table" else "D")
    place.addItems(
        [*(f"Before {column_name(hdu, at)}" for at in range(len(hdu.columns))), "At the end"]
    )
    place.setCurrentIndex(len(hdu.columns))

    def insertion() -> Edit:
        title = name.text()
        form = tform.chosen
        at = place.currentIndex()
        units = unit.text().strip() or None
        return lambda edited: edited.insert_column(title, form, at=at, unit=units)

    def check() -> str:
        insertion()(without_rows(hdu))
        return "It starts as NULL, zero or blank. The calculator can fill it."

    def insert() -> None:
        at = place.currentIndex()
        table.edit(f"Insert {name.text()}", insertion(), done=lambda: table.set_column(at))

    fields = {"&Name": name, "&Format": tform, "&Unit": unit, "&Where": place}
    Form(shell.window(), "Insert Column", fields).run(insert, check)


def _ask_change(shell: Shell, table: OpenTable) -> None:
    hdu, position = table.hdu, table.column
    old = hdu.columns[position]
    name, unit = LineEdit("Name", text=old.name), LineEdit("Unit", "none", text=old.unit)
    tform = _tform_box(table, old.tform)
    display = LineEdit("Display", "such as F8.3, E12.4 or I6", text=old.display)
    name.selectAll()

    def changes() -> dict[str, str]:
        typed = {
            "name": name.text(),
            "unit": unit.text(),
            "display": display.text(),
            "tform": tform.chosen,
        }
        return {
            part: text.strip() for part, text in typed.items() if text.strip() != getattr(old, part)
        }

    def check() -> str:
        without_rows(hdu).change_column(position, **changes())
        if "tform" in changes():
            return "The values are converted. If one does not fit, nothing changes."
        return ""

    def change() -> None:
        if wanted := changes():
            table.edit(
                f"Change {column_name(hdu, position)}",
                lambda edited: edited.change_column(position, **wanted),
            )

    fields = {"&Name": name, "&Unit": unit, "&Format (TFORM)": tform, "&Display (TDISP)": display}
    Form(shell.window(), f"Edit Column {position + 1}", fields).run(change, check)
