"""The list of a table's columns, and the commands on them."""

from fvengine import Table
from fvpy.views.columns.commands import actions
from fvpy.views.columns.view import ColumnsView
from fvpy.widgets.shell import ViewKind

__all__ = ["VIEW", "actions"]

VIEW = ViewKind("columns", "Columns", lambda hdu: int(isinstance(hdu, Table)), ColumnsView)
