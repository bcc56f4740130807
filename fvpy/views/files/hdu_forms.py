"""The forms for a new table, a new image and the name of an HDU."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QPlainTextEdit

from fvengine import HDU, Document, Error
from fvengine.tasks.summary import PIXEL_TYPES
from fvpy.state.open_hdu import OpenHdu
from fvpy.widgets.controls import LineEdit
from fvpy.widgets.dialogs import Form, whole_number
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import fixed_font

_MOST_ROWS = 2**31 - 1


def ask_new_table(shell: Shell, beside: OpenHdu) -> None:
    name, nrows = LineEdit("Name", text="TABLE"), LineEdit("Rows", text="10")
    columns = QPlainTextEdit("TIME  D    s\nRATE  E    count/s\nNOTE  20A")
    columns.setFont(fixed_font())
    columns.setTabChangesFocus(True)
    is_ascii = QCheckBox("An ASCII table, with formats such as I8, F10.3 and A20")
    fields = {"&Name": name, "&Rows": nrows, "&Columns": columns, "": is_ascii}
    form = Form(shell.window(), "New Table", fields)
    columns.textChanged.connect(form.recheck)

    def addition(count: int) -> Callable[[Document], Document]:
        described = _columns(columns.toPlainText())
        title = name.text()
        as_text = is_ascii.isChecked()
        return lambda document: document.add_table(title, described, count, ascii=as_text)

    def count() -> int:
        return whole_number(nrows.text(), "The number of rows", 0, _MOST_ROWS)

    def check() -> str:
        addition(min(count(), 1))(beside.file.document)
        return "One column to a line: its name, its format (TFORM) and, if it has one, its unit."

    form.run(lambda: _add(shell, beside, "New table", addition(count())), check)


def ask_new_image(shell: Shell, beside: OpenHdu) -> None:
    name, size = LineEdit("Name", text="IMAGE"), LineEdit("Size", text="256 x 256")
    pixel_type = QComboBox()
    for bitpix, words in PIXEL_TYPES.items():
        pixel_type.addItem(f"{words} (BITPIX {bitpix})", bitpix)
    pixel_type.setCurrentIndex(pixel_type.findData(-32))

    def addition(*, as_trial: bool) -> Callable[[Document], Document]:
        lengths = re.split(r"\s*[x×X*,]\s*|\s+", size.text().strip())
        axes = [whole_number(length, "Each length", 1, _MOST_ROWS) for length in lengths]
        shape = (1,) * len(axes) if as_trial else tuple(reversed(axes))
        title, bitpix = name.text(), pixel_type.currentData()
        return lambda document: document.add_image(title, shape, bitpix)

    def check() -> str:
        addition(as_trial=True)(beside.file.document)
        return "The size starts with NAXIS1, the width. Every pixel starts at zero."

    form = Form(shell.window(), "New Image", {"&Name": name, "&Size": size, "&Pixels": pixel_type})
    form.run(lambda: _add(shell, beside, "New image", addition(as_trial=False)), check)


def ask_rename(shell: Shell, target: OpenHdu) -> None:
    name = LineEdit("Name", text=target.hdu.name)
    version = LineEdit(
        "Version", "none", text=str(target.hdu.version) if "EXTVER" in target.hdu.header else ""
    )

    def renaming() -> Callable[[HDU], HDU]:
        title = name.text()
        number = (
            whole_number(version.text(), "The version", 0, _MOST_ROWS)
            if version.text().strip()
            else None
        )
        return lambda hdu: hdu.rename(title, number)

    form = Form(
        shell.window(), "Rename HDU", {"&Name (EXTNAME)": name, "&Version (EXTVER)": version}
    )
    form.run(
        lambda: target.edit(f"Rename to {name.text()}", renaming()), lambda: renaming()(target.hdu)
    )


def _columns(text: str) -> list[tuple[str, str, str]]:
    columns = []
    for line in filter(str.strip, text.splitlines()):
        name, tform, unit = (*line.split(None, 2), "", "")[:3]
        if not tform:
            raise Error(f"The column {name} needs a format after its name, such as D, J or 20A.")
        columns.append((name, tform, unit.strip()))
    if not columns:
        raise Error("A table needs at least one column.")
    return columns


def _add(
    shell: Shell, beside: OpenHdu, label: str, addition: Callable[[Document], Document]
) -> None:
    file = beside.file
    file.edit(
        label,
        lambda step: addition(step.document),
        done=lambda: shell.workspace.show_last(file),
    )
