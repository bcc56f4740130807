"""The one window."""

from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from fvpy.state.settings import Settings
from fvpy.state.workspace import Workspace
from fvpy.views.files import can_close_at_once, close_files, open_any
from fvpy.widgets import dialogs
from fvpy.widgets.scrolling import Scrolling
from fvpy.widgets.shell import commit_typing
from fvpy.window import registry, window_commands
from fvpy.window.commands import Commands
from fvpy.window.docks import Dock
from fvpy.window.layout import DockLayout
from fvpy.window.pages import Pages
from fvpy.window.status import Status

_WATCH_MS = 1000


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.workspace = Workspace(settings, self)
        sources = (*registry.ACTION_SOURCES, window_commands.actions)
        self.commands = Commands(self, (action for source in sources for action in source(self)))
        self.commands.fill_menus(registry.MENUS)
        self.toolbar = self.commands.toolbar(registry.TOOLBAR)
        self.toolbar.setObjectName("toolbar")
        self.addToolBar(self.toolbar)
        self.icon_bar = self.commands.toolbar(registry.TOOLBAR)
        self.icon_bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.icon_bar.setIconSize(QSize(16, 16))
        self.icon_bar.setParent(self.menuBar())
        self.icon_bar.hide()
        self.pages = Pages(self)
        self.middle = Scrolling(self.pages, gives_way=False)
        self.setCentralWidget(self.middle)
        self.status = Status(self.workspace)
        self.setStatusBar(self.status)
        self.docks = {kind.id: Dock(kind, self) for kind in registry.DOCKS}
        self.dock_layout = DockLayout(self, list(self.docks.values()), settings)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        # The second comes after the pages have followed, which some commands depend on.
        self.workspace.changed.connect(self._refresh)
        self.workspace.current_changed.connect(self._refresh)
        cast(QApplication, QApplication.instance()).focusChanged.connect(self.commands.refresh)
        self.workspace.reports.refused.connect(lambda text: dialogs.tell(self, text))
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._look_at_files)
        self._watch.start()
        self._is_leaving = False
        self._refresh()

    def command(self, action_id: str) -> QAction:
        return self.commands.qt_actions[action_id]

    def dock(self, dock_id: str) -> Any:
        return self.docks[dock_id].content

    def current_view(self) -> QWidget | None:
        return None if self.pages.page is None else self.pages.page.view

    def show_view(self, view_id: str) -> Any:
        if view_id not in self.docks:
            return self.pages.page and self.pages.page.show_view(view_id)
        dock = self.docks[view_id]
        self.dock_layout.want(dock, True)
        if dock.isFloating():
            dock.activateWindow()
        return dock.content

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        for path in _local_files(event.mimeData()):
            open_any(self, path)
        # Accepting a proposed move would let the file manager delete the file.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing(self)
        files = self.workspace.files
        # Closing the files hides the docks, so an attempt that has closed them has stored it.
        if not self._is_leaving:
            self.dock_layout.store()
        if not all(can_close_at_once(self.workspace, file) for file in files):
            event.ignore()
            close_files(self, list(files), self._leave)
            return
        close_files(self, list(files))
        self.workspace.jobs.close()
        event.accept()

    def _leave(self) -> None:
        self._is_leaving = not self.workspace.files
        QTimer.singleShot(0, self, self.close)

    def _look_at_files(self) -> None:
        if self.isActiveWindow() and QApplication.activeModalWidget() is None:
            self.workspace.look_for_outside_changes()

    def _refresh(self) -> None:
        file = self.workspace.file
        # Qt would take a [*] in the name for its own mark, unless it is doubled.
        self.setWindowTitle(
            "fvpy" if file is None else f"{file.name.replace('[*]', '[*][*]')}[*] — fvpy"
        )
        if self.isWindowModified() != (file is not None and file.is_modified):
            self.setWindowModified(not self.isWindowModified())
        self.dock_layout.refresh()
        self.commands.refresh()


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
