"""A window with the pages of the manual."""

from PySide6.QtCore import QSignalBlocker, QUrl
from PySide6.QtGui import QColor, QShortcut, QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from fvpy.assets import asset
from fvpy.widgets.controls import row, search_box, stack
from fvpy.widgets.theme import colours

_FIRST_PAGES = (
    "window.md",
    "editing.md",
    "plots.md",
    "binning.md",
    "expressions.md",
    "functions.md",
    "regions.md",
)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("fvpy Manual")
        self.resize(1000, 660)
        self._folder = asset("docs")
        names = sorted(page.name for page in self._folder.glob("*.md"))
        self._pages = [
            *(name for name in _FIRST_PAGES if name in names),
            *(n for n in names if n not in _FIRST_PAGES),
        ]
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setFixedWidth(210)
        self.contents.addItems([self._title(name) for name in self._pages])
        self.search = search_box("Find on this page")
        self.text = QTextBrowser()
        self.text.setAccessibleName("Manual")
        self.text.setOpenExternalLinks(True)
        self.setLayout(row(self.contents, stack(self.search, self.text), margin=8))
        self.contents.currentRowChanged.connect(lambda number: self.show_page(self._pages[number]))
        self.text.sourceChanged.connect(self._page_loaded)
        self.search.returnPressed.connect(self._find)
        QShortcut("Ctrl+F", self, self.search.setFocus)

    def show_page(self, name: str) -> None:
        self.text.setSource(QUrl.fromLocalFile(self._folder / name))
        self.show()
        self.activateWindow()

    def _title(self, name: str) -> str:
        lines = (self._folder / name).read_text(encoding="utf-8").splitlines()
        return next((line.removeprefix("# ") for line in lines if line.startswith("# ")), name)

    def _find(self) -> None:
        if not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())

    def _page_loaded(self, url: QUrl) -> None:
        if url.fileName() in self._pages:
            with QSignalBlocker(self.contents):
                self.contents.setCurrentRow(self._pages.index(url.fileName()))
        document = self.text.document()
        document.setDocumentMargin(18)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setBorderCollapse(True)
                look.setBorder(1)
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                look.setBorderBrush(QColor(colours().line))
                look.setCellPadding(4)
                frame.setFormat(look)
        block = document.begin()
        while block.isValid():
            spacing = block.blockFormat()
            if spacing.headingLevel():
                spacing.setTopMargin(18)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()
