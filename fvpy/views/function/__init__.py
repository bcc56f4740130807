"""The function that a FUNCTION table defines, and the dialog that writes one."""

from PySide6.QtWidgets import QWidget

from fvengine import HDU, Table
from fvengine.embedded.definition import is_marked
from fvpy.state.open_hdu import OpenTable
from fvpy.views.function.commands import actions
from fvpy.widgets.shell import Shell, ViewKind

__all__ = ["VIEW", "actions"]


def _suits(hdu: HDU) -> int:
    return 20 if isinstance(hdu, Table) and is_marked(hdu.header) else 0


def _create(table: OpenTable, shell: Shell) -> QWidget:
    from fvpy.views.function.view import FunctionView

    return FunctionView(table, shell)


VIEW = ViewKind("function", "Function", _suits, _create)
