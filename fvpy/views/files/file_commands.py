"""The commands of the File menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import fvengine
from fvengine.fits.locate import FileSpec
from fvengine.fits.source import is_fits
from fvengine.tasks.text_tables import format_of
from fvpy.state.actions import Action
from fvpy.state.open_file import OpenFile
from fvpy.views.files.closing import close_files
from fvpy.views.files.importing import ask_to_import, import_file
from fvpy.views.files.saving import FITS_FILES, save, save_as
from fvpy.widgets import dialogs
from fvpy.widgets.regions.loading import is_region_file, load_regions
from fvpy.widgets.shell import Shell, working_folder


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
        open_any(self._shell, path)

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


def open_any(shell: Shell, path: Path) -> None:
    """Load regions, import what is named as a text table, and open anything else as FITS."""
    if is_region_file(path):
        load_regions(shell.workspace, path)
    elif is_text_table(path):
        import_file(shell, path)
    else:
        shell.workspace.open(FileSpec(str(path)))


def is_text_table(path: Path) -> bool:
    return format_of(path) is not None and path.is_file() and not is_fits(path)
