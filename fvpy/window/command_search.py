"""Finding any command by typing a few of its letters."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from fvpy.state.actions import Action
from fvpy.widgets.controls import search_box, stack
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.theme import colours
from fvpy.window.commands import Commands, plain

_ID = Qt.ItemDataRole.UserRole
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class CommandSearch(QFrame):
    def __init__(self, commands: Commands, window: QWidget) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self._commands = commands
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "popup")
        self.search = search_box("Search all commands")
        self.list = QTreeWidget(columnCount=3)
        self.hint = EmptyHint(self.list)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Commands")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.setLayout(stack(self.search, self.list, margin=8))
        self.resize(720, 380)
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 70)))
        self.search.textChanged.connect(self._fill)
        self.list.itemClicked.connect(self._run)
        self._fill()
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._run(self.list.currentItem())
        elif event.key() in _LIST_KEYS:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        words = self.search.text().lower().split()
        found = [
            action
            for action in self._commands.actions.values()
            if action.choices is None
            and all(w in plain(f"{action.menu} {action.title} {action.tip}").lower() for w in words)
        ]
        found.sort(key=lambda action: _rank(action, words))
        self.list.clear()
        self.hint.say(
            "" if found else "No command has those words. Try fewer, or F1 for the manual."
        )
        for action in found:
            item = QTreeWidgetItem(self.list, [plain(action.title), action.tip, action.key])
            item.setData(0, _ID, action.id)
            item.setDisabled(not action.enabled())
            for column in (1, 2):
                item.setForeground(column, QColor(colours().muted))
        if found and found[0].enabled():
            self.list.setCurrentIndex(self.list.model().index(0, 0))

    def _run(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and not item.isDisabled():
            self.close()
            self._commands.qt_actions[item.data(0, _ID)].trigger()


def _rank(action: Action, words: list[str]) -> tuple[bool, ...]:
    title = plain(action.title).lower()
    has_all = all(word in title for word in words)
    return not action.enabled(), not has_all, not title.startswith(" ".join(words))
