"""A row of controls that takes two lines rather than make its window wider."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from fvpy.widgets.controls import row


class FoldingBar(QWidget):
    def __init__(self, first: QWidget, second: QWidget) -> None:
        super().__init__()
        self._halves, self._row = (first, second), row(first, second)
        self._row.setSpacing(0)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def minimumSizeHint(self) -> QSize:
        return QSize(max(self._widths()), super().minimumSizeHint().height())

    def event(self, event: QEvent) -> bool:
        # A half can grow while the bar does not, as when a count in it gets longer.
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._fold()
        return super().event(event)

    def _fold(self) -> None:
        ways = QBoxLayout.Direction
        fits = sum(self._widths()) <= self.width()
        self._row.setDirection(ways.LeftToRight if fits else ways.TopToBottom)

    def _widths(self) -> list[int]:
        return [half.minimumSizeHint().width() for half in self._halves]
