"""Putting a new GTI table in a file."""

from collections.abc import Callable

from fvengine import Table
from fvengine.tasks.timing.writing import appended
from fvpy.state.open_file import OpenFile
from fvpy.state.workspace import Workspace
from fvpy.widgets.shell import file_stem

Store = Callable[[Workspace, OpenFile, Table], None]


def gti_file_name(file: OpenFile) -> str:
    return f"{file_stem(file.name.split('.')[0])}_gti.fits"


def to_new_file(workspace: Workspace, source: OpenFile, gti: Table) -> None:
    workspace.add(gti.document, gti_file_name(source))


def to_new_hdu(workspace: Workspace, file: OpenFile, table: Table) -> None:
    file.edit(
        f"Add the table {table.name}",
        lambda step: appended(step.document, table),
        done=lambda: workspace.set_current(file, len(file.document) - 1),
    )
