"""The commands that belong to no one view."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from fvengine import Error
from fvpy.state.actions import Action
from fvpy.state.settings import Theme
from fvpy.widgets.shell import Copyable, DockKind, Pasteable, Searchable
from fvpy.widgets.theme import themes
from fvpy.window.command_search import CommandSearch
from fvpy.window.registry import DOCKS

if TYPE_CHECKING:
    from fvpy.window.main_window import MainWindow

_THEMES: dict[Theme, tuple[str, str]] = {
    "system": ("Theme of the &System", "Be light or dark as the system is"),
    "light": ("&Light Theme", "Be light, whatever the system is"),
    "dark": ("&Dark Theme", "Be dark, whatever the system is"),
}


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
            needs=f"a view that can {name}, such as the Table tab",
        )

    def toggle(kind: DockKind) -> Action:
        return Action(
            f"view.{kind.id}",
            "View",
            0,
            kind.title,
            f"Show or hide the {kind.title} panel",
            lambda: window.dock_layout.want(
                window.docks[kind.id], not window.docks[kind.id].is_open
            ),
            lambda: window.docks[kind.id].applies,
            checked=lambda: window.docks[kind.id].is_open,
            needs=kind.needs,
        )

    def theme(name: Theme) -> Action:
        def choose() -> None:
            themes().choose(name)
            try:
                window.workspace.settings.set_theme(name)
            except Error as refusal:
                window.workspace.reports.said.emit(f"The theme is not remembered: {refusal}")

        return Action(
            f"theme.{name}",
            "View/&Theme",
            0,
            *_THEMES[name],
            choose,
            checked=lambda: themes().chosen == name,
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
            "view.reset",
            "View",
            9,
            "&Reset the Layout",
            "Put every panel back where it was at first",
            lambda: window.dock_layout.reset(),
        ),
        *map(theme, _THEMES),
        Action(
            "help.commands",
            "Help",
            1,
            "&Search Commands…",
            "Find any command by name",
            lambda: CommandSearch(window.commands, window).open(),
            key="Ctrl+Shift+P",
            icon="search",
        ),
    ]
