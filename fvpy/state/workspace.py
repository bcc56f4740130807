"""The open files, and which HDU is current."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

import fvengine
from fvengine import HDU, Cancelled, Document, Error, Image, Table
from fvengine.documents.records import start_recording
from fvengine.fits.locate import FileSpec
from fvengine.tasks.demo import demo
from fvengine.tasks.outside_changes import carry_on_reading, has_changed_on_disk
from fvengine.tasks.summary import first_table, first_to_view
from fvpy.state.jobs import Jobs
from fvpy.state.open_file import Done, OpenFile
from fvpy.state.open_hdu import OpenHdu, OpenImage, OpenTable
from fvpy.state.reports import Reports
from fvpy.state.settings import Settings
from fvpy.state.sheets import Sheets
from fvpy.state.tools import Tools


class Workspace(QObject):
    changed = Signal()  # anything that a command's availability could depend on
    files_changed = Signal()
    current_changed = Signal()
    hdu_closed = Signal(OpenHdu)

    def __init__(self, settings: Settings, parent: QObject | None = None) -> None:
        super().__init__(parent)
        start_recording()
        self.settings = settings
        self.jobs = Jobs(self)
        self.reports = Reports(self)
        self.files: list[OpenFile] = []
        self.current: OpenHdu | None = None
        self.tools = Tools(self)
        self.sheets = Sheets(self)
        self.copied_hdu: HDU | None = None
        self._hdus: dict[object, OpenHdu] = {}
        self._filters_of_deleted: dict[object, str] = {}  # for when undo brings a table back
        self.tools.changed.connect(self.changed)
        self.sheets.changed.connect(self.changed)
        self.files_changed.connect(self.changed)
        self.current_changed.connect(self.changed)

    @property
    def file(self) -> OpenFile | None:
        return None if self.current is None else self.current.file

    @property
    def table(self) -> OpenTable | None:
        return self.current if isinstance(self.current, OpenTable) else None

    def open(self, *specs: FileSpec, done: Done = None) -> None:
        """Open files in turn, each at the HDU that it names, and select by its row filter."""
        if not specs:
            if done is not None:
                done()
            return
        spec, path = specs[0], Path(specs[0].path)

        def opened(document: Document) -> None:
            file = self.file_at(path) or self.add(
                document, path.name, is_modified=False, show=False
            )
            self.settings.note_file(file.path or path)
            self._show(file, spec)
            self.open(*specs[1:], done=done)

        def failed(error: Error) -> None:
            self.reports.refusal(error)
            if not isinstance(error, Cancelled):
                self.open(*specs[1:], done=done)

        if (known := self.file_at(path)) is not None:
            opened(known.document)
        else:
            work = partial(fvengine.open, spec.path)
            self.jobs.submit(object(), f"Opening {path.name}", work, opened, failed)

    def open_demo(self) -> None:
        def made(document: Document) -> None:
            self.add(document, "Demo (simulated)", is_modified=False)

        self.jobs.submit(
            (self, "demo"), "Simulating an observation", demo, made, self.reports.refusal
        )

    def add(
        self,
        document: Document,
        name: str,
        *,
        is_modified: bool = True,
        show: bool = True,
        notes: Sequence[str] = (),
    ) -> OpenFile:
        file = OpenFile(document, name, self.jobs, self.reports, is_modified=is_modified)
        file.notes = notes
        file.changed.connect(self._follow_files)
        file.saved.connect(self.settings.note_file)
        self.files.append(file)
        self.files_changed.emit()
        if show:
            self.set_current(file, first_to_view(document).index)
        return file

    def write(self, path: Path, work: Callable[[], object], done: Done = None) -> None:
        """Export to a file in the background."""

        def written(result: object) -> None:
            self.reports.said.emit(f"Wrote {path}")
            if done is not None:
                done()

        if self.file_at(path) is not None:
            self.reports.refused.emit(f"{path.name} is open here. Choose another name.")
        else:
            self.jobs.submit(object(), f"Writing {path.name}", work, written, self.reports.refusal)

    def look_for_outside_changes(self) -> None:
        """Say, once for each file, that another program has changed it."""
        for file in self.files:
            if file.is_busy or file.path is None:
                continue
            was_known = file.is_outdated
            file.is_outdated = has_changed_on_disk(file.document, file.path)
            if file.is_outdated and not was_known:
                carry_on_reading(file.document)
                for hdu in [hdu for hdu in self._hdus.values() if hdu.file is file]:
                    hdu.changed.emit()
                self.reports.refused.emit(
                    f"Another program changed {file.name} after it was opened. File ▸ Revert reads"
                    " that version, and File ▸ Save As keeps the one here."
                )

    def file_at(self, path: Path) -> OpenFile | None:
        wanted = os.path.realpath(path)
        return next((f for f in self.files if f.path and os.path.realpath(f.path) == wanted), None)

    def hdu_at(self, file: OpenFile, index: int) -> OpenHdu:
        key = file.history.current.keys[index]
        if key not in self._hdus:
            self._hdus[key] = self._open_hdu(file, key, file.document[index])
        return self._hdus[key]

    def set_current(self, file: OpenFile, index: int) -> None:
        if (hdu := self.hdu_at(file, index)) is not self.current:
            self._make_current(hdu)

    def show_last(self, file: OpenFile) -> None:
        """Go to the HDU that an edit has just appended."""
        self.set_current(file, len(file.document) - 1)

    def close_file(self, file: OpenFile) -> None:
        file.close()
        self.files.remove(file)
        self._follow_files()

    def _open_hdu(self, file: OpenFile, key: object, hdu: HDU) -> OpenHdu:
        if not isinstance(hdu, Table):
            return (OpenImage if isinstance(hdu, Image) else OpenHdu)(file, key)
        table = OpenTable(file, key)
        table.selection.set_text(self._filters_of_deleted.pop(key, ""))
        for signal in (
            table.selection.changed,
            table.order.changed,
            table.display_changed,
            table.column_changed,
        ):
            signal.connect(self.changed)
        return table

    def _show(self, file: OpenFile, spec: FileSpec) -> None:
        document = file.document
        default = (first_table(document) if spec.row_filter else None) or first_to_view(document)
        try:
            self.set_current(file, (default if spec.hdu is None else document[spec.hdu]).index)
        except Error as refusal:
            self.set_current(file, default.index)
            self.reports.refused.emit(f"{file.name}: {refusal}")
            return
        if spec.row_filter and self.table is not None:
            self.table.selection.set_text(spec.row_filter)
        elif spec.row_filter:
            self.reports.refused.emit(f"Only a table can take the row filter [{spec.row_filter}].")

    def _follow_files(self) -> None:
        gone = [hdu for hdu in self._hdus.values() if hdu.file not in self.files or not hdu.exists]
        for hdu in gone:
            del self._hdus[hdu.key]
            if isinstance(hdu, OpenTable) and hdu.file in self.files:
                self._filters_of_deleted[hdu.key] = hdu.selection.text
        for hdu in self._hdus.values():
            hdu.refresh()
        if self.current is not None and self.current in gone:
            self._replace_current(self.current)
        for hdu in gone:
            hdu.close()
            self.sheets.forget(hdu)
            self.hdu_closed.emit(hdu)
        self.sheets.follow_history()
        self.sheets.follow_current(self.current)
        self.files_changed.emit()

    def _replace_current(self, old: OpenHdu) -> None:
        if old.file in self.files:
            self.set_current(old.file, min(old.hdu.index, len(old.file.document) - 1))
        elif self.files:
            self.set_current(self.files[-1], first_to_view(self.files[-1].document).index)
        else:
            self._make_current(None)

    def _make_current(self, hdu: OpenHdu | None) -> None:
        self.current = hdu
        self.sheets.follow_current(hdu)
        self.current_changed.emit()
