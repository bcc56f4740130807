"""Menus and the toolbar, built from the list of actions."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from fvengine.spelling import shortened
from fvpy.state.actions import Action
from fvpy.widgets.controls import menu_text
from fvpy.widgets.shell import commit_typing
from fvpy.widgets.theme import icon


def plain(title: str) -> str:
    return title.replace("&", "")


class Commands(QObject):
    def __init__(self, window: QMainWindow, actions: Iterable[Action]) -> None:
        super().__init__(window)
        self._window = window
        self.actions = {action.id: action for action in actions}
        self.qt_actions = {name: self._adapted(action) for name, action in self.actions.items()}

    def refresh(self) -> None:
        for name, action in self.actions.items():
            qt_action = self.qt_actions[name]
            qt_action.setEnabled(action.enabled())
            if action.checked is not None:
                qt_action.setChecked(action.checked())
            if action.subject is not None:
                qt_action.setText(
                    f"{action.title} {menu_text(shortened(action.subject()))}".strip()
                )

    def fill_menus(self, titles: Sequence[str]) -> None:
        for title in titles:
            menu = self._window.menuBar().addMenu(title)
            paths = [a.menu for a in self.actions.values() if a.menu.startswith(f"{plain(title)}/")]
            self._fill(menu, plain(title))
            if paths:
                menu.addSeparator()
            for path in dict.fromkeys(paths):
                self._fill(menu.addMenu(path.partition("/")[2]), path)

    def toolbar(self, action_ids: Sequence[str]) -> QToolBar:
        bar = QToolBar("Toolbar", movable=False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for action_id in action_ids:
            if action_id:
                bar.addAction(self.qt_actions[action_id])
            else:
                bar.addSeparator()
        return bar

    def _adapted(self, action: Action) -> QAction:
        qt_action = QAction(action.title, self)
        qt_action.setObjectName(action.id)
        qt_action.setIconText(plain(action.title).rstrip("…"))
        qt_action.setShortcut(QKeySequence(action.key))
        qt_action.setToolTip(f"{action.tip} ({action.key})" if action.key else action.tip)
        qt_action.setCheckable(action.checked is not None)
        if action.icon:
            qt_action.setIcon(icon(action.icon))
            qt_action.setIconVisibleInMenu(action.checked is None)
        qt_action.triggered.connect(partial(self._run, action))
        return qt_action

    def _run(self, action: Action) -> None:
        commit_typing(self._window)
        if action.enabled():
            action.handler()
        self.refresh()

    def _fill(self, menu: QMenu, path: str) -> None:
        menu.setToolTipsVisible(True)
        menu.aboutToShow.connect(self.refresh)
        own = sorted((a for a in self.actions.values() if a.menu == path), key=lambda a: a.section)
        for number, action in enumerate(own):
            if number and action.section != own[number - 1].section:
                menu.addSeparator()
            if action.choices is not None:
                choices = QMenu(menu)
                choices.aboutToShow.connect(partial(_fill_choices, choices, action))
                self.qt_actions[action.id].setMenu(choices)
            menu.addAction(self.qt_actions[action.id])


def _fill_choices(menu: QMenu, action: Action) -> None:
    menu.clear()
    for title, handler in action.choices() if action.choices else ():
        menu.addAction(menu_text(title), handler)
