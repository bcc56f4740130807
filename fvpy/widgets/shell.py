"""What a view may ask of the window, and what it tells the window about itself."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from fvengine import HDU
from fvpy.state.actions import Action
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.state.workspace import Workspace


class Shell(Protocol):
    workspace: Workspace

    def window(self) -> QWidget: ...

    def command(self, action_id: str) -> QAction: ...

    def dock(self, dock_id: str) -> Any: ...

    def current_view(self) -> QWidget | None: ...

    def show_view(self, view_id: str) -> Any:
        """Bring that view of the current HDU, or that dock, to the front, and return it."""


@dataclass(frozen=True)
class ViewKind:
    """`suits` rates an HDU: 0 if the view is of no use for it, and the highest opens first."""

    id: str
    title: str
    suits: Callable[[HDU], int]
    create: Callable[[Any, Shell], QWidget]
    count: Callable[[OpenHdu], int] | None = None  # a number to show on its tab
    wants_width: bool = False  # in a small window, it takes the place of the pictures


@dataclass(frozen=True)
class DockKind:
    """`applies` says whether the widget that `create` made has anything to show just now.

    `needs` says in words what that takes.
    """

    id: str
    title: str
    area: Qt.DockWidgetArea
    create: Callable[[Shell], QWidget]
    applies: Callable[[Any], bool]
    needs: str = "a table"
    is_open_at_first: bool = True
    comes_forward: bool = True  # as a tab, when it appears


@runtime_checkable
class Searchable(Protocol):
    def start_search(self) -> None: ...


@runtime_checkable
class Copyable(Protocol):
    def copy(self) -> None: ...


@runtime_checkable
class Pasteable(Protocol):
    def paste(self) -> None: ...


@runtime_checkable
class Committable(Protocol):
    def commit(self) -> None: ...


def commit_typing(window: QWidget) -> None:
    """Store a cell that is still being typed, so that a command such as Save sees it."""
    if isinstance(focused := QApplication.focusWidget() or window.focusWidget(), Committable):
        focused.commit()


@runtime_checkable
class Disposable(Protocol):
    def dispose(self) -> None:
        """Stop the widget's jobs and close its plots, before it is deleted."""


def dispose_of(widget: QWidget) -> None:
    for part in (*widget.findChildren(QWidget), widget):
        if isinstance(part, Disposable):
            part.dispose()
    widget.hide()
    widget.deleteLater()


def show_commands(shell: Shell, at: QPoint, *action_ids: str) -> None:
    """A context menu of those commands. An empty id is a separator."""
    menu = QMenu(shell.window())
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for action_id in action_ids:
        if action_id:
            menu.addAction(shell.command(action_id))
        else:
            menu.addSeparator()
    menu.popup(at)


def working_folder(workspace: Workspace) -> Path:
    """Where a file dialog starts: beside the current file, or else in the current folder."""
    file = workspace.file
    return file.path.parent if file is not None and file.path is not None else Path.cwd()


def file_stem(name: str) -> str:
    """A name from a header as the start of a file's name."""
    return re.sub(r"[^\w+-]+", "_", name).strip("_").lower() or "untitled"


def named_after(file: OpenFile, purpose: str) -> str:
    """A name for a FITS file that is made from that one, as obs_gti.fits is from obs.evt.gz."""
    return f"{file_stem(file.name.split('.')[0])}_{purpose}.fits"


def hdu_action(
    shell: Shell,
    menu: str,
    action_id: str,
    section: int,
    title: str,
    tip: str,
    handler: Callable[[OpenHdu], object],
    applies: Callable[[OpenHdu], bool] = lambda hdu: True,
    *,
    needs: str = "an open file",
    **details: Any,
) -> Action:
    """A command on the current HDU. `details` are further fields of `Action`."""
    workspace = shell.workspace
    return Action(
        action_id,
        menu,
        section,
        title,
        tip,
        lambda: workspace.current and handler(workspace.current),
        lambda: workspace.current is not None and applies(workspace.current),
        needs=needs,
        **details,
    )


def table_action(
    shell: Shell,
    menu: str,
    action_id: str,
    section: int,
    title: str,
    tip: str,
    handler: Callable[[OpenTable], object],
    applies: Callable[[OpenTable], bool] = lambda table: True,
    *,
    needs: str = "a table",
    **details: Any,
) -> Action:
    """A command on the current HDU, if that is a table."""

    def on_table(use: Callable[[OpenTable], object]) -> Callable[[OpenHdu], bool]:
        return lambda hdu: isinstance(hdu, OpenTable) and bool(use(hdu))

    command = partial(hdu_action, shell, menu, action_id, section, title, tip)
    return command(on_table(handler), on_table(applies), needs=needs, **details)
