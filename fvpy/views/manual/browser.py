"""A window with the pages of the manual."""

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QShortcut, QTextCursor
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from fvpy.views.manual.page_view import PageView
from fvpy.views.manual.pages import read_pages
from fvpy.widgets.controls import row, search_box, stack
from fvpy.widgets.screen import resize_within_screen


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setWindowTitle("fvpy Manual")
        resize_within_screen(self, 1100, 660)
        self._pages = read_pages()
        self._names = [page.path.name for page in self._pages]
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setFixedWidth(190)
        self.contents.setSpacing(2)
        self.contents.addItems([page.title for page in self._pages])
        self.search = search_box("Search the manual; Enter finds the next")
        self.text = PageView()
        self.setLayout(row(self.contents, stack(self.search, self.text), margin=8))
        self.contents.currentRowChanged.connect(self._load)
        self.text.sourceChanged.connect(self._mark_page)
        self.search.textChanged.connect(self._list_pages_that_match)
        self.search.returnPressed.connect(self._find_next)
        QShortcut("Ctrl+F", self, self.search.setFocus)
        QShortcut("Alt+Left", self, self.text.backward)
        QShortcut("Alt+Right", self, self.text.forward)

    def show_page(self, name: str) -> None:
        self.search.clear()
        self._load(self._names.index(name))
        self.show()
        # It must be able to go behind the window, for the reader to follow it there.
        self.windowHandle().setTransientParent(None)  # type: ignore[arg-type]
        self.raise_()
        self.activateWindow()

    def _load(self, number: int) -> None:
        self.text.setSource(QUrl.fromLocalFile(self._pages[number].path))

    def _mark_page(self, url: QUrl) -> None:
        if url.fileName() in self._names:
            with QSignalBlocker(self.contents):
                self.contents.setCurrentRow(self._names.index(url.fileName()))

    def _matching(self) -> list[int]:
        wanted = self.search.text().casefold()
        texts = (" ".join(page.text.casefold().split()) for page in self._pages)
        return [number for number, text in enumerate(texts) if wanted in text]

    def _list_pages_that_match(self) -> None:
        matching = self._matching()
        for number in range(len(self._pages)):
            self.contents.setRowHidden(number, number not in matching)

    def _find_next(self) -> None:
        """After the last match on this page come the later pages, and then the earlier ones."""
        wanted, current = self.search.text(), self.contents.currentRow()
        if not wanted or self.text.find(wanted):
            return
        for number in sorted(self._matching(), key=lambda number: number <= current):
            self._load(number)
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            if self.text.find(wanted):
                return
