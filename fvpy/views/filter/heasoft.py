"""Putting the filter on the clipboard in a form that CFITSIO accepts."""

from pathlib import Path

from PySide6.QtGui import QGuiApplication

from fvengine import Error
from fvengine.fits.atomic import replacing
from fvengine.tasks.heasoft import NeedsRegionFileError, Translation, for_heasoft
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, working_folder


def copy_for_heasoft(shell: Shell, table: OpenTable, region_path: Path | None = None) -> None:
    hdu, text, seed = table.hdu, table.selection.text, table.selection.seed
    reports = shell.workspace.reports

    def work() -> Translation:
        translation = for_heasoft(hdu, text, region_path, seed=seed)
        # The user agreed to replace the file that they chose, and no other.
        for path in translation.files:
            if path != region_path and path.exists():
                raise Error(f"This filter also needs {path}, which exists. Choose another name.")
        for path, content in translation.files.items():
            with replacing(path, overwrite=path == region_path) as stream:
                stream.write(content.encode())
        return translation

    def copied(translation: Translation) -> None:
        QGuiApplication.clipboard().setText(translation.text)
        reports.said.emit(f"Copied {translation.text}")
        if translation.notes:
            dialogs.inform(
                shell.window(), "\n\n".join(["The filter is copied.", *translation.notes])
            )

    def failed(error: Error) -> None:
        if not isinstance(error, NeedsRegionFileError):
            reports.refusal(error)
            return
        dialogs.choose_target(
            shell.window(),
            "HEASoft Needs a File to Go with This Filter",
            working_folder(shell.workspace) / "selection.reg",
            {"Region files (*.reg)": "reg"},
            lambda path, kind: copy_for_heasoft(shell, table, path),
        )

    table.jobs.submit((table, "heasoft"), "Translating the filter", work, copied, failed)
