"""A dock that is on screen when it has something to show, unless the user has closed it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QWidget

from fvpy.widgets.shell import DockKind, Shell

_NARROWEST_LIST = 250


class Dock(QDockWidget):
    def __init__(self, kind: DockKind, shell: Shell) -> None:
        super().__init__(kind.title)
        self.kind, self.is_wanted = kind, kind.is_open_at_first
        self.content = kind.create(shell)
        self.setObjectName(kind.id)
        self.setWidget(self.content)
        if not kind.title:
            self.setTitleBarWidget(QWidget())
            self.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        elif kind.area == Qt.DockWidgetArea.LeftDockWidgetArea:
            self.content.setMinimumWidth(_NARROWEST_LIST)
        self.hide()

    @property
    def applies(self) -> bool:
        return self.kind.applies(self.content)

    def want(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        self.refresh()

    def refresh(self) -> None:
        self.setVisible(self.is_wanted and self.applies)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.is_wanted = False
        super().closeEvent(event)
