"""What the state has to tell the user."""

from PySide6.QtCore import QObject, Signal

from fvengine import Cancelled, Error


class Reports(QObject):
    said = Signal(str)  # in passing, on the status bar
    pointed = Signal(str)  # what lies under the mouse
    refused = Signal(str)  # must be acknowledged

    def refusal(self, error: Error) -> None:
        (self.said if isinstance(error, Cancelled) else self.refused).emit(str(error))
