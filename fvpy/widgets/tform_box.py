"""Choosing or typing a TFORM."""

from PySide6.QtWidgets import QComboBox

from fvpy.widgets.controls import LineEdit

_BINARY = {
    "D": "64-bit real", "E": "32-bit real", "K": "64-bit integer", "J": "32-bit integer",
    "I": "16-bit integer", "B": "byte", "L": "logical", "20A": "20 characters", "8X": "8 bits",
}  # fmt: skip
_ASCII = {
    "D23.15": "real",
    "E15.7": "real",
    "F10.3": "real",
    "I11": "integer",
    "A20": "20 characters",
}
_SEPARATOR = "  —  "


class TformBox(QComboBox):
    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self.box = LineEdit("Format", placeholder)
        self.setLineEdit(self.box)
        self.setAccessibleName("Format")
        self.setToolTip("The column's TFORM. Choose one, or type one such as 3E or 12A.")
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.view().setMinimumWidth(200)
        self.textActivated.connect(lambda text: self.setEditText(text.partition(_SEPARATOR)[0]))
        self._is_ascii: bool | None = None

    @property
    def chosen(self) -> str:
        return self.currentText().partition(_SEPARATOR)[0].strip()

    def offer(self, *, is_ascii: bool) -> None:
        if is_ascii != self._is_ascii:
            self._is_ascii = is_ascii
            self.clear()
            formats = _ASCII if is_ascii else _BINARY
            self.addItems([f"{tform}{_SEPARATOR}{words}" for tform, words in formats.items()])
            self.setCurrentIndex(-1)
