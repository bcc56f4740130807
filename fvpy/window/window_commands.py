"""The commands that belong to no one view."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from fvpy.state.actions import Action
from fvpy.widgets.shell import Copyable, DockKind, Pasteable, Searchable
from fvpy.window.command_search import CommandSearch
from fvpy.window.registry import DOCKS

if TYPE_CHECKING:
    from fvpy.window.main_window import MainWindow


def actions(window: "MainWindow") -> list[Action]:
    def target(ability: type) -> Any:
        """The nearest widget round the focus that can do that, or else the current view."""
        widget: QWidget | None = window.focusWidget()
        while widget is not None and not isinstance(widget, ability):
            widget = widget.parentWidget()
        view = window.current_view()
        return widget or (view if isinstance(view, ability) else None)

    def delegated(
        name: str, title: str, tip: str, key: str, ability: type, handler: Callable[[Any], object]
    ) -> Action:
        return Action(
            f"edit.{name}",
            "Edit",
            1,
            title,
            tip,
            lambda: handler(target(ability)),
            lambda: target(ability) is not None,
            key,
        )

    def toggle(kind: DockKind) -> Action:
        return Action(
            f"view.{kind.id}",
            "View",
            0,
            kind.title,
            f"Show or hide the {kind.title} panel",
            lambda: window.docks[kind.id].want(not window.docks[kind.id].is_wanted),
            lambda: window.docks[kind.id].applies,
            checked=lambda: window.docks[kind.id].is_wanted,
        )

    return [
        delegated(
            "copy",
            "&Copy",
            "Copy the marked cells or cards",
            "Ctrl+C",
            Copyable,
            lambda view: view.copy(),
        ),
        delegated(
            "paste", "&Paste", "Paste at the cursor", "Ctrl+V", Pasteable, lambda view: view.paste()
        ),
        delegated(
            "find",
            "&Find…",
            "Find a value or a card",
            "Ctrl+F",
            Searchable,
            lambda view: view.start_search(),
        ),
        *(toggle(kind) for kind in DOCKS if kind.title),
        Action(
            "help.commands",
            "Help",
            1,
            "&Search Commands…",
            "Find any command by name",
            lambda: CommandSearch(window.commands, window).show(),
            key="Ctrl+Shift+P",
            icon="search",
        ),
    ]
