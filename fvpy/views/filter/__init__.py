"""The filter bar, and the commands on the selection."""

from PySide6.QtCore import Qt

from fvpy.views.filter.bar import FilterBar
from fvpy.views.filter.commands import actions
from fvpy.widgets.shell import DockKind

__all__ = ["DOCK", "actions"]

DOCK = DockKind("filter", "", Qt.DockWidgetArea.TopDockWidgetArea, FilterBar, FilterBar.has_table)
