"""A list that pops up under a search box, and is worked from that box."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem, QWidget

from fvpy.widgets.controls import search_box, stack
from fvpy.widgets.empty_hint import EmptyHint

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class SearchPopup(QFrame):
    """`nothing` is said while the list is empty, and the widgets `below` go under it."""

    def __init__(self, parent: QWidget, subject: str, nothing: str, *below: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "popup")
        self.search = search_box(f"Search all {subject}")
        self.list = QTreeWidget()
        self.list.setAccessibleName(subject.capitalize())
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hint = EmptyHint(self.list)
        self.hint.follow(self.list.model(), nothing)
        self.setLayout(stack(self.search, self.list, *below, margin=8))
        self.search.textChanged.connect(self._search)
        self.list.itemClicked.connect(self.pick)

    def fill(self, words: list[str]) -> None:
        """Put what has all those words, which are in lower case, in the emptied list."""
        raise NotImplementedError

    def pick(self, item: QTreeWidgetItem) -> None:
        """An item was clicked, or Enter was pressed on it."""
        raise NotImplementedError

    def open(self) -> None:
        self._search()
        self.show()
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.list.currentItem()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and item is not None:
            self.pick(item)
        elif event.key() in _LIST_KEYS:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        self.list.clear()
        self.fill(self.search.text().lower().split())
