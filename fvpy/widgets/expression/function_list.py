"""A searchable list of the language's functions."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from fvengine.expressions.functions import FUNCTIONS, TOPICS
from fvpy.widgets.controls import label
from fvpy.widgets.search_popup import SearchPopup
from fvpy.widgets.theme import colours, fixed_font

_NAME = Qt.ItemDataRole.UserRole


class FunctionList(SearchPopup):
    """A click, or Enter, picks a function and closes the list."""

    picked = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        explanation = label()
        super().__init__(
            parent, "functions", "No function has those words. Try fewer.", explanation
        )
        self.help = explanation
        self.help.setWordWrap(True)
        self.help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.help.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self.list.setColumnCount(2)
        self.list.setIndentation(10)
        self.list.setMouseTracking(True)
        self.list.setColumnWidth(0, 270)
        self.resize(620, 420)
        self.list.itemEntered.connect(self.list.setCurrentItem)
        self.list.currentItemChanged.connect(self._explain)

    def show_at(self, corner: QPoint) -> None:
        """Open with the top right corner there, or as near as the screen allows."""
        screen = self.screen().availableGeometry()
        left = max(min(corner.x(), screen.right()) - self.width(), screen.left())
        fits_below = corner.y() + self.height() < screen.bottom()
        self.move(left, corner.y() if fits_below else max(corner.y() - self.height() - 34, 0))
        self.open()

    def fill(self, words: list[str]) -> None:
        best = None
        for topic, functions in TOPICS.items():
            found = [
                f
                for f in functions
                if all(w in f"{f.name} {f.help} {topic}".lower() for w in words)
            ]
            if not found:
                continue
            heading = QTreeWidgetItem(self.list, [topic])
            heading.setForeground(0, QColor(colours().accent))
            for function in found:
                item = QTreeWidgetItem(heading, [function.signatures[0], function.help])
                item.setFont(0, fixed_font())
                item.setData(0, _NAME, function.name)
                rank = (function.name not in words, not function.name.startswith(tuple(words)))
                if best is None or rank < best[0]:
                    best = (rank, item)
        self.list.expandAll()
        if best is None:
            self.help.clear()
        else:
            self.list.setCurrentItem(best[1])

    def pick(self, item: QTreeWidgetItem) -> None:
        if name := item.data(0, _NAME):
            self.close()
            self.picked.emit(name)

    def _explain(self, item: QTreeWidgetItem | None) -> None:
        function = FUNCTIONS.get(item.data(0, _NAME)) if item else None
        if function is not None:
            note = " This is an addition of fvpy's." if function.is_extension else ""
            self.help.setText(f"{'   '.join(function.signatures)}\n{function.help}{note}")
