"""A dock that is on screen when it has something to show, unless the user has closed it."""

from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QWidget

from fvpy.widgets.controls import panel, stack
from fvpy.widgets.scrolling import Scrolling
from fvpy.widgets.shell import DockKind, Shell

SIDES = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
}

_NARROWEST_LIST, _NARROWEST_COMPACT_LIST = 250, 220


class Dock(QDockWidget):
    """One that `is_put_away` waits, for lack of room, until it is asked for."""

    def __init__(self, kind: DockKind, shell: Shell) -> None:
        super().__init__(kind.title)
        self.kind, self.is_wanted = kind, kind.is_open_at_first
        self.is_put_away = self.is_asked_for = False
        self.content = kind.create(shell)
        is_at_a_side = kind.area in SIDES.values()
        self.frame = Scrolling(self.content, gives_way=False) if is_at_a_side else None
        # Without a layout its height would count as -1, and cost the content a pixel.
        self._no_title = panel(stack())
        self._no_title.setParent(self)
        self._no_title.hide()
        self.setObjectName(kind.id)
        self.setWidget(self.frame or self.content)
        if not kind.title:
            self.show_title(False)
            self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self.set_compact(False)
        self.hide()

    @property
    def applies(self) -> bool:
        return self.kind.applies(self.content)

    @property
    def is_open(self) -> bool:
        return self.is_wanted and not self.is_put_away

    @property
    def is_in_front(self) -> bool:
        """Qt does not hide the docks behind a tab, but moves them out of the window."""
        return self.isVisible() and (self.isFloating() or self.geometry().right() >= 0)

    @property
    def least_width(self) -> int:
        return (self.frame.needed if self.frame else self.minimumSizeHint()).width()

    def want(self, is_wanted: bool) -> None:
        self.is_wanted = self.is_asked_for = is_wanted
        self.is_put_away = False

    def refresh(self) -> None:
        self.setVisible(self.is_open and self.applies)
        # A new plot is asked for before there is one to show.
        if self.is_asked_for and not self.isHidden():
            self.is_asked_for = False
            self.raise_()

    def set_compact(self, is_compact: bool) -> None:
        if self.frame is not None:
            self.frame.give_way(is_compact)
        if self.kind.area == SIDES["left"]:
            self.content.setMinimumWidth(_NARROWEST_COMPACT_LIST if is_compact else _NARROWEST_LIST)

    def show_title(self, is_shown: bool) -> None:
        if is_shown != (self.titleBarWidget() is None):
            self.setTitleBarWidget(cast(QWidget, None) if is_shown else self._no_title)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.is_wanted = False
        super().closeEvent(event)
