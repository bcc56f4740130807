"""The manual, read from the same pages as in docs/."""

from importlib.metadata import version

from fvpy.state.actions import Action
from fvpy.views.manual.browser import Manual
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell


def actions(shell: Shell) -> list[Action]:
    def show(page: str) -> None:
        manual = shell.window().findChild(Manual) or Manual(shell.window())
        manual.show_page(page)

    def show_help() -> None:
        if shell.workspace.current is None:
            show("README.md")
        else:
            show("window.md" if shell.workspace.table is None else "expressions.md")

    about = (
        f"fvpy {version('fvpy')}\n\nA viewer, editor and calculator for FITS files. MIT licence."
    )
    return [
        Action(
            "help.manual",
            "Help",
            0,
            "&Manual",
            "The manual; on a table, at the expression language",
            show_help,
            key="F1",
            icon="help",
        ),
        Action(
            "help.tutorial",
            "Help",
            0,
            "&Tutorial",
            "Six everyday jobs on the demo, in ten minutes",
            lambda: show("tutorial.md"),
        ),
        Action(
            "help.about",
            "Help",
            2,
            "&About fvpy",
            "The version of fvpy",
            lambda: dialogs.inform(shell.window(), about),
        ),
    ]
