"""Words in the place of a list that has nothing to show."""

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QLabel

from fvpy.widgets.controls import stack


class EmptyHint(QLabel):
    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", "muted")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        view.viewport().setLayout(stack(self, margin=12))
        self.hide()

    def say(self, text: str) -> None:
        """No text hides it."""
        self.setText(text)
        self.setVisible(bool(text))

    def follow(self, model: QAbstractItemModel, text: str) -> None:
        """Say this whenever the model has no rows."""
        self._model = model
        self.setText(text)
        for signal in (model.modelReset, model.rowsInserted, model.rowsRemoved):
            signal.connect(self._follow_rows)
        self._follow_rows()

    def _follow_rows(self) -> None:
        self.setVisible(not self._model.index(0, 0).isValid())
