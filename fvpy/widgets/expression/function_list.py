"""A searchable list of the language's functions."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem, QWidget

from fvengine.expressions.functions import FUNCTIONS, TOPICS
from fvpy.widgets.controls import label, search_box, stack
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.theme import colours, fixed_font

_NAME = Qt.ItemDataRole.UserRole


class FunctionList(QFrame):
    """A click, or Enter, picks a function and closes the list."""

    picked = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setProperty("role", "popup")
        self.search = search_box("Search the functions")
        self.tree = QTreeWidget()
        self.hint = EmptyHint(self.tree)
        self.hint.follow(self.tree.model(), "No function has those words. Try fewer.")
        self.tree.setAccessibleName("Functions")
        self.tree.setHeaderHidden(True)
        self.tree.setColumnCount(2)
        self.tree.setRootIsDecorated(False)
        self.tree.setIndentation(10)
        self.tree.setMouseTracking(True)
        self.tree.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tree.setColumnWidth(0, 270)
        self.help = label()
        self.help.setWordWrap(True)
        self.help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.help.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.setLayout(stack(self.search, self.tree, self.help, margin=8))
        self.resize(620, 420)
        self.search.textChanged.connect(self._fill)
        self.tree.itemEntered.connect(self.tree.setCurrentItem)
        self.tree.currentItemChanged.connect(self._explain)
        self.tree.itemClicked.connect(self._pick)
        self._fill()

    def show_at(self, corner: QPoint) -> None:
        """Open with the top right corner there, or as near as the screen allows."""
        screen = self.screen().availableGeometry()
        left = max(min(corner.x(), screen.right()) - self.width(), screen.left())
        fits_below = corner.y() + self.height() < screen.bottom()
        self.move(left, corner.y() if fits_below else max(corner.y() - self.height() - 34, 0))
        self.show()
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick(self.tree.currentItem())
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.tree.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        words = self.search.text().lower().split()
        self.tree.clear()
        best = None
        for topic, functions in TOPICS.items():
            found = [
                f
                for f in functions
                if all(w in f"{f.name} {f.help} {topic}".lower() for w in words)
            ]
            if not found:
                continue
            heading = QTreeWidgetItem(self.tree, [topic])
            heading.setForeground(0, QColor(colours().accent))
            for function in found:
                item = QTreeWidgetItem(heading, [function.signatures[0], function.help])
                item.setFont(0, fixed_font())
                item.setData(0, _NAME, function.name)
                rank = (function.name not in words, not function.name.startswith(tuple(words)))
                if best is None or rank < best[0]:
                    best = (rank, item)
        self.tree.expandAll()
        if best is None:
            self.help.setText("No function matches.")
        else:
            self.tree.setCurrentItem(best[1])

    def _explain(self, item: QTreeWidgetItem | None) -> None:
        function = FUNCTIONS.get(item.data(0, _NAME)) if item else None
        if function is not None:
            note = " This is an addition of fvpy's." if function.is_extension else ""
            self.help.setText(f"{'   '.join(function.signatures)}\n{function.help}{note}")

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (name := item.data(0, _NAME)):
            self.close()
            self.picked.emit(name)
