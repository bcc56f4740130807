"""The status bar: messages, what lies under the mouse, and the progress of long work."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from fvengine.spelling import shortened
from fvpy.state.workspace import Workspace
from fvpy.widgets.controls import ElidedLabel, label, panel, row

_MESSAGE_MS = 10_000
_POLL_MS = 80
_QUIET_SECONDS = 0.3
_STEPS = 1000


class Status(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._jobs = workspace.jobs
        self.message, self.readout, self.activity = ElidedLabel(), label(role="muted"), label()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(140, 8)
        self.cancel = QPushButton("Cancel")
        self.cancel.setProperty("role", "suggestion")
        self.progress = panel(row(self.activity, self.bar, self.cancel))
        self.progress.hide()
        self.setMinimumHeight(self.cancel.sizeHint().height() + 6)
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.readout)
        self.addPermanentWidget(self.progress)
        self._fade = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._fade.timeout.connect(self.message.clear)
        self._poll.timeout.connect(self._show_progress)
        self.cancel.clicked.connect(self._jobs.cancel_visible)
        self._jobs.changed.connect(self._jobs_changed)
        workspace.reports.said.connect(self._say)
        workspace.reports.pointed.connect(self.readout.setText)
        workspace.current_changed.connect(self.readout.clear)

    def _say(self, text: str) -> None:
        self.message.show_text(text)
        self._fade.start()

    def _jobs_changed(self) -> None:
        if not self._jobs.visible:
            self._poll.stop()
            self.progress.hide()
        elif not self._poll.isActive():
            self._poll.start()

    def _show_progress(self) -> None:
        # Work that is over in a moment would only flicker.
        slow = [job for job in self._jobs.visible if time.monotonic() - job.began > _QUIET_SECONDS]
        self.progress.setVisible(bool(slow))
        if slow:
            self.activity.setText(shortened(slow[0].title, 50))
            self.bar.setMaximum(0 if slow[0].fraction is None else _STEPS)
            self.bar.setValue(int(_STEPS * (slow[0].fraction or 0)))
