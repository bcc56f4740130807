"""What is odd about the current file."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QListWidget, QPushButton, QWidget

from fvengine.spelling import counted
from fvengine.tasks.verify import verify
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenHdu
from fvpy.widgets.controls import ElidedLabel, row, stack
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.formatting import printable
from fvpy.widgets.shell import Shell, ViewKind

_MOST_SHOWN = 2_000


class NoticesView(QWidget):
    def __init__(self, hdu: OpenHdu, shell: Shell) -> None:
        super().__init__()
        self._file = hdu.file
        self._shown: object = None
        self.summary = ElidedLabel("muted")
        self.verify_button = QPushButton("Verify the Checksums Too")
        self.list = QListWidget()
        self.hint = EmptyHint(self.list)
        self.list.setAccessibleName("Notices")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(
            stack(row((self.summary, 1), self.verify_button, margin=4), self.list, spacing=0)
        )
        self.verify_button.clicked.connect(self.verify)
        self._file.changed.connect(self._follow)
        self._follow()

    def verify(self) -> None:
        work, show = partial(verify, self._file.document), partial(self._show, "checksums included")
        self._file.jobs.submit(self, "Verifying", work, show, self._file.reports.refusal)

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(
            "".join(f"{self.list.item(n).text()}\n" for n in range(self.list.count()))
        )

    def dispose(self) -> None:
        self._file.jobs.discard(self)

    def _follow(self) -> None:
        if self._shown is not self._file.history.current.content:
            self._shown = self._file.history.current.content
            self.dispose()
            self._show("from the headers alone", self._file.document.notices)

    def _show(self, extent: str, found: list[str]) -> None:
        notices = [*self._file.notes, *found]
        self.list.clear()
        self.hint.say(
            "" if notices else "No notices. Tools ▸ Verify the File tests the checksums too."
        )
        self.list.addItems([printable(notice) for notice in notices[:_MOST_SHOWN]])
        number = counted(len(notices), "notice") if notices else "Nothing odd"
        self.summary.show_text(f"{number} in {self._file.name}, {extent}.")


VIEW = ViewKind(
    "notices",
    "Notices",
    lambda hdu: 1,
    NoticesView,
    lambda hdu: len(hdu.file.notes) + len(hdu.file.document.notices),
    wants_width=True,
)


def actions(shell: Shell) -> list[Action]:
    return [
        Action(
            "file.verify",
            "Tools",
            1,
            "&Verify the File",
            "List what is odd about this file, checksums included",
            lambda: shell.show_view("notices").verify(),
            lambda: shell.workspace.file is not None,
            needs="an open file",
        )
    ]
