"""The subsets of the current table, with their colours. A tick draws one in the plots."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from fvengine.documents.table import scope_of
from fvengine.spelling import counted
from fvpy.widgets.controls import action_button, row, stack
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import SUBSETS

_NAME = Qt.ItemDataRole.UserRole
_COMMANDS = ("subset.name", "subset.select", "subset.colour", "subset.column", "subset.delete")


class SubsetPanel(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = shell.workspace
        self.list = QListWidget()
        self.list.setAccessibleName("Subsets")
        self.list.setIconSize(QSize(12, 12))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        buttons = (action_button(shell.command(name)) for name in _COMMANDS)
        self.setLayout(stack(self.list, row(*buttons, None, margin=2), spacing=0))
        self.list.itemChanged.connect(self._ticked)
        self.list.itemActivated.connect(lambda: shell.command("subset.select").trigger())
        self._workspace.files_changed.connect(self.fill)
        self._workspace.current_changed.connect(self.fill)

    @property
    def current(self) -> str | None:
        item = self.list.currentItem()
        return str(item.data(_NAME)) if item else None

    def has_subsets(self) -> bool:
        return self._workspace.table is not None and bool(self._workspace.table.hdu.subsets)

    def sizeHint(self) -> QSize:
        return QSize(200, 130)

    def fill(self) -> None:
        table, place, count = self._workspace.table, self.list.currentRow(), self.list.count()
        with QSignalBlocker(self.list):
            self.list.clear()
            if table is None:
                return
            for name, mask in scope_of(table.hdu).table.subsets.items():
                swatch = QPixmap(12, 12)
                swatch.fill(QColor(table.subsets.colour(name, SUBSETS)))
                text = f"{name}  ({counted(int(np.count_nonzero(mask)), 'row')})"
                item = QListWidgetItem(QIcon(swatch), text, self.list)
                item.setData(_NAME, name)
                item.setCheckState(
                    Qt.CheckState.Unchecked
                    if name in table.subsets.hidden
                    else Qt.CheckState.Checked
                )
            self.list.setCurrentRow(place if self.list.count() == count else self.list.count() - 1)
        self._workspace.changed.emit()

    def _ticked(self, item: QListWidgetItem) -> None:
        if (table := self._workspace.table) is not None:
            table.subsets.set_hidden(item.data(_NAME), item.checkState() != Qt.CheckState.Checked)
