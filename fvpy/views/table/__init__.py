"""The rows of a table."""

from fvengine import HDU, Table
from fvpy.views.table.commands import actions
from fvpy.views.table.view import TableView
from fvpy.widgets.shell import ViewKind

__all__ = ["VIEW", "actions"]


def _suits(hdu: HDU) -> int:
    return 10 if isinstance(hdu, Table) else 0


VIEW = ViewKind("table", "Table", _suits, TableView)
