"""Closing files, without losing what is not saved."""

from collections.abc import Sequence
from functools import partial

from fvpy.state.good_time import unsaved_good_times
from fvpy.state.open_file import Done, OpenFile
from fvpy.state.workspace import Workspace
from fvpy.views.files.saving import save
from fvpy.widgets import dialogs
from fvpy.widgets.gti.storing import ask_to_save_good_time
from fvpy.widgets.regions.saving import SaveForm
from fvpy.widgets.shell import Shell


def can_close_at_once(workspace: Workspace, file: OpenFile) -> bool:
    """Whether `close_files` has nothing to ask about or wait for."""
    drawn = workspace.sheets.unsaved(file) or unsaved_good_times(workspace, file)
    return not (file.is_modified or file.is_busy or drawn)


def close_files(shell: Shell, files: Sequence[OpenFile], done: Done = None) -> None:
    """Close them all, but only once every one with unsaved changes is saved or given up."""

    given_up: list[object] = []

    def give_up(drawn: object, remaining: Sequence[OpenFile]) -> None:
        given_up.append(drawn)
        settle(remaining)

    def settle(remaining: Sequence[OpenFile]) -> None:
        if not remaining:
            for file in files:
                if file in shell.workspace.files:
                    shell.workspace.close_file(file)
            if done is not None:
                done()
            return
        file, go_on = remaining[0], partial(settle, remaining[1:])
        sheets = [sheet for sheet in shell.workspace.sheets.unsaved(file) if sheet not in given_up]
        cut = [hdu for hdu in unsaved_good_times(shell.workspace, file) if hdu not in given_up]
        if file.is_busy:
            shell.workspace.reports.said.emit(
                f"{file.name} will close when its work is done or cancelled."
            )
            file.when_idle(partial(settle, remaining))
        elif sheets:
            # These come first, since saving them as an HDU changes the file.
            answers: dict[str, Done] = {
                "&Save…": partial(SaveForm, shell, sheets[0], partial(settle, remaining)),
                "&Discard": partial(give_up, sheets[0], remaining),
            }
            dialogs.ask(shell.window(), f"The regions on {sheets[0].title} are not saved.", answers)
        elif cut:
            answers = {
                "&Save…": partial(ask_to_save_good_time, shell, cut[0], partial(settle, remaining)),
                "&Discard": partial(give_up, cut[0], remaining),
            }
            title = file.title_of(cut[0].hdu)
            question = f"The good time edited on the light curve of {title} is not saved."
            dialogs.ask(shell.window(), question, answers)
        elif file.is_modified:
            answers = {"&Save": partial(save, shell, file, go_on), "&Discard": go_on}
            dialogs.ask(shell.window(), f"{file.name} has unsaved changes.", answers)
        else:
            go_on()

    settle(list(files))
