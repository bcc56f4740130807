"""The list of a table's columns, and the commands on them."""

from fvengine import Table
from fvpy.state.actions import Action
from fvpy.views.columns import commands, parameters
from fvpy.views.columns.view import ColumnsView
from fvpy.widgets.shell import Shell, ViewKind

__all__ = ["VIEW", "actions"]

VIEW = ViewKind(
    "columns", "Columns", lambda hdu: int(isinstance(hdu, Table)), ColumnsView, wants_width=True
)


def actions(shell: Shell) -> list[Action]:
    return [*commands.actions(shell), *parameters.actions(shell)]
