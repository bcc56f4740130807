"""Scroll bars as a last resort."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

_SMALLEST = QSize(120, 60)


class Scrolling(QScrollArea):
    """Asks for what its content does. If it `gives_way`, it can do with less, and then scrolls.

    Qt's `widgetResizable` would scroll as soon as wrapping text got less room than it likes.
    """

    def __init__(self, content: QWidget, *, gives_way: bool = True) -> None:
        super().__init__()
        self._content, self._gives_way = content, gives_way
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(content)
        content.setAutoFillBackground(False)

    @property
    def needed(self) -> QSize:
        content = self._content
        return content.minimumSizeHint().expandedTo(content.minimumSize())

    def give_way(self, gives_way: bool) -> None:
        self._gives_way = gives_way
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self.needed.boundedTo(_SMALLEST) if self._gives_way else self.needed

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._follow_content()
        return super().eventFilter(watched, event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._follow_content()
        elif event.type() == QEvent.Type.Resize:
            self._size_content()
        return super().viewportEvent(event)

    def _follow_content(self) -> None:
        self.updateGeometry()
        self._size_content()

    def _size_content(self) -> None:
        needed, whole = self.needed, self.maximumViewportSize()
        fits = needed.boundedTo(whole) == needed
        self._content.resize(whole if fits else self.viewport().size().expandedTo(needed))
