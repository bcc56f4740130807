"""Plots of a table, on which rows can be selected."""

from PySide6.QtCore import Qt

from fvpy.state.actions import Action
from fvpy.views.plot import commands, time_commands
from fvpy.views.plot.panel import PlotPanel
from fvpy.widgets.shell import DockKind, Shell

__all__ = ["DOCK", "actions"]

DOCK = DockKind(
    "plots",
    "Plots",
    Qt.DockWidgetArea.RightDockWidgetArea,
    PlotPanel,
    PlotPanel.has_plots,
    needs="a table with a plot",
    comes_forward=False,
)


def actions(shell: Shell) -> list[Action]:
    return [*commands.actions(shell), *time_commands.actions(shell)]
