"""Putting a new GTI table in a file."""

from collections.abc import Callable
from functools import partial

from fvengine import Table
from fvengine.intervals import Intervals
from fvengine.tasks.timing.events import event_clock
from fvengine.tasks.timing.writing import appended, table_for
from fvpy.state.good_time import good_time_of
from fvpy.state.open_file import Done, OpenFile
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, named_after

Store = Callable[[Workspace, OpenFile, Table], None]


def to_new_file(workspace: Workspace, source: OpenFile, gti: Table) -> None:
    workspace.add(gti.document, named_after(source, "gti"))


def to_new_hdu(workspace: Workspace, file: OpenFile, table: Table, done: Done = None) -> None:
    def added() -> None:
        workspace.show_last(file)
        if done is not None:
            done()

    file.edit(
        f"Add the table {table.name}", lambda step: appended(step.document, table), done=added
    )


def ask_to_save_good_time(shell: Shell, table: OpenTable, done: Done = None) -> None:
    workspace, file, events, good_time = shell.workspace, table.file, table.hdu, good_time_of(table)
    recipe, cuts = good_time.recipe, good_time.cuts
    history = f"good time chosen on the light curve of {file.name}"

    def work() -> Table:
        return table_for(recipe() or Intervals.none(), events, event_clock(events).unit, history)

    def saved(hdu_key: object) -> None:
        good_time.note_saved(cuts, hdu_key)
        if done is not None:
            done()

    def as_file(gti: Table) -> None:
        to_new_file(workspace, file, gti)
        saved(None)

    def as_hdu(gti: Table) -> None:
        to_new_hdu(workspace, file, gti, lambda: saved(file.history.current.keys[-1]))

    def save(store: Callable[[Table], None]) -> None:
        workspace.jobs.submit(object(), "Making the GTI", work, store, workspace.reports.refusal)

    dialogs.ask(
        shell.window(),
        "Where should the GTI table go?",
        {"New &File": partial(save, as_file), "New &HDU": partial(save, as_hdu)},
    )
