"""Naming the selection, and using the subsets that have names."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from fvengine import Error
from fvengine.documents.table import scope_of
from fvengine.tasks.trial import without_rows
from fvpy.state.actions import SELECTION, Action
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import Gesture
from fvpy.widgets.controls import LineEdit
from fvpy.widgets.dialogs import Form
from fvpy.widgets.shell import Shell, table_action
from fvpy.widgets.theme import SUBSETS

_MENU = "Select/&Subsets"


def actions(shell: Shell) -> list[Action]:
    def on_subset(
        name: str,
        title: str,
        tip: str,
        icon: str,
        handler: Callable[[Shell, OpenTable, str], object],
    ) -> Action:
        return table_action(
            shell,
            _MENU,
            f"subset.{name}",
            1,
            title,
            tip,
            lambda table: handler(shell, table, shell.dock("subsets").current),
            lambda table: shell.dock("subsets").current in table.hdu.subsets,
            icon=icon,
            needs="a subset that is chosen in the Subsets panel",
        )

    return [
        table_action(
            shell,
            _MENU,
            "subset.name",
            0,
            "&Name as a Subset…",
            "Keep the selected rows under a name, in a colour of their own",
            partial(_ask_name, shell),
            lambda table: table.selection.is_ready,
            icon="add",
            needs=SELECTION,
        ),
        on_subset(
            "select", "&Select the Subset", "Select the rows of this subset", "filter", _select
        ),
        on_subset(
            "colour",
            "Co&lour of the Subset…",
            "Choose the colour of this subset",
            "edit",
            _ask_colour,
        ),
        on_subset(
            "column",
            "Subset to a &Column…",
            "Store this subset as a logical column",
            "table",
            _ask_column,
        ),
        on_subset(
            "delete", "&Forget the Subset", "Forget this subset; its rows stay", "delete", _forget
        ),
    ]


def _condition(name: str) -> str:
    return f'subset("{name}")'


def _ask_name(shell: Shell, table: OpenTable) -> None:
    name, mask = LineEdit("Name"), table.selection.mask

    def check() -> str:
        without_rows(table.hdu).define_subset(name.text(), [])
        return f"Use it as {_condition(name.text().strip())}. It is not saved in the file."

    def define() -> None:
        text = name.text()
        table.edit(
            f"Name the subset {text}", lambda hdu: hdu.define_subset(text, mask), is_stored=False
        )

    Form(shell.window(), "Name as a Subset", {"&Name": name}).run(define, check)


def _select(shell: Shell, table: OpenTable, name: str) -> None:
    Gesture(table, shell.workspace.tools.combination).select(_condition(name))


def _ask_colour(shell: Shell, table: OpenTable, name: str) -> None:
    def chosen(colour: QColor) -> None:
        table.subsets.set_colour(name, colour.name())
        shell.dock("subsets").fill()

    dialog = QColorDialog(QColor(table.subsets.colour(name, SUBSETS)), shell.window())
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.colorSelected.connect(chosen)
    dialog.open()


def _ask_column(shell: Shell, table: OpenTable, subset: str) -> None:
    name = LineEdit("Name", text=re.sub(r"\W+", "_", subset).upper())
    cast = "(int)" if table.hdu.kind == "ASCII table" else ""

    def check() -> str:
        if scope_of(table.hdu).table.matching(name.text()):
            raise Error(f"There is a column {name.text().strip()} already.")
        without_rows(table.hdu).calculate(name.text(), cast + _condition(subset))
        return "An ASCII table holds 1 and 0 for true and false." if cast else ""

    def store() -> None:
        column = name.text().strip()
        table.edit(
            f"Calculate {column}", lambda hdu: hdu.calculate(column, cast + _condition(subset))
        )

    Form(shell.window(), "Subset to a Column", {"&Name": name}).run(store, check)


def _forget(shell: Shell, table: OpenTable, name: str) -> None:
    table.edit(f"Forget the subset {name}", lambda hdu: hdu.delete_subset(name), is_stored=False)
