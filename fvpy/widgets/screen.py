"""Keeping windows within the screen."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

_WINDOW_FRAME = QSize(8, 40)


def room_for(widget: QWidget) -> QSize:
    """The largest window that its screen can show, with a title bar and borders."""
    return widget.screen().availableSize() - _WINDOW_FRAME


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    window.resize(QSize(width, height).boundedTo(room_for(window)))
