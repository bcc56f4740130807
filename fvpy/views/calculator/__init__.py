"""The calculator."""

from PySide6.QtCore import Qt

from fvpy.state.actions import Action
from fvpy.views.calculator.calculator import Calculator
from fvpy.widgets.shell import DockKind, Shell, table_action

DOCK = DockKind(
    "calculator",
    "Calculator",
    Qt.DockWidgetArea.BottomDockWidgetArea,
    Calculator,
    Calculator.has_table,
)


def actions(shell: Shell) -> list[Action]:
    return [
        table_action(
            shell,
            "Table",
            "table.calculate",
            0,
            "&Calculate…",
            "Calculate a column or a keyword",
            lambda table: shell.show_view("calculator").start(),
            key="Ctrl+K",
            icon="calculator",
        ),
        table_action(
            shell,
            "Help",
            "help.functions",
            0,
            "&Functions",
            "List the functions of the calculator",
            lambda table: shell.show_view("calculator").field.show_functions(),
            icon="function",
        ),
    ]
