"""What the dialogs about good time share."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton

from fvengine import Error
from fvpy.widgets.expression.message import Message
from fvpy.widgets.shell import Disposable, Shell

Result = TypeVar("Result")


class PreviewDialog(QDialog):
    """Works its result out in the background after each change. The buttons wait for that."""

    def __init__(self, shell: Shell, title: str) -> None:
        super().__init__(shell.window())
        self.workspace = shell.workspace
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.message = Message()
        self._need_a_result: list[QPushButton] = []
        self.finished.connect(self._close)

    def button(
        self, title: str, handler: Callable[[], object], *, needs_result: bool = False
    ) -> QPushButton:
        button = QPushButton(title)
        button.setAccessibleName(title.replace("&", "").rstrip("…"))
        button.clicked.connect(lambda: handler())
        if needs_result:
            button.setEnabled(False)
            self._need_a_result.append(button)
        return button

    def default_button(self, title: str, handler: Callable[[], object]) -> QPushButton:
        """The one that Enter presses, unless another button has the focus."""
        button = self.button(title, handler, needs_result=True)
        button.setProperty("role", "primary")
        button.setDefault(True)
        return button

    def preview(
        self, title: str, work: Callable[[], Result], show: Callable[[Result], object]
    ) -> None:
        def done(result: Result) -> None:
            self._set_ready(True)
            show(result)

        self._set_ready(False)
        self.workspace.jobs.submit((self, "preview"), title, work, done, self.refuse)

    def withdraw(self) -> None:
        """There is no result, until the next `preview`."""
        self.workspace.jobs.discard((self, "preview"))
        self._set_ready(False)

    def refuse(self, error: Error) -> None:
        self.withdraw()
        self.message.say(str(error), "error")

    def _set_ready(self, is_ready: bool) -> None:
        for button in self._need_a_result:
            button.setEnabled(is_ready)

    def _close(self) -> None:
        self.workspace.jobs.discard(self)
        if isinstance(self, Disposable):
            self.dispose()
