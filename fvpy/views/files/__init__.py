"""The tree of files and HDUs, and the commands on them."""

from PySide6.QtCore import Qt

from fvpy.state.actions import Action
from fvpy.views.files.closing import can_close_at_once, close_files
from fvpy.views.files.file_commands import FileCommands, is_text_table, open_any
from fvpy.views.files.hdu_commands import HduCommands
from fvpy.views.files.tree import FileTree
from fvpy.widgets.shell import DockKind, Shell

__all__ = ["DOCK", "actions", "can_close_at_once", "close_files", "is_text_table", "open_any"]

DOCK = DockKind(
    "files",
    "Files",
    Qt.DockWidgetArea.LeftDockWidgetArea,
    FileTree,
    FileTree.has_files,
    needs="an open file",
)


def actions(shell: Shell) -> list[Action]:
    return [*FileCommands(shell).actions(), *HduCommands(shell).actions()]
