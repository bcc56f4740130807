"""Exporting, copying and printing a figure. The code for that is slow to import, so it waits."""

from typing import Any

from fvpy.widgets.shell import Shell


def ask_to_export(shell: Shell, subject: Any) -> None:
    from fvpy.widgets.figure import exporting

    exporting.ask_to_export(shell, subject)


def copy(shell: Shell, subject: Any) -> None:
    from fvpy.widgets.figure import exporting

    exporting.copy(shell, subject)


def ask_to_print(shell: Shell, subject: Any) -> None:
    from fvpy.widgets.figure import exporting

    exporting.ask_to_print(shell, subject)
