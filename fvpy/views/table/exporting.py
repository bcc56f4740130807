"""Exporting a table as text."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from fvengine.spelling import counted
from fvengine.tasks.text_tables import FORMATS, export_table, format_of
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets import dialogs
from fvpy.widgets.controls import choice
from fvpy.widgets.rows_box import RowsBox
from fvpy.widgets.shell import Shell, file_stem, working_folder


def ask_to_export(shell: Shell, table: OpenTable) -> None:
    """Write what the view shows: its columns, in its order."""
    hdu, columns, order = table.hdu, table.shown_columns, table.order.sorted_rows
    kind, which = choice("Format", (known.title for known in FORMATS)), RowsBox(table)
    guard = QCheckBox("&Guard text that a spreadsheet would run as a formula")
    guard.setChecked(True)

    def choose_file() -> None:
        chosen, raw = FORMATS[kind.currentIndex()], not guard.isChecked()
        kept = which.chosen

        def export(path: Path, name_filter: str) -> None:
            key = (format_of(path) or chosen).key

            def work() -> None:
                rows = kept if order is None else order if kept is None else order[kept[order]]
                export_table(
                    hdu, path, format=key, rows=rows, columns=columns, raw=raw, overwrite=True
                )

            shell.workspace.write(path, work)

        suggested = working_folder(shell.workspace) / f"{file_stem(hdu.name)}{chosen.suffixes[0]}"
        kinds = {f"{chosen.title} (*{' *'.join(chosen.suffixes)})": chosen.suffixes[0][1:]}
        dialogs.choose_target(shell.window(), "Export the Table", suggested, kinds, export)

    def note() -> str:
        left_out = len(hdu.columns) - len(columns)
        notes = [f"{counted(left_out, 'hidden column')} left out."] if left_out else []
        if order is not None:
            notes.append("The rows go in the view's order.")
        return " ".join(notes)

    dialogs.Form(
        shell.window(), "Export the Table", {"&Format": kind, "&Rows": which, "": guard}
    ).run(choose_file, note)
