"""Expanding a compact housekeeping table."""

from PySide6.QtWidgets import QComboBox

from fvengine import Document, Error, Table
from fvengine.fits.columns import layout_of
from fvengine.tasks.timing.clock import time_columns, usual_time_column
from fvengine.tasks.timing.compact import Compact
from fvengine.tasks.timing.parameters import Parameters
from fvengine.tasks.timing.writing import appended
from fvpy.state.history import Step
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import choice
from fvpy.widgets.dialogs import Form
from fvpy.widgets.shell import Shell


def could_be_compact(table: Table) -> bool:
    return len(table.columns) >= 3 and bool(_text_columns(table) and usual_time_column(table))


def column_choices(table: Table) -> tuple[QComboBox, QComboBox, QComboBox]:
    """For the time, name and value columns, each set to the likeliest."""
    times, texts = time_columns(table).values(), _text_columns(table)
    time, name = choice("Time column", times), choice("Name column", texts)
    time.setCurrentText(usual_time_column(table))
    _prefer(name, "NAME")
    others = [c.name for c in table.columns if c.name and not c.shape]
    others.sort(key=lambda column: column in (time.currentText(), name.currentText()))
    value = choice("Value column", others)
    _prefer(value, "VALUE")
    return time, name, value


def ask_to_expand(shell: Shell, table: OpenTable) -> None:
    time, name, value = boxes = column_choices(table.hdu)
    fields = {"&Time column": time, "&Name column": name, "&Value column": value}
    file, key = table.file, table.key

    def check() -> str:
        if len({box.currentText() for box in boxes}) < len(boxes):
            raise Error("The three columns must differ.")
        return "A new HDU gets a row for each time, and a column for each quantity."

    def expand() -> None:
        columns = Parameters(
            time=time.currentText(), name=name.currentText(), value=value.currentText()
        )

        def work(step: Step) -> Document:
            compact = Compact(step.document[step.keys.index(key)], columns)
            return appended(step.document, compact.expanded())

        file.edit(
            f"Expand {table.hdu.name or 'the table'}",
            work,
            done=lambda: shell.workspace.show_last(file),
        )

    Form(shell.window(), "Expand the Compact Table", fields).run(expand, check)


def _text_columns(table: Table) -> list[str]:
    return [c.name for c in table.columns if c.name and layout_of(c).format.kind == "string"]


def _prefer(box: QComboBox, wanted: str) -> None:
    names = [box.itemText(index).upper() for index in range(box.count())]
    if wanted in names:
        box.setCurrentIndex(names.index(wanted))
