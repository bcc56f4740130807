"""Saving a file, and asking where or whether."""

from functools import partial
from pathlib import Path

from fvengine import Error, FileChanged
from fvpy.state.open_file import Done, OpenFile
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, file_stem, working_folder

_SUFFIXES = "fits fit fts fz evt pha pi arf rmf lc gti mkf img uvfits sdfits gz bz2"
FITS_FILES = f"FITS files ({' '.join(f'*.{suffix}' for suffix in _SUFFIXES.split())})"
SAVE_KINDS = {FITS_FILES: "fits", "All files (*)": ""}


def save(shell: Shell, file: OpenFile, done: Done = None) -> None:
    origin = file.document.path
    if file.path is None or (
        file.document.is_cut_short and origin and file.path == origin.absolute()
    ):
        save_as(shell, file, done)
    else:
        _save_to(shell, file, file.path, done)


def save_as(shell: Shell, file: OpenFile, done: Done = None, *, force: bool = False) -> None:
    # What was never a file can have a title for its name, such as "Map of TSYS / 2.0".
    name = file.name if file.name.endswith(".fits") else f"{file_stem(file.name.split()[0])}.fits"
    suggested = file.path or working_folder(shell.workspace) / name
    if file.document.is_cut_short:
        suggested = suggested.with_name(f"partial_{suggested.name.removeprefix('partial_')}")
    title = "Save As (the original was cut short)" if file.document.is_cut_short else "Save As"
    dialogs.choose_target(
        shell.window(),
        title,
        suggested,
        SAVE_KINDS,
        lambda path, kind: _save_to(shell, file, path, done, force=force),
    )


def _save_to(shell: Shell, file: OpenFile, path: Path, done: Done, *, force: bool = False) -> None:
    def failed(error: Error) -> None:
        if force or not isinstance(error, FileChanged):
            shell.workspace.reports.refusal(error)
            return
        answers = {
            "Save &As…": partial(save_as, shell, file, done, force=True),
            "Save &Over It" if path.exists() else "&Save": partial(
                _save_to, shell, file, path, done, force=True
            ),
        }
        dialogs.ask(shell.window(), str(error), answers)

    other = shell.workspace.file_at(path)
    if other is not None and other is not file:
        shell.workspace.reports.refused.emit(
            f"{path.name} is open here too. Close it, or choose another name."
        )
    else:
        file.save(path, force=force, done=done, failed=failed)
