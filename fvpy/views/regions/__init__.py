"""The regions of the current picture: their list, parameters and statistics."""

from PySide6.QtCore import Qt

from fvpy.views.regions.commands import actions
from fvpy.views.regions.panel import RegionPanel
from fvpy.widgets.shell import DockKind

__all__ = ["DOCK", "actions"]

DOCK = DockKind(
    "regions",
    "Regions",
    Qt.DockWidgetArea.LeftDockWidgetArea,
    RegionPanel,
    RegionPanel.has_regions,
    needs="an image with regions",
)
