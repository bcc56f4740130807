"""The controls for the bins along one axis of a histogram."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLayout

from fvengine import Error
from fvengine.tasks.binning import BinRequest, Bins
from fvengine.tasks.plotting.axes import Axis
from fvpy.widgets.controls import NumberBox, choice, label, row


class BinFields(QObject):
    changed = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.by = choice(f"{name} bins by", ("Width", "Number"))
        self.size, self.low, self.high = (
            NumberBox(f"{name} bins {part}") for part in ("size", "from", "to")
        )
        self.by.activated.connect(self._changed_meaning)
        for box in (self.size, self.low, self.high):
            box.entered.connect(self.changed)

    def layout(self) -> QLayout:
        return row(self.by, self.size, label("from"), self.low, label("to"), self.high)

    def request(self, axis: Axis) -> BinRequest:
        size, is_width = self.size.number, self.by.currentText() == "Width"
        if size is not None and not is_width and size != int(size):
            raise Error("The number of bins must be a whole number.")
        width, count = (size, None) if is_width or size is None else (None, int(size))
        return BinRequest(axis.text, width, count, self.low.number, self.high.number, axis.is_log)

    def show_defaults(self, bins: Bins) -> None:
        size = bins.width if self.by.currentText() == "Width" else bins.count
        for box, number in (
            (self.size, size),
            (self.low, bins.edges[0]),
            (self.high, bins.edges[-1]),
        ):
            box.setPlaceholderText(f"{number:.10g}")

    def clear(self) -> None:
        for box in (self.size, self.low, self.high):
            box.clear()

    def _changed_meaning(self) -> None:
        self.size.clear()
        self.changed.emit()
