"""Undo, redo and the list of edits."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from fvpy.state.actions import Action
from fvpy.views.history.script import copy_script
from fvpy.widgets.controls import tooltip
from fvpy.widgets.shell import DockKind, Shell, show_commands
from fvpy.widgets.theme import colours

_IN_CONTEXT_MENU = ("edit.undo", "edit.redo", "", "edit.script")


class HistoryList(QListWidget):
    """A click on an edit undoes or redoes as far as that one."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._workspace = shell.workspace
        self.setAccessibleName("History")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setUniformItemSizes(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(
            lambda at: show_commands(shell, self.mapToGlobal(at), *_IN_CONTEXT_MENU)
        )
        self.currentRowChanged.connect(self._go_to)
        self._workspace.files_changed.connect(self._fill)
        self._workspace.current_changed.connect(self._fill)

    def has_edits(self) -> bool:
        return self._workspace.file is not None

    def sizeHint(self) -> QSize:
        return QSize(200, 100)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().height() < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def _fill(self) -> None:
        file = self._workspace.file
        steps = [] if file is None else file.history.steps
        with QSignalBlocker(self):
            while self.count() > len(steps):
                self.takeItem(self.count() - 1)
            for number, step in enumerate(steps):
                item = self.item(number) or QListWidgetItem(self)
                is_undone = file is not None and number > file.history.position
                item.setText(step.label)
                item.setToolTip(tooltip(step.label))
                item.setForeground(QColor(colours().muted if is_undone else colours().text))
            self.setCurrentRow(-1 if file is None else file.history.position)

    def _go_to(self, position: int) -> None:
        if self._workspace.file is not None:
            self._workspace.file.go_to(position)


DOCK = DockKind(
    "history",
    "History",
    Qt.DockWidgetArea.LeftDockWidgetArea,
    HistoryList,
    HistoryList.has_edits,
    needs="an open file",
    comes_forward=False,
)


def actions(shell: Shell) -> list[Action]:
    workspace = shell.workspace

    def command(name: str, tip: str, key: str, steps: int) -> Action:
        def subject() -> str:
            file = workspace.file
            if file is None or file.is_busy:
                return ""
            return file.history.undo_label if steps < 0 else file.history.redo_label

        def handler() -> None:
            if (file := workspace.file) is not None:
                workspace.reports.said.emit(f"{name.title()}: {subject()}")
                file.go_to(file.history.position + steps)

        title = f"&{name.title()}"
        return Action(
            f"edit.{name}",
            "Edit",
            0,
            title,
            tip,
            handler,
            lambda: bool(subject()),
            key,
            name,
            subject=subject,
            needs=f"an edit to {name}, and none under way",
        )

    return [
        command("undo", "Take back the last edit", "Ctrl+Z", -1),
        command("redo", "Make the undone edit again", "Ctrl+Shift+Z", 1),
        Action(
            "edit.script",
            "Edit",
            0,
            "Copy the History as a &Script",
            "Copy Python that makes the edits of this file again",
            lambda: copy_script(workspace),
            lambda: workspace.file is not None and not workspace.file.is_busy,
            needs="an open file with no edit under way",
        ),
    ]
