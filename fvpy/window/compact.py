"""The arrangement of a small window, such as one on 1920 × 1080 pixels at 200%."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from fvpy.assets import asset
from fvpy.window.docks import SIDES, Dock

if TYPE_CHECKING:
    from fvpy.window.main_window import MainWindow

_Area = Qt.DockWidgetArea
_LEAST_ROOMY = QSize(1190, 610)


def is_small(size: QSize) -> bool:
    return size.expandedTo(_LEAST_ROOMY) != size


class Compact:
    """The docks of each side are tabs, and the toolbar is a row of icons beside the menus.

    `roomy_state` is the arrangement to go back to, which is also the one for the next run.
    """

    def __init__(self, window: "MainWindow", docks: Sequence[Dock]) -> None:
        self._window, self._docks = window, docks
        self.roomy_state: QByteArray = window.saveState()
        self._shown = {dock for dock in docks if not dock.isHidden()}
        self._in_front: set[Dock] = set()
        self._view, self._wants_width = window.current_view(), False
        self._set_look(True)
        for area in SIDES.values():
            window.setTabPosition(area, QTabWidget.TabPosition.North)
            for first, second in pairwise(self._in(area)):
                window.tabifyDockWidget(first, second)
            if front := [dock for dock in self._in(area) if dock in self._shown]:
                front[0].raise_()
        self._put_away_the_bottom()

    def end(self) -> None:
        for area in SIDES.values():
            self._window.setTabPosition(area, QTabWidget.TabPosition.South)
        for dock in self._docks:
            dock.is_put_away = False
            dock.show_title(bool(dock.kind.title))
        self._window.restoreState(self.roomy_state)
        self._set_look(False)

    def make_room(self) -> None:
        """A view that has no use for the pictures beside it takes their place."""
        self._in_front = {dock for dock in self._docks if dock.is_in_front}
        if (view := self._window.current_view()) is not self._view:
            self._view = view
            self._put_away_the_bottom()
        page = self._window.pages.page
        wants_width = page is not None and page.kind.wants_width
        if wants_width != self._wants_width:
            self._wants_width = wants_width
            for dock in self._in(_Area.RightDockWidgetArea):
                dock.is_put_away = wants_width

    def arrange_tabs(self, asked_for: Sequence[Dock]) -> None:
        """A dock that appears comes to the front, unless the one there is being used."""
        before, self._shown = self._shown, {dock for dock in self._docks if not dock.isHidden()}
        for area in SIDES.values():
            tabs = [dock for dock in self._in(area) if dock in self._shown]
            new = [dock for dock in tabs if dock not in before and dock.kind.comes_forward]
            if any(dock in asked_for for dock in tabs):
                continue
            if new and not any(map(self._has_focus, tabs)):
                new[0].raise_()
            elif tabs and before != self._shown and self._in_front.isdisjoint(tabs):
                tabs[0].raise_()
        for dock in self._docks:
            is_a_tab = not self._shown.isdisjoint(self._window.tabifiedDockWidgets(dock))
            dock.show_title(bool(dock.kind.title) and not is_a_tab)

    def _put_away_the_bottom(self) -> None:
        for dock in self._in(_Area.BottomDockWidgetArea):
            dock.is_put_away = not (dock.is_asked_for or self._has_focus(dock))

    def _has_focus(self, dock: Dock) -> bool:
        return dock.isVisible() and dock.isAncestorOf(self._window.focusWidget() or self._window)

    def _in(self, area: Qt.DockWidgetArea) -> list[Dock]:
        docked = (dock for dock in self._docks if not dock.isFloating())
        return [dock for dock in docked if self._window.dockWidgetArea(dock) == area]

    def _set_look(self, is_compact: bool) -> None:
        window = self._window
        sheet = asset("resources", "compact.qss").read_text(encoding="utf-8")
        window.setStyleSheet(sheet if is_compact else "")
        window.toolbar.setVisible(not is_compact)
        # Even a hidden one would make the menu bar higher.
        window.menuBar().setCornerWidget(window.icon_bar if is_compact else cast(QWidget, None))
        window.icon_bar.setVisible(is_compact)
        window.middle.give_way(is_compact)
        below = _Area.BottomDockWidgetArea if is_compact else _Area.LeftDockWidgetArea
        window.setCorner(Qt.Corner.BottomLeftCorner, below)
        for dock in self._docks:
            dock.set_compact(is_compact)
