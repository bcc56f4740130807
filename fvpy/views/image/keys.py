"""What the keys do on a picture."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent

from fvpy.views.image.hand import shifted
from fvpy.widgets.regions.clipboard import delete_chosen
from fvpy.widgets.regions.looks import subject_of

if TYPE_CHECKING:
    from fvpy.views.image.view import ImageView

_Key = Qt.Key
_ARROWS: dict[int, tuple[int, int]] = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Down: (0, -1),
    _Key.Key_Up: (0, 1),
}
_PAN_PIXELS = 40


class Keys(QObject):
    def __init__(self, view: "ImageView") -> None:
        super().__init__(view)
        self._view = view
        view.figure.plot.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        view = self._view
        if event.type() == QEvent.Type.ShortcutOverride and view.hand.is_busy:
            # An undo in the middle of a drag would pull the region from under it.
            event.accept()
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() == _Key.Key_Escape:
            view.escape()
        elif event.key() in (_Key.Key_Return, _Key.Key_Enter):
            view.hand.close_polygon()
        elif not view.hand.is_busy:
            return self._press(event)
        return True

    def _press(self, event: QKeyEvent) -> bool:
        view, key = self._view, event.key()
        if key in _ARROWS:
            self._arrow(*_ARROWS[key], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif key in (_Key.Key_Delete, _Key.Key_Backspace):
            delete_chosen(view.sheet)
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            view.framing.zoom(0.5 if key == _Key.Key_Minus else 2)
        elif key == _Key.Key_Home:
            view.framing.fit()
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown) and view.player is not None:
            view.player.step(1 if key == _Key.Key_PageUp else -1)
        else:
            return False
        return True

    def _arrow(self, right: int, up: int, is_far: bool) -> None:
        """A nudge is the least power of ten that can be seen, which is mostly one pixel."""
        view, sheet = self._view, self._view.sheet
        right *= (-1 if view.display.is_x_flipped else 1) * (10 if is_far else 1)
        up *= (-1 if view.display.is_y_flipped else 1) * (10 if is_far else 1)
        across, high = view.figure.view.pixel
        if sheet.chosen and sheet.layout is not None and sheet.is_editable:
            dx, dy = (10.0 ** math.ceil(math.log10(pixel / 4)) for pixel in (across, high))
            region = shifted(sheet, sheet.layout, right * dx, up * dy)
            sheet.edit(f"Nudge {subject_of(sheet)}", region, is_nudge=True)
        else:
            view.framing.pan(right * _PAN_PIXELS * across, up * _PAN_PIXELS * high)
