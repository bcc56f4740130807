"""The text box that opens over a cell."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

_STEPS = {
    Qt.Key.Key_Return: (1, 0),
    Qt.Key.Key_Enter: (1, 0),
    Qt.Key.Key_Down: (1, 0),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Tab: (0, 1),
    Qt.Key.Key_Backtab: (0, -1),
}
_LONGEST = 1 << 24


class CellEditor(QLineEdit):
    finished = Signal(int, int)  # the rows and columns by which to move on
    abandoned = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAccessibleName("Cell")
        self.setProperty("role", "cell")
        self.setMaxLength(_LONGEST)
        self.hide()

    def commit(self) -> None:
        self.finished.emit(0, 0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            if event.key() in _STEPS:
                self.finished.emit(*_STEPS[Qt.Key(event.key())])
                return True
            if event.key() == Qt.Key.Key_Escape:
                self.abandoned.emit()
                return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        popup = QApplication.activePopupWidget()
        is_own_menu = popup is not None and popup.parent() is self
        if not is_own_menu and event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
            self.commit()
