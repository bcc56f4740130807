"""Collecting garbage on the GUI thread. Python might collect a widget in a worker, and crash Qt."""

import gc

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

from fvpy.state.jobs import Jobs

_INTERVAL_MS = 500
_COLLECTIONS_PER_FULL_ONE = 60


class Collector(QObject):
    """A full collection is slow enough to be felt, so it waits until nothing is going on."""

    def __init__(self, parent: QObject, jobs: Jobs) -> None:
        super().__init__(parent)
        self._jobs, self._partial_ones = jobs, 0
        gc.disable()
        gc.freeze()
        timer = QTimer(self, interval=_INTERVAL_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        is_calm = self._jobs.is_idle and QGuiApplication.mouseButtons() == Qt.MouseButton.NoButton
        is_full = is_calm and self._partial_ones >= _COLLECTIONS_PER_FULL_ONE
        self._partial_ones = 0 if is_full else self._partial_ones + 1
        gc.collect(2 if is_full else 1)
