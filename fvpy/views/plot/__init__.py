"""Plots of a table, on which rows can be selected."""

from PySide6.QtCore import Qt

from fvpy.views.plot.commands import actions
from fvpy.views.plot.panel import PlotPanel
from fvpy.widgets.shell import DockKind

__all__ = ["DOCK", "actions"]

DOCK = DockKind(
    "plots", "Plots", Qt.DockWidgetArea.RightDockWidgetArea, PlotPanel, PlotPanel.has_plots
)
