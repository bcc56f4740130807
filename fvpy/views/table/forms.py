"""The forms for going to a row, inserting rows and sorting."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from fvengine import Error
from fvengine.spelling import counted, shortened
from fvengine.tasks.trial import without_rows
from fvpy.state.open_hdu import OpenTable
from fvpy.views.table.view import TableView
from fvpy.widgets.controls import LineEdit, panel, row
from fvpy.widgets.dialogs import Form, whole_number

_MOST_NEW_ROWS = 2**31 - 1
_SORT_KEYS = ("&Sort by", "&Then by", "T&hen by", "Th&en by")


def ask_row(view: TableView, table: OpenTable) -> None:
    number = LineEdit("Row", f"1 to {table.hdu.nrows:,}")

    def wanted() -> int:
        return whole_number(number.text(), "The row", 1, table.hdu.nrows) - 1

    Form(view, "Go to Row", {"&Row": number}).run(lambda: view.go_to_row(wanted()), wanted)


def ask_insert_rows(view: TableView, table: OpenTable) -> None:
    cursor = view.grid.at.cell.row
    here = view.source.table_rows(range(cursor, cursor + 1)).tolist()
    count, place = LineEdit("Number of rows", text="1"), QComboBox()
    count.selectAll()
    for row_number in here:
        place.addItem(f"Before row {row_number + 1:,}", str(row_number))
        place.addItem(f"After row {row_number + 1:,}", str(row_number + 1))
    place.addItem("At the end", str(table.hdu.nrows))

    def number() -> int:
        return whole_number(count.text(), "The number of rows", 1, _MOST_NEW_ROWS)

    def insert() -> None:
        at, rows = int(place.currentData()), number()
        table.edit(
            f"Insert {counted(rows, 'row')}",
            lambda hdu: hdu.insert_rows(at, rows),
            done=lambda: view.go_to_row(at),
        )

    Form(view, "Insert Rows", {"&Number of rows": count, "&Where": place}).run(insert, number)


def ask_sort(view: TableView, table: OpenTable) -> None:
    boxes = [(_key_box(table), QCheckBox("Descending")) for _ in _SORT_KEYS]
    if table.order.sort is not None:
        boxes[0][1].setChecked(table.order.sort.is_descending)
    boxes[0][0].setCurrentIndex(table.column + 1)
    unique = QCheckBox("&Drop rows whose keys repeat an earlier row's")
    fields: dict[str, QWidget] = {
        title: panel(row((key, 1), descending))
        for title, (key, descending) in zip(_SORT_KEYS, boxes, strict=True)
    }

    def keys() -> list[str]:
        names = {column.name for column in table.hdu.columns}
        given = [(key.currentText().strip(), descending.isChecked()) for key, descending in boxes]
        return [
            (f"-{text}" if text in names else f"-({text})") if down else text
            for text, down in given
            if text
        ]

    def check() -> str:
        if not keys():
            raise Error("Choose a column, or type an expression.")
        without_rows(table.hdu).sort_order(*keys())
        return "This reorders the rows of the table. Ties keep their order, and NULLs go last."

    def sort() -> None:
        chosen, drops = keys(), unique.isChecked()
        table.edit(
            f"Sort by {shortened(', '.join(chosen))}",
            lambda hdu: hdu.sort(*chosen, unique=drops),
            done=lambda: table.order.set_sort(None),
        )

    Form(view, "Sort Rows", {**fields, "": unique}).run(sort, check)


def _key_box(table: OpenTable) -> QComboBox:
    box = QComboBox(editable=True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setAccessibleName("Sort key")
    box.addItems(["", *(column.name for column in table.hdu.columns)])
    return box
