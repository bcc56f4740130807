"""Saving a sheet's regions to a file of their own, or as an HDU."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from fvengine import Document, Error
from fvengine.regions import Region
from fvengine.regions.drawing.editing import Part, leaves, part_of, without
from fvengine.regions.model import System
from fvengine.regions.table import is_region_table
from fvengine.spelling import counted
from fvengine.tasks.drawing import output
from fvengine.tasks.drawing.layout import numbered
from fvpy.state.history import Step
from fvpy.state.open_file import Done
from fvpy.state.sheet import Sheet
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.regions.frames import frame_names, frame_or_default
from fvpy.widgets.shell import Shell, file_stem, working_folder

_AS_HDU = "FITS REGION table, as an HDU of this file"
_FORMATS = {
    "DS9": "ds9",
    "CIAO": "ciao",
    "fv (POW)": "pow",
    "FITS REGION table": "fits",
    _AS_HDU: "fits",
}
_PARTS: dict[str, Part] = {"all": "all", "source only": "source", "background only": "background"}
_KINDS = {False: {"Region files (*.reg)": "reg"}, True: {"FITS files (*.fits)": "fits"}}
# With more shapes, a format's refusal comes when it is written and not while it is chosen.
_MOST_TRIED = 300


class SaveForm:
    """It says what a format cannot hold before anything is written."""

    def __init__(self, shell: Shell, sheet: Sheet, done: Done = None) -> None:
        assert sheet.layout is not None
        self._shell, self._sheet, self._done = shell, sheet, done
        self._region, self._surface = sheet.stored, sheet.layout.surface
        self._format = choice("Format", _FORMATS)
        self._frame = choice("Coordinates", frame_names(self._surface))
        self._frame.setCurrentText(frame_or_default(sheet.frame or "data", self._surface))
        self._frame_of_text = ""
        self._part = choice("Shapes", _PARTS)
        self._has_background = any(leaf.is_background for leaf in leaves(self._region))
        fields: dict[str, QWidget] = {"&Format": self._format, "&Coordinates": self._frame}
        fields |= {"&Shapes": self._part} if self._has_background else {}
        self._format.currentTextChanged.connect(self._offer_frames)
        form = dialogs.Form(shell.window(), "Save the Regions", fields)
        form.message.setMinimumHeight(5 * form.fontMetrics().lineSpacing())
        # Qt keeps no reference to the object of a bound method.
        form.run(lambda: self._accepted(), lambda: self._check())

    @property
    def _format_name(self) -> str:
        return _FORMATS[self._format.currentText()]

    def _offer_frames(self) -> None:
        """A table holds physical pixels, whatever is asked for."""
        is_table, frame = self._format_name == "fits", self._frame
        if is_table == frame.isEnabled():
            self._frame_of_text = frame.currentText() if is_table else self._frame_of_text
            with QSignalBlocker(frame):
                frame.clear()
                frame.addItems(["physical"] if is_table else frame_names(self._surface))
                frame.setCurrentText(self._frame_of_text)
            frame.setEnabled(not is_table)

    def _chosen(self) -> tuple[Region, int]:
        """The region to write, and the number of annotations that it leaves out."""
        region = part_of(numbered(self._region), _PARTS[self._part.currentText()])
        if self._format_name == "ds9":
            return region, 0
        notes = {number for number, leaf in enumerate(leaves(region)) if not leaf.entry.selects}
        return without(region, notes), len(notes)

    def _writer(self) -> Callable[[], Document | str]:
        system = None if self._format_name == "fits" else System[self._frame.currentText().upper()]
        return partial(
            output.content_of, self._chosen()[0], self._surface, self._format_name, system
        )

    def _check(self) -> str:
        (region, notes), part = self._chosen(), _PARTS[self._part.currentText()]
        count = len(leaves(region))
        if not count:
            raise Error("That leaves no shape to write.")
        remarks = [f"{counted(count, 'shape')}.", *output.losses(region, self._format_name)]
        if count <= _MOST_TRIED:
            remarks += output.cautions(self._writer()(), self._format_name)
        if notes:
            remarks.append(
                f"It leaves out {counted(notes, 'annotation')}, which only DS9 can hold."
            )
        if part == "all" and self._has_background:
            remarks.append("A filter that reads the file will select the background shapes too.")
        return " ".join(remarks)

    def _accepted(self) -> None:
        sheet, shell, part = self._sheet, self._shell, _PARTS[self._part.currentText()]
        sheet.frame = self._frame.currentText() if self._frame.isEnabled() else sheet.frame
        if self._format.currentText() == _AS_HDU:
            self._ask_where(self._writer(), part)
            return
        kinds = _KINDS[self._format_name == "fits"] | {"All files (*)": ""}
        stem = file_stem(sheet.hdu.file.name.split(".")[0])
        ending = {"source": "_src", "background": "_bkg"}.get(part, "_regions")
        suggested = working_folder(shell.workspace) / f"{stem}{ending}"
        write = partial(self._write, self._writer(), part)
        dialogs.choose_target(shell.window(), "Save the Regions", suggested, kinds, write)

    def _write(
        self, content: Callable[[], Document | str], part: Part, path: Path, kind: str
    ) -> None:
        self._shell.workspace.write(
            path, lambda: output.write(path, content(), overwrite=True), partial(self._saved, part)
        )

    def _ask_where(self, content: Callable[[], Document | str], part: Part) -> None:
        file = self._sheet.hdu.file
        known = next((hdu.index for hdu in file.document if is_region_table(hdu.header)), None)

        def store(replaced: int | None) -> None:
            def work(step: Step) -> Document:
                return output.with_region_hdu(step.document, cast(Document, content())[1], replaced)

            def done() -> None:
                self._saved(part, file.history.current.keys[-1 if replaced is None else replaced])

            file.edit("Store the regions as an HDU", work, done=done)

        if known is None:
            store(None)
        else:
            answers = {"&Add Another": partial(store, None), "&Replace It": partial(store, known)}
            question = f"HDU {known} of {file.name} is a table of regions already."
            dialogs.ask(self._shell.window(), question, answers)

    def _saved(self, part: Part, hdu_key: object = None) -> None:
        self._sheet.note_saved(self._region, part, hdu_key)
        if self._done is not None:
            self._done()
