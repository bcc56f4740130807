"""The one window."""

from pathlib import Path
from typing import Any, cast

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from fvpy.state.settings import Settings
from fvpy.state.workspace import Workspace
from fvpy.views.files import close_files, open_dropped
from fvpy.widgets import dialogs
from fvpy.widgets.shell import commit_typing
from fvpy.window import registry, window_commands
from fvpy.window.commands import Commands
from fvpy.window.docks import Dock
from fvpy.window.pages import Pages
from fvpy.window.status import Status

_Area = Qt.DockWidgetArea
_PREFERRED_SIZE, _WINDOW_FRAME = QSize(1400, 860), QSize(8, 40)
_WATCH_MS = 1000


class MainWindow(QMainWindow):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.workspace = Workspace(settings, self)
        sources = (*registry.ACTION_SOURCES, window_commands.actions)
        self.commands = Commands(self, (action for source in sources for action in source(self)))
        self.commands.fill_menus(registry.MENUS)
        self.addToolBar(self.commands.toolbar(registry.TOOLBAR))
        self.pages = Pages(self)
        self.setCentralWidget(self.pages)
        self.status = Status(self.workspace)
        self.setStatusBar(self.status)
        self.docks = {kind.id: Dock(kind, self) for kind in registry.DOCKS}
        self._sized: set[Dock] = set()
        self._place_docks()
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize((self.screen().availableSize() - _WINDOW_FRAME).boundedTo(_PREFERRED_SIZE))
        # The second comes after the pages have followed, which some commands depend on.
        self.workspace.changed.connect(self._refresh)
        self.workspace.current_changed.connect(self._refresh)
        cast(QApplication, QApplication.instance()).focusChanged.connect(self.commands.refresh)
        self.workspace.reports.refused.connect(lambda text: dialogs.tell(self, text))
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._look_at_files)
        self._watch.start()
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
        dock.want(True)
        if dock.isFloating():
            dock.activateWindow()
        elif self.tabifiedDockWidgets(dock):
            dock.raise_()
        return dock.content

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        for path in _local_files(event.mimeData()):
            open_dropped(self, path)
        # Accepting a proposed move would let the file manager delete the file.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing(self)
        files = self.workspace.files
        unsaved = self.workspace.sheets.unsaved
        if any(file.is_modified or file.is_busy or unsaved(file) for file in files):
            event.ignore()
            close_files(self, list(files), lambda: QTimer.singleShot(0, self, self.close))
            return
        close_files(self, list(files))
        self.workspace.jobs.close()
        event.accept()

    def _look_at_files(self) -> None:
        if self.isActiveWindow() and QApplication.activeModalWidget() is None:
            self.workspace.look_for_outside_changes()

    def _place_docks(self) -> None:
        self.setCorner(Qt.Corner.TopLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self.setAnimated(False)
        for dock in self.docks.values():
            self.addDockWidget(dock.kind.area, dock)

    def _size_new_docks(self) -> None:
        """Qt would give a dock that appears only the least room that it can do with."""
        shown = [dock for dock in self.docks.values() if dock.isVisible() and not dock.isFloating()]
        for area in {self.dockWidgetArea(dock) for dock in shown if dock not in self._sized}:
            column = [dock for dock in shown if self.dockWidgetArea(dock) == area]
            heights = [dock.content.sizeHint().height() for dock in column]
            if len(column) > 1:
                self.resizeDocks(column, heights, Qt.Orientation.Vertical)
        self._sized.update(shown)

    def _refresh(self) -> None:
        file = self.workspace.file
        # Qt would take a [*] in the name for its own mark, unless it is doubled.
        self.setWindowTitle(
            "fvpy" if file is None else f"{file.name.replace('[*]', '[*][*]')}[*] — fvpy"
        )
        if self.isWindowModified() != (file is not None and file.is_modified):
            self.setWindowModified(not self.isWindowModified())
        for dock in self.docks.values():
            dock.refresh()
        self._size_new_docks()
        self.commands.refresh()


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
