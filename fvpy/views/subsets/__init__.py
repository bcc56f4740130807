"""Named subsets of a table's rows."""

from PySide6.QtCore import Qt

from fvpy.views.subsets.commands import actions
from fvpy.views.subsets.panel import SubsetPanel
from fvpy.widgets.shell import DockKind

__all__ = ["DOCK", "actions"]

DOCK = DockKind(
    "subsets",
    "Subsets",
    Qt.DockWidgetArea.LeftDockWidgetArea,
    SubsetPanel,
    SubsetPanel.has_subsets,
    needs="a table with a named subset",
)
