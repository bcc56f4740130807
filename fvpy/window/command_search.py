"""Finding any command by typing a few of its letters."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QWidget

from fvpy.state.actions import Action
from fvpy.widgets.search_popup import SearchPopup
from fvpy.widgets.theme import colours
from fvpy.window.commands import Commands, plain

_ID = Qt.ItemDataRole.UserRole


class CommandSearch(SearchPopup):
    """A command that is disabled says what it needs, in the place of what it does."""

    def __init__(self, commands: Commands, window: QWidget) -> None:
        nothing = "No command has those words. Try fewer, or F1 for the manual."
        super().__init__(window, "commands", nothing)
        self._commands = commands
        self.list.setColumnCount(3)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.resize(720, 380)
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 70)))

    def fill(self, words: list[str]) -> None:
        found = [
            action
            for action in self._commands.actions.values()
            if action.choices is None
            and all(w in plain(f"{action.menu} {action.title} {action.tip}").lower() for w in words)
        ]
        found.sort(key=lambda action: _rank(action, words))
        for action in found:
            is_enabled = action.enabled()
            remark = action.tip if is_enabled else f"Needs {action.needs}"
            item = QTreeWidgetItem(self.list, [plain(action.title), remark, action.key])
            item.setData(0, _ID, action.id)
            item.setDisabled(not is_enabled)
            for column in (1, 2):
                item.setForeground(column, QColor(colours().muted))
        if found and found[0].enabled():
            self.list.setCurrentIndex(self.list.model().index(0, 0))

    def pick(self, item: QTreeWidgetItem) -> None:
        if not item.isDisabled():
            self.close()
            self._commands.qt_actions[item.data(0, _ID)].trigger()


def _rank(action: Action, words: list[str]) -> tuple[bool, ...]:
    title = plain(action.title).lower()
    has_all = all(word in title for word in words)
    return not action.enabled(), not has_all, not title.startswith(" ".join(words))
