"""Adding, copying, moving and removing HDUs."""

from functools import partial
from pathlib import Path

from fvengine.spelling import shortened
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.files.hdu_forms import ask_new_image, ask_new_table, ask_rename
from fvpy.views.files.saving import SAVE_KINDS
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, file_stem, hdu_action, working_folder


class HduCommands:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._workspace = shell, shell.workspace

    def actions(self) -> list[Action]:
        workspace = self._workspace
        command = partial(hdu_action, self._shell, "Edit/&HDU")
        return [
            command(
                "hdu.new_table",
                0,
                "New &Table…",
                "Add a table to this file",
                partial(ask_new_table, self._shell),
            ),
            command(
                "hdu.new_image",
                0,
                "New &Image…",
                "Add an image to this file",
                partial(ask_new_image, self._shell),
            ),
            command(
                "hdu.copy", 1, "&Copy HDU", "Copy this HDU, to paste into any open file", self._copy
            ),
            command(
                "hdu.cut", 1, "C&ut HDU", "Remove this HDU, to paste into any open file", self._cut
            ),
            command(
                "hdu.paste",
                1,
                "&Paste HDU",
                "Insert the copied HDU after this one",
                self._paste,
                lambda hdu: workspace.copied_hdu is not None,
                needs="an HDU that was copied or cut",
            ),
            command(
                "hdu.rename",
                2,
                "&Rename HDU…",
                "Change EXTNAME and EXTVER",
                partial(ask_rename, self._shell),
            ),
            command(
                "hdu.up",
                2,
                "Move HDU &Earlier",
                "Swap with the HDU before",
                partial(self._move, -1),
                lambda open_hdu: open_hdu.hdu.index > 0,
                needs="an HDU that is not the first",
            ),
            command(
                "hdu.down",
                2,
                "Move HDU &Later",
                "Swap with the HDU after",
                partial(self._move, 1),
                lambda open_hdu: open_hdu.hdu.index + 1 < len(open_hdu.file.document),
                needs="an HDU that is not the last",
            ),
            command("hdu.delete", 2, "&Delete HDU", "Remove this HDU from the file", self._delete),
            command(
                "hdu.export",
                3,
                "E&xport HDU…",
                "Write this HDU alone to a new FITS file",
                self._ask_to_export,
            ),
        ]

    def _copy(self, source: OpenHdu) -> None:
        self._workspace.copied_hdu = source.hdu
        self._workspace.reports.said.emit(
            f"Copied {_name(source)}. Paste puts it after the current HDU."
        )
        self._workspace.changed.emit()

    def _cut(self, source: OpenHdu) -> None:
        self._workspace.copied_hdu = source.hdu
        self._delete(source, "Cut")

    def _paste(self, after: OpenHdu) -> None:
        copied, file, at = self._workspace.copied_hdu, after.file, after.hdu.index + 1
        if copied is not None:
            file.edit(
                f"Paste {shortened(copied.name) or 'an HDU'}",
                lambda step: step.document.insert_hdu(at, copied),
                done=lambda: self._workspace.set_current(file, at),
            )

    def _move(self, by: int, moved: OpenHdu) -> None:
        index = moved.hdu.index
        moved.file.edit(
            f"Move {_name(moved)}", lambda step: step.document.move_hdu(index, index + by)
        )

    def _delete(self, unwanted: OpenHdu, verb: str = "Delete") -> None:
        index = unwanted.hdu.index
        unwanted.file.edit(
            f"{verb} {_name(unwanted)}", lambda step: step.document.delete_hdu(index)
        )

    def _ask_to_export(self, source: OpenHdu) -> None:
        hdu = source.hdu

        def export(path: Path, kind: str) -> None:
            self._workspace.write(
                path, lambda: hdu.document.extract(hdu.index).save(path, overwrite=True)
            )

        suggested = working_folder(self._workspace) / f"{file_stem(hdu.name)}.fits"
        dialogs.choose_target(self._shell.window(), "Export HDU", suggested, SAVE_KINDS, export)


def _name(open_hdu: OpenHdu) -> str:
    return shortened(open_hdu.hdu.name) or f"HDU {open_hdu.hdu.index}"
