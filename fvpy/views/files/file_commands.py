"""Opening, saving and closing files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import fvengine
from fvengine import Error, FileChanged
from fvengine.fits.atomic import SUFFIX_COMPRESSION
from fvengine.fits.locate import FileSpec
from fvengine.fits.source import is_fits
from fvengine.tasks.text_tables import format_of
from fvpy.state.actions import Action
from fvpy.state.good_time import unsaved_good_times
from fvpy.state.open_file import Done, OpenFile
from fvpy.views.files.importing import ask_to_import, import_file
from fvpy.widgets import dialogs
from fvpy.widgets.gti.storing import ask_to_save_good_time
from fvpy.widgets.regions.loading import is_region_file, load_regions
from fvpy.widgets.regions.saving import SaveForm
from fvpy.widgets.shell import Shell, working_folder

_SUFFIXES = "fits fit fts fz evt pha pi arf rmf lc gti mkf img uvfits sdfits gz bz2"
FITS_FILES = f"FITS files ({' '.join(f'*.{suffix}' for suffix in _SUFFIXES.split())})"
SAVE_KINDS = {FITS_FILES: "fits", "All files (*)": ""}


class FileCommands:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._workspace = shell, shell.workspace

    def actions(self) -> list[Action]:
        shell, workspace = self._shell, self._workspace

        def on_file(handler: Callable[[OpenFile], object]) -> Callable[[], object]:
            return lambda: workspace.file and handler(workspace.file)

        def has_file() -> bool:
            return workspace.file is not None

        return [
            Action(
                "file.new",
                "File",
                0,
                "&New File",
                "Start an empty FITS file",
                self._new,
                key="Ctrl+N",
            ),
            Action(
                "file.open",
                "File",
                0,
                "&Open…",
                "Open FITS files",
                self._ask_to_open,
                key="Ctrl+O",
                icon="open",
            ),
            Action(
                "file.recent",
                "File",
                0,
                "Open &Recent",
                "Open a file again",
                self._ask_to_open,
                lambda: bool(workspace.settings.recent_files),
                choices=self._recent,
                needs="a file that was opened before",
            ),
            Action(
                "file.demo",
                "File",
                0,
                "Open the &Demo",
                "Open a simulated X-ray observation",
                workspace.open_demo,
            ),
            Action(
                "file.import",
                "File",
                0,
                "&Import a Text Table…",
                "Read CSV, ECSV, VOTable or aligned text",
                partial(ask_to_import, shell),
            ),
            Action(
                "file.save",
                "File",
                1,
                "&Save",
                "Save to the file that was opened",
                on_file(partial(save, shell)),
                has_file,
                "Ctrl+S",
                "save",
                needs="an open file",
            ),
            Action(
                "file.save_as",
                "File",
                1,
                "Save &As…",
                "Save under another name",
                on_file(partial(save_as, shell)),
                has_file,
                "Ctrl+Shift+S",
                needs="an open file",
            ),
            Action(
                "file.revert",
                "File",
                1,
                "Re&vert",
                "Go back to the file on disk; this can be undone",
                on_file(OpenFile.revert),
                lambda: bool(workspace.file and workspace.file.path),
                needs="an open file that is on disk",
            ),
            Action(
                "file.close",
                "File",
                3,
                "&Close",
                "Close the current file",
                on_file(lambda file: close_files(shell, [file])),
                has_file,
                "Ctrl+W",
                needs="an open file",
            ),
            Action(
                "file.quit",
                "File",
                3,
                "&Quit",
                "Close every file and leave",
                shell.window().close,
                key="Ctrl+Q",
            ),
        ]

    def _new(self) -> None:
        self._workspace.add(fvengine.new(), "untitled.fits", is_modified=False)

    def _open(self, path: Path) -> None:
        self._workspace.open(FileSpec(str(path)))

    def _ask_to_open(self) -> None:
        kinds = [FITS_FILES, "All files (*)"]
        dialogs.choose_files(
            self._shell.window(), "Open", working_folder(self._workspace), kinds, self._open
        )

    def _recent(self) -> list[tuple[str, Callable[[], object]]]:
        return [
            (name, partial(self._open, Path(name)))
            for name in self._workspace.settings.recent_files
        ]


def open_dropped(shell: Shell, path: Path) -> None:
    """Load regions, import what is named as a text table, and open anything else as FITS."""
    if is_region_file(path):
        load_regions(shell.workspace, path)
    elif format_of(path) is None or (is_fits(path) and path.suffix not in SUFFIX_COMPRESSION):
        shell.workspace.open(FileSpec(str(path)))
    else:
        import_file(shell, path)


def save(shell: Shell, file: OpenFile, done: Done = None) -> None:
    origin = file.document.path
    if file.path is None or (
        file.document.is_cut_short and origin and file.path == origin.absolute()
    ):
        save_as(shell, file, done)
    else:
        _save_to(shell, file, file.path, done)


def save_as(shell: Shell, file: OpenFile, done: Done = None, *, force: bool = False) -> None:
    name = file.name if file.name.count(".") else f"{file.name.split()[0].lower()}.fits"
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
