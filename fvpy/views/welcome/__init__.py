"""What the window shows while no file is open."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import (
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from fvengine.fits.locate import FileSpec
from fvpy.assets import asset
from fvpy.widgets.controls import label, panel, row, stack, tooltip
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import colours, icon

_PATH = Qt.ItemDataRole.UserRole


class Welcome(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        logo = QLabel()
        logo.setPixmap(QIcon(str(asset("icons", "fvpy.svg"))).pixmap(72))
        titles = stack(
            None,
            label("fvpy", "title"),
            label("View, edit and calculate FITS files", "muted"),
            None,
            spacing=0,
        )
        self.open_button = self._button("Open a File…", "open", "file.open")
        self.open_button.setProperty("role", "primary")
        self.open_button.setIcon(icon("open", colours().on_accent))
        self.demo_button = self._button("Try the Demo", "plot", "file.demo")
        self.tutorial_button = self._button("Tutorial", "help", "help.tutorial")
        buttons = row(self.open_button, self.demo_button, self.tutorial_button)
        self._recent_heading = label("Recent files", "heading")
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent files")
        self.recent.setProperty("role", "links")
        self.recent.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        hint = label("Or drop files anywhere on this window. F1 opens the manual.", "muted")
        parts = (row(logo, (titles, 1)), buttons, hint)
        column = panel(stack(*parts, self._recent_heading, self.recent, spacing=14))
        column.setFixedWidth(480)
        self.setLayout(stack(None, row(None, column, None), None))
        # Out of sight, it must not set the least size of the window.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in map(Path, self._shell.workspace.settings.recent_files):
            item = QListWidgetItem(icon("file"), f"{path.name}   —   {path.parent}", self.recent)
            item.setData(_PATH, str(path))
            item.setToolTip(tooltip(str(path)))
        self.recent.setFixedHeight(
            min(self.recent.count(), 8) * max(self.recent.sizeHintForRow(0), 0) + 4
        )
        for part in (self._recent_heading, self.recent):
            part.setVisible(self.recent.count() > 0)

    def _button(self, title: str, icon_name: str, action_id: str) -> QPushButton:
        button = QPushButton(icon(icon_name), f" {title}")
        button.setMinimumHeight(38)
        button.clicked.connect(lambda: self._shell.command(action_id).trigger())
        return button

    def _open_recent(self, item: QListWidgetItem) -> None:
        self._shell.workspace.open(FileSpec(item.data(_PATH)))
