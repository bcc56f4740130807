"""Importing a text table, and asking about whatever the file leaves in doubt."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox

from fvengine import Cancelled, Error
from fvengine.tasks.text_tables import FORMATS, Imported, import_table
from fvpy.widgets import dialogs
from fvpy.widgets.controls import LineEdit, label
from fvpy.widgets.shell import Shell, working_folder

_AUTOMATIC = "automatic"
_CHOICES = {
    "delimiter": (
        "&Separator",
        {"comma": ",", "semicolon": ";", "tab": "tab", "blanks": "blank", "|": "|"},
    ),
    "decimal": ("&Decimal mark", {"point": ".", "comma": ","}),
    "encoding": ("&Encoding", {"UTF-8": "utf-8", "UTF-16": "utf-16", "Windows-1252": "cp1252"}),
}
_LAST_HEADER_LINE = 1_000_000


def ask_to_import(shell: Shell) -> None:
    patterns = " ".join(f"*{s}" for known in FORMATS if known.can_import for s in known.suffixes)
    kinds = [f"Text tables ({patterns})", "All files (*)"]
    folder = working_folder(shell.workspace)
    dialogs.choose_files(
        shell.window(), "Import a Text Table", folder, kinds, lambda path: import_file(shell, path)
    )


def import_file(shell: Shell, path: Path, **options: Any) -> None:
    workspace = shell.workspace

    def opened(imported: Imported) -> None:
        workspace.add(
            imported.document, f"{path.name.split('.')[0] or 'table'}.fits", notes=imported.notes
        )
        workspace.reports.said.emit(" ".join([f"Imported {path.name}.", *imported.notes]))

    def failed(error: Error) -> None:
        if isinstance(error, Cancelled):
            workspace.reports.refusal(error)
        else:
            _ask_options(shell, path, str(error), options)

    workspace.jobs.submit(
        object(), f"Importing {path.name}", lambda: import_table(path, **options), opened, failed
    )


def _ask_options(shell: Shell, path: Path, trouble: str, given: dict[str, Any]) -> None:
    explanation = label(trouble, "error")
    explanation.setWordWrap(True)
    boxes = {option: QComboBox() for option in _CHOICES}
    for option, box in boxes.items():
        for title, value in {_AUTOMATIC: None, **_CHOICES[option][1]}.items():
            box.addItem(title, value)
        box.setCurrentIndex(max(box.findData(given.get(option)), 0))
    earlier = given.get("header_line")
    line = LineEdit(
        "Line of the names",
        f"{_AUTOMATIC}; 0 for none",
        text="" if earlier is None else str(earlier),
    )

    def options() -> dict[str, Any]:
        chosen = {option: box.currentData() for option, box in boxes.items()}
        if line.text().strip():
            chosen["header_line"] = dialogs.whole_number(
                line.text(), "The line", 0, _LAST_HEADER_LINE
            )
        return chosen

    fields = {
        "": explanation,
        **{_CHOICES[option][0]: box for option, box in boxes.items()},
        "&Line of the names": line,
    }
    form = dialogs.Form(shell.window(), f"Import {path.name}", fields)
    form.run(lambda: import_file(shell, path, **options()), options)
