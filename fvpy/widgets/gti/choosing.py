"""Choosing a GTI table in a file that is not open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

import fvengine
from fvengine import Error
from fvengine.tasks.timing.gti_tables import gti_tables
from fvpy.state.good_time import GtiChoice, gti_title, open_gtis
from fvpy.state.workspace import Workspace
from fvpy.widgets import dialogs
from fvpy.widgets.shell import working_folder

_KINDS = ("All files (*)", "GTI files (*.gti *.fits *.gti.gz *.fits.gz)")


def choices_in(workspace: Workspace) -> list[GtiChoice]:
    """The GTI tables of every open file, those of the current one first."""
    return open_gtis(sorted(workspace.files, key=lambda file: file is not workspace.file))


def ask_for_gtis(
    parent: QWidget, workspace: Workspace, chosen: Callable[[list[GtiChoice]], object]
) -> None:
    """The work is keyed by `parent`, which discards it when it closes."""

    def read(path: Path) -> None:
        workspace.jobs.submit(
            (parent, path),
            f"Opening {path.name}",
            partial(_gtis_in, path),
            chosen,
            lambda error: dialogs.tell(parent, str(error)),
        )

    dialogs.choose_files(parent, "Choose a GTI File", working_folder(workspace), _KINDS, read)


def _gtis_in(path: Path) -> list[GtiChoice]:
    tables = gti_tables(fvengine.open(path))
    if not tables:
        raise Error(f"{path.name} has no GTI table, with START and STOP columns.")
    return [GtiChoice(gti_title(path.name, table), table) for table in tables]
