"""The statistics of a table's columns."""

from fvengine import Table
from fvpy.state.actions import Action
from fvpy.views.statistics.view import StatisticsView
from fvpy.widgets.shell import Shell, ViewKind, table_action

VIEW = ViewKind(
    "statistics",
    "Statistics",
    lambda hdu: int(isinstance(hdu, Table)),
    StatisticsView,
    wants_width=True,
)


def actions(shell: Shell) -> list[Action]:
    tip = "Count, range, mean, median and spread of each column"
    return [
        table_action(
            shell,
            "Tools",
            "table.statistics",
            0,
            "&Statistics",
            tip,
            lambda table: shell.show_view("statistics"),
        )
    ]
