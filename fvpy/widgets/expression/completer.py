"""The list of completions under the cursor. It never takes the keyboard from the editor."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from fvengine.expressions.assist import Completions
from fvpy.widgets.theme import colours, fixed_font

_ROWS_SHOWN = 8
_WIDEST = 560


class Completer(QTreeWidget):
    """`is_chosen` is set once the user has moved in the list; only then does Enter accept."""

    picked = Signal()

    def __init__(self, editor: QWidget) -> None:
        super().__init__(editor)
        self.setWindowFlags(Qt.WindowType.ToolTip)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Completions")
        self.setProperty("role", "popup")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self.picked)
        self.offered = Completions(0, 0)
        self.is_chosen = False

    @property
    def choice(self) -> str:
        return self.offered.items[self.currentIndex().row()].text

    def offer(self, completions: Completions, line: QRect) -> None:
        """Show the list below `line`, which is in screen coordinates, or above if it must."""
        self.offered, self.is_chosen = completions, False
        self.clear()
        font, muted = fixed_font(), QColor(colours().muted)
        for completion in completions.items:
            item = QTreeWidgetItem(self, [completion.text, completion.detail])
            item.setFont(0, font)
            item.setForeground(1, muted)
        self.setCurrentIndex(self.model().index(0, 0))
        self.setColumnWidth(0, min(self.sizeHintForColumn(0) + 16, _WIDEST // 2))
        width = min(self.columnWidth(0) + self.sizeHintForColumn(1) + 28, _WIDEST)
        height = min(len(completions.items), _ROWS_SHOWN) * self.sizeHintForRow(0) + 4
        screen = self.screen().availableGeometry()
        top = (
            line.bottom() + 4
            if line.bottom() + height < screen.bottom()
            else line.top() - height - 4
        )
        self.setGeometry(min(line.left(), screen.right() - width), top, width, height)
        self.show()

    def step(self, rows: int) -> None:
        row = (self.currentIndex().row() + rows) % len(self.offered.items)
        self.setCurrentIndex(self.model().index(row, 0))
        self.is_chosen = True
